"""What a table says, outside its stamps, about their zone."""

import re

import numpy as np

from fecc.read.tables.roles import column_labelled
from fecc.read.tables.table import Table, distinct
from fecc.world.zones import find_zone


def _offset_text(seconds: str) -> str:
    minutes = round(float(seconds) / 60) if re.fullmatch(r"-?\d+(\.0*)?", seconds) else None
    return seconds if minutes is None else f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60}:{abs(minutes) % 60:02}"


def stated_zones(table: Table, way: tuple[int, ...]) -> tuple[list[str], np.ndarray] | None:
    """What the table says elsewhere about the zone of its bare stamps. An offset beats a zone's name."""
    everywhere = np.zeros(len(table), np.int8)
    if (column := column_labelled(table, "utcoffsetseconds")) is not None:
        offsets, place = distinct(table.columns[column])
        return list(map(_offset_text, offsets)), place
    if "utcoffsetseconds" in table.facts:
        return [_offset_text(table.facts["utcoffsetseconds"])], everywhere
    label = " ".join(table.labels[i] for i in way)
    if stated := re.search(r"(?i)(?<![a-z])(utc|gmt)(?![a-z]) ?([+-]\d\d?(:?\d\d)?)?", label.replace("eUTC", " UTC")):
        return [stated[0]], everywhere
    if (column := column_labelled(table, "tz", "tzcd", "timezone")) is not None:
        return distinct(table.columns[column])
    named = table.facts.get("timezone", "")
    return ([named], everywhere) if named and find_zone(named) else None
