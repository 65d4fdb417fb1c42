"""Find the columns that tell the time."""

import os
import re
from bisect import bisect, bisect_left
from functools import partial
from itertools import pairwise

import numpy as np

from fecc.errors import listing
from fecc.names import is_time_label, squeezed, words
from fecc.read.faults import WAY_OUT, Absent, Undated
from fecc.read.options import TIME_ROLES, Options
from fecc.read.stamps.slots import is_slot_label, slot_numbers
from fecc.read.stamps.spellings import number_style
from fecc.read.tables.cell_kinds import LOOSE_CLOCK, usual_kind
from fecc.read.tables.numbers import numbers_among
from fecc.read.tables.roles import column_labelled, given_column
from fecc.read.tables.table import Table

Way = dict[str, int]  # the columns that make up a stamp, by role
_STAMP_HINT = re.compile(r"(?i)start|begin|yyyymmdd")
_CLOCK_LABELS = (
    "time",
    "hour",
    "hr",
    "hh",
    "hrmn",
    "hhmm",
    "hourending",
    "hourend",
    "he",
    "timeutc",
    "hourutc",
    "hora",
    "stunde",
    "heure",
    "minute",
)
_MINUTE_LABELS = ("minute", "min", "mn", "mi")
_PART_LABELS = {
    "year": ("year", "yr", "yyyy"),
    "month": ("month", "mo", "mm"),
    "day": ("day", "dy", "dd"),
    "day_of_year": ("doy", "dayofyear", "yday", "jday", "julianday"),
    "hour": ("hour", "hr", "hh", "hourending", "he", "hhmm", "time", "period"),
}
_PART_RANGES = {"year": (1800, 2199), "month": (1, 12), "day": (1, 31), "hour": (0, 25)}


def _within(cells: list[str], low: int, high: int) -> bool:
    """Tell whether nearly all cells are whole numbers from `low` to `high`."""
    numbers = (int(found[1]) for cell in cells if (found := re.fullmatch(r"(\d{1,4})([.,]0+)?", cell)))
    return sum(low <= number <= high for number in numbers) > 0.9 * len(cells)


def _is_ordered(cells: list[str]) -> bool:
    """Tell whether the numbers among the cells nearly always rise, or nearly always fall."""
    steps = np.sign(np.diff(numbers_among(cells)))
    return bool(len(steps) and abs(steps.mean()) > 0.8)


def _is_dated(table: Table, column: int) -> bool:
    """Tell whether a column holds dates, as text or as numbers."""
    cells, label = table.sample[column], table.labels[column]
    if usual_kind(cells) == "date":
        return True
    if label:
        names_time = is_time_label(table.short_name(column)) or is_time_label(label) or _STAMP_HINT.search(label)
        return bool(names_time and number_style(cells))
    return number_style(cells) in ("compact", "epoch") and (column < 2 or _is_ordered(cells))


def _has_clock(cells: list[str]) -> bool:
    """Tell whether stamps hold a time of day, and are not bare dates."""
    if (style := number_style(cells)) == "serial":
        return any(re.search(r"[.,]\d*[1-9]", cell) for cell in cells)
    if style:
        return style == "epoch" or len(cells[0]) > 8
    cells = [re.sub(*LOOSE_CLOCK, cell) for cell in cells]
    return any(
        re.search(r"\d[Tt _]+(?!0?0:00(:|:00)?(\.0+)?$)\d\d?:\d\d|^\d{8}(\D+\d{4}|\d\d:)", cell) for cell in cells
    )


def _counts_hours(table: Table, column: int) -> bool:
    """Tell whether a column's values step through the day, as hours or as digits such as 0930."""
    if column >= len(table.labels):
        return False
    cells = table.sample[column]
    if cells and all(re.fullmatch(r"[0-2]?\d[0-5]\d([0-5]\d)?", cell) for cell in cells):
        return True
    steps = np.diff(numbers_among(table.first_cells(column)))
    return bool(_within(cells, 0, 25) and steps.any() and np.mean(steps == np.median(steps)) > 0.6)


