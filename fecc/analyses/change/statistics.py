"""Has it changed? rho_stable in several periods, each against the first."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from fecc.errors import BadData, TooFewDays, listing, warn
from fecc.stats.conventions import MIN_DAYS, Pairs, Values
from fecc.stats.docstrings import with_shared_text
from fecc.stats.inputs.aligning import positions_of
from fecc.stats.inputs.checks import Curves, as_curves, curves_as_given, day_label
from fecc.stats.inputs.pairwise import by_pairs, empty_out, empty_values, require_a_pair, set_diagonal
from fecc.stats.inputs.samples import Sample, Selection, in_months, present_days, sample_of
from fecc.stats.kernels.execution import thread_count
from fecc.stats.labelling import labelled
from fecc.stats.pairs.firmness import with_firmness
from fecc.stats.pairs.long_names import PAIR_NAMES
from fecc.stats.pairs.matrices import day_counts, described, every_pair, pair_coords, symmetric_matrices
from fecc.stats.pairs.tiles import Estimator
from fecc.stats.recipe.centering import center_checked, constant_rows
from fecc.stats.recipe.choices import Adjust, Center, Extremes, Recipe
from fecc.stats.recipe.stable import TESTED_VARIABLES, Stable, half_width, stable_of, two_sided_p

LONG_NAMES = {
    **PAIR_NAMES,
    "period": "period",
    "change": "rho_stable less that of the first period",
    "change_lower": "lower end of the change's 95% interval",
    "change_upper": "upper end of the change's 95% interval",
    "change_p": "two-sided p-value for no change",
    "change_firm": "whether the change stands, given the number of pairs",
}
_NO_CHANGE = {"change": 0.0, "change_lower": 0.0, "change_upper": 0.0, "change_p": 1.0}
Spans = Mapping[str, Mapping[str, Any]]  # by name, a period's `start`, `end` and `months`


def _joint_error(first: Stable, second: Stable) -> tuple[np.ndarray, np.ndarray]:
    """Return Welch's standard error of the difference, and its degrees of freedom.

    A short, skewed sample understates its variance. So each period's variance is at least the variance of one spell,
    pooled over both periods, divided by that period's number of spells.
    """
    variances = np.square([first.error, second.error])
    freedoms = np.array([first.freedom, second.freedom])
    variances[:, ~np.isfinite(variances).all(axis=0)] = 1.0
    for_one_spell = (variances * (freedoms + 1) * freedoms).sum(axis=0) / freedoms.sum(axis=0)
    variances = np.maximum(variances, for_one_spell / (freedoms + 1))
    freedom = variances.sum(axis=0) ** 2 / (variances**2 / freedoms).sum(axis=0)
    return np.sqrt(variances.sum(axis=0)), np.floor(freedom + 1e-9).astype(int)


def difference(first: Stable, second: Stable) -> dict[str, np.ndarray]:
    """Return the change from `first` to `second`, its 95% interval and its p-value.

    The test is on the scale of atanh. The interval is taken back to the scale of rho around the middle of the two
    values, so that it holds zero exactly when p is above 0.05.
    """
    error, freedom = _joint_error(first, second)
    known = np.isfinite(first.error + second.error)
    middle, step = (first.z + second.z) / 2, second.z - first.z
    half = half_width(error, freedom)
    lower, upper = (np.tanh(middle + end / 2) - np.tanh(middle - end / 2) for end in (step - half, step + half))
    change = second.value - first.value
    return {
        "change": change,
        "change_lower": np.where(known, np.minimum(lower, change), -2.0),
        "change_upper": np.where(known, np.maximum(upper, change), 2.0),
        "change_p": np.where(known, two_sided_p(step, error, freedom), 1.0),
    }


def at_common_share(recipe: Recipe, days: Iterable[int]) -> Recipe:
    """Return the recipe with one share of extreme days for periods of these lengths.

    By default it is the share of the shortest period, so that no period has too few extreme days.
    """
    shortest = min(days)
    return replace(recipe, extreme_share=recipe.extreme_share or recipe.stable_k(shortest) / shortest)


def _changes(samples: Sequence[Sample], pairs: Pairs, recipe: Recipe, threads: int) -> Values:
    """Return each variable as (period, pair). The first period has no change, and neither has a series with itself."""
    recipe = at_common_share(recipe, (sample.days for sample in samples))
    found = []
    constant = np.zeros(len(samples[0].values), bool)
    for sample in samples:
        centered = center_checked(sample, recipe, threads)
        found.append(stable_of(sample, centered, pairs, recipe, threads))
        constant |= constant_rows(sample, centered)
    rows = [stable.tested(threads) | difference(found[0], stable) for stable in found]
    columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    set_diagonal(columns, pairs)
    for name, unchanged in _NO_CHANGE.items():
        columns[name][0] = unchanged
        columns[name][:, pairs[0] == pairs[1]] = unchanged
    return empty_out(columns, constant[pairs[0]] | constant[pairs[1]])


def estimate_changes(periods: Sequence[xr.DataArray], pairs: Pairs, recipe: Recipe, threads: int = 1) -> Values:
    """Return each variable as (period, pair). A pair that shares too few days in any period is NaN in all."""
    wholes = [sample_of(period) for period in periods]
    lengths = [whole.days for whole in wholes]
    starts = np.cumsum([0, *lengths])

    def estimate(selection: Selection, among: Pairs, threads: int) -> Values:
        cuts = np.searchsorted(selection.days[0], starts)  # the same in each calendar of a batch
        samples = [
            whole.take(selection._replace(days=selection.days[:, cuts[place] : cuts[place + 1]] - starts[place]))
            for place, whole in enumerate(wholes)
        ]
        return _changes(samples, among, recipe, threads)

    present = np.hstack([present_days(whole) for whole in wholes])
    found, pair_days = by_pairs(present, pairs, estimate, threads, lengths)
    return (found or empty_values([*TESTED_VARIABLES, *_NO_CHANGE], pair_days.shape)) | {"pair_days": pair_days}


def period_frame(periods: Mapping[str, xr.DataArray], recipe: Recipe, reference: int | None = None) -> xr.Dataset:
    """Return a comparison without its matrices: the coordinates, the attributes and each period's counts of days."""
    days = [period.sizes["day"] for period in periods.values()]
    recipe = at_common_share(recipe, days)
    coords = {"period": list(periods), **pair_coords(next(iter(periods.values())), reference)}
    return described(xr.Dataset(day_counts("period", days, recipe), coords), recipe)


