"""Cumulative intraday returns, one curve for each full session."""

import math
from datetime import tzinfo
from typing import NamedTuple

import numpy as np

from fecc.curves.series_days import CLOSED, GAP, KEPT, NO_DATA, OTHER_HOURS, SHORTENED, Period, SeriesDays, covering
from fecc.errors import FeccError
from fecc.notes import Note, count_dropped
from fecc.read.prices.bars import Bars
from fecc.world.sessions import Sessions, exchange_zone, sessions_around
from fecc.world.times import DAY, HOUR, MINUTE, ZERO, Span, past, run_ends, run_starts, span_text
from fecc.world.zones import local_days, wall_times

MAX_GAP = HOUR
_SUSPECT_JUMP = math.log(1.4)


class _Traded(NamedTuple):
    """Regular bars. `start` and `end` are trading time since the open, which stands still over lunch."""

    row: np.ndarray  # in the series' bars
    session: np.ndarray
    start: np.ndarray
    end: np.ndarray

    def where(self, chosen: np.ndarray) -> "_Traded":
        return self if chosen.all() else _Traded(*(column[chosen] for column in self))


class _Hours(NamedTuple):
    """The usual session."""

    opens: Span  # on the local clock
    morning: Span
    lunch: Span
    length: Span  # of trading

    def clock(self, t: np.ndarray) -> np.ndarray:
        return self.opens + t + (t > self.morning) * self.lunch


def _usual_hours(sessions: Sessions, asked: np.ndarray, zone: tzinfo) -> tuple[_Hours, np.ndarray]:
    """The most common hours, and for each session why it has no curve as yet."""
    reason = np.where(sessions.shortened, SHORTENED, NO_DATA).astype(np.int8)
    halves = np.column_stack([sessions.pause - sessions.open, sessions.close - sessions.resume])
    full = np.flatnonzero(asked & ~sessions.shortened if (asked & ~sessions.shortened).any() else ~sessions.shortened)
    _, first, counts = np.unique(halves[full].view(np.int64), axis=0, return_index=True, return_counts=True)
    usual = full[first[counts.argmax()]]
    reason[(halves != halves[usual]).any(axis=1) & ~sessions.shortened] = OTHER_HOURS
    (opens,) = past(wall_times(sessions.open[[usual]], zone), DAY)
    return _Hours(opens, halves[usual, 0], (sessions.resume - sessions.pause)[usual], halves[usual].sum()), reason


def _regular_bars(bars: Bars, sessions: Sessions, asked: np.ndarray, notes: list[Note]) -> _Traded:
    session = sessions.nearest(bars.start)
    start, end = sessions.traded(session, bars.start), sessions.traded(session, bars.end)
    in_hours = (bars.start >= sessions.open[session]) & (bars.start <= sessions.close[session])
    at_lunch = (bars.start > sessions.pause[session]) & (bars.start < sessions.resume[session])
    regular = in_hours & np.where(bars.end > bars.start, end > start, ~at_lunch)
    count_dropped(notes, "rows outside the regular session", (~regular & asked[session]).sum())
    return _Traded(np.arange(len(session)), session, start, end).where(regular & asked[session])


def _mark_gaps(reason: np.ndarray, traded: _Traded, length: Span, max_gap: Span) -> None:
    """Set KEPT or GAP for each session that has bars."""
    if not len(first := run_starts(traded.session)):
        return
    waits = traded.start - np.roll(traded.end, 1)
    waits[first] = traded.start[first]
    longest = np.maximum(np.maximum.reduceat(waits, first), length - traded.end[run_ends(first, len(waits))])
    reason[traded.session[first]] = np.where(longest > max_gap, GAP, KEPT)


def _points(name: str, sizes: np.ndarray, step: Span | None, length: Span) -> np.ndarray:
    changes = sizes[run_starts(sizes)].view(np.int64)
    own = np.timedelta64(int(np.lcm.reduce(changes[changes > 0])), "ns") if changes.any() else ZERO
    if step and own and step % own:
        raise FeccError(
            f"{name} has bars of {span_text(own)}, so `step: {span_text(step)}` would fall inside them. "
            "Set `step:` to a multiple of the bars, or leave it out."
        )
    step = step or own or MINUTE
    if step >= length:
        raise FeccError(f"{name} is too coarse for daily curves: a step of {span_text(step)} fills the session.")
    return np.minimum(np.arange(step, length + step, step), length)


