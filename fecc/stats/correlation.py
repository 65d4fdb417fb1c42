"""The whole recipe, from labelled curves to labelled matrices."""

from collections.abc import Hashable
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import xarray as xr

from fecc.errors import FeccError
from fecc.stats.inputs import Curves, as_curves, series_place
from fecc.stats.kernels.arrays import Centered
from fecc.stats.kernels.threads import thread_count
from fecc.stats.labels import PAIR_DIMS, Pairs, Values, labelled
from fecc.stats.pairwise import by_pairs, empty_like, require_a_pair, rows_needed
from fecc.stats.recipe.bootstrap import is_quick, rho_interval
from fecc.stats.recipe.centering import center_checked, center_unchecked, constant_rows, shaped
from fecc.stats.recipe.choices import Recipe, is_count, selector_of
from fecc.stats.recipe.pairs import all_days_estimate, paper_estimates
from fecc.stats.recipe.rescaling import fit_tails, power_sizes, require_tails
from fecc.stats.recipe.stable import STABLE_VARIABLES, stable_of
from fecc.stats.samples import Sample, Selection, present_days, sample_of
from fecc.stats.tiles import Estimator, estimate_tiles


def every_pair(series: int) -> Pairs:
    a, b = np.triu_indices(series)
    return np.ascontiguousarray(a), np.ascontiguousarray(b)


def _paper_part(sample: Sample, centered: Centered, pairs: Pairs, recipe: Recipe, threads: int) -> Values:
    """Return rho and its kin, with the first series' `alpha`. rho is NaN where no tail fits a pair's days."""
    _, alpha = fit_tails(centered)
    alpha[constant_rows(sample, centered)] = np.nan
    size = power_sizes(centered, alpha, recipe.target_alpha)
    if sample.is_whole:
        require_tails(sample.names, alpha)
    found = paper_estimates(centered, size, pairs, recipe.k, threads)
    found["rho"][np.isnan(alpha[pairs[0]] + alpha[pairs[1]])] = np.nan
    if sample.is_whole and (unfit := np.isnan(found["rho"])).any():
        a, b = (sample.names[side[unfit][0]] for side in pairs)
        raise FeccError(
            f"k={recipe.k!r} is impossible for {a} and {b}: their "
            "largest days are tied, or too few are above zero. Set k to a small number."
        )
    return found | {"alpha": alpha}


def _estimate_sample(
    sample: Sample, pairs: Pairs, recipe: Recipe, bootstrap: int, seed: int, comparisons: bool, threads: int
) -> tuple[np.ndarray, Values]:
    """Return each row's tail index, and each estimate for the listed pairs. A pair with no rho is empty."""
    centered = center_checked(sample, recipe, threads)
    is_short = not sample.is_whole and not isinstance(recipe.k, str) and recipe.k > sample.days
    if is_short:
        recipe = replace(recipe, k=1)  # its pairs are emptied below, but its series keep their tail indexes
    found = _paper_part(sample, centered, pairs, recipe, threads)
    alpha, empty = found.pop("alpha"), np.isnan(found["rho"]) | is_short
    found |= stable_of(sample, centered, pairs, recipe, threads).named()
    if comparisons:
        found["rho_all"] = all_days_estimate(centered, pairs, threads)
        found["rho_last"] = _last_point_estimate(sample, pairs, recipe, threads)
    if bootstrap:
        found |= rho_interval(sample, pairs, recipe, found["rho"], bootstrap, seed, threads)
    for name, values in found.items():
        if name.startswith("rho") and name != "rho_chance":  # rounding must not show on the diagonal
            values[(pairs[0] == pairs[1]) & ~np.isnan(values)] = 1.0
        values[empty] = empty_like(values, 1)
    return alpha, found


def _empty_estimates(count: int, bootstrap: int, comparisons: bool) -> Values:
    """Return the variables of a result in their order, as they stay for pairs that cannot be estimated."""
    names = ["rho", "k", "sigma", "gamma", "top_share", *STABLE_VARIABLES]
    if comparisons:
        names += ["rho_all", "rho_last"]
    if bootstrap:
        names += ["rho_lower", "rho_upper"]
    return {name: np.zeros(count, np.int64) if name == "k" else np.full(count, np.nan) for name in names}


def estimate_pairs(
    curves: xr.DataArray,
    pairs: Pairs,
    recipe: Recipe,
    *,
    bootstrap: int = 0,
    seed: int = 0,
    comparisons: bool = False,
    threads: int = 1,
) -> tuple[np.ndarray, Values]:
    """Return each series' tail index on its own days, and each estimate for the listed pairs on theirs.

    With `comparisons`, rho_last is NaN where the last points alone have no tail to fit.
    """
    if not is_count(bootstrap, 0) or not is_count(seed, 0):
        raise FeccError(f"bootstrap and seed must be whole numbers from 0, not {bootstrap!r} and {seed!r}.")
    whole, count, alpha = sample_of(curves), len(pairs[0]), np.full(len(curves), np.nan)
    selector_of(recipe.k, whole.days)
    present = present_days(whole)
    own_days = present.sum(axis=1)

    def estimate(selection: Selection, among: Pairs, threads: int) -> Values:
        sample = whole.take(selection)
        by_row, found = _estimate_sample(sample, among, recipe, bootstrap, seed, comparisons, threads)
        has_own_days = own_days[selection.series] == sample.days
        alpha[selection.series[has_own_days]] = by_row[has_own_days]
        return found

    if not present.all():  # a series' pair with itself brings its own days
        pairs = np.r_[pairs[0], : len(curves)], np.r_[pairs[1], : len(curves)]
    found, (pair_days,) = by_pairs(present, pairs, estimate, threads)
    found = (found or _empty_estimates(count, bootstrap, comparisons)) | {"pair_days": pair_days}
    return alpha, {name: values[:count] for name, values in found.items()}


