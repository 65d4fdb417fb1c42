"""Put bars on trading time, which runs from the open and stands still over lunch."""

from collections.abc import Iterator
from datetime import tzinfo
from typing import Any, NamedTuple

import numpy as np

from fecc.curves.series_days import NO_DATA, OTHER_HOURS, SHORTENED
from fecc.notes import Note, count_dropped, warning
from fecc.read.prices.bars import Bars
from fecc.world.sessions import Sessions
from fecc.world.times import DAY, ZERO, Span, past, span_text
from fecc.world.zones import wall_times

_FEWEST_SESSIONS = 5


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


def hours_kept(sessions: Sessions, asked: np.ndarray, zone: tzinfo) -> Iterator[tuple[UsualHours, np.ndarray]]:
    """Yield the most common hours and any others that last for some days, each with why a session has no curve yet."""
    halves = np.column_stack([sessions.pause - sessions.open, sessions.close - sessions.resume])
    full = np.flatnonzero(asked & ~sessions.shortened)
    if not len(full):
        full = np.flatnonzero(~sessions.shortened)
    _, first, counts = np.unique(halves[full].view(np.int64), axis=0, return_index=True, return_counts=True)
    for usual in full[first[counts >= min(_FEWEST_SESSIONS, counts.max())]]:
        reason = np.where((halves == halves[usual]).all(axis=1), NO_DATA, OTHER_HOURS).astype(np.int8)
        reason[sessions.shortened] = SHORTENED
        (opens,) = past(wall_times(sessions.open[[usual]], zone), DAY)
        yield (
            UsualHours(opens, halves[usual, 0], (sessions.resume - sessions.pause)[usual], halves[usual].sum()),
            reason,
        )


def _holds_earlier_trading(session: np.ndarray, straddling: np.ndarray) -> bool:
    """Tell whether the bars across the open follow earlier trading, and so do not begin with the opening price."""
    rows = np.flatnonzero(straddling)
    rows = rows[rows > 0]
    return bool(len(rows) and np.mean(session[rows - 1] == session[rows]) > 0.1)


def regular_bars(bars: Bars, sessions: Sessions, asked: np.ndarray, usable: np.ndarray, notes: list[Note]) -> Traded:
    """Return the bars within the trading hours of their sessions, and count the others on the days asked for.

    Warnings concern only the `usable` sessions, which may get a curve.
    """
    session = sessions.nearest(bars.start)
    opens, closes = sessions.open[session], sessions.close[session]
    start, end = sessions.traded(session, bars.start), sessions.traded(session, bars.end)
    regular = end > start
    if not (timed := bars.end > bars.start).all():
        at_lunch = (bars.start > sessions.pause[session]) & (bars.start < sessions.resume[session])
        regular |= ~timed & ~at_lunch & (bars.start >= opens) & (bars.start <= closes)
    if _holds_earlier_trading(session, straddling := regular & (bars.start < opens) & usable[session]):
        lost = span_text(end[straddling][0])
        cause = f"The bar across the open holds earlier trading too, so the first {lost} is lost. Use shorter bars."
        notes.append(warning("bar-across-open", cause))
        regular &= ~straddling
    past_close = np.flatnonzero((regular & (bars.end > closes) & usable[session])[:-1])
    if len(past_close) and np.mean(session[past_close + 1] == session[past_close]) > 0.1:
        cause = "The bar across the close holds later trading too, and so does the last point. Use shorter bars."
        notes.append(warning("bar-across-close", cause))
    count_dropped(notes, "rows outside the regular session", np.count_nonzero(~regular & asked[session]))
    return Traded(np.arange(len(session)), session, start, end).where(regular)
