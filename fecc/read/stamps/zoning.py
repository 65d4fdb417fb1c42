"""Turn stamps into UTC instants."""

from datetime import tzinfo
from typing import NamedTuple

import numpy as np

from fecc.errors import UnreadableStamps
from fecc.notes import Note, count_dropped
from fecc.read.faults import WAY_OUT, is_many
from fecc.read.stamps.spellings import Stamps
from fecc.world.times import DATE, NO_TIME, ZERO, Span, usual_spacing
from fecc.world.zones import change_days, first_instants, to_utc, zone_in_stamp


class Placed(NamedTuple):
    """The UTC instant of each row, and the rows that a clock change left without one."""

    time: np.ndarray  # NaT for a row that has no instant
    skipped: np.ndarray  # the rows that name a time that the clocks skipped


def count_distinct(instants: np.ndarray) -> int:
    """Count the distinct instants, apart from NaT."""
    return len(np.unique(instants[~np.isnat(instants)]))


def _counted_from_midnight(wall: np.ndarray, day: np.datetime64, zone: tzinfo, back: np.ndarray) -> np.ndarray:
    """Return the instants of hours that are numbered straight through a day of 23 or 25 hours, or else NaT.

    They must fill it exactly, or hold a number that its clock never showed.
    """
    begins, ends = first_instants(np.array([day, day + 1]), zone)
    instants = begins + (wall - day) - back
    fills = count_distinct(instants) * usual_spacing(np.sort(instants)) == ends - begins
    is_no_clock = to_utc(wall - back, zone)[1].any() or (wall - back >= day + 1).any()
    if (instants >= begins).all() and (instants < ends).all() and (fills or is_no_clock):
        return instants
    return np.full(len(wall), NO_TIME)


def _in_zone(stamps: Stamps, zone: tzinfo, back: Span | np.ndarray) -> Placed:
    """Return the instant of each stamp less `back`, on the clock of one zone.

    On a day when the clocks change, the reading that loses the fewest rows is taken.
    """
    if (offset := zone.utcoffset(None)) is not None:
        shift = np.timedelta64(offset) + back
        return Placed(stamps.wall - shift if shift.any() else stamps.wall, np.zeros(len(stamps.wall), bool))
    time, skipped = to_utc(stamps.wall - back, zone)
    if not back.any() and stamps.day is None:
        return Placed(time, skipped)
    days = (stamps.wall - back).astype(DATE) if stamps.day is None else stamps.day
    for day in change_days(days, zone):
        rows = np.flatnonzero(days == day)
        wall, lengths = stamps.wall[rows], np.broadcast_to(back, len(days))[rows]
        readings = [time[rows], to_utc(wall, zone)[0] - lengths, _counted_from_midnight(wall, day, zone, lengths)]
        time[rows] = max(readings, key=count_distinct)
    return Placed(time, skipped & np.isnat(time))


def instants(
    stamps: Stamps, bare: tzinfo, given: bool, source: str, notes: list[Note], back: Span | np.ndarray = ZERO
) -> Placed:
    """Return the UTC instant of each stamp, and count the rows that have none in `notes`.

    `bare` is the zone of stamps that name none, and `given` says that the user chose it. `back`, for all rows or for
    each, moves stamps that end a slot to its start.
    """
    readable = ~np.isnat(stamps.wall)
    count_dropped(notes, "rows with no readable stamp", len(readable) - np.count_nonzero(readable))
    placed = Placed(np.full(len(readable), NO_TIME), np.zeros(len(readable), bool))
    for place, text in enumerate(stamps.zones):
        chosen = readable & (stamps.zone_of == place) if len(stamps.zones) > 1 else readable
        rows = slice(None) if chosen.all() else chosen
        count = np.count_nonzero(chosen)
        zone = zone_in_stamp(text, bare) if text else bare
        if zone is None and not (given and text.isalpha()):
            if is_many(count, len(readable)):
                cure = "Set `timezone:` if they follow one place's clock." if text.isalpha() else "Set `time_format:`."
                example = f"{stamps.wall[rows][0].astype('M8[m]')} {text[:30]}"
                raise UnreadableStamps(f"{source}: the zone in {example!r} is unknown or ambiguous. {cure} {WAY_OUT}")
            count_dropped(notes, "rows with no readable stamp", count)
        elif count:
            found = _in_zone(stamps.take(rows), zone or bare, back[rows] if isinstance(back, np.ndarray) else back)
            placed.time[rows], placed.skipped[rows] = found
            count_dropped(notes, "rows in an hour that a clock change skips or repeats", np.isnat(found.time).sum())
    return placed
