"""Cumulative intraday returns, one curve for each full session."""

import math

import numpy as np
import pandas as pd

from fecc.curves.series_days import CLOSED, GAP, KEPT, NO_DATA, OTHER_HOURS, SHORTENED, Period, SeriesDays, covering
from fecc.errors import FeccError
from fecc.notes import Note, count_dropped
from fecc.read.prices.bars import Bars
from fecc.world.sessions import Sessions, exchange_zone, sessions_around
from fecc.world.zones import DAY, HOUR, MINUTE, local_days, span_text

MAX_GAP = HOUR
_SUSPECT_JUMP = math.log(1.4)


def _usual_hours(sessions: Sessions, asked: np.ndarray) -> tuple[np.ndarray, int]:
    """Why each session gives no curve, if it is not full, and one session that is."""
    reason = np.where(sessions.shortened, SHORTENED, NO_DATA).astype(np.int8)
    hours = np.column_stack([sessions.pause - sessions.open, sessions.close - sessions.resume])
    full = np.flatnonzero(asked & ~sessions.shortened if (asked & ~sessions.shortened).any() else ~sessions.shortened)
    _, first, counts = np.unique(hours[full], axis=0, return_index=True, return_counts=True)
    usual = full[first[counts.argmax()]]
    reason[(hours != hours[usual]).any(axis=1) & ~sessions.shortened] = OTHER_HOURS
    return reason, int(usual)


def _step(name: str, sizes: np.ndarray, step: int | None) -> int:
    changes = sizes[np.flatnonzero(np.diff(sizes, prepend=0))]
    own = int(np.lcm.reduce(changes[changes > 0])) if changes.any() else 0
    if step and own and step % own:
        raise FeccError(
            f"{name} has bars of {span_text(own)}, so `step: {span_text(step)}` would fall inside them. "
            "Set `step:` to a multiple of the bars, or leave it out."
        )
    return step or own or MINUTE


def _holidays(start: np.ndarray, sessions: Sessions, session: np.ndarray, exchange: str) -> np.ndarray:
    """The dates on which bars start although the exchange was closed."""
    far = np.maximum(sessions.open[session] - start, start - sessions.close[session]) > 9 * HOUR
    return np.setdiff1d(local_days(start[far], exchange_zone(exchange)), sessions.day)


def return_curves(bars: Bars, exchange: str, period: Period, step: int | None, max_gap: int | None) -> SeriesDays:
    zone, notes = exchange_zone(exchange), list(bars.notes)
    first_day, last_day = period.bounds(*local_days(bars.start[[0, -1]], zone))
    sessions = sessions_around(exchange, min(bars.start[0], first_day * DAY), max(bars.end[-1], last_day * DAY))
    session = sessions.nearest(bars.start)
    asked = period.holds(sessions.day) & (sessions.day >= first_day) & (sessions.day <= last_day)
    reason, usual = _usual_hours(sessions, asked)
    morning = int(sessions.pause[usual] - sessions.open[usual])
    length = morning + int(sessions.close[usual] - sessions.resume[usual])

    # From here on, time is trading time since the open, which stands still over lunch.
    start, end = sessions.traded(session, bars.start), sessions.traded(session, bars.end)
    in_hours = (bars.start >= sessions.open[session]) & (bars.start <= sessions.close[session])
    at_lunch = (bars.start > sessions.pause[session]) & (bars.start < sessions.resume[session])
    regular = in_hours & np.where(bars.end > bars.start, end > start, ~at_lunch)
    count_dropped(notes, "rows outside the regular session", (~regular & asked[session]).sum())
    closed = _holidays(bars.start[~in_hours], sessions, session[~in_hours], exchange)
    rows = np.flatnonzero(regular & (asked & (reason == NO_DATA))[session])
    session, start, end = session[rows], start[rows], end[rows]

    leads = np.diff(session, prepend=-1) > 0
    first = np.flatnonzero(leads)
    last = np.r_[first[1:], len(rows)][: len(first)] - 1
    if len(rows):
        longest = np.maximum.reduceat(start - np.where(leads, 0, np.roll(end, 1)), first)
        reason[session[first]] = np.where(np.maximum(longest, length - end[last]) > (max_gap or MAX_GAP), GAP, KEPT)
    first = first[reason[session[first]] == KEPT]
    sizes = (bars.end - bars.start)[rows][reason[session] == KEPT]
    step = _step(bars.name, sizes, step)
    if step >= length:
        raise FeccError(f"{bars.name} is too coarse for daily curves: a step of {span_text(step)} fills the session.")
    t = np.minimum(np.arange(1, -(-length // step) + 1) * step, length)

    # An afternoon tick at the very end of lunch is not yet known at the morning's last point.
    order = session * 2 * DAY + end + ((end == morning) & (bars.end[rows] > sessions.pause[session]))
    known = np.searchsorted(order, session[first, np.newaxis] * 2 * DAY + t, side="right") - 1
    values = np.log(bars.close[rows][known]) - np.log(bars.open[rows[first]])[:, np.newaxis]
    values[known < first[:, np.newaxis]] = 0.0

    if len(sizes) and sizes.any() and np.mean(end[first] % np.maximum(end[first] - start[first], 1) > 0) > 0.5:
        notes.append(Note("warning", "The bars do not line up with the open, so each point lags. Finer bars cure it."))
    if (jumps := np.abs(np.diff(values, prepend=0.0, axis=1)).max(axis=1, initial=0) > _SUSPECT_JUMP).any():
        day = np.datetime64(int(sessions.day[session[first[jumps][0]]]), "D")
        notes.append(Note("warning", f"The price jumps by over 40% in one step on {day}. Check it for a bad print."))
    closed = closed[period.holds(closed)]
    days = np.r_[sessions.day[asked], closed]
    reasons = np.r_[reason[asked], np.full(len(closed), CLOSED, np.int8)][np.argsort(days)]
    opens = pd.Timestamp(sessions.open[usual], tz="UTC").tz_convert(zone)
    clock = opens.hour * HOUR + opens.minute * MINUTE + t + (t > morning) * (sessions.resume - sessions.pause)[usual]
    covers = covering(bars.start[0], bars.end[-1])
    return SeriesDays(bars.name, np.sort(days), reasons, values, t, clock, "1", str(zone), covers, notes)
