"""Steps 1 to 3 of the recipe as a labelled result, one series at a time."""

import math
from dataclasses import replace

import numpy as np
import xarray as xr

from fecc.stats.inputs import Curves, as_curves, labelled_as_given
from fecc.stats.kernels.arrays import Centered
from fecc.stats.labels import DIMS, Values, labelled
from fecc.stats.limits import MIN_DAYS
from fecc.stats.recipe.centering import center_checked, center_unchecked, shaped
from fecc.stats.recipe.choices import Recipe
from fecc.stats.recipe.rescaling import fit_tails, power_sizes, require_tails
from fecc.stats.recipe.tail import hill_band, hill_rows
from fecc.stats.samples import Sample, sample_of, samples_by_series


def _season_share(sample: Sample, centered: Centered, recipe: Recipe) -> np.ndarray:
    anomaly, count = center_unchecked(sample, replace(recipe, center="seasonal")).norm, math.isqrt(sample.days)
    left, whole = ((centered.largest(norm, count) ** 2).sum(axis=1) for norm in (anomaly, centered.norm))
    return 1 - np.divide(left, whole, out=np.full_like(left, np.nan), where=whole > 0)


def _fit(sample: Sample, recipe: Recipe) -> Values:
    """Return the margins of series that have the same days. With too few, there is no tail."""
    centered = center_checked(sample, recipe)
    found = {"mean": shaped(sample.values, recipe).mean(axis=1), "norm": centered.norm}
    if sample.days < MIN_DAYS:
        return found
    k, alpha = fit_tails(centered)
    size = power_sizes(centered, alpha, recipe.target_alpha)
    if sample.is_whole:
        require_tails(sample.names, alpha)
    with np.errstate(over="ignore", invalid="ignore"):
        factor = np.where(centered.norm > 0, size.values / centered.norm * np.exp(size.log_scale)[:, np.newaxis], 0.0)
    if recipe.center == "mean" and sample.labels.dtype.kind == "M":
        found["season_share"] = _season_share(sample, centered, recipe)
    return found | {"alpha": alpha, "alpha_k": k, "factor": factor}


def _empty_margins(curves: xr.DataArray, recipe: Recipe) -> xr.Dataset:
    """Return the variables that `_fit` fills, as they stay for a series with no days."""
    dims = {"alpha": DIMS[:1], "mean": DIMS[::2], "norm": DIMS[:2], "factor": DIMS[:2]}
    if recipe.center == "mean" and curves["day"].dtype.kind == "M":
        dims["season_share"] = DIMS[:1]
    empty = {name: (each, np.full([curves.sizes[dim] for dim in each], np.nan)) for name, each in dims.items()}
    return xr.Dataset(empty).assign(alpha_k=("series", np.zeros(len(curves), np.int64)))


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
    margins, length = _empty_margins(array, recipe), array.sizes["day"]
    for series, days, sample in samples_by_series(sample_of(array)):
        for name, values in _fit(sample, recipe).items():
            variable = margins.variables[name]
            variable.values[np.ix_(series, days) if "day" in variable.dims else series] = values
    lower, upper = hill_band(margins["alpha"].values, np.maximum(margins["alpha_k"].values, 1))
    largest = -np.sort(-np.nan_to_num(margins["norm"].values))[:, : max(min(length, 501), length // 5)]
    result = hill_rows(largest).assign(margins).assign(alpha_lower=("series", lower), alpha_upper=("series", upper))
    result = labelled_as_given(result.assign_coords(array.coords), curves)
    return labelled(result, array.attrs.get("units", "1"))
