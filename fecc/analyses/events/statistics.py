"""Find the days on which each series is hit, and the events that those days form together."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import xarray as xr

from fecc.errors import BadData
from fecc.stats.docstrings import with_shared_text
from fecc.stats.inputs.checks import Curves, as_curves
from fecc.stats.inputs.samples import Sample, are_returns, day_numbers, sample_of, samples_by_series
from fecc.stats.kernels.products import centered_curves
from fecc.stats.labelling import labelled
from fecc.stats.recipe.centering import center_checked, center_unchecked
from fecc.stats.recipe.choices import Adjust, Center, Extremes, Recipe

LONGEST_PAUSE = 3  # days, or sessions, from one joint day of an event to the next
_TIMES_USUAL = 3  # a joint day has so many times the mean number of hits
_LONG_NAMES = {
    "event": "the event's rank, from the worst",
    "start": "first joint day",
    "end": "last joint day",
    "peak_day": "joint day with the largest sum of weights",
    "joint_days": "number of joint days",
    "severity": "sum of the hits' weights on the joint days",
    "side": "1 if the series was hit on the high side, -1 on the low side, 0 if it was not hit",
    "weight": "sum of the series' weights on the joint days",
    "day": "day",
    "day_number": "days, or for prices sessions, since the first",
    "days": "number of days that the series has",
    "hit_series": "position of the series that was hit",
    "hit_day": "position of the day on which it was hit",
    "hit_rank": "that day's rank in the series' record",
    "hit_side": "1 if the centred curve's mean is above zero, else -1",
}


class Hits(NamedTuple):
    """Each day on which a series is among its own most extreme."""

    series: np.ndarray  # as positions
    day: np.ndarray
    rank: np.ndarray
    weight: np.ndarray
    level: np.ndarray  # the mean of the centred curve


def _worst_ranks(largest: np.ndarray) -> np.ndarray:
    """Return the ranks of each row's falling values, but for its last. Tied values take their worst rank."""
    count = largest.shape[1]
    ends_of_ties = np.where(largest[:, :-1] > largest[:, 1:], np.arange(1, count), count)
    return np.minimum.accumulate(ends_of_ties[:, ::-1], axis=1)[:, ::-1]


def _hits_in(sample: Sample, recipe: Recipe) -> Hits:
    """Return the hits of series that have the same days."""
    centered, k = center_checked(sample, recipe), recipe.stable_k(sample.days)
    largest = np.pad(centered.largest(centered.norm, k + 1), ((0, 0), (0, int(k == sample.days))))
    ranks = _worst_ranks(largest)
    series, place = np.nonzero(ranks <= k)
    day, rank = centered.order[series, place].astype(np.int64), ranks[series, place]
    if recipe.shape_only and recipe.extremes == "both":  # a shape's mean is zero, so the day's own level tells the side
        centered = center_unchecked(sample, replace(recipe, shape_only=False))
    return Hits(series, day, rank, np.log((k + 1) / rank), centered_curves(centered)[series, day].mean(axis=1))


def _all_hits(blocks: Iterable[xr.DataArray], recipe: Recipe) -> tuple[Hits, np.ndarray]:
    """Return the hits of all series by series and day, and each series' number of days."""
    found: list[Hits] = []
    day_counts: list[np.ndarray] = []
    for block in blocks:
        counts = np.zeros(len(block), np.int64)
        for series, days, sample in samples_by_series(sample_of(as_curves(block))):
            hits, counts[series] = _hits_in(sample, recipe), len(days)
            found.append(hits._replace(series=sum(map(len, day_counts)) + series[hits.series], day=days[hits.day]))
        day_counts.append(counts)
    if not found:
        raise BadData("The curves hold no values.")
    hits = Hits(*map(np.concatenate, zip(*found, strict=True)))
    order = np.lexsort((hits.day, hits.series))
    return Hits(*(column[order] for column in hits)), np.concatenate(day_counts)


def _runs(joint: np.ndarray, numbers: np.ndarray, weights: np.ndarray) -> list[np.ndarray]:
    """Return the positions of each event's joint days, the worst event first."""
    runs = np.split(joint, np.flatnonzero(np.diff(numbers[joint]) > LONGEST_PAUSE) + 1) if len(joint) else []
    return sorted(runs, key=lambda days: -weights[days].sum())


