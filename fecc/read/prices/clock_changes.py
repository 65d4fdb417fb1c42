"""Notice a change of the clocks in the bare stamps of a market that has no open and no close to show their zone."""

import numpy as np

from fecc.notes import Note, doubt
from fecc.world.times import HOUR, ZERO, Span
from fecc.world.zone_names import zone_named
from fecc.world.zones import VENDOR_ZONES, to_utc


def clock_change_doubts(wall: np.ndarray, size: Span) -> list[Note]:
    """Return a doubt if stamps that were taken as UTC lack or repeat just the hour that some zone's clocks do."""
    gaps = np.diff(wall)
    is_odd = ((gaps > HOUR) & (gaps <= HOUR + max(2 * size, HOUR // 6))) | ((gaps == ZERO) & (size > ZERO))
    moments = np.unique(wall[:-1][is_odd] + gaps[is_odd] // 2)
    signs = {zone: moments[np.isnat(to_utc(moments, zone_named(zone))[0])] for zone in VENDOR_ZONES if len(moments)}
    zones = [zone for zone, found in signs.items() if len(found)]
    if not zones:
        return []
    cause = (
        "The stamps name no zone and were taken as UTC, but they lack or repeat an hour on "
        f"{signs[zones[0]][0].astype('M8[D]')}, when some clocks changed."
    )
    choices = {f"they are in {zone}": {"timezone": zone} for zone in [*zones[:4], "UTC"]}
    return [doubt("clock-change", cause, choices)]
