"""Every estimate for a list of pairs, each on the days that both of its series have."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from fecc.errors import BadKey, NoTail
from fecc.stats.conventions import LIGHT_TAIL, Pairs, Values
from fecc.stats.inputs.pairwise import by_pairs, empty_like, empty_values, rows_needed, set_diagonal
from fecc.stats.inputs.samples import Sample, Selection, present_days, sample_of
from fecc.stats.kernels.arrays import Centered
from fecc.stats.pairs.matrices import every_pair
from fecc.stats.pairs.tiles import Estimator
from fecc.stats.recipe.bootstrap import is_quick, rho_interval
from fecc.stats.recipe.centering import center_checked, center_unchecked, constant_rows, shaped
from fecc.stats.recipe.choices import Recipe, is_count, selector_of
from fecc.stats.recipe.pairs import all_days_estimate, paper_estimates
from fecc.stats.recipe.rescaling import fit_tails, power_sizes, require_tails
from fecc.stats.recipe.stable import STABLE_VARIABLES, stable_of


def _paper_part(sample: Sample, centered: Centered, pairs: Pairs, recipe: Recipe, threads: int) -> Values:
    """Return the paper's estimates by pair, and `alpha` by row. rho is NaN where no tail fits a pair's days."""
    _, alpha = fit_tails(centered)
    alpha[constant_rows(sample, centered)] = np.nan
    size = power_sizes(centered, alpha, recipe.target_alpha, threads)
    if sample.is_whole:
        require_tails(sample.names, alpha)
    found = paper_estimates(centered, size, pairs, recipe.k, threads)
    found["rho"][np.isnan(alpha[pairs[0]] + alpha[pairs[1]])] = np.nan
    if sample.is_whole and (unfit := np.isnan(found["rho"])).any():
        a, b = (sample.names[side[unfit][0]] for side in pairs)
        raise NoTail(
            f"k={recipe.k!r} is impossible for {a} and {b}: their "
            "largest days are tied, or too few are above zero. Set k to a small number."
        )
    return found | {"alpha": alpha}


def _last_point_estimate(sample: Sample, pairs: Pairs, recipe: Recipe, threads: int) -> np.ndarray:
    """Return rho of each curve's last point alone."""
    last = sample._replace(values=shaped(sample.values, recipe)[:, :, -1:])
    centered = center_unchecked(last, replace(recipe, shape_only=False), threads)
    size = power_sizes(centered, fit_tails(centered)[1], recipe.target_alpha)
    return paper_estimates(centered, size, pairs, recipe.k, threads)["rho"]


def _estimate_sample(
    sample: Sample, pairs: Pairs, recipe: Recipe, bootstrap: int, seed: int, comparisons: bool, threads: int
) -> tuple[np.ndarray, Values]:
    """Return each row's tail index, and each estimate for the listed pairs. A pair with no rho is empty."""
    centered = center_checked(sample, recipe, threads)
    is_short = not sample.is_whole and not isinstance(recipe.k, str) and recipe.k > sample.days
    if is_short:
        recipe = replace(recipe, k=1)  # its pairs are emptied below, but its series keep their tail indexes
    found = _paper_part(sample, centered, pairs, recipe, threads)
    alpha = found.pop("alpha")
    empty = np.isnan(found["rho"]) | is_short
    found |= stable_of(sample, centered, pairs, recipe, threads).tested(threads)
    if comparisons:
        found["rho_all"] = all_days_estimate(centered, pairs, threads)
        found["rho_last"] = _last_point_estimate(sample, pairs, recipe, threads)
        found["light_tail"] = np.maximum(alpha[pairs[0]], alpha[pairs[1]]) > LIGHT_TAIL
    if bootstrap:
        found |= rho_interval(sample, pairs, recipe, found["rho"], bootstrap, seed, threads)
    set_diagonal(found, pairs)
    for values in found.values():
        values[empty] = empty_like(values, 1)
    return alpha, found


def _empty_estimates(count: int, bootstrap: int, comparisons: bool) -> Values:
    """Return the variables of a result in their order, as they stay for pairs that cannot be estimated."""
    names = ["rho", "k", "sigma", "gamma", "top_share", *STABLE_VARIABLES, "link_p"]
    if comparisons:
        names += ["rho_all", "rho_last", "light_tail"]
    if bootstrap:
        names += ["rho_lower", "rho_upper"]
    return empty_values(names, count)


def estimate_pairs(
    curves: xr.DataArray,
    pairs: Pairs,
    recipe: Recipe,
    *,
    bootstrap: int = 0,
    seed: int = 0,
    comparisons: bool = False,
    threads: int = 1,
) -> tuple[np.ndarray, Values]:
    """Return each series' tail index on its own days, and each estimate for the listed pairs on theirs.

    With `comparisons`, rho_last is NaN where the last points alone have no tail to fit.
    """
    if not is_count(bootstrap, 0) or not is_count(seed, 0):
        raise BadKey(f"bootstrap and seed must be whole numbers from 0, not {bootstrap!r} and {seed!r}.")
    whole, count = sample_of(curves), len(pairs[0])
    selector_of(recipe.k, whole.days)  # raises for an impossible k
    alpha = np.full(len(curves), np.nan)
    present = present_days(whole)
    days_by_series = present.sum(axis=1)

    def estimate(selection: Selection, among: Pairs, threads: int) -> Values:
        sample = whole.take(selection)
        by_row, found = _estimate_sample(sample, among, recipe, bootstrap, seed, comparisons, threads)
        has_all_its_days = days_by_series[selection.series] == sample.days
        alpha[selection.series[has_all_its_days]] = by_row[has_all_its_days]
        return found

    if not present.all():  # a series' pair with itself brings its own days
        pairs = np.r_[pairs[0], : len(curves)], np.r_[pairs[1], : len(curves)]
    found, (pair_days,) = by_pairs(present, pairs, estimate, threads)
    found = (found or _empty_estimates(count, bootstrap, comparisons)) | {"pair_days": pair_days}
    return alpha, {name: values[:count] for name, values in found.items()}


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


def study_estimator(curves: xr.DataArray, threads: int, keys: Mapping[str, Any]) -> Estimator:
    """Return the estimator of all that the result of a study with these keys holds."""
    resamples = study_resamples(keys["bootstrap"], curves)
    return pair_estimator(Recipe.among(keys), bootstrap=resamples, seed=keys["seed"], comparisons=True, threads=threads)
