"""Find the columns that tell the time."""

import re

from fecc.read.faults import Absent
from fecc.read.names import is_time_label, words
from fecc.read.options import Options
from fecc.read.stamps.spellings import number_style
from fecc.read.tables.cell_kinds import usual_kind
from fecc.read.tables.roles import column_labelled, given_column
from fecc.read.tables.table import Table

_STAMP_HINT = re.compile(r"(?i)start|begin|yyyymmdd")
_HOUR_LABELS = ("time", "hour", "hr", "hh", "hrmn", "hhmm", "hourending", "he", "timeutc", "hourutc", "minute")
_PART_LABELS = (("year", "yr", "yyyy"), ("month", "mo", "mm"), ("day", "dy", "dd"), ("hour", "hr", "hh"))


def _is_dated(table: Table, column: int) -> bool:
    cells, label = table.sample[column], table.labels[column]
    if usual_kind(cells) == "date":
        return True
    if label:
        return (is_time_label(label) or bool(_STAMP_HINT.search(label))) and bool(number_style(cells))
    return column < 2 and number_style(cells) in ("compact", "epoch")


def _clock_column(table: Table, dated: int) -> int | None:
    """The time of day that goes with a column of bare dates."""
    clocks = [i for i, cells in enumerate(table.sample) if usual_kind(cells) == "clock"]
    named = column_labelled(table, *_HOUR_LABELS)
    if named is not None and named != dated and not _is_dated(table, named):
        return named
    after = table.sample[dated + 1] if dated + 1 < len(table.sample) and not any(table.labels) else []
    compact = after and all(re.fullmatch(r"[0-2]?\d[0-5]\d([0-5]\d)?", cell) for cell in after)
    return clocks[0] if clocks else dated + 1 if compact else None


def _has_clock(cells: list[str]) -> bool:
    if (style := number_style(cells)) == "serial":
        return any(re.search(r"[.,]\d*[1-9]", cell) for cell in cells)
    if style:
        return style == "epoch" or len(cells[0]) > 8
    return any(re.search(r"\d[Tt _]+(?!0?0:00(:00)?(\.0+)?$)\d\d?:\d\d|^\d{8}\D+\d{4}", cell) for cell in cells)


def time_columns(table: Table, options: Options) -> tuple[int, ...]:
    """A stamp; a date and a time of day; or year, month, day, hour and perhaps minute."""
    given = [given_column(table, options.columns[r], f"columns: {r}") for r in ("date", "time") if r in options.columns]
    if len(given) == 2:
        return tuple(given)
    ways: list[tuple[int, ...]] = []
    for column in [i for i in given if usual_kind(table.sample[i]) == "date" or number_style(table.sample[i])] or [
        i for i in range(len(table.labels)) if _is_dated(table, i)
    ]:
        clock = None if _has_clock(table.sample[column]) else _clock_column(table, column)
        clock = given[0] if given and given[0] != column else clock
        ways.append((column,) if clock is None else (column, clock))
    parts = [column_labelled(table, *labels) for labels in _PART_LABELS]
    if None not in parts and not given:
        ways.append(tuple(i for i in (*parts, column_labelled(table, "minute", "min", "mn", "mi")) if i is not None))
    if not ways:
        raise Absent(f"{table.source}: no column holds stamps. Set `columns: {{time: ...}}`. {table.present()}")

    def merit(way: tuple[int, ...]) -> tuple[bool, ...]:
        cells, label = table.sample[way[0]], table.labels[way[0]]
        varied = len(set(zip(*(table.sample[i] for i in way), strict=False))) > 1
        says_zone = "utc" in words(label) or bool(re.search(r":\d\d(\.\d+)? ?([Zz]|[+-]\d\d:?\d\d)$", cells[0]))
        timed = len(way) > 1 or _has_clock(cells)
        # Spreadsheets round long numbers, so text is the safer of the two.
        return varied, timed, is_time_label(label) or not label, says_zone, usual_kind(cells) == "date"

    return max(ways, key=merit)
