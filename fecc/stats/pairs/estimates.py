"""Every estimate for a list of pairs, each on the days that both of its series have."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from fecc.errors import BadKey, NoTail
from fecc.stats.conventions import LIGHT_TAIL, Pairs, Values
from fecc.stats.inputs.pairwise import by_pairs, empty_out, empty_values, rows_needed, set_diagonal
from fecc.stats.inputs.samples import Sample, Selection, present_days, sample_of
from fecc.stats.kernels.arrays import Centered
from fecc.stats.pairs.matrices import every_pair
from fecc.stats.pairs.tiles import Estimator
from fecc.stats.recipe.bootstrap import is_quick, rho_interval
from fecc.stats.recipe.centering import center_checked, center_unchecked, constant_rows, shaped
from fecc.stats.recipe.choices import Recipe, is_count, selector_of
from fecc.stats.recipe.pairs import all_days_estimate, paper_estimates
from fecc.stats.recipe.patterns import SCORES, calendar_scores
from fecc.stats.recipe.rescaling import fit_tails, power_sizes, rank_sizes, require_tails
from fecc.stats.recipe.stable import TESTED_VARIABLES, stable_of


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


class Extras(NamedTuple):
    """What is worked out besides the two estimates."""

    bootstrap: int = 0  # resamples for the interval of rho
    seed: int = 0
    comparisons: bool = False  # rho_all, rho_last and light_tail
    calendar: bool = False  # each series' scores in the check of the calendar


def _estimate_sample(
    sample: Sample, pairs: Pairs, own_rows: np.ndarray, recipe: Recipe, extras: Extras, threads: int
) -> tuple[Values, Values]:
    """Return the values of the `own_rows`, and each estimate for the listed pairs. A pair with no rho is empty."""
    centered = center_checked(sample, recipe, threads)
    is_short = not sample.is_whole and not isinstance(recipe.k, str) and recipe.k > sample.days
    if is_short:
        recipe = replace(recipe, k=1)  # its pairs are emptied below, but its series keep their tail indexes
    found = _paper_part(sample, centered, pairs, recipe, threads)
    alpha, size = found.pop("alpha"), rank_sizes(centered, threads)
    by_row = {"alpha": alpha[own_rows]}
    if extras.calendar:
        by_row |= calendar_scores(sample, centered, size.values, recipe, own_rows, threads)
    empty = np.isnan(found["rho"]) | is_short
    found |= stable_of(sample, centered, pairs, recipe, threads, size).tested(threads)
    if extras.comparisons:
        found["rho_all"] = all_days_estimate(centered, pairs, threads)
        found["rho_last"] = _last_point_estimate(sample, pairs, recipe, threads)
        found["light_tail"] = np.maximum(alpha[pairs[0]], alpha[pairs[1]]) > LIGHT_TAIL
    if extras.bootstrap:
        found |= rho_interval(sample, pairs, recipe, found["rho"], extras.bootstrap, extras.seed, threads)
    set_diagonal(found, pairs)
    return by_row, empty_out(found, empty)


def _empty_estimates(count: int, extras: Extras) -> Values:
    """Return the variables of a result in their order, as they stay for pairs that cannot be estimated."""
    names = ["rho", "k", "sigma", "gamma", "top_share", *TESTED_VARIABLES]
    if extras.comparisons:
        names += ["rho_all", "rho_last", "light_tail"]
    if extras.bootstrap:
        names += ["rho_lower", "rho_upper"]
    return empty_values(names, count)


def estimate_pairs(
    curves: xr.DataArray, pairs: Pairs, recipe: Recipe, extras: Extras, threads: int = 1
) -> tuple[Values, Values]:
    """Return each series' tail index and any scores on its own days, and each estimate for the listed pairs on theirs.

    rho_last is NaN where the last points alone have no tail to fit.
    """
    if not is_count(extras.bootstrap, 0) or not is_count(extras.seed, 0):
        raise BadKey(f"bootstrap and seed must be whole numbers from 0, not {extras.bootstrap!r} and {extras.seed!r}.")
    whole, count = sample_of(curves), len(pairs[0])
    selector_of(recipe.k, whole.days)  # raises for an impossible k
    by_series = {"alpha": np.full(len(curves), np.nan)}
    if extras.calendar:
        by_series |= {name: np.zeros(len(curves)) for name in SCORES}
    present = present_days(whole)
    days_by_series = present.sum(axis=1)

    def estimate(selection: Selection, among: Pairs, threads: int) -> Values:
        sample = whole.take(selection)
        with_all_their_days = np.flatnonzero(days_by_series[selection.series] == sample.days)
        by_row, found = _estimate_sample(sample, among, with_all_their_days, recipe, extras, threads)
        for name, values in by_row.items():
            by_series[name][selection.series[with_all_their_days]] = values
        return found

    if not present.all():  # a series' pair with itself brings its own days
        pairs = np.r_[pairs[0], : len(curves)], np.r_[pairs[1], : len(curves)]
    found, (pair_days,) = by_pairs(present, pairs, estimate, threads)
    found = (found or _empty_estimates(count, extras)) | {"pair_days": pair_days}
    return by_series, {name: values[:count] for name, values in found.items()}


def pair_estimator(recipe: Recipe, extras: Extras, threads: int = 1) -> Estimator:
    """Return `estimate_pairs` with its recipe and options filled in."""
    return partial(estimate_pairs, recipe=recipe, extras=extras, threads=threads)


def stable_where_it_varies(
    whole: Sample, recipe: Recipe, selection: Selection, pairs: Pairs, threads: int, tested: bool = True
) -> Values:
    """Return rho_stable and its chance level for `by_pairs`, and if `tested` its interval and its p-value.

    This is for a part of a record, on which a series may well be constant. Its pairs are then empty.
    """
    sample = whole.take(selection)
    centered = center_unchecked(sample, recipe, threads)
    stable, is_constant = stable_of(sample, centered, pairs, recipe, threads), constant_rows(sample, centered)
    assert stable.chance is not None
    found = stable.tested(threads) if tested else {"rho_stable": stable.value, "rho_chance": stable.chance}
    return empty_out(found, is_constant[pairs[0]] | is_constant[pairs[1]])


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
    return pair_estimator(Recipe.among(keys), Extras(resamples, keys["seed"], comparisons=True), threads)
