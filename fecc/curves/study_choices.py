"""Make the choices that concern the whole study, from the evidence of all its series.

They are the market, the hours of the session, and which leaps are real. None depends on the series' order or blocks.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fecc.curves.checks import SPIKE
from fecc.curves.cutting import Cutting
from fecc.curves.returns import MAX_GAP
from fecc.curves.series_days import GAP, KEPT, OTHER_HOURS, Leaps, Reading, SeriesDays
from fecc.errors import listing
from fecc.notes import Note, doubt
from fecc.read.options import STANDARD
from fecc.read.prices.market import judge_market
from fecc.stats.conventions import MIN_DAYS
from fecc.world.sessions import Market
from fecc.world.times import HOUR, Span, clock_text
from fecc.world.zone_names import zone_named
from fecc.world.zones import standard_time

_WITHIN = 3 * HOUR
_WITNESSES = 0.02  # share of the other series that must leap too; among many, a few always do


@dataclass(frozen=True)
class Choices:
    """What was decided for the whole study, with the notes that this gives each series."""

    hours: tuple[Span, ...]
    real_leaps: dict[str, np.ndarray]  # their times, for each series that has spikes among them
    notes: dict[str, list[Note]]

    def applied_to(self, reading: Reading) -> SeriesDays:
        """Return a series' curves under these choices."""
        cut = next((each for each in reading.cuts if each.hours == self.hours), None) or _without_days(reading.cuts[0])
        notes = list(self.notes.get(cut.name, ()))
        if reading.recut and cut.name in self.real_leaps:
            alone, cut = cut, reading.recut(self.real_leaps[cut.name])
            if cut.suspects != alone.suspects:
                text = "Some spikes were taken as real, since other series of the study leap at the same time."
                notes.append(Note("assumed", text, code="shared-leaps"))
        return replace(cut, notes=[*cut.notes, *notes])


def _without_days(cut: SeriesDays) -> SeriesDays:
    """Return a ticker none of whose sessions has the study's hours."""
    reason = np.where(np.isin(cut.reason, (KEPT, GAP)), OTHER_HOURS, cut.reason)
    by_day = ("values", "overnight", "suspects", "extreme_days", "extreme_sizes")
    return replace(
        cut, reason=reason, **{name: getattr(cut, name)[:0] for name in by_day if getattr(cut, name) is not None}
    )


def _common_hours(readings: Sequence[Reading], pairwise: bool) -> tuple[tuple[Span, ...], dict[str, list[Note]]]:
    """Choose the hours that keep the most series, then the most shared days. Warn the tickers that lose by it."""
    by_hours = defaultdict(list)
    for cut in (cut for each in readings for cut in each.cuts if not cut.why_empty):
        by_hours[cut.hours].append(cut)
    if len(by_hours) < 2:
        return next(iter(by_hours), ()), {}

    def merit(hours: tuple[Span, ...]) -> tuple:
        counts = np.unique(np.concatenate([cut.kept_days for cut in by_hours[hours]]), return_counts=True)[1]
        usable = sum(cut.kept_count >= MIN_DAYS for cut in by_hours[hours])
        shared = (counts * (counts - 1)).sum() if pairwise else np.count_nonzero(counts == len(readings))
        return usable if pairwise else 0, shared, counts.sum(), hours

    def own_merit(cut: SeriesDays) -> tuple[int, bool]:
        return cut.kept_count, cut.hours == best

    best = max(by_hours, key=merit)
    closes = clock_text(max(cut.clock[-1] for cut in by_hours[best]))
    text = (
        f"The exchange changed its hours. The study keeps the sessions that close at {closes}, which its tickers share "
        "most, and so drops most days of this ticker. To study those, choose them with `start:` and `end:`."
    )
    losers = (each.cuts[0] for each in readings if max(each.cuts, key=own_merit).hours != best)
    return best, {cut.name: [Note("warning", text, code="other-hours")] for cut in losers if not cut.why_empty}


def _real_leaps(readings: Sequence[Reading]) -> dict[str, np.ndarray]:
    """Find the leaps that other series share: a flood reaches several gauges, and a glitch only one.

    Leaps to one same value are an outage, and do not count.
    """
    leaping = [(each.cuts[0], each.leaps) for each in readings if each.leaps is not None]
    if not leaping:
        return {}
    every = Leaps(*map(np.concatenate, zip(*(leaps for _, leaps in leaping), strict=True)))
    owner = np.repeat(np.arange(len(leaping)), [len(leaps.time) for _, leaps in leaping])
    order, needed = np.argsort(every.time), max(1, math.ceil(_WITNESSES * (len(leaping) - 1)))
    times = every.time[order]

    def is_shared(series: int, time: np.datetime64, value: float, is_up: bool) -> bool:
        near = order[np.searchsorted(times, time - _WITHIN) : np.searchsorted(times, time + _WITHIN, "right")]
        alike = (owner[near] != series) & (every.is_up[near] == is_up) & (every.value[near] != value)
        return len(np.unique(owner[near[alike]])) >= needed

    found = {}
    for series, (cut, leaps) in enumerate(leaping):
        if any(suspect.check == SPIKE for suspect in cut.suspects):
            found[cut.name] = leaps.time[
                np.array([is_shared(series, *leap) for leap in zip(*leaps, strict=True)], bool)
            ]
    return {name: shared for name, shared in found.items() if len(shared)}


def _offset_of_others(readings: Sequence[Reading]) -> dict[str, list[Note]]:
    """Warn where the study's one fixed offset is the standard time of some locations, but not of all."""
    cuts = [each.cuts[0] for each in readings if each.cuts[0].offset_by_key]
    misfits = [cut for cut in cuts if str(standard_time(zone_named(cut.zone), 2020)) != cut.offset_by_key]
    if len(misfits) == len(cuts):
        return {}
    cause = (
        f"{listing({cut.offset_by_key for cut in cuts})} is the standard time of other locations, but not of this one."
    )
    note = doubt("offset-of-other-locations", cause, {"each file keeps its own": {"stamp_timezone": STANDARD}})
    return {cut.name: [note] for cut in misfits}


def choices_for(readings: Sequence[Reading], market: Market | None, cutting: Cutting, pairwise: bool) -> Choices:
    """Decide for the whole study, or raise an error if its market is wrong. The readings may be outlines."""
    notes = _offset_of_others(readings)
    if market:
        notes = judge_market([each.market for each in readings if each.market], market, cutting.max_gap or MAX_GAP)
    hours, of_hours = _common_hours(readings, pairwise)
    for name, more in of_hours.items():
        notes[name] += more
    return Choices(hours, _real_leaps(readings), notes)
