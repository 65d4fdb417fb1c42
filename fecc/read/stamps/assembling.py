"""Put a table's stamps together from one column or several."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fecc.errors import curable
from fecc.names import squeezed
from fecc.notes import Note, decided
from fecc.read.faults import WAY_OUT, is_many
from fecc.read.options import Options
from fecc.read.stamps.slots import interval_lengths, slot_numbers, split_intervals
from fecc.read.stamps.spellings import (
    Stamps,
    clock_of_text,
    number_style,
    read_stamps,
    runs_to_24,
    uniform_stamps,
    with_zones,
)
from fecc.read.stamps.time_columns import Way, date_in_name, is_labelled_utc, is_timed
from fecc.read.tables.numbers import read_numbers
from fecc.read.tables.roles import column_labelled, given_column
from fecc.read.tables.table import Table, as_text, distinct
from fecc.world.times import DATE, DAY, EPOCH, HOUR, INSTANT, SPAN, ZERO, past, span_text
from fecc.world.zone_names import offset_text
from fecc.world.zones import zone_in_stamp

_MOST_ZONES = 8
_HALF_DAY = re.compile(r"(?i)[ap]\.?m\.?")
_CLOCK_AND_ZONE = re.compile(
    r"(?i)(\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]m\b)?|\d+(?:[.,]\d+)?(?:e[-+]?\d+)?) *(\D.*)?"
)


def _counted_clocks(numbers: np.ndarray, top: float) -> np.ndarray:
    """Return times of day from fractions of a day, hours, digits such as 930, or counts since midnight.

    The size of the largest numbers, `top`, tells which they are. A count is of minutes, seconds or milliseconds.
    """
    hundredths = np.unique(np.round(numbers[np.isfinite(numbers)] % 1 * 100))
    if 1 < top <= 25 and len(hundredths) > 1 and hundredths[-1] + hundredths[1] - 2 * hundredths[0] == 60:
        numbers, top = np.round(numbers * 100), 2400  # 15.45 is followed by 16.00, so those are minutes
    digits = numbers * (100 if top <= 2400 else 1)
    if top <= 25:
        seconds = np.round(numbers * (86400 if top < 1 else 3600))
    elif top > 240_000:
        seconds = numbers / 1000
    elif np.mean((digits % 100 >= 60) | (digits // 100 % 100 >= 60)) > 0.1:
        seconds = numbers * (60 if top <= 1440 else 1)
    else:
        seconds = np.where(
            (digits % 100 < 60) & (digits // 100 % 100 < 60),
            digits // 10_000 * 3600 + digits // 100 % 100 * 60 + digits % 100,
            np.nan,
        )
    return np.where(seconds <= 25 * 3600, np.round(seconds * 1e6) * 1000, np.nan).astype(SPAN)


def _times_of_day(table: Table, column: int) -> Stamps:
    """Return a column of clock times, intervals or slots' numbers as stamps on the first day of 1970."""
    if numbered := slot_numbers(table, column):
        before, length = numbered
        note = Note("assumed", f"{table.name_of(column)} counts time slots of {span_text(length)} from midnight.")
        return replace(uniform_stamps(EPOCH + before * length, "", note), length=np.full(len(table), length))
    if any(re.search(r"\d ?[-–] ?\d", cell) for cell in table.sample[column][:1]):
        text = pc.replace_substring_regex(as_text(table.columns[column]), r"^(\d+)\W+(\d+)$", r"\1:00 - \2:00")
        if intervals := split_intervals(text):
            starts, ends = map(_clocks, intervals)
            return replace(starts, length=interval_lengths(starts.wall, ends.wall))
    return _clocks(table.columns[column])


