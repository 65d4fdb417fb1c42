"""An exchange's trading sessions, from its real calendar."""

from dataclasses import dataclass
from datetime import tzinfo
from difflib import get_close_matches
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from fecc.errors import FeccError
from fecc.world.times import DATE, INSTANT, ZERO


@dataclass(frozen=True)
class Sessions:
    """Dates and instants. With no lunch break, `pause` and `resume` are the close."""

    day: np.ndarray
    open: np.ndarray
    pause: np.ndarray
    resume: np.ndarray
    close: np.ndarray
    shortened: np.ndarray

    def nearest(self, instants: np.ndarray) -> np.ndarray:
        """The session nearest to each instant; they must be in order."""
        cuts = np.searchsorted(instants, self.close[:-1] + (self.open[1:] - self.close[:-1]) // 2)
        return np.repeat(np.arange(len(self.day)), np.diff(cuts, prepend=0, append=len(instants)))

    def traded(self, session: np.ndarray, instants: np.ndarray) -> np.ndarray:
        """Trading time from the session's open to each instant."""
        morning = np.minimum(np.maximum(instants - self.open[session], ZERO), (self.pause - self.open)[session])
        if (self.resume == self.close).all():
            return morning
        return morning + np.clip(instants - self.resume[session], ZERO, (self.close - self.resume)[session])


@cache
def _calendar_class(exchange: str) -> Any:
    import exchange_calendars  # slow to import

    names = exchange_calendars.get_calendar_names()
    known = {name.upper(): name for name in names}.get(exchange.upper())
    if known is None:
        near = get_close_matches(exchange.upper(), names, 1)
        hint = f"Did you mean {near[0]}? " if near else ""
        raise FeccError(f"{exchange!r} is not a known exchange. {hint}Use a code such as XNYS, XLON or XHKG.")
    # The public way to a class is to build its calendar, which takes a while, so the loaded ones are asked first.
    code = exchange_calendars.resolve_alias(known)
    loaded = [kind for kind in exchange_calendars.ExchangeCalendar.__subclasses__() if vars(kind).get("name") == code]
    return loaded[0] if loaded else type(exchange_calendars.get_calendar(code))


def exchange_zone(exchange: str) -> tzinfo:
    return _calendar_class(exchange).tz


@cache
def _sessions(exchange: str, first_year: int, last_year: int) -> Sessions:
    kind = _calendar_class(exchange)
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
    kind, begin, end = _calendar_class(exchange), pd.Timestamp(first), pd.Timestamp(last)
    if begin + pd.Timedelta(days=1) < (kind.bound_min() or begin) or end.normalize() > (kind.bound_max() or end):
        raise FeccError(
            f"The calendar of {exchange} does not cover {begin:%Y-%m-%d} to {end:%Y-%m-%d}. "
            "Narrow `start:` and `end:`, or upgrade the package exchange_calendars."
        )
    margin = pd.Timedelta(days=2)
    return _sessions(exchange, (begin - margin).year, (end + margin).year)
