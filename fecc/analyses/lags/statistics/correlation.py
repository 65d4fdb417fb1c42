"""Who leads? rho_stable of every ordered pair at several lags."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import xarray as xr

from fecc.analyses.lags.statistics.long_names import LONG_NAMES
from fecc.analyses.lags.statistics.pairing import by_lag, lagged_days
from fecc.errors import BadKey, TooFewDays
from fecc.stats.conventions import MIN_DAYS, PAIR_DIMS
from fecc.stats.docstrings import with_shared_text
from fecc.stats.evidence.details import curves_of_pairs, detailed_pairs
from fecc.stats.inputs.checks import Curves, as_curves
from fecc.stats.inputs.samples import day_steps, sample_of, samples_by_series
from fecc.stats.kernels.execution import thread_count
from fecc.stats.labelling import labelled
from fecc.stats.pairs.matrices import day_counts, described, pair_coords
from fecc.stats.recipe.centering import center_checked
from fecc.stats.recipe.choices import Adjust, Center, Extremes, Recipe, is_count

_LAGS_IN_DETAILS = range(-5, 6)
_NAMES_IN_DETAILS = {
    "rho_stable": "rho_stable_by_lag",
    "rho_stable_lower": "rho_stable_by_lag_lower",
    "rho_stable_upper": "rho_stable_by_lag_upper",
    "rho_chance": "rho_chance_by_lag",
}


def with_lags(details: xr.Dataset, curves: xr.DataArray, recipe: Recipe) -> xr.Dataset:
    """Add to the details of some pairs their rho_stable at a few lags, with its interval and its chance level."""
    found = by_lag(*curves_of_pairs(curves, detailed_pairs(details, curves)), _LAGS_IN_DETAILS, recipe)
    variables = {stored: (("pair", "lag"), found[name].T) for name, stored in _NAMES_IN_DETAILS.items()}
    lagged = labelled(xr.Dataset(variables, {"lag": np.array(_LAGS_IN_DETAILS)}), LONG_NAMES)
    return details.assign(lagged).assign_attrs(lag_unit=day_steps(curves)[1])


def _checked_lags(given: Iterable[int] | int) -> list[int]:
    """Return the lags as a list, and raise FeccError unless they are distinct whole numbers."""
    lags = list(given) if isinstance(given, Iterable) else [given]
    if not lags or not all(is_count(lag, -(10**9)) for lag in lags) or len(set(lags)) < len(lags):
        raise BadKey(f"lags must be distinct whole numbers, such as range(-5, 6), not {lags!r}.")
    return lags


def _paired_days(steps: np.ndarray, lags: list[int], unit: str) -> list[int]:
    """Return the number of paired days at each lag, and raise FeccError if any is too small."""
    days = [len(lagged_days(steps, abs(lag))[0]) for lag in lags]
    if (fewest := min(days)) < MIN_DAYS:
        raise TooFewDays(
            f"Too few days: a lag of {lags[days.index(fewest)]} {unit} leaves {fewest}, and the method needs at "
            f"least {MIN_DAYS}."
        )
    return days


@with_shared_text
def lagged_correlation(
    curves: Curves,
    lags: Iterable[int] | int = range(-5, 6),
    *,
    center: Center = "mean",
    adjust: Adjust = (),
    extremes: Extremes = "both",
    extreme_share: float | None = None,
    shape_only: bool = False,
    threads: int | None = None,
) -> xr.Dataset:
    """Return rho_stable of every series with every series some days later, to tell which one leads.

    At lag h, day d of `series_a` is paired with day d + h of `series_b`. The paired days are then centred and
    ranked as a sample of their own, and rho_stable is that of `extremal_correlation`. A peak at a positive lag
    means that `series_a` leads. The diagonal shows how a series' extreme days persist.

    {shared_days}
    A lag never spans a day that either series lacks.

    Args:
        {curves}
        lags: One whole number, or several distinct ones. They count sessions for prices, weekdays for dates
            that never fall on a weekend, and otherwise calendar days.
        {center}
        {adjust}
        {extremes}
        {extreme_share}
        {shape_only}
        {threads}

    Returns:
        A Dataset with the choices and `lag_unit` as attributes. All variables but `days` and `stable_k` are on
        (lag, series_a, series_b).

        {stable_variables}
        days, stable_k: By lag, the number of paired days and of extreme ones, for a pair that lacks no day.

    Raises:
        {bad_curves}
            Also if a day repeats, or if a lag leaves fewer than 20 of the curves' days.

    Example:
        >>> import fecc, numpy as np
        >>> x = np.random.default_rng(0).standard_t(3, size=(200, 24))
        >>> result = fecc.lagged_correlation({"west": x[1:], "east": x[:-1]}, lags=[1])
        >>> round(result.rho_stable.sel(lag=1, series_a="west", series_b="east").item(), 6)
        1.0
    """
    array = as_curves(curves)
    recipe = Recipe(center, extremes, extreme_share=extreme_share, shape_only=shape_only, adjust=adjust)
    lags = _checked_lags(lags)
    for _, _, sample in samples_by_series(sample_of(array)):
        center_checked(sample, recipe)  # raises for a series that is constant or not finite
    steps, unit = day_steps(array)
    days = _paired_days(steps, lags, unit)

    series = len(array)
    ordered_pairs = np.divmod(np.arange(series**2), series)
    found = by_lag(array, ordered_pairs, lags, recipe, thread_count(threads))
    matrices = {name: (("lag", *PAIR_DIMS), values.reshape(-1, series, series)) for name, values in found.items()}
    result = xr.Dataset(matrices, {"lag": lags} | pair_coords(array)).assign(day_counts("lag", days, recipe))
    return described(labelled(result, LONG_NAMES), recipe, lag_unit=unit)
