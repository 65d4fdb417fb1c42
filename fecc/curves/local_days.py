"""Cut a series into curves that begin at local midnight."""

from dataclasses import replace
from datetime import UTC
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from fecc.curves.checks import APART, CODE, SPIKE, leap_rows
from fecc.curves.cutting import Cutting
from fecc.curves.losses import with_extremes
from fecc.curves.series_days import EDGE, EXCLUDED, GAP, KEPT, NO_DATA, Leaps, Reading, SeriesDays, Suspect, covering
from fecc.curves.suspects import by_day, flags_of_values, on_days
from fecc.errors import BadKey, TooCoarse
from fecc.notes import Note, count_dropped, warning
from fecc.read.observations.record import Observations
from fecc.read.options import Wanted
from fecc.read.prices.bar_edges import RARE_DAYS
from fecc.world.times import DATE, DAY, HOUR, SECOND, ZERO, Span, run_starts, span_text, usual_spacing
from fecc.world.zone_names import zone_named
from fecc.world.zones import change_days, first_instants, local_days, wall_times

MAX_GAP = 4 * HOUR


class Bridged(NamedTuple):
    """The time that no slot covers, what filling it added to the curves, and what they would add up to without."""

    hours: float = 0.0
    added: float = 0.0
    measured: float = 0.0


