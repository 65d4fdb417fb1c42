"""Find a time zone by its name or its place, and name one."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from fecc.errors import BadKey
from fecc.world.places import wrapped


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
