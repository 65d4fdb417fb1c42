"""Steps 1 to 3 of the recipe as a labelled result, one series at a time."""

import math
from dataclasses import replace

import numpy as np
import xarray as xr

from fecc.stats.inputs import Curves, as_curves, labelled_as_given
from fecc.stats.kernels.arrays import Centered
from fecc.stats.labels import labelled
from fecc.stats.recipe.centering import center_checked, center_unchecked, shaped
from fecc.stats.recipe.choices import Recipe
from fecc.stats.recipe.rescaling import fit_tails, power_sizes, require_tails
from fecc.stats.recipe.tail import hill_band, hill_rows


def _season_share(curves: xr.DataArray, centered: Centered, recipe: Recipe) -> np.ndarray:
    anomaly, count = center_unchecked(curves, replace(recipe, center="seasonal")).norm, math.isqrt(curves.sizes["day"])
    left, whole = ((centered.largest(norm, count) ** 2).sum(axis=1) for norm in (anomaly, centered.norm))
    return 1 - left / whole


def fit_margins(
    curves: Curves,
    *,
    center: str | None = "mean",
    extremes: str = "both",
    target_alpha: float | None = 3.0,
    shape_only: bool = False,
) -> xr.Dataset:
    """Each series' mean curve, norms, Hill path and tail index, and each curve's rescaling factor.

    The power transform is `center_curves(curves) * fit_margins(curves).factor`, where
    factor = norm ** (alpha / target_alpha - 1), and 0 for a zero curve.
    Raises FeccError for NaN, a constant series, fewer than 20 days or a tied tail.
    """
    array, recipe = as_curves(curves), Recipe(center, extremes, target_alpha, shape_only=shape_only)
    centered = center_checked(array, recipe)
    norm, days = centered.norm, array.sizes["day"]
    k, alpha = fit_tails(centered)
    size = power_sizes(centered, alpha, target_alpha)
    require_tails(array["series"].values, alpha)
    with np.errstate(over="ignore", invalid="ignore"):
        factor = np.where(norm > 0, size.values / norm * np.exp(size.log_scale)[:, np.newaxis], 0.0)
    lower, upper = hill_band(alpha, k)
    by_series = {"alpha": alpha, "alpha_k": k, "alpha_lower": lower, "alpha_upper": upper}
    result = hill_rows(centered.largest(norm, max(min(days, 501), days // 5)))
    result = result.assign({name: ("series", values) for name, values in by_series.items()}).assign(
        mean=(("series", "t"), shaped(array.values, recipe).mean(axis=1)),
        norm=(("series", "day"), norm),
        factor=(("series", "day"), factor),
    )
    if center == "mean" and array["day"].dtype.kind == "M":
        result["season_share"] = ("series", _season_share(array, centered, recipe))
    result = labelled_as_given(result.assign_coords(array.coords), curves)
    return labelled(result, array.attrs.get("units", "1"))
