"""Estimate a study's matrices a rectangle at a time, from curves that may lie on disk."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import combinations_with_replacement

import numpy as np
import xarray as xr

from fecc.stats.conventions import SHORT_SERIES, Pairs, Values
from fecc.stats.inputs.checks import as_curves
from fecc.stats.kernels.execution import in_order

Estimator = Callable[[xr.DataArray, Pairs], tuple[Values, Values]]  # gives values by series, and by (..., pair)
_PATCH = 250  # series a side: their arrays stay in the processor's cache


@dataclass
class Tile:
    """A rectangle of a study's matrices, with the values that belong to the series of its columns."""

    rows: range
    columns: range
    by_column: Values
    matrices: Values  # (..., row, column)


def spans(series: range, size: int) -> list[range]:
    """Return the series in consecutive spans of `size`. The last may be shorter."""
    return [series[start : start + size] for start in range(0, len(series), size)]


def even_spans(series: range, most: int) -> list[range]:
    """Return the series in as few spans of at most `most` as possible, of about equal length."""
    return spans(series, math.ceil(len(series) / math.ceil(len(series) / most)))


def block_spans(series: int, blocks: int) -> list[range]:
    """Return the series of each of so many blocks. The last blocks may be empty."""
    size = math.ceil(series / blocks)
    return [range(series)[block * size : (block + 1) * size] for block in range(blocks)]


def span_slice(span: range, origin: int = 0) -> slice:
    """Return a span as a slice of an array that begins at the series `origin`."""
    return slice(span.start - origin, span.stop - origin)


def _patch(first: xr.DataArray, second: xr.DataArray, rows: range, columns: range, estimator: Estimator) -> Tile:
    """Return the estimates of a patch, which is the part of a tile that is estimated in one call.

    `first` and `second` are the rows' and the columns' curves. All rows or none are among the columns.
    """
    inside = rows.start in columns
    curves = second if inside else xr.concat([second, first], "series", coords="minimal", compat="override")
    first_row = rows.start - columns.start if inside else len(columns)  # its place in `curves`
    shape = len(rows), len(columns)
    row, column = np.triu_indices(len(rows)) if rows == columns else np.indices(shape).reshape(2, -1)
    by_series, by_pair = estimator(curves, (first_row + row, column.copy()))
    if rows == columns:
        place = np.empty(shape, np.intp)
        place[row, column] = place[column, row] = np.arange(len(row))
        matrices = {name: values[..., place] for name, values in by_pair.items()}
    else:
        matrices = {name: values.reshape(values.shape[:-1] + shape) for name, values in by_pair.items()}
    return Tile(rows, columns, {name: values[: len(columns)] for name, values in by_series.items()}, matrices)


def _lay(patch: Tile, tile: Tile) -> None:
    """Copy a patch into its tile, and also into its mirror image if the tile lies on the diagonal."""
    rows, columns = span_slice(patch.rows, tile.rows.start), span_slice(patch.columns, tile.columns.start)
    for name, values in patch.by_column.items():
        tile.by_column.setdefault(name, np.empty(len(tile.columns), values.dtype))[columns] = values
    for name, values in patch.matrices.items():
        shape = (*values.shape[:-2], len(tile.rows), len(tile.columns))
        matrix = tile.matrices.setdefault(name, np.empty(shape, values.dtype))
        matrix[..., rows, columns] = values
        if tile.rows == tile.columns:
            matrix[..., columns, rows] = values.swapaxes(-1, -2)


def _read(curves: xr.DataArray, series: range) -> xr.DataArray:
    """Load some series with their coordinates, so that no other thread touches the file."""
    return as_curves(curves[span_slice(series)].load())


def _patches(curves: xr.DataArray, rows: range, columns: range, estimator: Estimator) -> Iterator[Callable[[], Tile]]:
    """Yield a call for each patch of a tile, with its curves already read."""
    for down in even_spans(rows, _PATCH):
        first = _read(curves, down)
        for across in even_spans(columns, _PATCH):
            if rows != columns or down.start <= across.start:
                second = first if down == across else _read(curves, across)
                yield partial(_patch, first, second, down, across, estimator)


def _estimate(
    curves: xr.DataArray, places: list[tuple[range, range]], estimator: Estimator, threads: int
) -> Iterator[Tile]:
    """Yield the tile at each place that is not empty. Only this thread reads, since NetCDF allows no other."""
    places = [(rows, columns) for rows, columns in places if rows and columns]
    work = (patch for rows, columns in places for patch in _patches(curves, rows, columns, estimator))
    patches = in_order(work, threads)
    for rows, columns in places:
        tile = Tile(rows, columns, {}, {})
        for patch in patches:
            _lay(patch, tile)
            if (patch.rows.stop, patch.columns.stop) == (rows.stop, columns.stop):
                break
        yield tile


def estimate_tile(curves: xr.DataArray, rows: range, columns: range, estimator: Estimator) -> Tile:
    """Return the tile of one block of series with itself or with a later one. It is empty if either block is."""
    return next(_estimate(curves, [(rows, columns)], estimator, 1), Tile(rows, columns, {}, {}))


def estimate_tiles(
    curves: xr.DataArray, blocks: int, estimator: Estimator, reference: int | None = None, threads: int = 1
) -> Iterator[Tile]:
    """Yield the tiles on and above the diagonal, or those of the reference's row. Each thread takes whole patches."""
    parts = block_spans(curves.sizes["series"], blocks)
    if reference is not None:
        return _estimate(curves, [(range(reference, reference + 1), part) for part in parts], estimator, threads)
    return _estimate(curves, list(combinations_with_replacement(parts, 2)), estimator, threads)


def split_threads(curves: xr.DataArray, threads: int) -> tuple[int, int]:
    """Return how many patches to take at once, and the threads for each. More at once is faster, but needs memory."""
    series, days, points = curves.shape
    if series > 2 * _PATCH and days * points <= SHORT_SERIES:
        return threads, 1
    return 1, threads