def _log_returns(bars: Bars, sessions: Sessions, traded: _Traded, t: np.ndarray, morning: Span) -> np.ndarray:
    """At each point, the last known price against the session's first."""
    first = run_starts(traded.session)[:, np.newaxis]
    # An afternoon tick at the very end of lunch is not yet known at the morning's last point.
    after_lunch = (traded.end == morning) & (bars.end[traded.row] > sessions.pause[traded.session])
    order = (traded.session * 2 * DAY + traded.end).view(np.int64) + after_lunch
    known = np.searchsorted(order, (traded.session[first] * 2 * DAY + t).view(np.int64), side="right") - 1
    values = np.log(bars.close[traded.row[known]]) - np.log(bars.open[traded.row[first]])
    values[known < first] = 0.0
    return values


def _lagging_points(bars: Bars, traded: _Traded) -> list[Note]:
    first = traded.where(np.isin(np.arange(len(traded.row)), run_starts(traded.session)))
    timed = first.where(first.end > first.start)
    if np.count_nonzero(timed.end % (timed.end - timed.start)) > len(first.row) / 2:
        return [Note("warning", "The bars do not line up with the open, so each point lags. Finer bars cure it.")]
    return []


def _large_jumps(values: np.ndarray, days: np.ndarray) -> list[Note]:
    jumps = np.abs(np.diff(values, prepend=0.0, axis=1)).max(axis=1, initial=0) > _SUSPECT_JUMP
    text = "The price jumps by over 40% in one step on {}. Check it for a bad print."
    return [Note("warning", text.format(day)) for day in days[jumps][:1]]


def _holidays(start: np.ndarray, sessions: Sessions, zone: tzinfo) -> np.ndarray:
    """The dates on which bars start although the exchange was closed."""
    session = sessions.nearest(start)
    far = (start < (sessions.open - 9 * HOUR)[session]) | (start > (sessions.close + 9 * HOUR)[session])
    return np.setdiff1d(local_days(start[far], zone), sessions.day)


def _with_holidays(days: np.ndarray, reason: np.ndarray, holidays: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    places = np.searchsorted(days, holidays)
    return np.insert(days, places, holidays), np.insert(reason, places, CLOSED)


def _sessions_for(bars: Bars, exchange: str, period: Period) -> tuple[Sessions, np.ndarray]:
    """Sessions that span the bars and the period, and which of them are asked for."""
    first, last = period.bounds(*local_days(bars.start[[0, -1]], exchange_zone(exchange)))
    sessions = sessions_around(exchange, min(bars.start[0], first), max(bars.end[-1], last))
    return sessions, period.holds(sessions.day) & (sessions.day >= first) & (sessions.day <= last)


def return_curves(bars: Bars, exchange: str, period: Period, step: Span | None, max_gap: Span | None) -> SeriesDays:
    zone, notes = exchange_zone(exchange), list(bars.notes)
    sessions, asked = _sessions_for(bars, exchange, period)
    hours, reason = _usual_hours(sessions, asked, zone)

    traded = _regular_bars(bars, sessions, asked, notes)
    _mark_gaps(reason, traded.where((reason == NO_DATA)[traded.session]), hours.length, max_gap or MAX_GAP)
    kept = traded.where((reason == KEPT)[traded.session])

    t = _points(bars.name, (bars.end - bars.start)[kept.row], step, hours.length)
    values = _log_returns(bars, sessions, kept, t, hours.morning)
    notes += _lagging_points(bars, kept) + _large_jumps(values, sessions.day[reason == KEPT])

    holidays = _holidays(bars.start, sessions, zone)
    days = _with_holidays(sessions.day[asked], reason[asked], holidays[period.holds(holidays)])
    return SeriesDays(
        bars.name, *days, values, t, hours.clock(t), "1", str(zone), covering(bars.start[0], bars.end[-1]), notes
    )