def _clocks(column: pa.ChunkedArray) -> Stamps:
    """Return a column of times of day, with any zones that follow them, as stamps on the first day of 1970."""
    cells, place = distinct(column)
    found = [_CLOCK_AND_ZONE.fullmatch(unicodedata.normalize("NFKC", cell)) for cell in cells]
    texts = [match[1] if match else "" for match in found]
    zones = [match[2] if match and match[2] else "" for match in found]
    if any(":" in text for text in texts):
        clocks = np.array([clock_of_text(text, 25 * HOUR) if ":" in text else "NaT" for text in texts], SPAN)
    else:
        numbers = np.array([float(text.replace(",", ".") or "nan") for text in texts])
        clocks = _counted_clocks(numbers, float(np.quantile(np.nan_to_num(numbers)[place], 0.99)))
    return with_zones(uniform_stamps(EPOCH + clocks[place], ""), zones, place)


def _joined_text(table: Table, columns: Iterable[int], mark: str) -> pa.ChunkedArray:
    """Return the cells of several columns as one text for each row, with `mark` between them."""
    return pc.binary_join_element_wise(*(as_text(table.columns[i]) for i in columns), mark)


def _joined_parts(table: Table, way: Way, *roles: str) -> pa.ChunkedArray:
    """Return a date's parts joined by hyphens, without the ".0" that some programs add to whole numbers."""
    return pc.replace_substring_regex(_joined_text(table, (way[role] for role in roles), "-"), r"[.,]0+(-|$)", r"\1")


def _dates(table: Table, way: Way, options: Options, where: str) -> Stamps:
    """Return each row's date: from a column of dates, from the file's name, or from the date's parts."""
    if "date" in way:
        return read_stamps(table.columns[way["date"]], number_style(table.sample[way["date"]]), options, where)
    if "clock" in way:
        note = Note("assumed", "The rows have no date, so it was taken from the file's name.")
        day = pd.to_datetime(date_in_name(table) or "", errors="coerce").asm8
        return uniform_stamps(np.full(len(table), day, INSTANT), "", note)
    if "day_of_year" in way:
        return read_stamps(_joined_parts(table, way, "year", "day_of_year"), None, Options(time_format="%Y-%j"), where)
    text = _joined_parts(table, way, "year", "month", "day")
    return read_stamps(text, "compact", Options(date_order="ymd"), where)


def _minutes(table: Table, column: int) -> np.ndarray:
    """Return a column of minutes as lengths of time to add to each row's hour.

    Minutes that go up to 60, and are never 0, count within the hour that the row's hour ends.
    """
    minutes = read_numbers(table, column, Options())
    is_valid = minutes >= 0
    if (minutes == 60).mean() > 0.01 and not (minutes == 0).any():
        minutes = minutes - 60
    return np.where(is_valid & (minutes < 60), minutes * 60e9, np.nan).astype(SPAN)


def _from_parts(table: Table, way: Way, options: Options, where: str) -> Stamps:
    """Return the stamps of a table that keeps the date and the time of day apart."""
    dates = _dates(table, way, options, where)
    clocks = _times_of_day(table, next(way[role] for role in ("time", "hour", "clock") if role in way))
    day = dates.wall.astype(DATE)
    wall = day + (clocks.wall - EPOCH) + (_minutes(table, way["minute"]) if "minute" in way else ZERO)
    notes = clocks.notes if "year" in way else clocks.notes + dates.notes
    return replace(clocks, wall=wall, notes=notes, day=day, runs_to_24=runs_to_24(wall - day))


def _read(table: Table, way: Way, options: Options, where: str) -> Stamps:
    """Return the stamps as they are written in one column or several."""
    if list(way) == ["time"]:
        return read_stamps(table.columns[way["time"]], number_style(table.sample[way["time"]]), options, where)
    if "date" in way and re.search("%[HI]", options.time_format or ""):  # the format spans both columns
        return read_stamps(_joined_text(table, way.values(), " "), None, options, where)
    return _from_parts(table, way, options, where)


def _with_half_days(table: Table, way: Way, stamps: Stamps) -> Stamps:
    """Return the stamps on a clock of 24 hours, if a column of its own says AM or PM."""
    marked = (i for i, cells in enumerate(table.sample) if cells and all(map(_HALF_DAY.fullmatch, cells)))
    if (column := next(marked, None)) is None or len(set(table.sample[column])) < 2 or not is_timed(table, way):
        return stamps
    cells, place = distinct(table.columns[column])
    clock = past(stamps.wall, DAY)
    later = np.array([{"am": 0, "pm": 12}.get(squeezed(cell), "NaT") for cell in cells], "m8[h]")[place]
    return replace(stamps, wall=stamps.wall - clock + clock % (12 * HOUR) + later)


