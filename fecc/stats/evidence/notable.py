"""Choose the pairs that get details: all of them, or in a large study the most notable."""

import json
from dataclasses import asdict

import numpy as np
import xarray as xr

from fecc.stats.evidence.census import Tally, take_census
from fecc.stats.evidence.details import pair_details
from fecc.stats.inputs import as_curves
from fecc.stats.labels import MOST_DETAILED_SERIES, labelled
from fecc.stats.pair_lists import PairList, pair_batches
from fecc.stats.recipe.choices import Recipe

_EACH = 10


def _scores(pairs: PairList) -> dict[str, np.ndarray]:
    """Both estimates must agree for a pair to rank high or low."""
    rho, stable = pairs["rho"], pairs["rho_stable"]
    return {
        "most alike": np.minimum(rho, stable),
        "least alike": -np.maximum(rho, stable),
        "estimates differ most": np.abs(rho - stable),
    }


def _notable_pairs(result: xr.Dataset) -> tuple[dict[str, Tally], dict[tuple[int, int], str]]:
    """The census, and the pairs with why each was chosen."""
    tallies, leaders = take_census(result, _scores, _EACH)
    if result.sizes["series"] <= MOST_DETAILED_SERIES:
        (every,) = pair_batches(result, ["rho"])
        return tallies, dict.fromkeys(zip(every["a"], every["b"], strict=True), "")
    reasons: dict[tuple[int, int], str] = {}
    for reason, pairs in leaders.items():
        for a, b in pairs:
            reasons.setdefault((a, b), reason)
    return tallies, reasons


def notable_details(curves: xr.DataArray, result: xr.Dataset, recipe: Recipe) -> xr.Dataset:
    """Only the chosen pairs' series are taken from `curves`, which may lie on disk. The census is an attribute."""
    tallies, reasons = _notable_pairs(result)
    rows, places = np.unique(np.transpose(list(reasons)), return_inverse=True)
    a, b = places.reshape(2, -1)
    details = pair_details(as_curves(curves.isel(series=rows)), (a, b), recipe)
    details.attrs["census"] = json.dumps({kind: asdict(tally) for kind, tally in tallies.items()})
    return labelled(details.assign(why=("pair", list(reasons.values()))), curves.attrs["units"])
