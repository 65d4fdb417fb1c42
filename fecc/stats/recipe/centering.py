"""Step 1 of the recipe: centre the curves and measure their norms."""

import numpy as np
import xarray as xr

from fecc.errors import FeccError
from fecc.stats.inputs import Curves, as_curves, day_label, labelled_as_given
from fecc.stats.kernels.arrays import Centered
from fecc.stats.kernels.products import centered_curves, measure_rows
from fecc.stats.kernels.threads import in_slices
from fecc.stats.recipe.choices import Recipe
from fecc.stats.recipe.season import harmonics, without_season, year_phase

_SIGN = {"both": 0.0, "high": 1.0, "low": -1.0}


def shaped(values: np.ndarray, recipe: Recipe) -> np.ndarray:
    """With `shape_only`, each curve less its own mean. Counting from its first point leaves a flat one at zero."""
    if not recipe.shape_only:
        return np.ascontiguousarray(values)
    with np.errstate(invalid="ignore"):
        values = np.ascontiguousarray(values - values[..., :1])
        return values - values.mean(axis=-1, keepdims=True)


def regressors_for(curves: xr.DataArray, recipe: Recipe) -> np.ndarray | None:
    return harmonics(year_phase(curves)) if recipe.center == "seasonal" else None


def center_values(values: np.ndarray, recipe: Recipe, threads: int = 1) -> Centered:
    """Centre bare curves, with no checks. For `seasonal` they must have lost their season already."""
    shape, sign = values.shape, _SIGN[recipe.extremes]
    centered = Centered(values, np.zeros(shape[::2]), sign, np.empty(shape[:2]), np.empty(shape[:2], np.uint32))

    def work(rows: slice) -> None:
        measure_rows(values[rows], recipe.center == "mean", sign, centered.mean[rows], centered.norm[rows])
        centered.order[rows] = np.argsort(centered.norm[rows], axis=1)[:, ::-1]

    in_slices(work, len(values), threads)
    return centered


def center_unchecked(curves: xr.DataArray, recipe: Recipe, threads: int = 1) -> Centered:
    values, regressors = shaped(curves.values, recipe), regressors_for(curves, recipe)
    return center_values(values if regressors is None else without_season(values, regressors), recipe, threads)


def center_checked(curves: xr.DataArray, recipe: Recipe, threads: int = 1) -> Centered:
    """Centre labelled curves, and name any series that is not finite or does not vary."""
    centered = center_unchecked(curves, recipe, threads)
    largest = centered.norm.max(axis=1)
    if not np.isfinite(largest).all():
        row = np.isfinite(largest).argmin()
        name, bad = curves["series"].values[row], np.argwhere(~np.isfinite(curves.values[row]))
        if not len(bad):
            raise FeccError(f"Series {name} has values too large to square. Change its unit.")
        raise FeccError(
            f"Series {name} holds NaN or infinity, first on day {day_label(curves, bad[0][0])}. "
            "Drop those days or fill them."
        )
    if (constant := largest <= 1e-13 * np.abs(curves.values[:, 0]).max(axis=1)).any():
        side = "" if recipe.extremes == "both" else f" on its {recipe.extremes} side"
        side += " in shape" * recipe.shape_only
        raise FeccError(
            f"Series {curves['series'].values[constant][0]} is constant{side}: its centred curves are all zero, "
            "so it has no extreme days. Leave it out."
        )
    return centered


def center_curves(
    curves: Curves, *, center: str | None = "mean", extremes: str = "both", shape_only: bool = False
) -> xr.DataArray:
    """Subtract each series' mean curve, or its smooth day-of-year mean curve with `center="seasonal"`.

    `extremes="high"` or `"low"` then sets the other side of each curve to zero. `shape_only` first removes
    each curve's own mean.
    Raises FeccError for NaN, a constant series or fewer than 20 days.
    """
    array = as_curves(curves)
    centered = center_checked(array, Recipe(center, extremes, shape_only=shape_only))
    return labelled_as_given(array.copy(data=centered_curves(centered)), curves)


def norms_of(curves: Curves, count: int | None = None) -> xr.DataArray:
    """The norms (series, day) of the centred curves, for a function that takes `count` series."""
    array = as_curves(curves)
    if count not in (None, len(array)):
        raise FeccError(f"This takes {count} series, not {len(array)}. Choose with curves.sel(series=[...]).")
    return array.isel(t=0, drop=True).copy(data=center_checked(array, Recipe()).norm)
