"""Step 1 of the recipe: centre the curves and measure their norms."""

from __future__ import annotations

from collections.abc import Sequence
from typing import get_args

import numpy as np
import xarray as xr

from fecc.errors import BadData, NoTail
from fecc.stats.docstrings import with_shared_text
from fecc.stats.inputs.checks import Curves, as_curves, labelled_as_given
from fecc.stats.inputs.samples import Sample, broken_day, sample_of, samples_by_series
from fecc.stats.kernels.arrays import Centered
from fecc.stats.kernels.execution import in_slices
from fecc.stats.kernels.products import centered_curves, measure_rows
from fecc.stats.recipe.choices import Adjust, Center, Extremes, Recipe, Term

_YEAR = 365.2425
_SIGN = {"both": 0.0, "high": 1.0, "low": -1.0}


def _day_counts(days: np.ndarray, key: str) -> np.ndarray:
    """Return the days since 1970. Without dates, raise FeccError in the name of the `key` that needs them."""
    if days.dtype.kind != "M":
        raise BadData(f"{key} needs dates: pass a DataArray whose `day` coordinate holds them.")
    return days.astype("datetime64[D]").astype(np.int64)


def year_phase(days: np.ndarray) -> np.ndarray:
    """Return each day's place in its year, from 0 to 1."""
    return _day_counts(days, "center='seasonal'") / _YEAR % 1


def adjusting_terms(days: np.ndarray, term: Term) -> np.ndarray:
    """Return the regressors (day, term) that `adjust` adds: the date, or a mark for each day of the week."""
    counts = _day_counts(days, "adjust")
    if term == "weekdays":
        return np.eye(7)[counts % 7]
    return ((counts - counts.mean()) / max(np.ptp(counts), 1))[:, np.newaxis]


