"""An exchange's trading sessions, from its real calendar."""

from dataclasses import dataclass
from datetime import tzinfo
from difflib import get_close_matches
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from fecc.errors import FeccError
from fecc.world.zones import DAY, NO_TIME


@dataclass(frozen=True)
class Sessions:
    """Instants in UTC nanoseconds. With no lunch break, `pause` and `resume` are the close."""

    day: np.ndarray  # days since 1970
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
        morning = np.minimum(np.maximum(instants - self.open[session], 0), (self.pause - self.open)[session])
        if (self.resume == self.close).all():
            return morning
        return morning + np.clip(instants - self.resume[session], 0, (self.close - self.resume)[session])


@cache
def _calendar_class(exchange: str) -> Any:
    import exchange_calendars  # slow to import
    from exchange_calendars.calendar_utils import _default_calendar_factories

    names = exchange_calendars.get_calendar_names()
    known = {name.upper(): name for name in names}.get(exchange.upper())
    if known is None:
        near = get_close_matches(exchange.upper(), names, 1)
        hint = f"Did you mean {near[0]}? " if near else ""
        raise FeccError(f"{exchange!r} is not a known exchange. {hint}Use a code such as XNYS, XLON or XHKG.")
    return _default_calendar_factories[exchange_calendars.resolve_alias(known)]


def exchange_zone(exchange: str) -> tzinfo:
    return _calendar_class(exchange).tz


@cache
def _sessions(exchange: str, first_year: int, last_year: int) -> Sessions:
    kind = _calendar_class(exchange)
    start, end = pd.Timestamp(first_year, 1, 1), pd.Timestamp(last_year, 12, 31)
    calendar = kind(start=max(start, kind.bound_min() or start), end=min(end, kind.bound_max() or end))
    close = calendar.closes_nanos
    pause, resume = (np.where(t == NO_TIME, close, t) for t in (calendar.break_starts_nanos, calendar.break_ends_nanos))
    shortened = calendar.sessions.isin(calendar.early_closes.union(calendar.late_opens))
    return Sessions(
        calendar.sessions_nanos // DAY, calendar.opens_nanos, np.minimum(pause, close), np.minimum(resume, close),
        close, shortened,
    )  # fmt: skip


def sessions_around(exchange: str, first: int, last: int) -> Sessions:
    """The sessions of the whole years that hold the two instants."""
    kind, begin, end = _calendar_class(exchange), pd.Timestamp(first), pd.Timestamp(last)
    if begin + pd.Timedelta(days=1) < (kind.bound_min() or begin) or end.normalize() > (kind.bound_max() or end):
        raise FeccError(
            f"The calendar of {exchange} does not cover {begin:%Y-%m-%d} to {end:%Y-%m-%d}. "
            "Narrow `start:` and `end:`, or upgrade the package exchange_calendars."
        )
    margin = pd.Timedelta(days=2)
    return _sessions(exchange, (begin - margin).year, (end + margin).year)
