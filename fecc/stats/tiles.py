"""Estimate a study's matrices a rectangle at a time, from curves that may lie on disk."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import xarray as xr

from fecc.stats.inputs import as_curves
from fecc.stats.recipe.pairs import Pairs

Values = dict[str, np.ndarray]
Estimator = Callable[[xr.DataArray, Pairs], tuple[Values, Values]]  # gives values by series, and by (..., pair)
_PATCH = 250  # series a side: their arrays stay in the processor's cache


@dataclass
class Tile:
    rows: range
    columns: range
    by_column: Values
    matrices: Values  # (..., row, column)


def spans(series: range, size: int) -> list[range]:
    return [series[start : start + size] for start in range(0, len(series), size)]


def even_spans(series: range, most: int) -> list[range]:
    return spans(series, -(-len(series) // -(-len(series) // most)))


def block_spans(series: int, blocks: int) -> list[range]:
    """The last blocks may be empty."""
    size = -(-series // blocks)
    return [range(series)[block * size : (block + 1) * size] for block in range(blocks)]


def span_slice(span: range, origin: int = 0) -> slice:
    return slice(span.start - origin, span.stop - origin)


def _patch(first: xr.DataArray, second: xr.DataArray, rows: range, columns: range, estimator: Estimator) -> Tile:
    """`first` and `second` are the rows' and the columns' curves. All rows or none are among the columns."""
    inside = rows.start in columns
    curves = second if inside else xr.concat([second, first], "series", coords="minimal", compat="override")
    row, column = (
        np.triu_indices(len(rows)) if rows == columns else np.indices((len(rows), len(columns))).reshape(2, -1)
    )
    by_series, by_pair = estimator(
        curves, (row + (rows.start - columns.start if inside else len(columns)), column.copy())
    )
    matrices = {name: np.empty((*own.shape[:-1], len(rows), len(columns)), own.dtype) for name, own in by_pair.items()}
    for name, matrix in matrices.items():
        matrix[..., row, column] = by_pair[name]
        if rows == columns:
            matrix[..., column, row] = by_pair[name]
    return Tile(rows, columns, {name: own[: len(columns)] for name, own in by_series.items()}, matrices)


def _lay(patch: Tile, tile: Tile) -> None:
    rows, columns = span_slice(patch.rows, tile.rows.start), span_slice(patch.columns, tile.columns.start)
    for name, values in patch.by_column.items():
        tile.by_column.setdefault(name, np.empty(len(tile.columns), values.dtype))[columns] = values
    for name, values in patch.matrices.items():
        shape = (*values.shape[:-2], len(tile.rows), len(tile.columns))
        matrix = tile.matrices.setdefault(name, np.empty(shape, values.dtype))
        matrix[..., rows, columns] = values
        if tile.rows == tile.columns:
            matrix[..., columns, rows] = values.swapaxes(-1, -2)


def estimate_tile(curves: xr.DataArray, rows: range, columns: range, estimator: Estimator) -> Tile:
    """Of one block with itself or with a later one, or of one series with a block."""
    tile = Tile(rows, columns, {}, {})
    if not rows or not columns:
        return tile
    for down in even_spans(rows, _PATCH):
        first = as_curves(curves[span_slice(down)])
        for across in even_spans(columns, _PATCH):
            if rows != columns or down.start <= across.start:
                second = first if down == across else as_curves(curves[span_slice(across)])
                _lay(_patch(first, second, down, across, estimator), tile)
    return tile


def estimate_tiles(
    curves: xr.DataArray, blocks: int, estimator: Estimator, reference: int | None = None
) -> Iterator[Tile]:
    """Those on and above the diagonal, or those of the reference's row."""
    parts = block_spans(curves.sizes["series"], blocks)
    for place, columns in enumerate(parts):
        for rows in parts[: place + 1] if reference is None else [range(reference, reference + 1)]:
            yield estimate_tile(curves, rows, columns, estimator)