def _bridging(observed: Observations, whole: np.ndarray, begins: np.ndarray, widths: np.ndarray) -> np.ndarray:
    """Return the amounts for stretches between slots. `whole` is the time over which each value counts in full."""
    origin = observed.time[0]
    middles = (observed.time - origin + observed.length // 2) / HOUR
    return np.interp((begins - origin + widths // 2) / HOUR, middles, observed.value * (HOUR / whole)) * (widths / HOUR)


def by_overlap(observed: Observations, points: np.ndarray, step: Span) -> tuple[np.ndarray, Bridged]:
    """Give the sum or the mean over the step that each point starts, and what was filled in where no slot lies.

    A value is spread evenly over its slot. Between slots, the rate is interpolated.
    """
    if not points.size:
        return np.empty(points.shape), Bridged()
    start, end = observed.time, observed.end
    cuts = np.sort(np.concatenate([start, end, points.ravel(), points[:, -1] + step]), kind="stable")
    cuts = cuts[np.r_[True, cuts[1:] != cuts[:-1]]]
    pieces, widths = cuts[:-1], np.diff(cuts)
    row = (np.searchsorted(start, pieces, "right") - 1).clip(0)
    covered = pieces < end[row]
    whole = observed.length if observed.aggregate == "sum" else np.broadcast_to(step, len(end))
    amounts = observed.value[row] * (widths / whole[row])
    amounts[~covered] = _bridging(observed, whole, pieces[~covered], widths[~covered])
    # Adding the pieces of each point, and not taking differences of a running total, keeps zeros and ties exact.
    edges = np.searchsorted(cuts, np.stack([points, points + step], axis=-1).ravel())
    by_piece = amounts, np.where(covered, 0, widths / HOUR), np.where(covered, 0, amounts)
    values, hours, added = (np.add.reduceat(np.r_[each, 0], edges)[::2] for each in by_piece)
    return values.reshape(points.shape), Bridged(hours.sum(), added.sum(), values.sum() - added.sum())


@lru_cache(maxsize=64)
def _midnights(zone: str, first: np.datetime64, last: np.datetime64) -> tuple[np.ndarray, np.ndarray]:
    """Return the dates from `first` to `last`, and the instant at which each begins in the zone."""
    days = np.arange(first, last + 1)
    begins = first_instants(days, zone_named(zone))
    real = local_days(begins, zone_named(zone)) == days  # a place that crossed the date line skipped a date
    return days[real], begins[real]


def _longest_slot(observed: Observations, max_gap: Span, least_share: float = 0.0) -> Span:
    """Find the longest slot that is not too coarse, and that the series keeps for a day and this share of its time."""
    starts = run_starts(observed.length)
    lengths = observed.length[starts]
    lasting = np.diff(starts, append=len(observed.length)) * lengths
    steady = lengths[(lasting >= DAY) & (lengths <= max_gap)]
    kept = [each for each in np.unique(steady) if lasting[lengths == each].sum() >= least_share * lasting.sum()]
    return kept[-1] if kept else np.sort(observed.length)[len(observed.length) // 2]


def _step(observed: Observations, step: Span | None, max_gap: Span, notes: list[Note]) -> Span:
    """Settle the step between a curve's points, and note how the values are brought to it."""
    spacing = usual_spacing(observed.time)
    if not spacing or spacing > max_gap or spacing > DAY // 2:
        found = f"its values are {span_text(spacing)} apart" if spacing else "it holds a single time"
        cure = ", or raise `max_gap:`" if ZERO < spacing <= DAY // 2 else ""
        raise TooCoarse(f"{observed.source} is too coarse for daily curves: {found}. Use hourly data{cure}.")
    if not step:
        step = spacing if observed.aggregate == "sample" else _longest_slot(observed, max_gap, RARE_DAYS)
    if DAY % step or step == DAY:
        raise BadKey(f"{observed.name}: a day does not divide into steps of {span_text(step)}. Set `step:`.")
    if observed.aggregate != "sample":
        if (longest := _longest_slot(observed, max_gap)) > step:
            cause = f"Time slots of {span_text(longest)} were spread evenly over steps of {span_text(step)}."
            notes.append(warning("periods-spread", cause))
    elif spacing > step:
        cause = f"The values are {span_text(spacing)} apart, so most points are interpolated."
        notes.append(warning("mostly-interpolated", cause))
    elif spacing < step and not step % spacing:
        text = f"Values {span_text(spacing)} apart were sampled every {span_text(step)}, not averaged."
        notes.append(Note("assumed", f"{text} `aggregate` gives means or sums."))
    return step


def _reasons(observed: Observations, begins: np.ndarray, t: np.ndarray, max_gap: Span) -> np.ndarray:
    """Return KEPT, or why not, for the days that start at `begins`. Sums and means need their last step whole."""
    time, is_sampled = observed.time, observed.aggregate == "sample"
    ends = begins + (t[-1] if is_sampled else DAY)
    until = time if is_sampled else time + np.minimum(observed.length, max_gap)
    reason = np.full(len(begins), KEPT, np.int8)
    wide = np.flatnonzero(np.diff(time) > max_gap)
    reason[np.searchsorted(until[wide], ends) > np.searchsorted(time[wide + 1], begins, side="right")] = GAP
    reason[(begins < time[0]) | (ends > until[-1])] = EDGE
    empty = np.searchsorted(time, begins) == np.searchsorted(time, begins + DAY)
    reason[empty & (reason != KEPT)] = NO_DATA
    return reason


def _at_points(observed: Observations, points: np.ndarray, step: Span) -> tuple[np.ndarray, Bridged]:
    """Give the values at the points, and for sums or means what was filled in."""
    if observed.aggregate != "sample":
        return by_overlap(observed, points, step)
    origin = observed.time[0]  # counting from here keeps the nanoseconds within what a float holds well
    return np.interp((points - origin) / SECOND, (observed.time - origin) / SECOND, observed.value), Bridged()


def _slot_notes(observed: Observations, begins: np.ndarray, zone: str, bridged: Bridged) -> list[Note]:
    """Tell of time that slots cover twice or not at all, and of the days whose sums a clock change alters."""
    notes = []
    length, spacing, unit = observed.length.max(), usual_spacing(observed.time), f" {observed.units}".removesuffix(" 1")
    added = f" That added {bridged.added:,.6g}{unit} to the {bridged.measured:,.6g}{unit} that the data has on them."
    cause = f"On the days that were kept, gaps of {bridged.hours:,.4g} h in all were filled by interpolation."
    if observed.aggregate == "sum":
        cause += added
    if length < spacing and bridged.hours:
        cause = f"Each value covers {span_text(length)}, but they are {span_text(spacing)} apart. {cause}"
        notes.append(warning("uncovered", f"{cause} Use data with every time slot."))
    elif bridged.hours:
        notes.append(warning("uncovered", f"{cause} With `max_gap: {span_text(spacing)}`, such days are dropped."))
    if observed.aggregate != "sample" and (overlaps := np.count_nonzero(observed.end[:-1] > observed.time[1:])):
        notes.append(
            warning("overlapping", f"{overlaps:,} time slots overlap the next, and count only until it begins.")
        )
    if observed.aggregate == "sum" and len(change_days(local_days(begins, zone_named(zone)), zone_named(zone))):
        text = "When the clocks change, a curve still sums the 24 hours from midnight, and not the date's 23 or 25."
        notes.append(Note("assumed", text, code="sum-of-24-hours"))
    return notes


def _gappy_days(observed: Observations, points: np.ndarray, step: Span, max_gap: Span) -> tuple[np.ndarray, np.ndarray]:
    """Give the curves of days that have a gap, with NaN within it, and each day's longest gap."""
    time = observed.time
    if not len(points):
        return np.empty(points.shape), time[:0] - time[:0]
    before, after = np.searchsorted(time, points, "right") - 1, np.searchsorted(time, points).clip(max=len(time) - 1)
    lasts = after[:, -1] if observed.aggregate == "sample" else np.searchsorted(time, points[:, -1] + step)
    gaps = [
        np.diff(time[first : last + 1], prepend=time[first]).max()
        for first, last in zip(before[:, 0], lasts, strict=True)
    ]
    return np.where(time[after] - time[before] > max_gap, np.nan, _at_points(observed, points, step)[0]), np.array(gaps)


def _checked(
    observed: Observations, zone: str, cutting: Cutting, real_leaps: np.ndarray | None
) -> tuple[Observations, list[Suspect]]:
    """Return the series, less its suspects if those are to be dropped, and the suspects on the days asked for."""
    suspects = []
    flagged = flags_of_values(observed.time, observed.value)
    if real_leaps is not None:
        run = np.cumsum(np.diff(flagged[SPIKE], prepend=-2) > 1)
        flagged[SPIKE] = flagged[SPIKE][~np.isin(run, run[np.isin(observed.time[flagged[SPIKE]], real_leaps)])]
    if CODE in flagged and not observed.conversion:  # `missing` could not name the code
        flagged[APART] = flagged.pop(CODE)
    for check, rows in flagged.items():
        if len(rows):
            clocks = wall_times(observed.time[rows], zone_named(zone))
            days = clocks.astype(DATE)
            asked = cutting.dates.holds(days) & ~cutting.excludes(days)
            values = observed.as_written(rows) if check == CODE else observed.value[rows]
            suspects += by_day(check, days[asked], clocks[asked], values[asked])
    if cutting.drop_suspects and len(rows := np.concatenate(list(flagged.values()))):
        notes = list(observed.notes)
        count_dropped(notes, "suspect values", sum(each.rows for each in suspects))
        observed = replace(observed.take(np.delete(np.arange(len(observed.time)), rows)), notes=notes)
    return observed, suspects


def _last_whole_day(observed: Observations, step: Span, zone: str) -> np.datetime64:
    """Return the last date that the data reaches the end of."""
    end = observed.time[-1:] + (step if observed.aggregate == "sample" else observed.length[-1])
    return local_days(end, zone_named(zone))[0] - 1


def _cut(observed: Observations, wanted: Wanted, cutting: Cutting, real_leaps: np.ndarray | None = None) -> SeriesDays:
    """Return a curve for each local date. `real_leaps` are the times of those that other series share."""
    unchecked, zone = observed, str(observed.day_zone or wanted.day_zone)
    observed, suspects = _checked(unchecked, zone, cutting, real_leaps)
    notes, max_gap = list(observed.notes), cutting.max_gap or MAX_GAP
    t = np.arange(ZERO, DAY, _step(observed, cutting.step, max_gap, notes))
    days, begins = _midnights(zone, *cutting.dates.bounds(*local_days(observed.time[[0, -1]], zone_named(zone))))
    asked = cutting.dates.holds(days)
    days, begins = days[asked], begins[asked]
    reason = _reasons(observed, begins, t, max_gap)
    reason[cutting.excludes(days)] = EXCLUDED
    if suspects:
        suspects = on_days(suspects, days[_reasons(unchecked, begins, t, max_gap) == KEPT])
    values, bridged = _at_points(observed, begins[reason == KEPT, np.newaxis] + t, t[1])
    notes += _slot_notes(observed, begins[reason == KEPT], zone, bridged)
    series = SeriesDays(
        observed.name,
        days,
        reason,
        values,
        t,
        t,
        observed.units,
        zone,
        covering(*observed.span),
        notes,
        wanted.lat,
        wanted.lon,
        observed.place,
        observed.label,
        suspects=suspects,
        drops_suspects=cutting.drop_suspects,
        missing=tuple(wanted.options.missing or ()),
        max_gap=max_gap,
        aggregate=observed.aggregate,
    )
    series.last_whole = _last_whole_day(observed, t[1], zone)
    if observed.clock and observed.clock.key == "timezone" and wanted.lat is not None and not wanted.is_cell:
        series.offset_by_key = "" if observed.clock.value == UTC else str(observed.clock.value)
    return with_extremes(series, *_gappy_days(observed, begins[reason == GAP, np.newaxis] + t, t[1], max_gap))


def place_reading(observed: Observations, wanted: Wanted, cutting: Cutting) -> Reading:
    """Return a place's curves, and its leaps. It keeps its values only if other series may show a spike to be real."""
    cut, rows, values = _cut(observed, wanted, cutting), leap_rows(observed.value), observed.value
    reading = Reading([cut], leaps=Leaps(observed.time[rows], values[rows], values[rows] > values[rows - 1]))
    if any(suspect.check == SPIKE for suspect in cut.suspects):
        reading.recut = partial(_cut, observed, wanted, cutting)
    return reading
