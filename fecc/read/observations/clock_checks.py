"""Look for signs that a series' stamps are in another zone than the one that was taken."""

from datetime import UTC

import numpy as np
import pandas as pd

from fecc.cures import Choices
from fecc.errors import curable, undecided
from fecc.notes import doubt, warning
from fecc.read.claims import GUESSED, LIKELY, STATED, Claim
from fecc.read.observations.description import Description
from fecc.read.options import STANDARD, Wanted
from fecc.read.series.parts import Part, Timed
from fecc.read.stamps.zoning import count_distinct, instants
from fecc.world.places import wrapped
from fecc.world.times import DATE, DAY, HOUR, past, usual_spacing, whole
from fecc.world.zones import change_days, first_instants, local_days, zone_named

_AFTERNOON = (11, 18)  # in hours of solar time, where the warmest hour of land lies with a wide margin
_FEWEST_DAYS = 5


def _zone_key(part: Part, wanted: Wanted) -> str:
    """Return the key that is still free to set the stamps' zone."""
    claim = part.claims.get("timezone")
    is_stated = claim is not None and claim.weight == STATED
    is_taken = wanted.options.timezone or wanted.options.stamp_timezone or wanted.timezone or is_stated
    return "stamp_timezone" if is_taken else "timezone"


def _steady_clocks(part: Part, wanted: Wanted) -> Choices:
    """Return the cures for stamps that follow no clock change."""
    return {
        "they keep the location's winter time all year": {"stamp_timezone": STANDARD},
        "they are in UTC": {_zone_key(part, wanted): "UTC"},
    }


def _may_end(part: Part, wanted: Wanted, reading: Description) -> bool:
    """Tell whether it is still open that each stamp ends its slot."""
    return not (reading.back.any() or wanted.options.stamp or part.stamps.length is not None)


def check_skipped_hour(part: Part, wanted: Wanted, reading: Description, skipped: np.ndarray) -> None:
    """Stop or warn if any row has a value at a time that the clocks skipped. `skipped` marks those rows."""
    if not skipped.any():
        return
    zone, moment = reading.clock.value, part.stamps.wall[skipped][0].astype("M8[m]")
    text = f"{part.source} has a row at {moment}, a time that the clocks of {zone} skipped."
    if _may_end(part, wanted, reading) and not instants(part.stamps, zone, True, "", [], reading.length).skipped.any():
        raise curable("skipped-hour", f"{text} The rows fit if each stamp ends its time slot.", {"stamp": "end"})
    choices = _steady_clocks(part, wanted)
    if not (reading.clock.key or "timezone" in part.claims):
        raise undecided("skipped-hour", f"{text} So its stamps follow no clock change.", choices)
    cause = f"{text} So its stamps may follow no clock change, and summer may be an hour off."
    part.notes.append(doubt("skipped-hour", cause, choices))


def check_repeated_hour(parts: list[Part], wanted: Wanted, readings: list[Description], time: np.ndarray) -> None:
    """Warn if the hour that autumn repeats comes only once, unless the series holds a spring, which says more."""
    zone = readings[0].clock.value
    if zone.utcoffset(None) is not None or not len(time) or usual_spacing(time) > HOUR:
        return
    changes = change_days(local_days(time, zone), zone)
    if not len(changes) or (first_instants(changes + 1, zone) - first_instants(changes, zone) < DAY).any():
        return
    for part, reading in zip(parts, readings, strict=True):
        rows = np.isin(part.stamps.wall.astype(DATE), changes)
        if not (part.stamps.bare and rows.any()):
            continue
        lost = rows & np.isnat(instants(part.stamps, zone, True, "", [], reading.back).time)
        if not lost.any() or count_distinct(part.stamps.wall[lost]) < lost.sum():
            continue
        moment = part.stamps.wall[lost][0].astype("M8[m]")
        text = f"{part.source} has {moment} once, but the clocks of {zone} showed it twice."
        as_ends = instants(part.stamps, zone, True, "", [], reading.length).time[rows]
        if _may_end(part, wanted, reading) and not np.isnat(as_ends).any():
            note = warning(
                "unrepeated-hour", f"{text} The rows fit if each stamp ends its time slot.", {"stamp": "end"}
            )
        else:
            cause = f"{text} So its stamps may follow no clock change, and summer may be an hour off."
            choices = _steady_clocks(part, wanted)
            note = doubt("unrepeated-hour", cause, choices, "If a row was merely lost, all is well.")
        part.notes.append(note)


