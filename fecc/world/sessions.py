"""Trading sessions, from an exchange's real calendar and perhaps the user's own hours."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import tzinfo
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fecc.errors import BadKey
from fecc.world.exchanges import OTHER_HOURS, calendar_class, exchange_zone, regular_hours, trades_on
from fecc.world.times import DATE, DAY, HOUR, INSTANT, MINUTE, SECOND, SPAN, ZERO, Span, clock_text, past, whole
from fecc.world.zone_names import zone_named
from fecc.world.zones import first_instants, offsets_on, wall_times


def _within(instants: np.ndarray, begins: np.ndarray, ends: np.ndarray, session: np.ndarray) -> np.ndarray:
    """Return how much of a stretch of its session lies before each instant. Integers are several times as fast."""
    since = instants.view(np.int64) - begins.view(np.int64)[session]
    return np.minimum(np.maximum(since, 0, out=since), (ends - begins).view(np.int64)[session], out=since).view(SPAN)


@dataclass(frozen=True)
class Sessions:
    """The dates and the instants of trading sessions. With no lunch break, `pause` and `resume` are the close."""

    day: np.ndarray
    open: np.ndarray
    pause: np.ndarray
    resume: np.ndarray
    close: np.ndarray
    shortened: np.ndarray

    @property
    def edges(self) -> np.ndarray:
        """The open, pause, resume and close of each day, in seconds since 1970."""
        return whole(np.column_stack([self.open, self.pause, self.resume, self.close]), SECOND)

    def within(self, first: np.datetime64, last: np.datetime64, left_out: np.ndarray) -> "Sessions":
        """Return the sessions that overlap the time between two instants, but for those on the dates `left_out`."""
        chosen = (self.close > first) & (self.open < last) & ~np.isin(self.day, left_out)
        return Sessions(*(column[chosen] for column in vars(self).values()))

    def borders(self, instants: np.ndarray) -> np.ndarray:
        """Return the row at which each session's nearest instants begin, and then their end. They must be in order."""
        cuts = np.searchsorted(instants, self.close[:-1] + (self.open[1:] - self.close[:-1]) // 2)
        return np.r_[0, cuts, len(instants)]

    def nearest(self, instants: np.ndarray) -> np.ndarray:
        """Return the number of the session nearest to each instant. The instants must be in order."""
        return np.repeat(np.arange(len(self.day)), np.diff(self.borders(instants)))

    def traded(self, session: np.ndarray, instants: np.ndarray) -> np.ndarray:
        """Return the trading time from its session's open to each instant."""
        morning = _within(instants, self.open, self.pause, session)
        if (self.resume == self.close).all():
            return morning
        return morning + _within(instants, self.resume, self.close, session)


@cache
def _sessions(exchange: str, first_year: int, last_year: int) -> Sessions:
    """Build an exchange's sessions for these years, as far as its calendar covers them."""
    kind = calendar_class(exchange)
    start, end = pd.Timestamp(first_year, 1, 1), pd.Timestamp(last_year, 12, 31)
    calendar = kind(start=max(start, kind.bound_min() or start), end=min(end, kind.bound_max() or end))
    opens, close, pause, resume = (
        times.to_numpy(INSTANT)
        for times in (calendar.opens, calendar.closes, calendar.break_starts, calendar.break_ends)
    )
    shortened = calendar.sessions.isin(calendar.early_closes.union(calendar.late_opens))
    return Sessions(
        calendar.sessions.values.astype(DATE), opens, np.fmin(pause, close), np.fmin(resume, close), close, shortened
    )


def sessions_around(exchange: str, first: np.datetime64, last: np.datetime64) -> Sessions:
    """Return the sessions of the whole years that hold the two instants."""
    kind, begin, end = calendar_class(exchange), pd.Timestamp(first), pd.Timestamp(last)
    if begin + pd.Timedelta(days=1) < (kind.bound_min() or begin) or end.normalize() > (kind.bound_max() or end):
        raise BadKey(
            f"The calendar of {exchange} does not cover {begin:%Y-%m-%d} to {end:%Y-%m-%d}. "
            "Narrow `start:` and `end:`, or upgrade the package exchange_calendars."
        )
    margin = pd.Timedelta(days=2)
    return _sessions(exchange, (begin - margin).year, (end + margin).year)


class Hours(NamedTuple):
    """Trading hours on a local clock. An open at or after the close lies on the day before."""

    open: Span
    close: Span
    lunch: tuple[Span, ...] = ()
    timezone: str | None = None

    def keys(self) -> dict[str, Any]:
        """Return the hours as the key `session` takes them."""
        keys: dict[str, Any] = {"open": clock_text(self.open), "close": clock_text(self.close)}
        if self.lunch:
            keys["lunch"] = [clock_text(clock) for clock in self.lunch]
        if self.timezone:
            keys["timezone"] = self.timezone
        return keys


@dataclass(frozen=True)
class Market:
    """An exchange, which gives the trading days, and their hours unless the user set those."""

    exchange: str = "XNYS"
    hours: Hours | None = None
    is_named: bool = False  # by the user; else `exchange` is only the default, and so a guess

    @property
    def zone(self) -> tzinfo:
        """The time zone of the user's hours if they name one, or else that of the exchange."""
        return zone_named(self.hours.timezone) if self.hours and self.hours.timezone else exchange_zone(self.exchange)

    def sessions(self, first: np.datetime64, last: np.datetime64) -> Sessions:
        """Return the sessions of the whole years that hold the two instants, with the user's hours if any."""
        return self._with_hours(sessions_around(self.exchange, first, last))

    def usual_sessions(self, days: np.ndarray) -> Sessions:
        """Return the sessions of these dates as if there were no holidays, which needs no calendar to be built."""
        days = days[trades_on(self.exchange, days)]
        midnight = days - offsets_on(days, str(exchange_zone(self.exchange))) * SECOND
        opens, pause, resume, close = (midnight + clock for clock in regular_hours(self.exchange, days))
        return self._with_hours(Sessions(days, opens, pause, resume, close, np.zeros(len(days), bool)))

    def kept_hours(self, sessions: Sessions) -> np.ndarray:
        """Return the sessions' edges, and after them those of other hours that this market's bars often keep."""
        if self.exchange == CURRENCIES.exchange and not self.hours:
            return np.stack([sessions.edges, CURRENCIES._with_hours(sessions).edges])
        if self.hours or (code := calendar_class(self.exchange).name) not in OTHER_HOURS:
            return sessions.edges[np.newaxis]
        opens, close = OTHER_HOURS[code]
        midnight = sessions.day - offsets_on(sessions.day, str(self.zone)) * SECOND
        other = midnight[:, np.newaxis] + np.array([opens, close, close, close]) * MINUTE
        return np.stack([sessions.edges, whole(other, SECOND)])

    def weekend_within(self, sessions: Sessions) -> np.ndarray:
        """Return how much of each session's end lies in the weekend of currencies, which begins on Friday evening."""
        is_cut = (self.exchange == CURRENCIES.exchange) & np.is_busday(sessions.day, "Fri")
        if not is_cut.any():
            return np.zeros(len(is_cut), SPAN)
        return np.where(is_cut, np.maximum(sessions.close - CURRENCIES._with_hours(sessions).close, ZERO), ZERO)

    def real_closes(self, sessions: Sessions) -> np.ndarray:
        """Return when trading ends in each session: before the user's close, on a short day or at the weekend."""
        closes = sessions.close - self.weekend_within(sessions)
        if self.hours is None or not sessions.shortened.any():
            return closes
        short = sessions.shortened
        usual = sessions_around(self.exchange, *sessions.day[short][[0, -1]])
        closes[short] = np.minimum(closes[short], usual.close[np.searchsorted(usual.day, sessions.day[short])])
        return closes

    def _with_hours(self, usual: Sessions) -> Sessions:
        """Give the sessions the user's hours, if there are any."""
        if self.hours is None:
            return usual
        closes = self.hours.close or DAY
        clocks = [self.hours.open, *(self.hours.lunch or (closes, closes)), closes]
        on_day_before = [clocks[0] >= closes, *(clock > closes for clock in clocks[1:])]
        clocks = [clock - DAY if early else clock for clock, early in zip(clocks, on_day_before, strict=True)]
        opens, pause, resume, close = (first_instants(usual.day + clock, self.zone) for clock in clocks)
        shortened = usual.shortened & ((usual.close < close) | (usual.open > opens))
        return Sessions(usual.day, opens, pause, resume, close, shortened)


CURRENCIES = Market("24/5", Hours(17 * HOUR, 17 * HOUR, timezone="America/New_York"))


def shared_hours(markets: Sequence[Market], since: np.datetime64) -> Hours | None:
    """Return the hours that some markets share all through a year, on the first one's clock."""
    days, zone = np.busday_offset(since.astype(DATE), 0, "forward", "Wed") + np.arange(0, 365, 7), markets[0].zone
    sessions = [market.usual_sessions(days) for market in markets]
    opens, closes = np.max([each.open for each in sessions], axis=0), np.min([each.close for each in sessions], axis=0)
    first, last = past(wall_times(opens, zone), DAY).max(), past(wall_times(closes, zone), DAY).min()
    return Hours(first, last, timezone=str(zone)) if (opens < closes).all() and first < last else None