def _require_readable(table: Table, way: Way, stamps: Stamps, options: Options, where: str) -> None:
    """Raise an error if more than a few stamps that are not empty cannot be read."""
    is_bad = np.isnat(stamps.wall)
    if len(stamps.zones) > _MOST_ZONES:  # then what follows the clock is mostly no zone
        is_bad |= np.array([bool(zone) and not zone_in_stamp(zone, UTC) for zone in stamps.zones])[stamps.zone_of]
    if not (bad := np.flatnonzero(is_bad)).size:
        return
    written = pc.utf8_trim_whitespace(_joined_text(table, way.values(), " ").take(bad))
    written = written.filter(pc.not_equal(written, ""))
    if is_many(len(written), len(table) - len(bad) + len(written)) or len(bad) == len(table):
        example = written[0].as_py()[:60] if len(written) else ""
        cure = 'Set `time_format:` to their form, as in "%d/%m/%Y %H:%M".'
        if options.time_format or options.date_order:
            cure = f"They do not fit {options.time_format or options.date_order}; correct it."
        cause = f"{where}: {len(bad):,} of {len(table):,} stamps cannot be read, such as {example!r}."
        raise curable("unreadable-stamps", cause, {}, afterword=f"{cure} {WAY_OUT}")


def _offset(cell: str, per_hour: int) -> str:
    """Return a cell that holds an offset as a zone's name, and any other cell as it is."""
    is_number = re.fullmatch(r"[-+]?\d+(\.\d*)?", cell) and abs(float(cell)) < 15 * per_hour
    return offset_text(float(cell) / per_hour) if is_number else cell


def zone_column(table: Table, options: Options) -> int | None:
    """Return the column that gives each row's zone, by the key `columns` or by its label, or None."""
    if "zone" in options.columns:
        return given_column(table, options.columns["zone"], "columns: zone")
    return column_labelled(table, "utcoffsetseconds", "tz", "tzcd", "timezone", "utcoffset")


def _with_zone_column(table: Table, stamps: Stamps, options: Options) -> Stamps:
    """Return the stamps with the zones from the table's column of zones, if it has one."""
    if (column := zone_column(table, options)) is None:
        return stamps
    cells, place = distinct(table.columns[column])
    per_hour = 3600 if "seconds" in table.labels[column].lower() else 1
    note = decided("columns: zone", table.name_of(column), f"Each stamp's zone comes from {table.name_of(column)}.")
    return with_zones(replace(stamps, notes=(*stamps.notes, note)), [_offset(cell, per_hour) for cell in cells], place)


def table_stamps(table: Table, way: Way, options: Options) -> Stamps:
    """Return the stamps in the columns of `way`, with their zones and with notes on how they were read."""
    names = [table.name_of(i) for i in way.values()]
    where = f"{table.source}, {names[0]}"
    stamps = _with_half_days(table, way, _read(table, way, options, where))
    _require_readable(table, way, stamps, options, where)
    roles = ", ".join(f"{name} ({role})" for role, name in zip(way, names, strict=True)) if len(way) > 1 else names[0]
    stamps = replace(
        stamps,
        notes=(
            decided(
                "columns: time",
                ", ".join(names),
                f"The stamps come from the column{'s' if len(way) > 1 else ''} {roles}.",
            ),
            *stamps.notes,
        ),
    )
    if options.ignore_offsets:
        note = decided("ignore_offsets", "true", "Any offset of the stamps was dropped, as `ignore_offsets:` says.")
        return replace(stamps, zones=[""], zone_of=np.zeros_like(stamps.zone_of), notes=(*stamps.notes, note))
    # A label that says UTC beats a column of zones, which may describe the place and not the stamps.
    labelled = is_labelled_utc(table, way) and "zone" not in options.columns
    if any(stamps.zones) or options.stamp_timezone or labelled:
        return stamps
    return _with_zone_column(table, stamps, options)
