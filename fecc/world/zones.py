"""Find time zones, and convert between their clocks and UTC."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache, lru_cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from fecc.errors import BadKey
from fecc.world.places import wrapped
from fecc.world.times import DATE, DAY, HOUR, INSTANT, MINUTE, NO_TIME, SECOND, ZERO, run_starts, whole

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


@dataclass(frozen=True)
class Shifted(tzinfo):
    """A clock that stays whole hours ahead of a zone's all year, as the servers of currency brokers do."""

    base: tzinfo
    hours: int

    def __str__(self) -> str:
        return f"{self.base}{self.hours:+d}"

    def utcoffset(self, moment: datetime | None) -> timedelta | None:
        if moment is None:
            return None
        shift = timedelta(hours=self.hours)
        return (self.base.utcoffset(moment.replace(tzinfo=None) - shift) or timedelta()) + shift

    def dst(self, moment: datetime | None) -> None:
        return None

    def tzname(self, moment: datetime | None) -> str:
        return str(self)


@cache
def _zone_names() -> dict[str, str]:
    """Return every IANA name, keyed by its lower case."""
    return {name.lower(): name for name in available_timezones()}


@cache
def find_zone(name: str) -> tzinfo | None:
    """Return the zone for a name such as Europe/Paris, UTC-6, +05:30 or America/New_York+7; or else None."""
    name = name.strip().replace("−", "-")
    if name.upper() in ("Z", "UTC", "GMT"):
        return UTC
    if offset := re.fullmatch(r"(?i)(?:UTC|GMT)? ?([+-])(\d\d?)(?::?([0-5]\d))?(?: UTC)?", name):
        shift = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(-shift if offset[1] == "-" else shift) if shift < timedelta(hours=15) else None
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        if known := _zone_names().get(name.lower().replace(" ", "_")):
            return ZoneInfo(known)
    shifted = re.fullmatch(r"(.+/[^+]*[a-z])([+-][01]?\d)", name)
    return Shifted(base, int(shifted[2])) if shifted and (base := find_zone(shifted[1])) else None


def zone_named(name: str) -> tzinfo:
    """Return the zone with this name, or raise an error that offers a near one."""
    if (zone := find_zone(name)) is None:
        from difflib import get_close_matches

        cities = {key.rsplit("/", 1)[-1]: known for key, known in sorted(_zone_names().items())}
        near = get_close_matches(name.lower().rsplit("/", 1)[-1], cities, 1)
        hint = f"Did you mean {cities[near[0]]}?" if near else "Use a name such as Europe/Paris, or UTC-6."
        raise BadKey(f"{name!r} is not a time zone. {hint}")
    return zone


def offset_text(hours: float) -> str:
    """Return an offset in hours as a zone's name, such as UTC-5 or UTC+5:30."""
    minutes = round(hours * 60)
    sign = "-" if minutes < 0 else "+"
    whole_hours, rest = divmod(abs(minutes), 60)
    return f"UTC{sign}{whole_hours}:{rest:02}" if rest else f"UTC{sign}{whole_hours}"


def zone_name(zone: str | tzinfo | None) -> str | None:
    """Return the name of a time zone, from whichever of the several libraries that pandas accepts."""
    if zone is None or isinstance(zone, str):
        return zone
    offset = zone.utcoffset(None)
    if offset is not None:  # a fixed offset
        return offset_text(offset / timedelta(hours=1)) if offset else "UTC"
    return getattr(zone, "key", None) or getattr(zone, "zone", None) or re.sub(r".*zoneinfo/|\'\)$", "", str(zone))


def zone_at(lat: float, lon: float) -> str:
    """Return the name of the zone at a place, or else the offset that its longitude suggests."""
    from tzfpy import get_tz

    lon = float(wrapped(lon))
    return get_tz(lon, lat) or f"UTC{round(lon / 15):+d}"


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
    if np.median(np.sign(np.diff(wall.view(np.int64)))) < 0:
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