def _last_point_estimate(sample: Sample, pairs: Pairs, recipe: Recipe, threads: int) -> np.ndarray:
    last = sample._replace(values=shaped(sample.values, recipe)[:, :, -1:])
    centered = center_unchecked(last, replace(recipe, shape_only=False), threads)
    size = power_sizes(centered, fit_tails(centered)[1], recipe.target_alpha)
    return paper_estimates(centered, size, pairs, recipe.k, threads)["rho"]


def symmetric(series: int, pairs: Pairs, values: np.ndarray) -> np.ndarray:
    """(..., series, series) from the values (..., pair) of every pair."""
    (a, b), matrix = pairs, np.empty((*values.shape[:-1], series, series), values.dtype)
    matrix[..., a, b] = matrix[..., b, a] = values
    return matrix


def as_matrices(curves: xr.DataArray, pairs: Pairs, found: dict[str, np.ndarray]) -> xr.Dataset:
    matrices = {name: (PAIR_DIMS, symmetric(len(curves), pairs, values)) for name, values in found.items()}
    return labelled(xr.Dataset(matrices, series_coords(curves) | pair_coords(curves)))


def pair_estimator(recipe: Recipe, **options: Any) -> Estimator:
    """`estimate_pairs` with its options, for tiles."""

    def estimator(curves: xr.DataArray, pairs: Pairs) -> tuple[Values, Values]:
        alpha, found = estimate_pairs(curves, pairs, recipe, **options)
        return {"alpha": alpha}, found

    return estimator


def study_resamples(bootstrap: int | str, curves: xr.DataArray) -> int:
    """Return the number of resamples. "auto" means 500 for a study that is small enough to take seconds, else none."""
    if bootstrap != "auto":
        return int(bootstrap)
    (series, days, points), count = curves.shape, len(curves) * (len(curves) + 1) // 2
    if not is_quick(series, count, days, points):
        return 0
    rows = rows_needed(curves.isel(t=0).notnull().values, every_pair(series))
    return 500 if is_quick(rows, count, days, points) else 0


def study_estimator(curves: xr.DataArray, threads: int, bootstrap: int | str, seed: int, **recipe: Any) -> Estimator:
    """All that a study's result holds."""
    resamples = study_resamples(bootstrap, curves)
    return pair_estimator(Recipe(**recipe), bootstrap=resamples, seed=seed, comparisons=True, threads=threads)


def series_coords(curves: xr.DataArray | xr.Dataset) -> dict[str, xr.Variable]:
    """Return the series' names and whatever else labels them, such as `lat` and `lon`."""
    return {
        str(name): xr.Variable("series", coord.values, coord.attrs)
        for name, coord in curves.coords.items()
        if coord.dims == ("series",)
    }


def pair_coords(curves: xr.DataArray | xr.Dataset, reference: int | None = None) -> dict[str, xr.Variable]:
    """Return the series' coordinates for both axes of a matrix: `series_a` and `lat_a`, `series_b` and `lat_b`."""
    coords, rows = {}, slice(None) if reference is None else [reference]
    for name, coord in series_coords(curves).items():
        coords[f"{name}_a"] = xr.Variable("series_a", coord.values[rows], dict(coord.attrs))
        coords[f"{name}_b"] = xr.Variable("series_b", coord.values, dict(coord.attrs))
    return coords


def _row_of(curves: xr.DataArray, reference: object, estimator: Estimator) -> xr.Dataset:
    place = series_place(curves.indexes["series"], reference, "reference")
    (tile,) = estimate_tiles(curves, 1, estimator, place)
    matrices = {name: (PAIR_DIMS, row) for name, row in tile.matrices.items()}
    result = xr.Dataset(matrices, series_coords(curves) | pair_coords(curves, place))
    return result.assign(alpha=("series", tile.by_column["alpha"]))


def recipe_attrs(recipe: Recipe) -> dict[str, Any]:
    """NetCDF holds neither None nor booleans."""
    return {name: "none" if value is None else value for name, value in asdict(recipe).items()} | {
        "shape_only": int(recipe.shape_only)
    }


def share_attrs(recipe: Recipe, days: int) -> dict[str, float]:
    """What a result records of rho_stable's days."""
    return {"days": days, "stable_k": recipe.stable_k(days), "extreme_share": recipe.stable_k(days) / days}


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