def check_fixed_offset(part: Part, wanted: Wanted, reading: Description, time: np.ndarray) -> None:
    """Warn if stamps that were read at a fixed offset repeat an hour in autumn, and so follow the clocks."""
    has_fixed_offset = part.stamps.bare and reading.clock.value.utcoffset(None) is not None
    if not has_fixed_offset or not wanted.day_zone or (time[1:] > time[:-1]).all():
        return
    by_clock = instants(part.stamps, zone_named(wanted.day_zone), True, "", [], reading.back)
    if not by_clock.skipped.any() and count_distinct(by_clock.time) > count_distinct(time):
        text = (
            f"The stamps repeat an hour in autumn, as the clocks of {wanted.day_zone} do, so {reading.clock.value} "
            "puts summer an hour off."
        )
        part.notes.append(warning("repeated-hour", text, {"stamp_timezone": wanted.day_zone}))


def warmest_hour(time: np.ndarray, values: np.ndarray) -> float | None:
    """Return the peak of the mean daily cycle, in hours on the clock of `time`, or None with no clear cycle."""
    days = whole(time - time[0], DAY)
    full = np.bincount(days)
    rows = (full >= max(4, 0.8 * np.median(full[full > 0])))[days]
    if len(np.unique(days[rows])) < _FEWEST_DAYS:
        return None
    days, values = np.unique(days[rows], return_inverse=True)[1], values[rows]
    counts, turn = np.bincount(days), np.exp(2j * np.pi * (past(time[rows], DAY) / DAY))
    waves = (values - (np.bincount(days, values) / counts)[days]) * turn
    cycles = 2 * (np.bincount(days, waves.real) + 1j * np.bincount(days, waves.imag)) / counts
    clear = abs(cycles.mean()) > max(1.0, 4 * cycles.std() / np.sqrt(len(cycles)))
    return float(np.angle(cycles.mean()) / (2 * np.pi) * 24 % 24) if clear else None


def check_warmest_hour(part: Part, wanted: Wanted, clock: Claim, timed: Timed) -> None:
    """Check that the days are warmest in the afternoon. If not, stop if the zone was a guess, or else warn."""
    lon = wanted.lon
    if lon is None and part.place:
        lon = part.place[1]
    order = np.argsort(timed.time[:20_000])
    if lon is None or not len(order) or (peak := warmest_hour(timed.time[order], timed.values["value"][order])) is None:
        return
    solar = (peak + float(wrapped(lon)) / 15) % 24
    if _AFTERNOON[0] <= solar <= _AFTERNOON[1]:
        return
    text = f"{wanted.name} is warmest at about {round(solar) % 24}:00 by the sun, far from the afternoon"
    if not part.stamps.bare or clock.weight not in (GUESSED, LIKELY):
        part.notes.append(warning("warmest-hour", f"{text}. Check the zone of its stamps, and its longitude."))
        return
    middle = pd.Timestamp(timed.time[order[len(order) // 2]], tz=UTC)
    offset = middle.tz_convert(clock.value).utcoffset() / pd.Timedelta("1h")
    fits: str | None = None
    if _AFTERNOON[0] <= (solar + offset) % 24 <= _AFTERNOON[1]:
        fits = "UTC"
    elif clock.weight == LIKELY:
        fits = wanted.day_zone
    key, cause = _zone_key(part, wanted), f"{part.source}: if its stamps are in {clock.value}, {text}."
    if not fits:
        raise curable("warmest-hour", f"{cause} Set `{key}:` to their zone.", {})
    raise curable("warmest-hour", f"{cause} They fit {fits}.", {key: fits})
