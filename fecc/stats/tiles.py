"""Split the pairs into tiles, each of which needs only two blocks of series."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import xarray as xr

from fecc.stats.correlation import as_matrices, estimate_pairs, every_pair
from fecc.stats.inputs import as_curves
from fecc.stats.labels import labelled
from fecc.stats.recipe.bootstrap import resamples_for
from fecc.stats.recipe.choices import Recipe

Tile = dict[str, np.ndarray]  # the estimates, the pairs' `a` and `b`, and the `alpha` of the series in `rows`


def estimate_tile(
    curves: xr.DataArray,
    blocks: int,
    row: int,
    column: int,
    *,
    bootstrap: int | str,
    seed: int,
    threads: int,
    **recipe: Any,
) -> Tile:
    """Only the tile's series are taken from `curves`, which may lie on disk. Empty if a block is."""
    parts = np.array_split(np.arange(curves.sizes["series"]), blocks)
    own = [parts[block] for block in dict.fromkeys((row, column))]
    if not all(map(len, own)):
        return {}
    rows = np.concatenate(own)
    if row == column:
        a, b = every_pair(len(rows))
    else:
        a, b = (side.ravel() for side in np.mgrid[: len(own[0]), len(own[0]) : len(rows)])
    alpha, found = estimate_pairs(
        as_curves(curves.isel(series=rows)),
        (a, b),
        Recipe(**recipe),
        bootstrap=resamples_for(bootstrap, *curves.shape),
        seed=seed,
        comparisons=True,
        threads=threads,
    )
    return found | {"a": rows[a], "b": rows[b], "rows": rows, "alpha": alpha}


def assemble(series: xr.DataArray, tiles: Iterable[Tile]) -> xr.Dataset:
    alpha, result = np.empty(len(series)), xr.Dataset()
    for tile in filter(None, tiles):
        alpha[tile.pop("rows")] = tile.pop("alpha")
        pairs = tile.pop("a"), tile.pop("b")
        if not result:
            result = as_matrices(series.values, pairs, tile)
        for name, values in tile.items():
            result[name].values[pairs] = result[name].values[pairs[::-1]] = values
    return labelled(result.assign(alpha=("series", alpha)).assign_coords(series.coords))
