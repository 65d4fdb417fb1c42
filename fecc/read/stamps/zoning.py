"""Turn stamps into UTC instants."""

from datetime import tzinfo

import numpy as np

from fecc.errors import FeccError
from fecc.notes import Note, count_dropped
from fecc.read.faults import is_many
from fecc.read.stamps.spellings import Stamps
from fecc.world.times import NO_TIME
from fecc.world.zones import to_utc, zone_in_stamp


def instants(stamps: Stamps, bare: tzinfo, given: bool, source: str, notes: list[Note]) -> tuple[np.ndarray, bool]:
    """Instants (NaT for a dropped row), and whether any stamp was bare.

    `bare` is the zone of stamps that name none, and `given` says that the user chose it.
    """
    utc, any_bare = np.full(len(stamps.wall), NO_TIME), False
    readable = ~np.isnat(stamps.wall)
    count_dropped(notes, "rows with no readable stamp", (~readable).sum())
    for place, text in enumerate(stamps.zones):
        rows = np.flatnonzero(readable & (stamps.zone_of == place))
        if not len(rows):
            continue
        zone = zone_in_stamp(text, bare) if text else None
        if text and zone is None and not given and is_many(len(rows), len(utc)):
            raise FeccError(f"{source}: the stamps' zone {text[:30]!r} is unknown or ambiguous. Set `timezone:`.")
        if text and zone is None and not (given and text.isalpha()):
            count_dropped(notes, "rows with no readable stamp", len(rows))
            continue
        any_bare |= zone is None
        utc[rows], skipped = to_utc(stamps.wall[rows], zone or bare)
        if skipped.any() and zone is None and not given:
            moment = stamps.wall[rows][skipped][0].astype("M8[m]")
            raise FeccError(
                f"{source} has a row at {moment}, a time that the clocks of {bare} skipped, so its stamps are "
                "in another zone. Set `timezone:`, such as UTC or UTC-6."
            )
        count_dropped(notes, "rows in an hour that a clock change skips or repeats", np.isnat(utc[rows]).sum())
    return utc, any_bare
