"""Pair each day with one some days later, and estimate rho_stable on those pairs."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from fecc.errors import BadData
from fecc.stats.conventions import Pairs, Values
from fecc.stats.inputs.pairwise import by_pairs, empty_values, set_diagonal
from fecc.stats.inputs.samples import Sample, Selection, day_steps, present_days, sample_of
from fecc.stats.recipe.centering import center_unchecked
from fecc.stats.recipe.choices import Recipe
from fecc.stats.recipe.stable import STABLE_VARIABLES, stable_of


def lagged_days(steps: np.ndarray, lag: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the places of the days that have one `lag` steps later with none missing between, and of those."""
    if (np.diff(steps) <= 0).any():
        raise BadData("Lags need each day once, but some days repeat.")
    early = np.arange(max(len(steps) - lag, 0))
    early = early[steps[early + lag] - steps[early] == lag]
    return early, early + lag


def _leading(
    whole: Sample, present: np.ndarray, steps: np.ndarray, pairs: Pairs, lag: int, recipe: Recipe, threads: int
) -> Values:
    """Return the values by pair with b `lag` steps after a. The later days go through the kernels as further series."""
    early, late = lagged_days(steps, lag)
    gaps = np.cumsum(np.pad(~present, ((0, 0), (1, 0))), axis=1)
    unbroken = gaps[:, late + 1] == gaps[:, early]  # the series has both days, and all in between

    def estimate(selection: Selection, among: Pairs, threads: int) -> Values:
        first, second = (whole.take(selection._replace(days=days[selection.days])) for days in (early, late))
        both = center_unchecked(first, recipe, threads).followed_by(center_unchecked(second, recipe, threads))
        twice = first._replace(calendar=np.tile(first.calendar, 2))
        later = among[0], among[1] + len(first.values)
        found = stable_of(twice, both, later, recipe, threads).named()
        if lag == 0:
            set_diagonal(found, among)
        return found

    found, (pair_days,) = by_pairs(unbroken, pairs, estimate, threads)
    return (found or empty_values(STABLE_VARIABLES, len(pair_days))) | {"pair_days": pair_days}


def _all_lags(curves: xr.DataArray, pairs: Pairs, lags: Sequence[int], recipe: Recipe, threads: int) -> Values:
    """Return the values as (lag, pair). A negative lag is the reversed pair at a positive one."""
    whole, series = sample_of(curves), len(curves)
    steps, _ = day_steps(curves)
    codes, place = np.unique(np.r_[pairs[0] * series + pairs[1], pairs[1] * series + pairs[0]], return_inverse=True)
    forward, backward = place.reshape(2, -1)
    ordered = np.divmod(codes, series)
    present = present_days(whole)
    found = {size: _leading(whole, present, steps, ordered, size, recipe, threads) for size in set(map(abs, lags))}
    return {
        name: np.stack([found[abs(lag)][name][forward if lag >= 0 else backward] for lag in lags])
        for name in (*STABLE_VARIABLES, "pair_days")
    }


def _on_weekdays_alone(curves: xr.DataArray, pairs: Pairs) -> np.ndarray:
    """Tell which pairs share no weekend day, although the curves have some. Their lags count weekdays."""
    if curves["day"].dtype.kind != "M" or day_steps(curves)[1] != "days":
        return np.zeros(len(pairs[0]), bool)
    weekends = ~np.isnan(curves.values[:, ~np.is_busday(curves["day"].values.astype("M8[D]")), 0])
    return (weekends.astype(np.float32) @ weekends.T)[pairs] == 0


def by_lag(curves: xr.DataArray, pairs: Pairs, lags: Sequence[int], recipe: Recipe, threads: int = 1) -> Values:
    """Return rho_stable, its interval and chance level, and the days as (lag, pair). Too few days give NaN."""
    found = _all_lags(curves, pairs, lags, recipe, threads)
    if (chosen := _on_weekdays_alone(curves, pairs)).any():
        weekdays = curves.isel(day=np.is_busday(curves["day"].values.astype("M8[D]")))
        for name, values in _all_lags(weekdays, (pairs[0][chosen], pairs[1][chosen]), lags, recipe, threads).items():
            found[name][:, chosen] = values
    return found
