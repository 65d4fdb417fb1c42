"""Settle the zone of a part's bare stamps: the one rule for all kinds of data."""

from datetime import UTC, tzinfo

import numpy as np
import pandas as pd

from fecc.errors import Curable
from fecc.notes import Note, decided
from fecc.read.claims import LIKELY, SOLAR, STATED, USUAL, Claim, given
from fecc.read.options import STANDARD, Wanted
from fecc.read.series.parts import Part
from fecc.read.tables.statements import offset_text
from fecc.world.places import wrapped
from fecc.world.zones import standard_time, zone_at, zone_named, zones_agree


def _as_zone(claim: Claim, part: Part, wanted: Wanted, home: tzinfo | None) -> Claim:
    """The claim with a real zone in place of its word."""
    if claim.value not in (STANDARD, SOLAR):
        return claim._replace(value=zone_named(claim.value))
    place = part.place or (None if wanted.lat is None or wanted.lon is None else (wanted.lat, wanted.lon))
    if claim.value == SOLAR and place:
        return claim._replace(value=zone_named(offset_text(round(float(wrapped(place[1])) / 15))))
    if place and not wanted.is_placed:
        home = zone_named(zone_at(*place))
    if home is None:
        raise Curable(
            f"{part.source} is in local standard time, {claim.why}. "
            "Give lat and lon, or set `timezone:` to the place's zone.",
            timezone="UTC",
        )
    year = pd.Timestamp(np.nanmax(part.stamps.wall)).year
    return claim._replace(value=standard_time(home, year), why=f"which is local standard time, {claim.why}")


def _overruled(part: Part, wanted: Wanted, taken: Claim, other: Claim) -> list[Note]:
    """A warning where the key `timezone` and the file disagree."""
    if other.weight == USUAL or zones_agree(taken.value, other.value, part.stamps.wall):
        return []
    if other.weight == LIKELY:
        return [
            Note(
                "warning",
                f"`timezone: {taken.value}` was followed, but the stamps are probably in {other.value}, {other.why}.",
            )
        ]
    text = (
        f"The stamps were read as {taken.value}, {taken.why}, and not in the study's `timezone`. "
        "`stamp_timezone:` overrules the file."
    )
    return [Note("warning", text)] if wanted.is_placed else []


def settle_clock(part: Part, wanted: Wanted, home: Claim | None) -> Claim:
    """The first of: `stamp_timezone`, the file's own word, `timezone`, what its kind suggests, and `home`.

    `home` is the clock of the place or the exchange. The part's notes get the outcome.
    """
    own, key = part.claims.get("timezone"), given("timezone", wanted.options.timezone)
    if not part.stamps.bare and (key or home or own) is None:
        return Claim(UTC, "")
    zone = None if home is None else zone_named(home.value)
    own, key, home, firm = (
        claim and _as_zone(claim, part, wanted, zone)
        for claim in (own, key, home, given("stamp_timezone", wanted.options.stamp_timezone))
    )
    stated = own if own and own.weight == STATED else None
    if (taken := firm or stated or key or own or home) is None:
        raise Curable(f"{part.source}: the stamps name no zone. Set `timezone:`.", timezone="UTC")
    if not part.stamps.bare:
        if key and wanted.lat is not None:
            part.notes.append(
                Note(
                    "warning",
                    "`timezone:` had no effect: the stamps carry their zone. On a location, it sets the days' zone.",
                )
            )
        return taken._replace(weight=STATED) if firm or key else taken
    part.notes.append(
        decided("timezone", taken.value, f"Stamps name no zone, and were read as {taken.value} time, {taken.why}.")
    )
    if own and key and not firm:
        part.notes += _overruled(part, wanted, taken, key if stated else own)
    return taken
