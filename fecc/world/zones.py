"""Time zones: find one, name one, and place bare stamps in one."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from fecc.errors import FeccError
from fecc.world.places import wrapped

SECOND = 10**9
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
NO_TIME = np.iinfo(np.int64).min

# CST, IST and BST name several zones each, so they are known only where the series' own zone uses them.
_ABBREVIATIONS = {
    "EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7,
    "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "JST": 9, "HKT": 8,
}  # fmt: skip


@cache
def _zone_names() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}


@cache
def find_zone(name: str) -> tzinfo | None:
    """A zone by its IANA name, or a fixed offset such as UTC-6 or +05:30."""
    name = name.strip().replace("−", "-")
    if name.upper() in ("Z", "UTC", "GMT"):
        return UTC
    if offset := re.fullmatch(r"(?i)(?:UTC|GMT)? ?([+-])(\d\d?)(?::?([0-5]\d))?(?: UTC)?", name):
        shift = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(-shift if offset[1] == "-" else shift) if shift < timedelta(hours=15) else None
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        known = _zone_names().get(name.lower().replace(" ", "_"))
        return ZoneInfo(known) if known else None


def zone_named(name: str) -> tzinfo:
    if (zone := find_zone(name)) is None:
        from difflib import get_close_matches

        cities = {key.rsplit("/", 1)[-1]: known for key, known in sorted(_zone_names().items())}
        near = get_close_matches(name.lower().rsplit("/", 1)[-1], cities, 1)
        hint = f"Did you mean {cities[near[0]]}?" if near else "Use a name such as Europe/Paris, or UTC-6."
        raise FeccError(f"{name!r} is not a time zone. {hint}")
    return zone


def zone_at(lat: float, lon: float) -> str:
    from tzfpy import get_tz

    lon = float(wrapped(lon))
    return get_tz(lon, lat) or f"UTC{round(lon / 15):+d}"


def zone_in_stamp(text: str, home: tzinfo) -> tzinfo | None:
    """The zone that follows a stamp. An abbreviation is a fixed offset."""
    for month in (1, 7):
        moment = datetime(2020, month, 15, tzinfo=home)
        if moment.tzname() == text.upper() and text.isalpha():
            return timezone(moment.utcoffset() or timedelta())
    if text.upper() in _ABBREVIATIONS:
        return timezone(timedelta(hours=_ABBREVIATIONS[text.upper()]))
    return find_zone("America/New_York" if text == "ET" else re.sub(r"(?<=\d)\[.*\]$", "", text))


def standard_time(zone: tzinfo, year: int) -> tzinfo:
    """The zone's winter offset all year."""
    return timezone(min(datetime(year, month, 15, tzinfo=zone).utcoffset() or timedelta() for month in (1, 7)))


def _localize(wall: np.ndarray, zone: tzinfo, **rules: object) -> np.ndarray:
    return pd.DatetimeIndex(wall.view("M8[ns]")).tz_localize(zone, **rules).as_unit("ns").asi8.copy()


def first_instants(wall: np.ndarray, zone: tzinfo) -> np.ndarray:
    """When each wall time first occurs; for a skipped one, when the clocks jump."""
    early, late = (
        _localize(wall, zone, ambiguous=np.full(len(wall), summer), nonexistent="shift_forward")
        for summer in (True, False)
    )
    return np.minimum(early, late)


def to_utc(wall: np.ndarray, zone: tzinfo) -> tuple[np.ndarray, np.ndarray]:
    """Instants for wall times in the file's order, and which times the clocks skipped.

    The hour that autumn repeats is read from the order of the rows. What stays unclear becomes NO_TIME.
    """
    # Clocks change on a quarter of an hour, so one look-up serves all rows that follow each other within one.
    first = np.flatnonzero(np.diff(wall // (15 * MINUTE), prepend=NO_TIME))
    leads, counts = _localize(wall[first], zone, ambiguous="NaT", nonexistent="NaT"), np.diff(first, append=len(wall))
    utc = wall + np.repeat(leads - wall[first], counts)
    utc[np.repeat(leads == NO_TIME, counts)] = NO_TIME
    skipped = np.zeros(len(wall), bool)
    unclear = np.flatnonzero((utc == NO_TIME) & (wall != NO_TIME))
    if not len(unclear):
        return utc, skipped
    if np.median(np.sign(np.diff(wall))) < 0:
        unclear = unclear[::-1]
    early, late = np.sort(
        [_localize(wall[unclear], zone, ambiguous=np.full(len(unclear), s), nonexistent="NaT") for s in (True, False)],
        axis=0,
    )
    skipped[unclear[early == NO_TIME]] = True
    for night in np.unique(wall[unclear[early != NO_TIME]] // DAY):
        rows = np.flatnonzero((wall[unclear] // DAY == night) & (early != NO_TIME))
        (turns,) = np.nonzero(np.diff(wall[unclear[rows]]) <= 0)
        if len(turns) == 1:
            utc[unclear[rows]] = np.where(np.arange(len(rows)) <= turns[0], early[rows], late[rows])
    return utc, skipped


def local_days(instants: np.ndarray, zone: tzinfo) -> np.ndarray:
    """The local date of each instant, in days since 1970."""
    local = pd.DatetimeIndex(instants.view("M8[ns]"), tz=UTC).tz_convert(zone).tz_localize(None)
    return local.as_unit("ns").asi8 // DAY


def span_text(nanoseconds: float) -> str:
    """A duration as a config writes it."""
    for unit, size in (("h", HOUR), ("min", MINUTE)):
        if nanoseconds % size == 0:
            return f"{int(nanoseconds // size)}{unit}"
    return f"{nanoseconds / SECOND:g}s"


def instant_text(instant: int) -> str:
    return f"{pd.Timestamp(instant):%Y-%m-%d %H:%M:%S} UTC"
