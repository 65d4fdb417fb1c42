"""The public functions that take labelled curves to labelled matrices of correlations."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np
import xarray as xr

from fecc.stats.conventions import PAIR_DIMS, Pairs, Values
from fecc.stats.docstrings import with_shared_text
from fecc.stats.evidence.cautions import Survey, estimate_cautions
from fecc.stats.evidence.census import basic_census
from fecc.stats.inputs.checks import Curves, as_curves, series_place
from fecc.stats.inputs.pairwise import by_pairs, require_a_pair
from fecc.stats.inputs.samples import Selection, present_days, sample_of
from fecc.stats.kernels.execution import thread_count
from fecc.stats.labelling import labelled
from fecc.stats.pairs.estimates import Extras, pair_estimator
from fecc.stats.pairs.firmness import with_firmness
from fecc.stats.pairs.long_names import PAIR_NAMES
from fecc.stats.pairs.matrices import as_matrices, described, every_pair, pair_coords, series_coords, share_attrs
from fecc.stats.pairs.tiles import Estimator, estimate_tiles
from fecc.stats.recipe.centering import center_checked, constant_rows, shaped
from fecc.stats.recipe.choices import Adjust, Center, Extremes, Recipe, Selector
from fecc.stats.recipe.pairs import all_days_estimate


def _row_of(curves: xr.DataArray, reference: object, estimator: Estimator) -> tuple[Values, xr.Dataset]:
    """Return the values of each series, and the estimates of the reference with every series as matrices of one row."""
    place = series_place(curves.indexes["series"], reference, "reference")
    (tile,) = estimate_tiles(curves, 1, estimator, place)
    matrices = {name: (PAIR_DIMS, row) for name, row in tile.matrices.items()}
    return tile.by_column, xr.Dataset(matrices, series_coords(curves) | pair_coords(curves, place))


@with_shared_text
def extremal_correlation(
    curves: Curves,
    *,
    center: Center = "mean",
    adjust: Adjust = (),
    extremes: Extremes = "both",
    target_alpha: float | None = 3.0,
    k: Selector | int = "mindist",
    extreme_share: float | None = None,
    shape_only: bool = False,
    bootstrap: int = 0,
    seed: int = 0,
    reference: Hashable = None,
    threads: int | None = None,
) -> xr.Dataset:
    """Return Kim and Kokoszka's extremal correlation coefficient for every pair of series.

    It tells whether two series trace the same daily curve on their extreme days. With <x, y> the mean of x * y
    over the points of a day, |x| = sqrt(<x, x>) the norm, and R = max(|x|, |y|),

        rho = sum <x, y> / sqrt(sum |x|² sum |y|²)

    over the k days with the largest R, once each series is centred and rescaled to a common tail index.
    rho_stable is the same formula, after each norm is set to ((n + 1) / rank) ** (1 / 3) among the n days and
    both curves of a day are divided by its R. It depends on no unit, and no single day can dominate it.

    {shared_days}
    They are also NaN if the pair lacks some days, and no tail or no k fits the rest.

    Args:
        {curves}
        {center}
        {adjust}
        {extremes}
        {target_alpha}
        {k}
        {extreme_share}
        {shape_only}
        bootstrap: The number of resamples for rho's 95% interval, or 0 for no interval.
        seed: The seed of the bootstrap's random numbers.
        reference: The name of a series. Only its pairs are estimated, and `series_a` holds it alone.
        {threads}

    Returns:
        A Dataset with the choices as attributes. All variables but `alpha` are on (series_a, series_b).

        rho: The extremal correlation coefficient, from -1 to 1.
        rho_lower, rho_upper: Its 95% interval, only with `bootstrap`.
        k: The number of rho's extreme days, or 0 for a pair with no estimate.
        sigma: The extremal covariance, sum <x, y> / (k R(k)²), where R(k) is the k-th largest R.
        gamma: The angular dependence, sum (<x, y> / R²) / k.
        top_share: The most extreme day's share of the sum of R².
        {stable_variables}
        {link_variables}
        alpha: By series, the tail index of its norms on all of its days.

    Raises:
        {bad_curves}
            Also if no pair shares 20 days, if no tail or no k fits series that have every day, or if
            the matrices would not fit in memory.

    Example:
        >>> import fecc, numpy as np
        >>> x = np.random.default_rng(0).standard_t(3, size=(200, 24))
        >>> result = fecc.extremal_correlation({"a": x, "mirrored": -x})
        >>> round(result.rho.sel(series_a="a", series_b="mirrored").item(), 6)
        -1.0
    """
    array = as_curves(curves)
    recipe = Recipe(center, extremes, target_alpha, k, extreme_share, shape_only, adjust=adjust)
    estimator = pair_estimator(recipe, Extras(bootstrap, seed, calendar=True), thread_count(threads))
    if reference is None:
        pairs = every_pair(len(array))
        by_series, found = estimator(array, pairs)
        result = as_matrices(array, pairs, found)
    else:
        by_series, result = _row_of(array, reference, estimator)
    result["alpha"] = "series", by_series.pop("alpha")
    require_a_pair(result["pair_days"].values)
    for caution in estimate_cautions(Survey(array, result, basic_census(result), recipe, by_series)):
        caution.warn()
    attrs = share_attrs(recipe, array.sizes["day"])
    return described(labelled(with_firmness(result), PAIR_NAMES), recipe, **attrs, bootstrap=bootstrap, seed=seed)


@with_shared_text
def rho_all(
    curves: Curves,
    *,
    center: Center = "mean",
    adjust: Adjust = (),
    extremes: Extremes = "both",
    shape_only: bool = False,
) -> xr.DataArray:
    """Return the correlation of every pair of series over all days, to compare with rho on the extreme days.

        rho_all = sum <x, y> / sqrt(sum |x|² sum |y|²)

    Here <x, y> is the mean of x * y over the points of a day, and |x|² = <x, x>. The curves are centred, but
    not rescaled.

    {shared_days}

    Args:
        {curves}
        {center}
        {adjust}
        {extremes}
        {shape_only}

    Returns:
        The DataArray `rho_all` on (series_a, series_b), from -1 to 1.

    Raises:
        {bad_curves}
            Also if no pair shares 20 days.

    Example:
        >>> import fecc, numpy as np
        >>> x = np.random.default_rng(0).standard_t(3, size=(200, 24))
        >>> fecc.rho_all([x, 2 * x + 5]).values.round(6).tolist()
        [[1.0, 1.0], [1.0, 1.0]]
    """
    array = as_curves(curves)
    recipe = Recipe(center, extremes, shape_only=shape_only, adjust=adjust)
    whole, pairs = sample_of(array), every_pair(len(array))

    def estimate(selection: Selection, among: Pairs, threads: int) -> Values:
        sample = whole.take(selection)
        centered = center_checked(sample, recipe, threads)
        constant = constant_rows(sample, centered)
        values = all_days_estimate(centered, among, threads)
        return {"rho_all": np.where(constant[among[0]] | constant[among[1]], np.nan, values)}

    found, pair_days = by_pairs(present_days(whole), pairs, estimate, thread_count(None))
    require_a_pair(pair_days)
    return as_matrices(array, pairs, found)["rho_all"]


@with_shared_text
def rho_last(
    curves: Curves,
    *,
    center: Center = "mean",
    adjust: Adjust = (),
    extremes: Extremes = "both",
    target_alpha: float | None = 3.0,
    k: Selector | int = "mindist",
    shape_only: bool = False,
) -> xr.DataArray:
    """Return rho of each curve's last point alone, which for prices is the closing return.

        rho_last = sum x y / sqrt(sum x² sum y²)

    The sums are over the k days with the largest max(|x|, |y|), once the last points x and y are centred and
    rescaled as in `extremal_correlation`.

    {shared_days}

    Args:
        {curves}
        {center}
        {adjust}
        {extremes}
        {target_alpha}
        {k}
        {shape_only}

    Returns:
        The DataArray `rho_last` on (series_a, series_b), from -1 to 1.

    Raises:
        {bad_curves}
            Also if no pair shares 20 days, or if no tail or no k fits series that have every day.

    Example:
        >>> import fecc, numpy as np
        >>> x, y = np.random.default_rng(0).standard_t(3, size=(2, 200, 24))
        >>> y[:, -1] = x[:, -1]  # unrelated curves that end alike
        >>> round(fecc.rho_last([x, y])[0, 1].item(), 6)
        1.0
    """
    array = as_curves(curves)
    present_days(sample_of(array))  # a partly missing day is an error, wherever its gap lies
    last = array.copy(deep=False, data=shaped(array.values, Recipe(shape_only=shape_only))).isel(t=[-1])
    pairs = every_pair(len(last))
    _, found = pair_estimator(Recipe(center, extremes, target_alpha, k, adjust=adjust), Extras(), thread_count(None))(
        last, pairs
    )
    require_a_pair(found["pair_days"])
    return as_matrices(last, pairs, {"rho_last": found["rho"]})["rho_last"]
