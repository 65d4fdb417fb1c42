"""The estimates with their options filled in, in the form that tiles call."""

from typing import Any

import xarray as xr

from fecc.stats.labels import Pairs, Values
from fecc.stats.matrices import every_pair
from fecc.stats.pair_estimates import estimate_pairs
from fecc.stats.pairwise import rows_needed
from fecc.stats.recipe.bootstrap import is_quick
from fecc.stats.recipe.choices import Recipe
from fecc.stats.tiles import Estimator


def pair_estimator(recipe: Recipe, **options: Any) -> Estimator:
    """Return `estimate_pairs` with its recipe and options filled in."""

    def estimator(curves: xr.DataArray, pairs: Pairs) -> tuple[Values, Values]:
        alpha, found = estimate_pairs(curves, pairs, recipe, **options)
        return {"alpha": alpha}, found

    return estimator


def study_resamples(bootstrap: int | str, curves: xr.DataArray) -> int:
    """Return the number of resamples. "auto" means 500 for a study that is small enough to take seconds, else none."""
    if bootstrap != "auto":
        return int(bootstrap)
    series, days, points = curves.shape
    count = series * (series + 1) // 2
    if not is_quick(series, count, days, points):
        return 0
    rows = rows_needed(curves.isel(t=0).notnull().values, every_pair(series))
    return 500 if is_quick(rows, count, days, points) else 0


def study_estimator(curves: xr.DataArray, threads: int, bootstrap: int | str, seed: int, **recipe: Any) -> Estimator:
    """Return the estimator of all that a study's result holds."""
    resamples = study_resamples(bootstrap, curves)
    return pair_estimator(Recipe(**recipe), bootstrap=resamples, seed=seed, comparisons=True, threads=threads)
