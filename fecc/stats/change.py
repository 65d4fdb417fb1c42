"""Has it changed? rho_stable in several periods, each against the first."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import xarray as xr
from scipy.special import stdtr

from fecc.errors import FeccError, listing, warn
from fecc.stats.aligning import positions_of
from fecc.stats.attributes import recipe_attrs
from fecc.stats.inputs import Curves, as_curves, curves_as_given, day_label
from fecc.stats.kernels.threads import thread_count
from fecc.stats.labels import PAIR_DIMS, Pairs, Values, labelled
from fecc.stats.limits import MIN_DAYS
from fecc.stats.matrices import every_pair, pair_coords, symmetric
from fecc.stats.pairwise import by_pairs, require_a_pair
from fecc.stats.recipe.centering import center_checked, constant_rows
from fecc.stats.recipe.choices import Recipe
from fecc.stats.recipe.stable import STABLE_VARIABLES, Stable, half_width, stable_of
from fecc.stats.samples import Sample, Selection, present_days, sample_of
from fecc.stats.tiles import Estimator

_CHANGE_VARIABLES = ("change", "change_lower", "change_upper", "change_p")
Spans = Mapping[str, Mapping[str, str | None]]  # by name, a period's `start` and `end`


def _joint_error(first: Stable, second: Stable) -> tuple[np.ndarray, np.ndarray]:
    """Welch's error and degrees of freedom. A short, skewed sample understates its variance, so each is at least
    what both periods' runs together suggest.
    """
    variances, freedoms = np.square([first.error, second.error]), np.array([first.freedom, second.freedom])
    variances[:, ~np.isfinite(variances).all(axis=0)] = 1.0
    for_one_run = (variances * (freedoms + 1) * freedoms).sum(axis=0) / freedoms.sum(axis=0)
    variances = np.maximum(variances, for_one_run / (freedoms + 1))
    freedom = variances.sum(axis=0) ** 2 / (variances**2 / freedoms).sum(axis=0)
    return np.sqrt(variances.sum(axis=0)), np.floor(freedom + 1e-9).astype(int)


def difference(first: Stable, second: Stable) -> dict[str, np.ndarray]:
    """A test on the scale of atanh. Its interval comes back around the two values' middle, so that it holds zero
    just when p is above 0.05.
    """
    (error, freedom), known = _joint_error(first, second), np.isfinite(first.error + second.error)
    middle, step, reach = (first.z + second.z) / 2, second.z - first.z, half_width(error, freedom)
    lower, upper = (np.tanh(middle + end / 2) - np.tanh(middle - end / 2) for end in (step - reach, step + reach))
    change = second.value - first.value
    return {
        "change": change,
        "change_lower": np.where(known, np.minimum(lower, change), -2.0),
        "change_upper": np.where(known, np.maximum(upper, change), 2.0),
        "change_p": np.where(known, 2 * stdtr(freedom, -np.abs(step) / error), 1.0),
    }


def at_common_share(recipe: Recipe, days: Iterable[int]) -> Recipe:
    """By default the shortest period's own share, so that no period has too few extreme days."""
    shortest = min(days)
    return replace(recipe, extreme_share=recipe.extreme_share or recipe.stable_k(shortest) / shortest)


def _changes(samples: Sequence[Sample], pairs: Pairs, recipe: Recipe, threads: int) -> Values:
    """Return each variable as (period, pair). The first period has no change, and neither has a series with itself."""
    recipe, found, constant = (
        at_common_share(recipe, (sample.days for sample in samples)),
        [],
        np.zeros(len(samples[0].values), bool),
    )
    for sample in samples:
        centered = center_checked(sample, recipe, threads)
        found.append(stable_of(sample, centered, pairs, recipe, threads))
        constant |= constant_rows(sample, centered)
    rows = [stable.named() | difference(found[0], stable) for stable in found]
    columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    for name, values in columns.items():
        same = 0.0 if name in ("change", "change_lower", "change_upper") else 1.0
        if name != "rho_chance":
            values[:, pairs[0] == pairs[1]] = same
        if name.startswith("change"):
            values[0] = same
        values[:, constant[pairs[0]] | constant[pairs[1]]] = np.nan
    return columns


def estimate_changes(periods: Sequence[xr.DataArray], pairs: Pairs, recipe: Recipe, threads: int = 1) -> Values:
    """Return each variable as (period, pair), on the days that each pair shares. Too few in any period empty it."""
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
    empty = {name: np.full(pair_days.shape, np.nan) for name in (*STABLE_VARIABLES, *_CHANGE_VARIABLES)}
    return (found or empty) | {"pair_days": pair_days}


