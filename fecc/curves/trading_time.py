"""Put bars on trading time, which runs from the open and stands still over lunch."""

from datetime import tzinfo
from typing import Any, NamedTuple

import numpy as np

from fecc.curves.series_days import NO_DATA, OTHER_HOURS, SHORTENED
from fecc.notes import Note, count_dropped, warning
from fecc.read.prices.bars import Bars
from fecc.world.sessions import Sessions
from fecc.world.times import DAY, ZERO, Span, past, span_text
from fecc.world.zones import wall_times


class Traded(NamedTuple):
    """The bars of regular sessions. `start` and `end` are trading time since the open, which stops over lunch."""

    row: np.ndarray  # in the series' bars
    session: np.ndarray
    start: np.ndarray
    end: np.ndarray

    def where(self, chosen: np.ndarray) -> "Traded":
        """Return the bars that `chosen` marks."""
        return self if chosen.all() else Traded(*(column[chosen] for column in self))


class UsualHours(NamedTuple):
    """The open, and the lengths of the morning, the lunch break and all trading, in the usual session."""

    opens: Span  # on the local clock
    morning: Span
    lunch: Span
    length: Span  # of trading

    def clock(self, t: Any) -> Any:
        """Convert trading time to time on the local clock."""
        return self.opens + t + np.where(t > self.morning, self.lunch, ZERO)


def usual_hours(sessions: Sessions, asked: np.ndarray, zone: tzinfo) -> tuple[UsualHours, np.ndarray]:
    """Return the most common hours, and for each session why it has no curve as yet."""
    reason = np.where(sessions.shortened, SHORTENED, NO_DATA).astype(np.int8)
    halves = np.column_stack([sessions.pause - sessions.open, sessions.close - sessions.resume])
    full = np.flatnonzero(asked & ~sessions.shortened)
    if not len(full):
        full = np.flatnonzero(~sessions.shortened)
    _, first, counts = np.unique(halves[full].view(np.int64), axis=0, return_index=True, return_counts=True)
    usual = full[first[counts.argmax()]]
    reason[(halves != halves[usual]).any(axis=1) & ~sessions.shortened] = OTHER_HOURS
    (opens,) = past(wall_times(sessions.open[[usual]], zone), DAY)
    return UsualHours(opens, halves[usual, 0], (sessions.resume - sessions.pause)[usual], halves[usual].sum()), reason


def _holds_earlier_trading(session: np.ndarray, straddling: np.ndarray) -> bool:
    """Tell whether the bars across the open follow earlier trading, and so do not begin with the opening price."""
    rows = np.flatnonzero(straddling)
    rows = rows[rows > 0]
    return bool(len(rows) and np.mean(session[rows - 1] == session[rows]) > 0.1)


def regular_bars(bars: Bars, sessions: Sessions, asked: np.ndarray, full: np.ndarray, notes: list[Note]) -> Traded:
    """Return the bars within the trading hours of the sessions that are asked for and `full`."""
    session = sessions.nearest(bars.start)
    opens, closes = sessions.open[session], sessions.close[session]
    start, end = sessions.traded(session, bars.start), sessions.traded(session, bars.end)
    regular = end > start
    if not (timed := bars.end > bars.start).all():
        at_lunch = (bars.start > sessions.pause[session]) & (bars.start < sessions.resume[session])
        regular |= ~timed & ~at_lunch & (bars.start >= opens) & (bars.start <= closes)
    if _holds_earlier_trading(session, straddling := regular & (bars.start < opens)):
        lost = span_text(end[straddling][0])
        cause = f"The bar across the open holds earlier trading too, so the first {lost} is lost. Finer bars cure it."
        notes.append(warning("bar-across-open", cause))
        regular &= ~straddling
    past_close = np.flatnonzero((regular & (bars.end > closes))[:-1])
    if len(past_close) and np.mean(session[past_close + 1] == session[past_close]) > 0.1:
        cause = "The bar across the close holds later trading too, and so does the last point. Finer bars cure it."
        notes.append(warning("bar-across-close", cause))
    count_dropped(notes, "rows outside the regular session", np.count_nonzero(~regular & asked[session]))
    return Traded(np.arange(len(session)), session, start, end).where(regular & (asked & full)[session])