def change_estimator(spans: Spans, recipe: Recipe, threads: int) -> Estimator:
    """Return the estimator that gives a tile the estimates and the changes of these periods."""

    def estimator(curves: xr.DataArray, pairs: Pairs) -> tuple[Values, Values]:
        periods = [as_curves(period) for period in periods_of(curves, spans).values()]
        return {}, estimate_changes(periods, pairs, recipe, threads)

    return estimator


def compare_periods(periods: Mapping[str, xr.DataArray], recipe: Recipe, threads: int = 1) -> xr.Dataset:
    """Return rho_stable of every pair in each period, and its change from the first period."""
    result = period_frame(periods, recipe)
    series = result.sizes["series_a"]
    pairs = every_pair(series)
    found = estimate_changes(list(periods.values()), pairs, recipe, threads)
    return labelled(with_firmness(result.assign(symmetric_matrices(series, pairs, found, "period"))), LONG_NAMES)


def _require_alike(one: xr.DataArray, other: xr.DataArray) -> None:
    """Raise FeccError unless both sets have the same series and the same points of the day."""
    if lone := set(one["series"].values.tolist()) ^ set(other["series"].values.tolist()):
        raise BadData(f"Both sets need the same series, but only one has {listing(sorted(map(str, lone)))}.")
    if one.sizes["t"] != other.sizes["t"]:
        raise BadData(f"The curves have {one.sizes['t']} and {other.sizes['t']} points. Build both with one `step`.")
    if "t" in one.indexes and "t" in other.indexes and positions_of(one.indexes["t"], other.indexes["t"]) is None:
        raise BadData("The two sets have different points of the day in `t`. Build both with one `step`.")


