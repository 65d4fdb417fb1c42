"""Cut a series into curves that begin at local midnight."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from fecc.curves.near_misses import with_extremes
from fecc.curves.series_days import EDGE, EXCLUDED, GAP, KEPT, NO_DATA, Cutting, SeriesDays, Suspect, covering
from fecc.curves.suspects import by_day, flags_of_values, on_days
from fecc.errors import FeccError
from fecc.notes import Note, count_dropped, warning
from fecc.read.observations.reading import Observations
from fecc.world.times import DATE, DAY, HOUR, SECOND, ZERO, Span, span_text, usual_spacing
from fecc.world.zones import first_instants, local_days, wall_times, zone_named

MAX_GAP = 4 * HOUR


@lru_cache(maxsize=64)
def _midnights(zone: str, first: np.datetime64, last: np.datetime64) -> tuple[np.ndarray, np.ndarray]:
    days = np.arange(first, last + 1)
    begins = first_instants(days, zone_named(zone))
    real = local_days(begins, zone_named(zone)) == days  # a place that crossed the date line skipped a date
    return days[real], begins[real]


def _step(observed: Observations, step: Span | None, max_gap: Span, notes: list[Note]) -> Span:
    spacing = usual_spacing(observed.time)
    if not spacing or spacing > max_gap or spacing > DAY // 2:
        found = f"its values are {span_text(spacing)} apart" if spacing else "it holds a single time"
        cure = ", or raise `max_gap:`" if ZERO < spacing <= DAY // 2 else ""
        raise FeccError(f"{observed.source} is too coarse for daily curves: {found}. Use hourly data{cure}.")
    step = step or spacing
    if DAY % step or step == DAY:
        raise FeccError(f"{observed.name}: a day does not divide into steps of {span_text(step)}. Set `step:`.")
    if spacing > step:
        notes.append(
            warning(
                "mostly-interpolated", f"The values are {span_text(spacing)} apart, so most points are interpolated."
            )
        )
    elif spacing < step and not step % spacing:
        notes.append(
            Note("assumed", f"Values {span_text(spacing)} apart were sampled every {span_text(step)}, not averaged.")
        )
    return step


def _reasons(time: np.ndarray, begins: np.ndarray, ends: np.ndarray, max_gap: Span) -> np.ndarray:
    """For days whose points run from `begins` to `ends`: KEPT, or why not."""
    reason = np.full(len(begins), KEPT, np.int8)
    wide = np.flatnonzero(np.diff(time) > max_gap)
    reason[np.searchsorted(time[wide], ends) > np.searchsorted(time[wide + 1], begins, side="right")] = GAP
    reason[(begins < time[0]) | (ends > time[-1])] = EDGE
    empty = np.searchsorted(time, begins) == np.searchsorted(time, begins + DAY)
    reason[empty & (reason != KEPT)] = NO_DATA
    return reason


def _interpolated(observed: Observations, points: np.ndarray) -> np.ndarray:
    origin = observed.time[0]  # counting from here keeps the nanoseconds within what a float holds well
    return np.interp((points - origin) / SECOND, (observed.time - origin) / SECOND, observed.value)


def _gappy_days(observed: Observations, points: np.ndarray, max_gap: Span) -> tuple[np.ndarray, np.ndarray]:
    """Give the curves of days that have a gap, with NaN within it, and each day's longest gap."""
    time = observed.time
    if not len(points):
        return np.empty(points.shape), time[:0] - time[:0]
    before, after = np.searchsorted(time, points, "right") - 1, np.searchsorted(time, points)
    gaps = [np.diff(time[first : last + 1]).max() for first, last in zip(before[:, 0], after[:, -1], strict=True)]
    return np.where(time[after] - time[before] > max_gap, np.nan, _interpolated(observed, points)), np.array(gaps)


def _checked(observed: Observations, zone: str, cutting: Cutting) -> tuple[Observations, list[Suspect]]:
    """The suspects on the days that are asked for, and the series without them if they are to be dropped."""
    suspects, flagged = [], flags_of_values(observed.time, observed.value)
    for check, rows in flagged.items():
        if len(rows):
            clocks = wall_times(observed.time[rows], zone_named(zone))
            asked = cutting.period.holds(days := clocks.astype(DATE)) & ~cutting.excludes(days)
            suspects += by_day(check, days[asked], clocks[asked], observed.value[rows[asked]])
    if cutting.drop_suspects and len(rows := np.concatenate(list(flagged.values()))):
        notes = list(observed.notes)
        count_dropped(notes, "suspect values", sum(each.rows for each in suspects))
        observed = replace(
            observed, time=np.delete(observed.time, rows), value=np.delete(observed.value, rows), notes=notes
        )
    return observed, suspects


def local_curves(observed: Observations, zone: str, cutting: Cutting) -> SeriesDays:
    all_times, (observed, suspects) = observed.time, _checked(observed, zone, cutting)
    notes, max_gap = list(observed.notes), cutting.max_gap or MAX_GAP
    t = np.arange(ZERO, DAY, _step(observed, cutting.step, max_gap, notes))
    days, begins = _midnights(zone, *cutting.period.bounds(*local_days(observed.time[[0, -1]], zone_named(zone))))
    asked = cutting.period.holds(days)
    days, begins = days[asked], begins[asked]
    reason = _reasons(observed.time, begins, begins + t[-1], max_gap)
    reason[cutting.excludes(days)] = EXCLUDED
    if suspects:
        suspects = on_days(suspects, days[_reasons(all_times, begins, begins + t[-1], max_gap) == KEPT])
    values, covers = _interpolated(observed, begins[reason == KEPT, np.newaxis] + t), covering(*observed.span)
    series = SeriesDays(
        observed.name,
        days,
        reason,
        values,
        t,
        t,
        observed.units,
        zone,
        covers,
        notes,
        place=observed.place,
        suspects=suspects,
        drops_suspects=cutting.drop_suspects,
    )
    (beyond,) = local_days(observed.time[-1:] + t[1], zone_named(zone))
    series.last_whole = beyond - 1
    return with_extremes(series, *_gappy_days(observed, begins[reason == GAP, np.newaxis] + t, max_gap))
