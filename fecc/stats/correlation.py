"""The public functions that take labelled curves to labelled matrices of correlations."""

from collections.abc import Hashable

import numpy as np
import xarray as xr

from fecc.stats.attributes import recipe_attrs, share_attrs
from fecc.stats.estimators import pair_estimator
from fecc.stats.inputs import Curves, as_curves, series_place
from fecc.stats.kernels.threads import thread_count
from fecc.stats.labels import PAIR_DIMS, Pairs, Values, labelled
from fecc.stats.matrices import as_matrices, every_pair, pair_coords, series_coords
from fecc.stats.pairwise import by_pairs, require_a_pair
from fecc.stats.recipe.centering import center_checked, constant_rows, shaped
from fecc.stats.recipe.choices import Recipe
from fecc.stats.recipe.pairs import all_days_estimate
from fecc.stats.samples import Selection, present_days, sample_of
from fecc.stats.tiles import Estimator, estimate_tiles


def _row_of(curves: xr.DataArray, reference: object, estimator: Estimator) -> xr.Dataset:
    place = series_place(curves.indexes["series"], reference, "reference")
    (tile,) = estimate_tiles(curves, 1, estimator, place)
    matrices = {name: (PAIR_DIMS, row) for name, row in tile.matrices.items()}
    result = xr.Dataset(matrices, series_coords(curves) | pair_coords(curves, place))
    return result.assign(alpha=("series", tile.by_column["alpha"]))


def extremal_correlation(
    curves: Curves,
    *,
    center: str | None = "mean",
    extremes: str = "both",
    target_alpha: float | None = 3.0,
    k: str | int = "mindist",
    extreme_share: float | None = None,
    shape_only: bool = False,
    bootstrap: int = 0,
    seed: int = 0,
    reference: Hashable = None,
    threads: int | None = None,
) -> xr.Dataset:
    """Kim and Kokoszka's extremal correlation coefficient for every pair of series.

    rho = sum <x, y> / sqrt(sum |x|² sum |y|²) over the k days with the largest max(|x|, |y|), once each
    series is centred and rescaled to a common tail index.

    Args:
        curves: what `daily_curves`, `return_curves` or `read_curves` returns; a DataArray or an array
            (series, day, t); or a dict of arrays (day, t).
        center: "mean", "seasonal" (needs dates in `day`) or None.
        extremes: "both", or "high" or "low" to keep one side of each centred curve.
        target_alpha: the common tail index, or None for no rescaling.
        k: how rho's k is chosen for a pair: "mindist", "mindist-mad", "clauset" or a number.
        extreme_share: the share of days on which rho_stable is taken; by default that of floor(sqrt(n)) days.
        shape_only: remove each curve's own mean first, so that a day's level does not count.
        bootstrap: the number of resamples for rho's 95% interval; 0 for none.
        seed: seeds the bootstrap.
        reference: a series. Only its pairs are estimated, with the same numbers, and `series_a` holds it alone.
        threads: how many to use; by default all cores. They change no result.

    Returns:
        `alpha(series)`, and on (series_a, series_b): `rho`, `k`, `sigma`, `gamma`, `top_share`, and `rho_stable`
        with its 95% interval, `rho_stable_lower` to `rho_stable_upper`. A bootstrap adds `rho_lower` and `rho_upper`.

    Raises:
        FeccError: for NaN, a constant series, fewer than 20 days, a tied tail or an impossible k.

    >>> x = np.random.default_rng(0).standard_t(3, size=(200, 24))
    >>> round(float(extremal_correlation([x, -x]).rho[0, 1]), 6)
    -1.0
    """
    array, recipe = as_curves(curves), Recipe(center, extremes, target_alpha, k, extreme_share, shape_only)
    estimator = pair_estimator(recipe, bootstrap=bootstrap, seed=seed, threads=thread_count(threads))
    if reference is None:
        by_series, found = estimator(array, pairs := every_pair(len(array)))
        result = as_matrices(array, pairs, found).assign(alpha=("series", by_series["alpha"]))
    else:
        result = _row_of(array, reference, estimator)
    require_a_pair(result["pair_days"].values)
    return labelled(result).assign_attrs(
        recipe_attrs(recipe) | share_attrs(recipe, array.sizes["day"]), bootstrap=bootstrap, seed=seed
    )


def rho_all(
    curves: Curves, *, center: str | None = "mean", extremes: str = "both", shape_only: bool = False
) -> xr.DataArray:
    """The formula for rho over all days, on centred curves that are not rescaled."""
    array = as_curves(curves)
    whole, pairs, recipe = sample_of(array), every_pair(len(array)), Recipe(center, extremes, shape_only=shape_only)

    def estimate(selection: Selection, among: Pairs, threads: int) -> Values:
        sample = whole.take(selection)
        centered = center_checked(sample, recipe, threads)
        constant = constant_rows(sample, centered)
        values = all_days_estimate(centered, among, threads)
        return {"rho_all": np.where(constant[among[0]] | constant[among[1]], np.nan, values)}

    found, pair_days = by_pairs(present_days(whole), pairs, estimate, thread_count(None))
    require_a_pair(pair_days)
    return as_matrices(array, pairs, found)["rho_all"]


def rho_last(
    curves: Curves,
    *,
    center: str | None = "mean",
    extremes: str = "both",
    target_alpha: float | None = 3.0,
    k: str | int = "mindist",
    shape_only: bool = False,
) -> xr.DataArray:
    """The whole recipe on each curve's last point alone: for prices, the closing return."""
    array = as_curves(curves)
    present_days(sample_of(array))  # a partly missing day is an error, wherever its gap lies
    last = array.copy(deep=False, data=shaped(array.values, Recipe(shape_only=shape_only))).isel(t=[-1])
    rho = extremal_correlation(last, center=center, extremes=extremes, target_alpha=target_alpha, k=k)["rho"]
    return labelled(rho.to_dataset(name="rho_last"))["rho_last"]