def _counts_slots(table: Table, column: int) -> bool:
    """Tell whether a column numbers the slots of a day, as its label says or its first values show."""
    if not _within(table.sample[column], 0, 300):
        return False
    steps = np.diff(numbers_among(table.first_cells(column)))
    counts_up = np.count_nonzero(np.abs(steps) == 1) > max(10, 0.9 * np.count_nonzero(steps))
    return bool(counts_up or is_slot_label(table.labels[column])) and slot_numbers(table, column) is not None


def _clock_column(table: Table, dated: int) -> int | None:
    """Return the column with the time of day that goes with a column of bare dates, or None."""
    clocks = [i for i, cells in enumerate(table.sample) if usual_kind(cells) == "clock"]
    qualifiers = set(words(table.labels[dated])) - {"date"}
    if qualifiers and (alike := [i for i in clocks if set(words(table.labels[i])) - {"time"} == qualifiers]):
        return min(alike, key=lambda i: abs(i - dated - 0.5))  # as Time GMT goes with Date GMT
    if dated + 1 in clocks:
        return dated + 1
    named = column_labelled(table, *_CLOCK_LABELS)
    if named is not None and named != dated and not _is_dated(table, named):
        return named
    if clocks:
        return clocks[0]
    if slots := [i for i in range(len(table.labels)) if _counts_slots(table, i)]:
        return slots[0]
    follows = _counts_hours(table, dated + 1) and (not any(table.labels) or is_time_label(table.labels[dated + 1]))
    return dated + 1 if follows else None


def _with_clock(table: Table, dated: int) -> Way:
    """Return the way to tell the time from a column of dates, with a column of times of day if it needs one."""
    if _has_clock(table.sample[dated]) or (clock := _clock_column(table, dated)) is None:
        return {"time": dated}
    return _with_minute(table, {"date": dated, "time": clock})


def _with_minute(table: Table, way: Way) -> Way:
    """Return the way with a column of minutes added, if its clock holds whole hours and the table has one.

    Minutes are told by their label; or, just after the hour, by being all alike or by parting rows of the same hour.
    """
    hour = way.get("hour", way.get("time", -1))
    if "minute" in way or not _within(table.sample[hour], 0, 25):
        return way
    if (minute := column_labelled(table, *_MINUTE_LABELS)) is None and "year" in way and hour + 1 < len(table.labels):
        hours, cells = table.first_cells(hour), table.sample[hour + 1]
        name = words(table.labels[hour + 1])[:1]
        parts_rows = sum(a == b for a, b in pairwise(hours)) > len(hours) / 3
        if name in (("mm",), ("mi",)) or (not name and (parts_rows or len(set(cells)) == 1)):
            minute = hour + 1
    if minute is None or minute in way.values() or not _within(table.sample[minute], 0, 60):
        return way
    return way | {"minute": minute}


def _parts_by_label(table: Table) -> Way:
    """Return the columns whose labels name a part of a stamp, such as the year or the hour."""
    return {role: i for role, labels in _PART_LABELS.items() if (i := column_labelled(table, *labels)) is not None}


def _parts_by_value(table: Table) -> Way:
    """Return four adjacent columns that hold a year, a month, a day and an hour, whatever their labels."""
    for year in range(min(len(table.labels) - 3, 12)):
        if all(_within(table.sample[year + i], *span) for i, span in enumerate(_PART_RANGES.values())):
            return dict(zip(_PART_RANGES, range(year, year + 4), strict=True))
    return {}


def _whole_parts(way: Way) -> Way:
    """Return the parts that make up a stamp, in order; or none, unless they tell a day and its hour."""
    roles = ("year", "month", "day") if {"month", "day"} <= set(way) else ("year", "day_of_year")
    if not {*roles, "hour"} <= set(way):
        return {}
    return {role: way[role] for role in (*roles, "hour", "minute") if role in way}


