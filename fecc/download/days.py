"""The days that a download needs: UTC dates for ERA5, and New York sessions for prices."""

import time
from datetime import date, timedelta
from functools import cache

import numpy as np

from fecc.download.request import Download
from fecc.errors import BadKey
from fecc.world.sessions import Sessions, sessions_around
from fecc.world.times import MINUTE, Interval
from fecc.world.zone_names import zone_named
from fecc.world.zones import first_instants

ERA5_BEGINS, ALPACA_BEGINS = date(1940, 1, 1), date(2016, 1, 1)
ALPACA_DELAY = 16 * MINUTE  # the free plan's all-exchange feed is 15 minutes late
BARS_NOT_YET = (
    "The period is not yet available: bars must be 15 minutes old. Set `end: latest`, or a day that has closed."
)


def _dates(first: date, last: date) -> np.ndarray:
    return np.arange(np.datetime64(first), np.datetime64(last) + 1)


def newest_bar() -> np.datetime64:
    """Return the time of the newest bar that may be asked for."""
    return np.datetime64(int(time.time()), "s") - ALPACA_DELAY


def closed_sessions(first: date, last: date) -> tuple[Sessions, np.ndarray]:
    """Return New York's sessions, and which of them lie in the period and closed long enough ago."""
    sessions = sessions_around("XNYS", np.datetime64(first), np.datetime64(last))
    return sessions, np.isin(sessions.day, _dates(first, last)) & (sessions.close <= newest_bar())


@cache
def session_before(day: date) -> date:
    """Return New York's last session before a day, or the day itself if there are no bars that early."""
    if day <= ALPACA_BEGINS:
        return day
    sessions = sessions_around("XNYS", np.datetime64(day - timedelta(10)), np.datetime64(day)).day
    before = sessions[sessions < np.datetime64(day)][-1].item()
    return before if before >= ALPACA_BEGINS else day


def check_period(download: Download) -> None:
    """Raise FeccError if the period starts before the source does, or has a session that has not closed."""
    if download.source != "alpaca":
        if download.first < ERA5_BEGINS:
            raise BadKey(f"ERA5 is not available before {ERA5_BEGINS}. Set a later `start:`.")
        return
    if download.first < ALPACA_BEGINS:
        raise BadKey(f"Bars are not available before {ALPACA_BEGINS}. Set a later `start:`.")
    sessions, closed = closed_sessions(download.first, download.last)
    if not download.is_rolling and (np.isin(sessions.day, _dates(download.first, download.last)) & ~closed).any():
        raise BadKey(BARS_NOT_YET)


def days_between(download: Download, first: date, last: date) -> np.ndarray:
    """Return the days of a span on which the download's source can have data."""
    if download.source == "alpaca":
        sessions, closed = closed_sessions(first, last)
        return sessions.day[closed]
    return _dates(first, last)


def needed_days(download: Download) -> np.ndarray:
    """Return the days that a download needs. For ERA5, local days extend into a UTC day on each side."""
    if download.source == "alpaca":
        return days_between(download, download.first, download.last)
    last = download.last + timedelta(-1 if download.is_rolling else 1)
    return _dates(max(download.first - timedelta(1), ERA5_BEGINS), last)


def instants_of(download: Download, first: np.datetime64, last: np.datetime64) -> Interval:
    """Return the instants at which the day `first` begins and the day `last` ends, on the source's clock."""
    zone = zone_named("America/New_York" if download.source == "alpaca" else "UTC")
    begins, ends = first_instants(np.array([first, last + 1]), zone)
    return begins, ends
