"""Estimate pairs in summer alone and in winter alone, and find those whose sign changes."""

from functools import partial

import numpy as np
import xarray as xr

from fecc.stats.conventions import MIN_DAYS, PAIR_DIMS, Pairs, Values
from fecc.stats.evidence.verdicts import LINKED, verdicts
from fecc.stats.inputs.pairwise import by_pairs, empty_values
from fecc.stats.inputs.samples import in_months, present_days, sample_of
from fecc.stats.labelling import labelled
from fecc.stats.pairs.estimates import stable_where_it_varies
from fecc.stats.pairs.long_names import PAIR_NAMES
from fecc.stats.recipe.choices import Recipe
from fecc.stats.recipe.stable import TESTED_VARIABLES

SEASONS = {"May to September": (5, 6, 7, 8, 9), "November to March": (11, 12, 1, 2, 3)}
SIGN_CHANGES = "sign changes with the season"
LONG_NAMES = {
    **PAIR_NAMES,
    "season": "months of the season",
    "sign_changes": "whether the pair is linked in both seasons, once above and once below its chance level",
    "warning": "words that the pair has among its warnings",
}


def has_both_seasons(curves: xr.DataArray) -> bool:
    """Tell whether the curves have dates, and enough of them in each season for an estimate."""
    return curves["day"].dtype.kind == "M" and all(
        in_months(curves, months).sizes["day"] >= MIN_DAYS for months in SEASONS.values()
    )


def _in_one_season(curves: xr.DataArray, pairs: Pairs, recipe: Recipe, threads: int) -> Values:
    """Return rho_stable with its test for each pair, as a study of these days alone would give it."""
    whole = sample_of(curves)
    found, (days,) = by_pairs(present_days(whole), pairs, partial(stable_where_it_varies, whole, recipe), threads)
    return (found or empty_values(TESTED_VARIABLES, len(days))) | {"pair_days": days}


def by_season(curves: xr.DataArray, pairs: Pairs, recipe: Recipe, threads: int = 1) -> xr.Dataset:
    """Return the estimates of some pairs on (season, pair), and whether each pair's sign changes."""
    if len(pairs[0]):
        found = [_in_one_season(in_months(curves, months), pairs, recipe, threads) for months in SEASONS.values()]
    else:
        found = [empty_values(TESTED_VARIABLES, 0) | {"pair_days": np.empty(0, np.int32)}] * len(SEASONS)
    values = {name: np.stack([each[name] for each in found]) for name in (*TESTED_VARIABLES, "pair_days")}
    sides = np.sign(values["rho_stable"] - values["rho_chance"])
    changes = (verdicts(values) == LINKED).all(axis=0) & (sides.prod(axis=0) < 0)
    names = {dim: ("pair", curves["series"].values[side]) for dim, side in zip(PAIR_DIMS, pairs, strict=True)}
    result = xr.Dataset(
        {name: (("season", "pair"), each) for name, each in values.items()}, {"season": list(SEASONS), **names}
    )
    result = result.assign(sign_changes=("pair", changes), warning=("pair", np.where(changes, SIGN_CHANGES, "")))
    return labelled(result, LONG_NAMES)
