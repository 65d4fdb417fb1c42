"""Trading sessions, from an exchange's real calendar and perhaps the user's own hours."""

from dataclasses import dataclass
from datetime import tzinfo
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from fecc.errors import FeccError
from fecc.world.exchanges import calendar_class, exchange_zone
from fecc.world.times import DATE, DAY, INSTANT, SPAN, Span, clock_text
from fecc.world.zones import first_instants, zone_named


def _within(instants: np.ndarray, begins: np.ndarray, ends: np.ndarray, session: np.ndarray) -> np.ndarray:
    """How much of a stretch of its session lies before each instant. Integers are several times as fast."""
    since = instants.view(np.int64) - begins.view(np.int64)[session]
    return np.minimum(np.maximum(since, 0, out=since), (ends - begins).view(np.int64)[session], out=since).view(SPAN)


@dataclass(frozen=True)
class Sessions:
    """Dates and instants. With no lunch break, `pause` and `resume` are the close."""

    day: np.ndarray
    open: np.ndarray
    pause: np.ndarray
    resume: np.ndarray
    close: np.ndarray
    shortened: np.ndarray

    def borders(self, instants: np.ndarray) -> np.ndarray:
        """Where the instants nearest to each session begin, and then their end. They must be in order."""
        cuts = np.searchsorted(instants, self.close[:-1] + (self.open[1:] - self.close[:-1]) // 2)
        return np.r_[0, cuts, len(instants)]

    def nearest(self, instants: np.ndarray) -> np.ndarray:
        return np.repeat(np.arange(len(self.day)), np.diff(self.borders(instants)))

    def traded(self, session: np.ndarray, instants: np.ndarray) -> np.ndarray:
        """Trading time from the session's open to each instant."""
        morning = _within(instants, self.open, self.pause, session)
        if (self.resume == self.close).all():
            return morning
        return morning + _within(instants, self.resume, self.close, session)


@cache
def _sessions(exchange: str, first_year: int, last_year: int) -> Sessions:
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
    """The sessions of the whole years that hold the two instants."""
    kind, begin, end = calendar_class(exchange), pd.Timestamp(first), pd.Timestamp(last)
    if begin + pd.Timedelta(days=1) < (kind.bound_min() or begin) or end.normalize() > (kind.bound_max() or end):
        raise FeccError(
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


def hours_text(hours: Hours) -> str:
    """As the key `session` takes them."""
    lunch = ', lunch: ["{}", "{}"]'.format(*map(clock_text, hours.lunch)) if hours.lunch else ""
    return (
        f'{{open: "{clock_text(hours.open)}", close: "{clock_text(hours.close)}"{lunch}'
        + f", timezone: {hours.timezone}" * bool(hours.timezone)
        + "}"
    )


@dataclass(frozen=True)
class Market:
    """The exchange gives the trading days, and their hours unless the user set them."""

    exchange: str = "XNYS"
    hours: Hours | None = None
    is_named: bool = False  # by the user; else `exchange` is only the default, and so a guess

    @property
    def zone(self) -> tzinfo:
        return zone_named(self.hours.timezone) if self.hours and self.hours.timezone else exchange_zone(self.exchange)

    def sessions(self, first: np.datetime64, last: np.datetime64) -> Sessions:
        usual = sessions_around(self.exchange, first, last)
        if self.hours is None:
            return usual
        closes = self.hours.close or DAY
        clocks = [self.hours.open, *(self.hours.lunch or (closes, closes)), closes]
        before = [clocks[0] >= closes, *(clock > closes for clock in clocks[1:])]
        opens, pause, resume, close = (
            first_instants(usual.day + clock - DAY * early, self.zone)
            for clock, early in zip(clocks, before, strict=True)
        )
        return Sessions(
            usual.day, opens, pause, resume, close, usual.shortened & ((usual.close < close) | (usual.open > opens))
        )
