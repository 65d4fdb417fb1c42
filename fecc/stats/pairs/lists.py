"""A result's pairs as flat lists, a few rows at a time, so that its matrices may stay on disk.

A result has a row for every series, or only that of a reference. Series go by their place along `series_b`.
"""

from collections.abc import Iterable, Iterator

import numpy as np
import xarray as xr

from fecc.stats.conventions import PAIR_DIMS

PairList = dict[str, np.ndarray]  # `a`, `b`, and each variable by (..., pair)
_BATCH = 250_000
_SAMPLE = 1_000_000
_GOLDEN = (5**0.5 - 1) / 2


def is_square(result: xr.Dataset | xr.DataArray) -> bool:
    """Tell whether a result has a row for every series, and not only that of a reference."""
    return result.sizes["series_a"] == result.sizes["series_b"]


def row_series(result: xr.Dataset | xr.DataArray) -> np.ndarray:
    """Return the place along `series_b` of each row's series."""
    return result.indexes["series_b"].get_indexer(result.indexes["series_a"])


def distinct_pairs(matrix: xr.Dataset | xr.DataArray) -> tuple[np.ndarray, np.ndarray]:
    """Return the row and the column of each pair of two series, once, in whatever order the two axes are."""
    down, across = matrix.get_index("series_a"), matrix.get_index("series_b")
    row_as_column, columns = across.get_indexer(down)[:, np.newaxis], np.arange(len(across))
    rows, columns = np.nonzero((row_as_column < columns) | ~across.isin(down))
    return rows, columns


def matrix_names(result: xr.Dataset) -> list[str]:
    """Return the names of the variables that have a value for each pair."""
    return [str(name) for name, variable in result.data_vars.items() if variable.dims[-2:] == PAIR_DIMS]


def read_rows(matrix: xr.DataArray, rows: np.ndarray, columns: np.ndarray | slice = slice(None)) -> np.ndarray:
    """Return some rows of a matrix. They are read a few at a time, so that the unwanted columns take little memory."""
    batches = np.array_split(rows, len(rows) * matrix.shape[-1] // _BATCH + 1)
    return np.concatenate([matrix.variable[..., batch, :].values[..., columns] for batch in batches if len(batch)], -2)


def pair_batches(result: xr.Dataset, names: Iterable[str] = ()) -> Iterator[PairList]:
    """Yield every pair of two series once, a few rows at a time, with the named variables or else with all."""
    names = list(names) or matrix_names(result)
    series, square = row_series(result), is_square(result)
    width = result.sizes["series_b"]
    height = max(1, _BATCH // width)
    stop = len(series) - 1 if square else len(series)  # a square's last row has no new pair
    for top in range(0, stop, height):
        rows = slice(top, top + height)
        left = top if square else 0
        a, b = np.broadcast_arrays(series[rows, np.newaxis], np.arange(left, width))
        wanted = a < b if square else a != b
        batch = {"a": a[wanted], "b": b[wanted]}
        for name in names:
            values = result[name].variable[..., rows, left:].values
            batch[name] = values[wanted] if values.ndim == 2 else values[:, wanted]
        yield batch


def pairs_at(result: xr.Dataset, a: np.ndarray, b: np.ndarray) -> PairList:
    """Return all variables of the pairs (a[i], b[i])."""
    rows, place = np.unique(a if is_square(result) else np.zeros_like(a), return_inverse=True)
    return {"a": a, "b": b} | {name: read_rows(result[name], rows)[..., place, b] for name in matrix_names(result)}


def spread_over(count: int, most: int) -> np.ndarray:
    """Return about `most` of `count` places, evenly spread. A fixed stride could fall in step with a grid's width."""
    return np.arange(count) if count <= most else np.unique((np.arange(most) * _GOLDEN % 1 * count).astype(int))


def pair_sample(result: xr.Dataset, names: Iterable[str]) -> PairList:
    """Return every pair that has an estimate, or beyond a million values those of a spread of rows."""
    rows = spread_over(result.sizes["series_a"], max(1, _SAMPLE // result.sizes["series_b"]))
    series = row_series(result)[rows]
    a, b = np.broadcast_arrays(series[:, np.newaxis], np.arange(result.sizes["series_b"]))
    wanted = (a < b) | ~np.isin(b[0], series)
    wanted &= ~np.isnan(read_rows(result["rho"], rows))
    return {"a": a[wanted], "b": b[wanted]} | {name: read_rows(result[name], rows)[wanted] for name in names}