def date_in_name(table: Table) -> str | None:
    """Return the date in the name of a table's file or sheet, as 2024-01-31, or None."""
    found = re.search(
        r"(?<!\d)((?:19|20)\d\d)([-_.]?)([01]\d)\2([0-3]\d)(?!\d)", os.path.basename(table.title or table.source)
    )
    return f"{found[1]}-{found[3]}-{found[4]}" if found else None


def _clock_alone(table: Table, column: int | None) -> list[Way]:
    """Return the way to tell the time in a file of one day, whose name has the date and whose rows have the clock.

    The list is empty if the file is not such a one. Only `column` is tried, if it is given.
    """
    columns = range(len(table.labels)) if column is None else [column]
    clocks = [i for i in columns if usual_kind(table.sample[i]) == "clock"]
    counts = [
        i for i in columns[:1] if _is_ordered(table.sample[i]) and max(numbers_among(table.sample[i])) <= 86_400_000
    ]
    if clocks and not date_in_name(table):
        raise Absent(
            f"{table.source}: {table.name_of(clocks[0])} holds times of day, but the rows need a date. Add a column "
            f"of dates, or put the date in the file's name, as in 2024-01-31.csv. {table.present()}"
        )
    if not date_in_name(table):
        return []
    return [{"clock": i} for i in (clocks or counts)[:1]]


def _may_be_values(table: Table, way: Way) -> bool:
    """Tell whether numbers have only the size of a spreadsheet's dates and not their order, as a load in MW may."""
    cells = table.sample[next(iter(way.values()))]
    return number_style(cells) == "serial" and not _is_ordered(cells)


def _found_ways(table: Table, options: Options) -> list[Way]:
    """Return the ways to tell the time that the table's labels and cells show."""
    ways = [_with_clock(table, i) for i in range(len(table.labels)) if _is_dated(table, i)]
    parts = _whole_parts(_parts_by_label(table))
    if not parts and not ways:
        parts = _parts_by_value(table)
    if parts:
        ways.append(_with_minute(table, parts))
    sure = [way for way in ways if not _may_be_values(table, way)]
    if any(is_timed(table, way) for way in sure):
        return sure
    if options.time_format and not ways:
        ways = [{"time": next((i for i, label in enumerate(table.labels) if is_time_label(label)), 0)}]
    return ways or _clock_alone(table, None)


def _given_parts(table: Table, given: Way) -> Way:
    """Return the parts of a stamp that the user named, completed by the columns' labels."""
    given = {"hour" if role == "time" else role: column for role, column in given.items()}
    known = {
        role: i
        for role, i in _parts_by_label(table).items()
        if "day_of_year" not in given or role not in ("month", "day")
    }
    if not (way := _whole_parts(known | given)):
        raise Absent(
            f"{table.source}: a stamp in parts needs `year`, `month` and `day` (or `year` and `day_of_year`), and "
            f"`hour`. `columns:` has only {listing(given)}. {table.present()}"
        )
    return _with_minute(table, way)


def _given_ways(table: Table, options: Options, given: Way) -> list[Way]:
    """Return the ways to tell the time that use the columns which the user named."""
    if not {"year", "month", "day", "day_of_year"}.isdisjoint(given):
        return [_given_parts(table, given)]
    clock = given.get("hour", given.get("time"))
    rest = {"minute": given["minute"]} if "minute" in given else {}
    dated = given.get("date", given.get("time") if "hour" in given else None)
    if dated is not None and clock is not None:
        return [_with_minute(table, {"date": dated, "time": clock} | rest)]
    column = next(i for i in (dated, clock, given.get("minute")) if i is not None)
    cells = table.sample[column]
    if options.time_format and clock is not None:
        return [{"time": column}]
    if "hour" not in given and (usual_kind(cells) == "date" or number_style(cells) in ("compact", "epoch")):
        return [_with_clock(table, column)]
    if column in (parts := _parts_by_value(table) or _whole_parts(_parts_by_label(table))).values():
        return [_with_minute(table, parts | rest)]
    dates = [i for i in range(len(table.labels)) if i != column and _is_dated(table, i)]
    if dates and clock is not None:
        return [_with_minute(table, {"date": i, "time": column} | rest) for i in dates]
    return _clock_alone(table, column) or [_with_clock(table, column)]