def period_frame(periods: Mapping[str, xr.DataArray], recipe: Recipe, reference: int | None = None) -> xr.Dataset:
    """All of a comparison but its matrices."""
    days = [own.sizes["day"] for own in periods.values()]
    recipe = at_common_share(recipe, days)
    by_period = {"days": ("period", days), "stable_k": ("period", list(map(recipe.stable_k, days)))}
    coords = {"period": list(periods), **pair_coords(next(iter(periods.values())), reference)}
    return labelled(xr.Dataset(by_period, coords, recipe_attrs(recipe)))


def change_estimator(spans: Spans, recipe: Recipe, threads: int) -> Estimator:
    def estimator(curves: xr.DataArray, pairs: Pairs) -> tuple[Values, Values]:
        return {}, estimate_changes(
            [as_curves(own) for own in periods_of(curves, spans).values()], pairs, recipe, threads
        )

    return estimator


def compare_periods(periods: Mapping[str, xr.DataArray], recipe: Recipe, threads: int = 1) -> xr.Dataset:
    result = period_frame(periods, recipe)
    series = result.sizes["series_a"]
    pairs = every_pair(series)
    for name, values in estimate_changes(list(periods.values()), pairs, recipe, threads).items():
        result[name] = ("period", *PAIR_DIMS), symmetric(series, pairs, values)
    return labelled(result)


def _require_alike(one: xr.DataArray, other: xr.DataArray) -> None:
    """Raise FeccError unless both sets have the same series and the same points of the day."""
    if lone := set(one["series"].values.tolist()) ^ set(other["series"].values.tolist()):
        raise FeccError(f"Both sets need the same series, but only one has {listing(sorted(map(str, lone)))}.")
    if one.sizes["t"] != other.sizes["t"]:
        raise FeccError(f"The curves have {one.sizes['t']} and {other.sizes['t']} points. Build both with one `step`.")
    if "t" in one.indexes and "t" in other.indexes and positions_of(one.indexes["t"], other.indexes["t"]) is None:
        raise FeccError("The two sets have different points of the day in `t`. Build both with one `step`.")


def _warn_of_shared_days(one: xr.DataArray, other: xr.DataArray) -> None:
    if one["day"].dtype.kind != "M" or other["day"].dtype.kind != "M":
        return
    shared = np.intersect1d(one["day"].values.astype("M8[D]"), other["day"].values.astype("M8[D]"))
    if len(shared):
        warn(
            f"The two sets share {len(shared):,} dates, from {shared[0]} to {shared[-1]}. The test takes them to be "
            "independent, so `change_p` and the change's interval do not hold. Select periods that do not overlap."
        )


def compare(
    first: Curves,
    second: Curves,
    *,
    center: str | None = "mean",
    extremes: str = "both",
    extreme_share: float | None = None,
    shape_only: bool = False,
    threads: int | None = None,
) -> xr.Dataset:
    """Test whether rho_stable differs between two sets of curves of the same series, which share no days.

    Each set has its own centring and ranks. Both are taken at one share of their days: by default that of
    floor(sqrt(n)) days in the shorter. The keywords are those of `extremal_correlation`.

    Returns:
        On (series_a, series_b): `change`, the second less the first; its 95% interval, `change_lower` to
        `change_upper`; and the two-sided `change_p`. Also `rho_stable` and its interval for each `period`,
        "first" and "second", with their `days` and `stable_k`.

    Raises:
        FeccError: as `extremal_correlation` does, and if the series or the number of points differ.
    """
    one, other = as_curves(first), as_curves(second)
    _require_alike(curves_as_given(first), curves_as_given(second))
    _warn_of_shared_days(one, other)
    recipe = Recipe(center, extremes, extreme_share=extreme_share, shape_only=shape_only)
    result = compare_periods(
        {"first": one, "second": other.sel(series=one["series"].values)}, recipe, thread_count(threads)
    )
    require_a_pair(result["pair_days"].values.min(axis=0))
    return result.assign(
        {name: result[name].isel(period=1, drop=True) for name in result if str(name).startswith("change")}
    )


def periods_of(curves: xr.DataArray, spans: Spans) -> dict[str, xr.DataArray]:
    """Each named span's days, from curves that may lie on disk."""
    periods = {name: curves.sel(day=slice(span.get("start"), span.get("end"))) for name, span in spans.items()}
    for name, own in periods.items():
        if own.sizes["day"] < MIN_DAYS:
            first, last = (day_label(curves, place) for place in (0, -1))
            raise FeccError(
                f"Too few days: the period {name} has {own.sizes['day']}, and needs at least {MIN_DAYS}. "
                f"The study's days run from {first} to {last}."
            )
    return periods
