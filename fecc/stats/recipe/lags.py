"""rho_stable of one series with another some days later."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from fecc.errors import FeccError
from fecc.stats.labels import MIN_DAYS
from fecc.stats.recipe.centering import center_unchecked
from fecc.stats.recipe.choices import Recipe
from fecc.stats.recipe.pairs import Pairs
from fecc.stats.recipe.stable import stable_of, timeline_of

_NAMES = ("rho_stable", "rho_stable_lower", "rho_stable_upper", "rho_chance")


def day_steps(curves: xr.DataArray) -> tuple[np.ndarray, str]:
    """A number for each day that rises by one to the next, and what it counts.

    Prices carry their sessions' numbers. Without those, dates that never fall on a weekend count as weekdays.
    """
    if "session" in curves.coords:
        return curves["session"].values, "sessions"
    dates, days = timeline_of(curves).date, curves["day"].values
    if days.dtype.kind == "M" and np.is_busday(days := days.astype("M8[D]")).all():
        return np.busday_count(days.min(), days), "weekdays"
    return dates, "days"


def lagged_days(steps: np.ndarray, lag: int) -> tuple[np.ndarray, np.ndarray]:
    """The days that have one `lag` steps later, with none missing in between; and those later days."""
    order = np.argsort(steps, kind="stable")
    if (np.diff(steps[order]) == 0).any():
        raise FeccError("Lags need each day once, but some days repeat.")
    early, late = order[: max(len(order) - lag, 0)], order[lag:]
    unbroken = steps[late] - steps[early] == lag
    return early[unbroken], late[unbroken]


def _leading(curves: xr.DataArray, pairs: Pairs, lag: int, recipe: Recipe, threads: int) -> np.ndarray:
    """(value or end, pair), with b `lag` days after a. The later days go through the kernels as further series."""
    early, late = (curves.isel(day=days) for days in lagged_days(day_steps(curves)[0], lag))
    if early.sizes["day"] < MIN_DAYS:
        return np.full((len(_NAMES), len(pairs[0])), np.nan)
    first, second = (center_unchecked(own, recipe, threads) for own in (early, late))
    both = first.followed_by(second)
    found = np.array(list(stable_of(early, both, (pairs[0], pairs[1] + len(curves)), recipe, threads).named().values()))
    if lag == 0:
        found[:-1, pairs[0] == pairs[1]] = 1.0  # all but the chance level
    return found


def by_lag(
    curves: xr.DataArray, pairs: Pairs, lags: Sequence[int], recipe: Recipe, threads: int = 1
) -> dict[str, np.ndarray]:
    """rho_stable and its interval as (lag, pair); NaN where a lag leaves too few days."""
    series = len(curves)
    codes, place = np.unique(np.r_[pairs[0] * series + pairs[1], pairs[1] * series + pairs[0]], return_inverse=True)
    forward, backward = place.reshape(2, -1)
    found = {size: _leading(curves, np.divmod(codes, series), size, recipe, threads) for size in set(map(abs, lags))}
    stacked = np.stack([found[abs(lag)][:, forward if lag >= 0 else backward] for lag in lags], axis=1)
    return dict(zip(_NAMES, stacked, strict=True))