def is_labelled_utc(table: Table, way: Way) -> bool:
    """Tell whether the label of any of the stamps' columns says UTC or GMT."""
    return any(re.search(r"(?i:utc)|GMT|(?<![a-z])[Gg]mt", table.labels[i]) for i in way.values())


def is_timed(table: Table, way: Way) -> bool:
    """Tell whether the stamps have a time of day."""
    return list(way) != ["time"] or _has_clock(table.sample[way["time"]] or [""])


def merit(table: Table, way: Way) -> tuple[bool, ...]:
    """Return a score for a way to tell the time. Among several ways, the one with the highest score is taken."""
    first = next(iter(way.values()))
    cells, label = table.sample[first] or [""], table.labels[first]
    varied = len(set(zip(*(table.sample[i] for i in way.values()), strict=False))) > 1
    says_zone = is_labelled_utc(table, way) or bool(re.search(r":\d\d(\.\d+)? ?([Zz]|[+-]\d\d:?\d\d)$", cells[0]))
    is_named = is_time_label(label) or not label or (says_zone and bool(_STAMP_HINT.search(label)))
    timed = len(way) > 1 or _has_clock(cells)
    # A row's id may pass for seconds since 1970, but not for milliseconds.
    beyond_ids = not label and len(cells[0]) > 12
    # Spreadsheets round long numbers, so text is the safer of the two.
    return varied, timed, is_named, says_zone, usual_kind(cells) == "date", beyond_ids


def time_ways(table: Table, options: Options, name: str = "") -> list[Way]:
    """Return each way in which the table tells the time, from left to right. Finding none is an error."""
    given = {
        role: given_column(table, choice, f"columns: {role}", name)
        for role, choice in options.columns.items()
        if role in TIME_ROLES
    }
    ways = _given_ways(table, options, given) if given else _found_ways(table, options)
    if ways:
        if options.stamp_timezone not in (None, "UTC", "GMT"):  # the key speaks of the local stamps, if there are any
            return [way for way in ways if is_timed(table, way) and not is_labelled_utc(table, way)] or ways
        return ways
    raise Undated(
        f"{table.source}: no column holds stamps. Set `columns: {{time: ...}}`, with `time_format:` if they are "
        f"unusual; or name the parts, as in `columns: {{year: 1, month: 2, day: 3, hour: 4}}`. {table.present()} "
        f"Their first cells are {listing((repr(cells[0][:40]) for cells in table.sample if cells), 6)}. {WAY_OUT}"
    )


def _first(way: Way) -> int:
    """Return the leftmost of the columns that make up a stamp."""
    return min(way.values())


def way_beside(table: Table, column: int, ways: list[Way], numbers: list[int], by_label: bool) -> Way | None:
    """Return the columns that tell the time in a column's section, or None if the table is a single section.

    A second column of stamps may also be a bar's end, or the time of a forecast. So it begins a section only if
    its label repeats the first one's, or if the columns are named after their series.
    """
    if len(ways) < 2 or not numbers:
        return None
    labels = {re.sub(r"\d+", "", squeezed(table.short_name(_first(way)))) for way in ways}
    if not (by_label or (len(labels) == 1 and any(table.labels))):
        return None
    ways = sorted(ways, key=_first)
    # A section is known by how many columns of numbers precede its stamps, so adjacent stamps are of one section.
    sections = [bisect(numbers, _first(way)) for way in ways]
    position = bisect_left(numbers, column)
    stamps_follow_values = numbers[0] < _first(ways[0]) and numbers[-1] < _first(ways[-1])
    if stamps_follow_values:
        chosen = min((section for section in sections if section > position), default=None)
    elif sections[-1] == len(numbers) and len(set(sections)) == 2:  # the later stamps end the table, as an epoch may
        return None
    else:
        chosen = max((section for section in sections if section <= position), default=None)
    in_section = [way for way, section in zip(ways, sections, strict=True) if section == chosen]
    return max(in_section, key=partial(merit, table), default=None)