def harmonics(phase: np.ndarray) -> np.ndarray:
    """Return the regressors (day, term): a constant, and one harmonic for each third of the year that is covered.

    More would let a single season's fit follow a heat wave and remove it.
    """
    weeks = len(np.unique((phase * 52).astype(int)))
    angles = 2 * np.pi * np.outer(phase, np.arange(1, -(-weeks // 18) + 1))
    return np.column_stack([np.ones(len(phase)), np.cos(angles), np.sin(angles)])


def orthonormal(terms: np.ndarray) -> np.ndarray:
    """Return an orthonormal basis (term, day) of some regressors (day, term), which may depend on each other."""
    vectors, weights, _ = np.linalg.svd(terms, full_matrices=False)
    return np.ascontiguousarray(vectors[:, weights > 1e-10 * max(weights[0], 1)].T)


def residuals(values: np.ndarray, regressors: Sequence[np.ndarray], calendar: np.ndarray) -> np.ndarray:
    """Return what is left of curves (series, day, t) after a fit on the regressors of each one's calendar."""
    bases = list(map(orthonormal, regressors))
    left = np.empty_like(values)
    for series, place, out in zip(values, calendar, left, strict=True):  # one at a time, so that tiles round alike
        with np.errstate(invalid="ignore"):
            basis, shifted = bases[place], series - series[0]
            out[:] = shifted - np.einsum("bd,bt->dt", basis, np.einsum("bd,dt->bt", basis, shifted))
    return left


def shaped(values: np.ndarray, recipe: Recipe) -> np.ndarray:
    """Return the curves, each less its own mean if the recipe is `shape_only`.

    Each curve's first point is subtracted first, so that a flat curve becomes exactly zero.
    """
    if not recipe.shape_only:
        return np.ascontiguousarray(values)
    with np.errstate(invalid="ignore"):
        values = np.ascontiguousarray(values - values[..., :1])
        return values - values.mean(axis=-1, keepdims=True)


def _regressors(days: np.ndarray, recipe: Recipe) -> np.ndarray:
    """Return the regressors (day, term) of the fit that centring subtracts."""
    usual = harmonics(year_phase(days)) if recipe.center == "seasonal" else np.ones((len(days), 1))
    return np.hstack([usual, *(adjusting_terms(days, term) for term in get_args(Term) if recipe.removes(term))])


def regressors_for(sample: Sample, recipe: Recipe) -> list[np.ndarray]:
    """Return the regressors for each calendar, or none if centring subtracts no more than a mean."""
    if recipe.center != "seasonal" and not recipe.adjust:
        return []
    return [_regressors(days, recipe) for days in sample.labels]


def center_values(values: np.ndarray, recipe: Recipe, threads: int = 1) -> Centered:
    """Centre bare curves, with no checks. Any fit on regressors must have been subtracted already."""
    shape, sign = values.shape, _SIGN[recipe.extremes]
    centered = Centered(values, np.zeros(shape[::2]), sign, np.empty(shape[:2]), np.empty(shape[:2], np.uint32))

    def work(rows: slice) -> None:
        measure_rows(values[rows], recipe.center == "mean", sign, centered.mean[rows], centered.norm[rows])
        centered.order[rows] = np.argsort(centered.norm[rows], axis=1)[:, ::-1]

    in_slices(work, len(values), threads)
    return centered


def center_unchecked(sample: Sample, recipe: Recipe, threads: int = 1) -> Centered:
    """Centre a sample as the recipe says, without checking its values."""
    values, regressors = shaped(sample.values, recipe), regressors_for(sample, recipe)
    if regressors:
        values = residuals(values, regressors, sample.calendar)
    return center_values(values, recipe, threads)


def constant_rows(sample: Sample, centered: Centered) -> np.ndarray:
    """Tell which rows have centred curves that are all zero, but for rounding."""
    return centered.largest(centered.norm, 1)[:, 0] <= 1e-13 * np.abs(sample.values[:, 0]).max(axis=1)


def center_checked(sample: Sample, recipe: Recipe, threads: int = 1) -> Centered:
    """Centre a sample. Raise FeccError for a series that is not finite, or that has all days and does not vary."""
    centered = center_unchecked(sample, recipe, threads)
    if not (finite := np.isfinite(centered.norm.max(axis=1))).all():
        row = int(finite.argmin())
        if len(bad := np.argwhere(~np.isfinite(sample.values[row]))):
            raise broken_day(sample, row, bad[0][0])
        raise BadData(f"Series {sample.names[row]} has values too large to square. Change its unit.")
    if sample.is_whole and (constant := constant_rows(sample, centered)).any():
        side = "" if recipe.extremes == "both" else f" on its {recipe.extremes} side"
        if recipe.shape_only:
            side += " in shape"
        raise NoTail(
            f"Series {sample.names[constant][0]} is constant{side}: its centred curves are all zero, "
            "so it has no extreme days. Leave it out."
        )
    return centered


@with_shared_text
def center_curves(
    curves: Curves,
    *,
    center: Center = "mean",
    adjust: Adjust = (),
    extremes: Extremes = "both",
    shape_only: bool = False,
) -> xr.DataArray:
    """Return the curves less their series' mean curve, which is the first step of every estimate.

        centred[day, t] = curve[day, t] - mean of curve[:, t] over the days

    {missing_days}
    It stays NaN, and does not count in the mean.

    Args:
        {curves}
        {center}
        {adjust}
        {extremes}
        {shape_only}

    Returns:
        A DataArray (series, day, t) with the labels and the order of `curves`. Values on the side that
        `extremes` does not keep are zero.

    Raises:
        {bad_curves}

    Example:
        >>> import fecc, numpy as np
        >>> rising = np.arange(42.0).reshape(21, 2)  # its mean curve is [20, 21]
        >>> fecc.center_curves({"a": rising}).values[0, [0, -1]].tolist()
        [[-20.0, -20.0], [20.0, 20.0]]
    """
    array = as_curves(curves)
    recipe = Recipe(center, extremes, shape_only=shape_only, adjust=adjust)
    values = np.full(array.shape, np.nan)
    for series, days, sample in samples_by_series(sample_of(array)):
        values[np.ix_(series, days)] = centered_curves(center_checked(sample, recipe))
    return labelled_as_given(array.copy(data=values), curves)


def norms_of(curves: Curves, count: int | None = None) -> xr.DataArray:
    """Return the norms (series, day) of the centred curves. With a `count`, there must be that many series."""
    array = as_curves(curves)
    if count not in (None, len(array)):
        raise BadData(f"This takes {count} series, not {len(array)}. Choose with curves.sel(series=[...]).")
    norms = np.full(array.shape[:2], np.nan)
    for series, days, sample in samples_by_series(sample_of(array)):
        norms[np.ix_(series, days)] = center_checked(sample, Recipe()).norm
    return array.isel(t=0, drop=True).copy(data=norms)
