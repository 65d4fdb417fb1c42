"""Settle the zone of a station file's bare stamps."""

import re
from datetime import UTC, tzinfo

import numpy as np
import pandas as pd

from fecc.errors import FeccError
from fecc.notes import Note
from fecc.read.names import squeezed
from fecc.read.options import Wanted
from fecc.read.series.selection import Selection, TableIndex
from fecc.read.stamps.zoning import instants
from fecc.read.tables.roles import column_labelled
from fecc.world.zones import standard_time, zone_named


def _known_clock(index: TableIndex, home: tzinfo | None, coded: bool) -> tuple[tzinfo, str] | None:
    """The zone of bare stamps where the kind of file settles it, with the reason."""
    table = index.table
    if coded or column_labelled(table, "temperaturequalitycode") is not None:
        return UTC, "UTC, as NOAA's global hourly files have them"
    if squeezed(table.labels[index.time[0]]) == "validtime" or (index.coordinates and "t2m" in table.labels):
        return UTC, "UTC, as ERA5 has them"
    local = column_labelled(table, "hourlydrybulbtemperature", "hourlyprecipitation") is not None
    if home and (local or re.search(r"(?i)\blst\b|lst_", " ".join(table.labels[i] for i in index.time))):
        year = pd.Timestamp(np.nanmax(index.stamps.wall)).year
        zone = standard_time(home, year)
        return zone, f"local standard time ({zone}) all year, as such station files have them"
    return None


def station_instants(index: TableIndex, wanted: Wanted, selection: Selection, coded: bool) -> tuple[np.ndarray, bool]:
    notes, given, source = selection.notes, index.options.timezone, index.table.source
    home = zone_named(wanted.timezone) if wanted.timezone else None
    known = _known_clock(index, home, coded)
    zone = zone_named(given) if given else known[0] if known else home
    time, bare = instants(index.stamps.take(selection.rows), zone or UTC, bool(given), source, notes)
    if not bare:
        return time, False
    if zone is None:
        raise FeccError(f"{source}: the stamps name no zone. Set `timezone:`.")
    if given:
        notes.append(Note("assumed", f"Stamps name no zone, and were read as {given} time."))
        if known and zone.utcoffset(None) != known[0].utcoffset(None):
            notes.append(Note("warning", f"`timezone: {given}` was followed, but the stamps are probably {known[1]}."))
    elif known:
        notes.append(Note("assumed", f"Stamps name no zone, and were read as {known[1]}."))
    else:
        text = (
            "Stamps name no zone, and were read as local clock time. If they are UTC or standard time, set `timezone:`."
        )
        notes.append(Note("warning", text))
    return time, True