def _by_series(hits: Hits, runs: list[np.ndarray], series: int, days: int) -> dict[str, tuple]:
    """Return the variables on (event, series)."""
    event_of = np.full(days, -1)
    for event, run in enumerate(runs):
        event_of[run] = event
    is_joint, shape = event_of[hits.day] >= 0, (len(runs), series)
    cell = (event_of[hits.day] * series + hits.series)[is_joint]
    weight, lean = (
        np.bincount(cell, each[is_joint], len(runs) * series).reshape(shape)
        for each in (hits.weight, hits.weight * hits.level)
    )
    side = np.where(weight > 0, np.where(lean < 0, -1, 1), 0).astype(np.int8)
    return {"side": (("event", "series"), side), "weight": (("event", "series"), weight.astype(np.float32))}


def events_of(curves: xr.DataArray, blocks: Iterable[xr.DataArray], recipe: Recipe) -> xr.Dataset:
    """Return the events of curves in time order, whose values are read from `blocks` of their series."""
    (hits, day_counts), labels = _all_hits(blocks, recipe), curves["day"].values
    numbers = curves["session"].values if are_returns(curves) else day_numbers(curves)
    counts, weights = np.bincount(hits.day, minlength=len(labels)), np.bincount(hits.day, hits.weight, len(labels))
    least = max(2, -(-_TIMES_USUAL * len(hits.day) // len(labels)))
    runs = _runs(np.flatnonzero(counts >= least), numbers, weights)
    by_event = {
        "start": labels[[run[0] for run in runs]],
        "end": labels[[run[-1] for run in runs]],
        "peak_day": labels[[run[weights[run].argmax()] for run in runs]],
        "joint_days": np.array([len(run) for run in runs], np.int64),
        "severity": np.array([weights[run].sum() for run in runs], float),
    }
    by_hit = {name: getattr(hits, name).astype(np.int32) for name in ("series", "day", "rank")}
    by_hit["side"] = np.where(hits.level < 0, -1, 1).astype(np.int8)
    result = xr.Dataset(
        {name: ("event", values) for name, values in by_event.items()}
        | _by_series(hits, runs, len(curves), len(labels))
        | {"days": ("series", day_counts), "day_number": ("day", numbers - numbers[0])}
        | {f"hit_{name}": ("hit", values) for name, values in by_hit.items()},
        {"event": np.arange(1, len(runs) + 1), "series": curves["series"].values, "day": labels},
        {"least_hits": least},
    )
    return labelled(result, _LONG_NAMES)


@with_shared_text
def find_events(
    curves: Curves,
    *,
    center: Center = "mean",
    adjust: Adjust = (),
    extremes: Extremes = "both",
    shape_only: bool = False,
    extreme_share: float | None = None,
) -> xr.Dataset:
    """Return the events, which are the runs of days on which many series were extreme at once, the worst first.

    A series is hit on a day whose norm has a rank r <= k in its own record, with the k of rho_stable. That hit
    weighs ln((k + 1) / r). A joint day has at least two hits, and at least three times the mean number a day. An
    event is a run of joint days, each at most three days after the last; for prices, three sessions.

    Severity ranks the events of one study. It is no test, since unrelated series have small events too.

    {missing_days}

    Args:
        {curves}
        {center}
        {adjust}
        {extremes}
        {shape_only}
        {extreme_share}

    Returns:
        A Dataset, in which the events are numbered from 1. Its attribute `least_hits` is what a joint day needs.

        start, end, peak_day: By event, its first and its last joint day, and that with the largest sum of weights.
        joint_days: By event, the number of its joint days.
        severity: By event, the sum of the weights on its joint days.
        side: By (event, series), 1 if the series was hit on the high side, -1 on the low side, and 0 if not at all.
        weight: By (event, series), the series' part of the severity.
        days: By series, its number of days.
        day_number: By day, the days or the sessions since the first.
        hit_series, hit_day, hit_rank, hit_side: By hit, the positions of its series and its day, its rank and side.

    Raises:
        {bad_curves}
            Also if there is only one series.

    Example:
        >>> import fecc, numpy as np
        >>> curves = np.random.default_rng(0).normal(size=(4, 400, 24))
        >>> curves[:3, 200:205] -= 5  # three of the four are low for five days
        >>> worst = fecc.find_events(curves).sel(event=1)
        >>> int(worst.start), int(worst.end), worst.side.values.tolist()
        (200, 204, [-1, -1, -1, 0])
    """
    array = as_curves(curves)
    if len(array) < 2:
        raise BadData("Events need at least two series.")
    recipe = Recipe(center, extremes, extreme_share=extreme_share, shape_only=shape_only, adjust=adjust)
    return events_of(array, [array], recipe)
