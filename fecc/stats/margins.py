"""Steps 1 to 3 of the recipe as a labelled result, one series at a time."""

from __future__ import annotations

import numpy as np
import xarray as xr

from fecc.stats.conventions import DIMS, MIN_DAYS, Values
from fecc.stats.docstrings import with_shared_text
from fecc.stats.inputs.checks import Curves, as_curves, labelled_as_given
from fecc.stats.inputs.samples import Sample, sample_of, samples_by_series
from fecc.stats.labelling import labelled
from fecc.stats.recipe.centering import center_checked, shaped
from fecc.stats.recipe.choices import Adjust, Center, Extremes, Recipe
from fecc.stats.recipe.patterns import LIFTING, SCORES, calendar_scores
from fecc.stats.recipe.rescaling import fit_tails, power_sizes, rank_sizes, require_tails
from fecc.stats.recipe.tail import HILL_NAMES, hill_band, hill_rows

MARGIN_NAMES = {
    **HILL_NAMES,
    "alpha": "tail index of the curves' norms",
    "alpha_k": "number of days in the tail fit",
    "alpha_lower": "lower end of the tail index's 95% band",
    "alpha_upper": "upper end of the tail index's 95% band",
    "mean": "mean curve",
    "norm": "root mean square of the centred curve",
    "factor": "factor that rescales the centred curve",
    "season_share": "share of the largest days' squared norms that the season explains",
    **{f"{each}_lift": f"standard errors that the {each} would add to rho_stable with a twin" for each in LIFTING},
    **{f"{each}_clarity": f"standard errors by which the record's stretches agree on the {each}" for each in LIFTING},
}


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
    every_row = np.arange(len(sample.values))
    found |= calendar_scores(sample, centered, rank_sizes(centered).values, recipe, every_row)
    return found | {"alpha": alpha, "alpha_k": k, "factor": factor}


def _empty_margins(curves: xr.DataArray, recipe: Recipe) -> xr.Dataset:
    """Return the variables that `_fit` fills, as they stay for a series with no days."""
    dims = {"alpha": DIMS[:1], "mean": DIMS[::2], "norm": DIMS[:2], "factor": DIMS[:2]}
    empty = {name: (each, np.full([curves.sizes[dim] for dim in each], np.nan)) for name, each in dims.items()}
    scores = {name: ("series", np.zeros(len(curves))) for name in SCORES}
    return xr.Dataset(empty | scores).assign(alpha_k=("series", np.zeros(len(curves), np.int64)))


@with_shared_text
def fit_margins(
    curves: Curves,
    *,
    center: Center = "mean",
    adjust: Adjust = (),
    extremes: Extremes = "both",
    target_alpha: float | None = 3.0,
    shape_only: bool = False,
) -> xr.Dataset:
    """Return each series' mean curve, norms and tail index, and the factors that rescale its curves.

    The norm of a day is the root mean square of its centred curve. The curves on which rho is taken are
    `center_curves(curves) * fit_margins(curves).factor`, where

        factor = norm ** (alpha / target_alpha - 1), and 0 for a curve that is zero.

    {missing_days}
    Each series is fitted on the days that it has, and `norm` and `factor` are NaN on the others. With fewer
    than 20 days, it has no tail index and no factors.

    Args:
        {curves}
        {center}
        {adjust}
        {extremes}
        {target_alpha}
        {shape_only}

    Returns:
        A Dataset with these variables:

        mean: The mean curve, on (series, t).
        norm, factor: Each day's norm and rescaling factor, on (series, day).
        alpha: By series, the tail index of the norms, as `tail_index` fits it with "mindist".
        alpha_lower, alpha_upper: Its 95% band.
        alpha_k: The number of days in that fit.
        hill, hill_lower, hill_upper: The start of what `hill_path` gives for the norms, on (series, k).
        season_share: By series, the share of the largest days' squared norms that the season explains. It is
            0 without center="mean" and dates in `day`, and where the season is too faint to measure.
        trend_lift, weekdays_lift, drift_lift: By series, how many standard errors that pattern would add to its
            rho_stable with an unrelated series that had it too. A drift is looked for only without dates.
        trend_clarity, weekdays_clarity, drift_clarity: How well the stretches of the record agree on that pattern.

    Raises:
        {bad_curves}
            Also if no tail fits a series that has every day, because its largest norms are tied.

    Example:
        >>> import fecc, numpy as np
        >>> x = np.random.default_rng(0).standard_t(3, size=(200, 24))
        >>> margins = fecc.fit_margins({"a": x, "doubled": 2 * x})
        >>> bool(np.allclose(margins.norm.sel(series="doubled"), 2 * margins.norm.sel(series="a")))
        True
    """
    array = as_curves(curves)
    recipe = Recipe(center, extremes, target_alpha, shape_only=shape_only, adjust=adjust)
    margins = _empty_margins(array, recipe)
    for series, days, sample in samples_by_series(sample_of(array)):
        for name, values in _fit(sample, recipe).items():
            variable = margins.variables[name]
            variable.values[np.ix_(series, days) if "day" in variable.dims else series] = values
    lower, upper = hill_band(margins["alpha"].values, np.maximum(margins["alpha_k"].values, 1))
    length = array.sizes["day"]
    largest = -np.sort(-np.nan_to_num(margins["norm"].values))[:, : max(min(length, 501), length // 5)]
    result = hill_rows(largest).assign(margins).assign(alpha_lower=("series", lower), alpha_upper=("series", upper))
    result = labelled_as_given(result.assign_coords(array.coords), curves)
    return labelled(result, MARGIN_NAMES, array.attrs.get("units", "1"), with_units=("mean", "norm"))
