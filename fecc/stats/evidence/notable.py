"""Choose the pairs that get details: all of them, or in a large study the most notable."""

import numpy as np
import xarray as xr

from fecc.stats.evidence.details import pair_details
from fecc.stats.inputs import as_curves
from fecc.stats.labels import MOST_DETAILED_SERIES, labelled
from fecc.stats.recipe.choices import Recipe
from fecc.stats.recipe.pairs import Pairs

_EACH = 10


def _notable_pairs(result: xr.Dataset) -> tuple[Pairs, list[str]]:
    """The pairs, and why each was chosen. Both estimates must agree for a pair to rank high or low."""
    a, b = np.triu_indices(result.sizes["series"], 1)
    if result.sizes["series"] <= MOST_DETAILED_SERIES:
        return (np.ascontiguousarray(a), np.ascontiguousarray(b)), [""] * len(a)
    rho, stable = result["rho"].values[a, b], result["rho_stable"].values[a, b]
    reasons: dict[int, str] = {}
    for reason, score in (
        ("most alike", -np.minimum(rho, stable)),
        ("least alike", np.maximum(rho, stable)),
        ("estimates differ most", -np.abs(rho - stable)),
    ):
        for pair in np.argsort(score, kind="stable")[:_EACH]:
            reasons.setdefault(int(pair), reason)
    return (a[list(reasons)], b[list(reasons)]), list(reasons.values())


def notable_details(curves: xr.DataArray, result: xr.Dataset, recipe: Recipe) -> xr.Dataset:
    """Only the chosen pairs' series are taken from `curves`, which may lie on disk."""
    pairs, why = _notable_pairs(result)
    rows = np.union1d(*pairs)
    own = np.searchsorted(rows, pairs[0]), np.searchsorted(rows, pairs[1])
    details = pair_details(as_curves(curves.isel(series=rows)), own, recipe)
    return labelled(details.assign(why=("pair", why)), curves.attrs["units"])