def _warn_of_shared_days(one: xr.DataArray, other: xr.DataArray) -> None:
    """Warn if the two sets have dates in common, since the test takes them to be independent."""
    if one["day"].dtype.kind != "M" or other["day"].dtype.kind != "M":
        return
    shared = np.intersect1d(one["day"].values.astype("M8[D]"), other["day"].values.astype("M8[D]"))
    if len(shared):
        warn(
            "shared-dates",
            f"The two sets share {len(shared):,} dates, from {shared[0]} to {shared[-1]}. The test takes them to be "
            "independent, so `change_p` and the change's interval do not hold. Select periods that do not overlap.",
        )


@with_shared_text
def compare(
    first: Curves,
    second: Curves,
    *,
    center: Center = "mean",
    adjust: Adjust = (),
    extremes: Extremes = "both",
    extreme_share: float | None = None,
    shape_only: bool = False,
    threads: int | None = None,
) -> xr.Dataset:
    """Test whether rho_stable differs between two sets of curves of the same series, such as two periods.

        change = rho_stable of `second` - rho_stable of `first`

    Each set has its own centring and ranks, and both are taken at the same share of their days. The test is
    Welch's t-test on atanh(rho_stable), which `extremal_correlation` defines. It takes the sets to be
    independent, and warns if they have dates in common.

    {shared_days}
    A pair with too few in one set is NaN in both.

    Args:
        first: Curves in any form that `extremal_correlation` takes.
        second: Curves of the same series, in any order, with the same points of the day and on other days.
        {center}
        {adjust}
        {extremes}
        {extreme_share}
            Here n is that of the shorter set.
        {shape_only}
        {threads}

    Returns:
        A Dataset with the choices as attributes. On (series_a, series_b) it has:

        change: The second set's rho_stable less the first's.
        change_lower, change_upper: Its 95% interval, which is -2 to 2 if the days tell too little.
        change_p: The two-sided p-value for no change.
        change_firm: Whether the change stands once the number of pairs is allowed for.

        For each `period`, "first" and "second", it has on (period, series_a, series_b):

        {stable_variables}
        {link_variables}

        By period alone it has:

        days, stable_k: The number of days, and of extreme ones without ties, for a pair that lacks no day.

    Raises:
        {bad_curves}
            Also if the sets differ in their series or points, or if no pair shares 20 days in both.

    Example:
        >>> import fecc, numpy as np
        >>> x, y, z = np.random.default_rng(0).standard_t(3, size=(3, 1000, 24))
        >>> result = fecc.compare({"a": x, "b": y}, {"a": z, "b": z + 0.5 * y})  # unrelated, then alike
        >>> pair = result.sel(series_a="a", series_b="b")
        >>> pair.change.item() > 0.5, pair.change_p.item() < 0.05
        (True, True)
    """
    one, other = as_curves(first), as_curves(second)
    _require_alike(curves_as_given(first), curves_as_given(second))
    _warn_of_shared_days(one, other)
    recipe = Recipe(center, extremes, extreme_share=extreme_share, shape_only=shape_only, adjust=adjust)
    periods = {"first": one, "second": other.sel(series=one["series"].values)}
    result = compare_periods(periods, recipe, thread_count(threads))
    require_a_pair(result["pair_days"].values.min(axis=0))
    return result.assign({name: result[name].isel(period=1, drop=True) for name in (*_NO_CHANGE, "change_firm")})


def periods_of(curves: xr.DataArray, spans: Spans) -> dict[str, xr.DataArray]:
    """Return the curves of each named span, which may stay on disk. Raise FeccError if one has too few days."""
    periods = {
        name: in_months(curves.sel(day=slice(span.get("start"), span.get("end"))), span.get("months"))
        for name, span in spans.items()
    }
    for name, period in periods.items():
        if period.sizes["day"] < MIN_DAYS:
            first, last = (day_label(curves, place) for place in (0, -1))
            raise TooFewDays(
                f"Too few days: the period {name} has {period.sizes['day']}, and needs at least {MIN_DAYS}. "
                f"The study's days run from {first} to {last}."
            )
    return periods
