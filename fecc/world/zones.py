"""Read the zones that stamps name, and convert between their clocks and UTC."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import lru_cache

import numpy as np
import pandas as pd

from fecc.world.times import DATE, DAY, HOUR, INSTANT, MINUTE, NO_TIME, SECOND, ZERO, run_starts, whole
from fecc.world.zone_names import Shifted, find_zone, zone_named

# CST, IST and BST name several zones each, so they are known only where the series' own zone uses them.
_ABBREVIATIONS = {
    "EST": -5,
    "EDT": -4,
    "CDT": -5,
    "MST": -7,
    "MDT": -6,
    "PST": -8,
    "PDT": -7,
    "CET": 1,
    "CEST": 2,
    "EET": 2,
    "EEST": 3,
    "JST": 9,
    "HKT": 8,
}

# The clocks that vendors stamp bars on, the most common first, and then the whole offsets that places use.
VENDOR_ZONES = (
    "UTC",
    *(f"America/{city}" for city in ("New_York", "Chicago", "Denver", "Los_Angeles", "Sao_Paulo", "Halifax")),
    *(f"Europe/{city}" for city in ("London", "Paris", "Athens", "Moscow")),
    *(f"Asia/{city}" for city in ("Kolkata", "Shanghai", "Tokyo")),
    "Australia/Sydney",
)
FIXED_ZONES = tuple(f"UTC{hours:+d}" for hours in range(-10, 13) if hours)


def zone_in_stamp(text: str, home: tzinfo) -> tzinfo | None:
    """Return the zone that the text after a stamp names, or None. An abbreviation is a fixed offset."""
    for month in (1, 7):
        moment = datetime(2020, month, 15, tzinfo=home)
        if moment.tzname() == text.upper() and text.isalpha():
            return timezone(moment.utcoffset() or timedelta())
    if text.upper() in _ABBREVIATIONS:
        return timezone(timedelta(hours=_ABBREVIATIONS[text.upper()]))
    return find_zone("America/New_York" if text == "ET" else re.sub(r"(?<=\d)\[.*\]$", "", text))


def zones_agree(one: tzinfo, other: tzinfo, wall: np.ndarray) -> bool:
    """Tell whether two zones have the same offsets, at a sample of these wall times."""
    some = wall[:: len(wall) // 12 + 1]
    return bool((first_instants(some, one) == first_instants(some, other))[~np.isnat(some)].all())


def standard_time(zone: tzinfo, year: int) -> tzinfo:
    """Return a zone that keeps this zone's winter offset all year."""
    return timezone(min(datetime(year, month, 15, tzinfo=zone).utcoffset() or timedelta() for month in (1, 7)))


def _localize(wall: np.ndarray, zone: tzinfo, **rules: object) -> np.ndarray:
    """Convert wall times to instants, with pandas' `rules` for those that are skipped or repeated."""
    if isinstance(zone, Shifted):
        return _localize(wall - zone.hours * HOUR, zone.base, **rules)
    return pd.DatetimeIndex(wall).tz_localize(zone, **rules).to_numpy(INSTANT, copy=True)


def _both_readings(wall: np.ndarray, zone: tzinfo, nonexistent: str) -> np.ndarray:
    """Return the earlier and the later instant of each wall time. They differ in the hour that autumn repeats."""
    readings = [
        _localize(wall, zone, ambiguous=np.full(len(wall), summer), nonexistent=nonexistent) for summer in (True, False)
    ]
    return np.sort(readings, axis=0)


def first_instants(wall: np.ndarray, zone: tzinfo) -> np.ndarray:
    """Return when each wall time first occurs, or for a skipped one when the clocks jump."""
    return _both_readings(wall.astype(INSTANT), zone, "shift_forward")[0]


def _clear_instants(wall: np.ndarray, zone: tzinfo) -> np.ndarray:
    """Return the instant of each wall time, or NaT if the clocks skipped or repeated it."""
    # Clocks change on a quarter of an hour, so one look-up serves all rows that follow each other within one.
    first = run_starts(whole(wall, 15 * MINUTE))
    shifts = _localize(wall[first], zone, ambiguous="NaT", nonexistent="NaT") - wall[first]
    return wall + np.repeat(shifts, np.diff(first, append=len(wall)))


def to_utc(wall: np.ndarray, zone: tzinfo) -> tuple[np.ndarray, np.ndarray]:
    """Return the instants of wall times that are in the file's order, and mark the times that the clocks skipped.

    The hour that autumn repeats is read from the order of the rows. What stays unclear becomes NaT.
    """
    utc, skipped = _clear_instants(wall, zone), np.zeros(len(wall), bool)
    unclear = np.flatnonzero(np.isnat(utc) & ~np.isnat(wall))
    if not len(unclear):
        return utc, skipped
    if len(wall) > 1 and np.median(np.sign(np.diff(wall.view(np.int64)))) < 0:
        unclear = unclear[::-1]
    early, late = _both_readings(wall[unclear], zone, "NaT")
    skipped[unclear[np.isnat(early)]] = True
    nights = np.where(np.isnat(early), NO_TIME, wall[unclear]).astype(DATE)
    for night in np.unique(nights[~np.isnat(nights)]):
        rows = np.flatnonzero(nights == night)
        (turns,) = np.nonzero(np.diff(wall[unclear[rows]]) <= ZERO)
        if len(turns) == 1:
            utc[unclear[rows]] = np.where(np.arange(len(rows)) <= turns[0], early[rows], late[rows])
    return utc, skipped


def wall_times(instants: np.ndarray, zone: tzinfo) -> np.ndarray:
    """Return what the zone's clocks show at each instant."""
    if isinstance(zone, Shifted):
        return wall_times(instants, zone.base) + zone.hours * HOUR
    return pd.DatetimeIndex(instants, tz=UTC).tz_convert(zone).tz_localize(None).values.astype(INSTANT)


@lru_cache(maxsize=512)
def _offsets_on(days: bytes, zone: str) -> np.ndarray:
    noon = np.frombuffer(days, DATE) + 12 * HOUR
    return whole(wall_times(noon, zone_named(zone)) - noon, SECOND)


def offsets_on(days: np.ndarray, zone: str) -> np.ndarray:
    """Return the seconds by which the zone is ahead of UTC on each date."""
    return _offsets_on(days.tobytes(), zone)


def local_days(instants: np.ndarray, zone: tzinfo) -> np.ndarray:
    """Return the date in the zone at each instant."""
    return wall_times(instants, zone).astype(DATE)


def change_days(days: np.ndarray, zone: tzinfo) -> np.ndarray:
    """Return the dates, among these, on which the zone's clocks change."""
    days = np.unique(days[run_starts(days)])
    days = days[~np.isnat(days)]
    return days[first_instants(days + 1, zone) - first_instants(days, zone) != DAY]
