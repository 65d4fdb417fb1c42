"""Who leads? rho_stable of every ordered pair at several lags."""

from collections.abc import Iterable

import numpy as np
import xarray as xr

from fecc.errors import FeccError
from fecc.stats.attributes import recipe_attrs
from fecc.stats.inputs import Curves, as_curves
from fecc.stats.kernels.threads import thread_count
from fecc.stats.labels import PAIR_DIMS, labelled
from fecc.stats.limits import MIN_DAYS
from fecc.stats.matrices import pair_coords
from fecc.stats.recipe.centering import center_checked
from fecc.stats.recipe.choices import Recipe, is_count
from fecc.stats.recipe.lags import by_lag, day_steps, lagged_days
from fecc.stats.samples import sample_of, samples_by_series


def lagged_correlation(
    curves: Curves,
    lags: Iterable[int] | int = range(-5, 6),
    *,
    center: str | None = "mean",
    extremes: str = "both",
    extreme_share: float | None = None,
    shape_only: bool = False,
    threads: int | None = None,
) -> xr.Dataset:
    """rho_stable of `series_a` with `series_b` some days later, and its 95% interval.

    Lags count calendar days, or sessions for prices, and never reach across a day that is missing. At each lag the
    paired days are centred and ranked as a sample of their own. The diagonal is a series' own persistence.
    The keywords are those of `extremal_correlation`.

    Returns:
        `rho_stable`, `rho_stable_lower` and `rho_stable_upper` on (lag, series_a, series_b); and by lag, the
        number of paired `days` and of extreme ones, `stable_k`.

    Raises:
        FeccError: as `extremal_correlation` does, and for a lag that leaves under 20 days.

    >>> x = np.random.default_rng(0).standard_t(3, size=(200, 24))
    >>> result = lagged_correlation({"west": x[1:], "east": x[:-1]}, lags=[1])
    >>> round(result.rho_stable.sel(lag=1, series_a="west", series_b="east").item(), 6)
    1.0
    """
    array, recipe = as_curves(curves), Recipe(center, extremes, extreme_share=extreme_share, shape_only=shape_only)
    lags = list(lags) if isinstance(lags, Iterable) else [lags]
    if not lags or not all(is_count(lag, -(10**9)) for lag in lags) or len(set(lags)) < len(lags):
        raise FeccError(f"lags must be distinct whole numbers, such as range(-5, 6), not {lags!r}.")
    for _, _, sample in samples_by_series(sample_of(array)):
        center_checked(sample, recipe)
    steps, unit = day_steps(array)
    days = np.array([len(lagged_days(steps, abs(lag))[0]) for lag in lags])
    if days.min() < MIN_DAYS:
        raise FeccError(
            f"Too few days: a lag of {lags[days.argmin()]} {unit} leaves {days.min()}, and the method needs at "
            f"least {MIN_DAYS}."
        )
    series = len(array)
    found = by_lag(array, np.divmod(np.arange(series**2), series), lags, recipe, thread_count(threads))
    matrices = {name: (("lag", *PAIR_DIMS), own.reshape(-1, series, series)) for name, own in found.items()}
    result = xr.Dataset(matrices, {"lag": lags} | pair_coords(array))
    result = result.assign(days=("lag", days), stable_k=("lag", list(map(recipe.stable_k, days.tolist()))))
    return labelled(result).assign_attrs(recipe_attrs(recipe), lag_unit=unit)
