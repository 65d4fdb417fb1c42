"""Settle the zone of a part's bare stamps: the one rule for all kinds of data."""

from datetime import UTC, timedelta, tzinfo

import numpy as np
import pandas as pd

from fecc.cures import Choices
from fecc.errors import curable
from fecc.notes import Note, decided, doubt, warning
from fecc.read.claims import LIKELY, SOLAR, STATED, USUAL, Claim, given
from fecc.read.options import STANDARD, Wanted
from fecc.read.series.parts import Part
from fecc.world.places import wrapped
from fecc.world.times import DATE
from fecc.world.zone_names import offset_text, zone_at, zone_named
from fecc.world.zone_words import LOOSELY_USED, zone_in_words
from fecc.world.zones import change_days, standard_time, zones_agree


def _as_zone(claim: Claim, part: Part, wanted: Wanted, home: tzinfo | None) -> Claim:
    """Return the claim with a real zone in place of a zone's name, or of the words "standard" and "solar"."""
    if claim.value not in (STANDARD, SOLAR):
        return claim._replace(value=zone_named(claim.value))
    place = part.place
    if not place and wanted.lat is not None and wanted.lon is not None:
        place = (wanted.lat, wanted.lon)
    if claim.value == SOLAR and place:
        return claim._replace(value=zone_named(offset_text(round(float(wrapped(place[1])) / 15))))
    if place and not wanted.is_placed:
        home = zone_named(zone_at(*place))
    if home is None:
        raise curable(
            "no-zone",
            f"{part.source} is in local standard time, {claim.why}. "
            "Give lat and lon, or set `timezone:` to the place's zone.",
            {},
        )
    year = pd.Timestamp(np.nanmax(part.stamps.wall)).year
    return claim._replace(value=standard_time(home, year), why=f"which is local standard time, {claim.why}")


def _overruled(part: Part, wanted: Wanted, taken: Claim, other: Claim) -> list[Note]:
    """Return a warning if the key `timezone` and the file disagree about the zone."""
    if other.weight == USUAL or zones_agree(taken.value, other.value, part.stamps.wall):
        return []
    choices = {f"they are in {other.value}": {"stamp_timezone": str(other.value)}}
    if other.weight == LIKELY:
        cause = f"`timezone: {taken.value}` was followed, but the stamps are probably in {other.value}, {other.why}."
        return [doubt("unusual-zone", cause, choices)]
    cause = f"The stamps were read as {taken.value}, {taken.why}, and not in the study's `timezone`."
    return [doubt("zone-overruled", cause, choices)] if wanted.is_placed else []


def _unused_stamp_timezone(part: Part, wanted: Wanted) -> list[Note]:
    """Return a warning if the key is set though every stamp has an offset, and none has a mark such as CST."""
    has_marks = any(text.isalpha() and text.upper() not in ("Z", "UTC", "GMT") for text in part.stamps.zones)
    if not wanted.options.stamp_timezone or part.stamps.bare or has_marks:
        return []
    choices: Choices = {
        "that zone is false": {"ignore_offsets": True},
        "it is true, and no other file needs the key": {"stamp_timezone": None},
    }
    return [doubt("unused-stamp-timezone", "`stamp_timezone` has no effect on stamps that carry their zone.", choices)]


def _in_words(part: Part, local: tzinfo) -> Claim | None:
    """Return the zone that the file names in words, or None if those leave it open.

    People write EST for New York's clock all year, and an Australian's Eastern time is not that of New York.
    """
    claim, winter = part.claims["zone_words"], standard_time(local, 2020)
    if (zone := zone_in_words(claim.value, local)) is None:
        return None
    apart = (standard_time(zone, 2020).utcoffset(None) or timedelta()) - (winter.utcoffset(None) or timedelta())
    is_loose = claim.value in LOOSELY_USED and zone == winter
    return None if is_loose or (local is not UTC and abs(apart) > timedelta(hours=12)) else claim._replace(value=zone)


def _of_open_words(part: Part, taken: tzinfo) -> list[Note]:
    """Return a doubt about words that leave the zone open, unless the rows will show it or it makes no difference."""
    text, wall = part.claims["zone_words"].value, part.stamps.wall
    winter, is_loose = standard_time(taken, 2020), text in LOOSELY_USED
    is_checked = "close" in part.values or len(change_days(wall.astype(DATE), taken))
    if is_loose and (is_checked or zones_agree(taken, winter, wall)):
        return []
    zones = {f"they follow the clocks of {taken}": str(taken), "they keep its winter time all year": str(winter)}
    doubtful = "which some people write for a clock that changes" if is_loose else "a zone that fecc does not know"
    cause = f"The file says {text[:40]!r}, {doubtful}. The stamps were read in {taken}."
    choices = {condition: {"stamp_timezone": zone} for condition, zone in zones.items()}
    return [doubt("unclear-zone", cause, choices, "Otherwise set `stamp_timezone` to their zone, such as UTC+8.")]


def settle_clock(part: Part, wanted: Wanted, home: Claim | None) -> Claim:
    """Return the zone of a part's stamps that name none, and add the outcome to the part's notes.

    The first of these counts: the key `stamp_timezone`, what the file states, the key `timezone`, what is usual for
    such a file, and `home`, which is the clock of the place or the exchange.
    """
    in_file = part.claims.get("timezone")
    key = given("timezone", wanted.options.timezone)
    stamp_key = given("stamp_timezone", wanted.options.stamp_timezone)
    part.notes += _unused_stamp_timezone(part, wanted)
    if not part.stamps.bare and (key or home or in_file) is None:
        return Claim(UTC, "")
    zone = None if home is None else zone_named(home.value)
    in_file, key, home, stamp_key = (
        _as_zone(claim, part, wanted, zone) if claim else None for claim in (in_file, key, home, stamp_key)
    )
    stated = in_file if in_file and in_file.weight == STATED else None
    has_words = "zone_words" in part.claims and part.stamps.bare and not (stamp_key or stated)
    if has_words and (stated := _in_words(part, next((each.value for each in (home, key) if each), UTC))):
        in_file = stated
    if (taken := stamp_key or stated or key or in_file or home) is None:
        raise curable("no-zone", f"{part.source}: the stamps name no zone. Set `timezone:`.", {})
    if not part.stamps.bare:
        if key and wanted.lat is not None:
            cause = "`timezone:` had no effect: the stamps carry their zone. On a location, it sets the days' zone."
            part.notes.append(warning("unused-timezone", cause))
        return taken._replace(weight=STATED) if stamp_key or key else taken
    text = f"The stamps name no time zone, and were read in {taken.value}, {taken.why}."
    part.notes.append(decided("timezone", taken.value, text))
    if has_words and not stated:
        part.notes += _of_open_words(part, taken.value)
    if in_file and key and not stamp_key:
        part.notes += _overruled(part, wanted, taken, key if stated else in_file)
    return taken
