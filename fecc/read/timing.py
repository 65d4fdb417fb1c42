"""Find the columns that tell the time, and turn their stamps into instants."""

import re
from datetime import tzinfo

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fecc.errors import FeccError
from fecc.read.cells import usual_kind
from fecc.read.names import is_time_label, words
from fecc.read.notes import Absent, Note, count_dropped, is_many
from fecc.read.numbers import read_numbers
from fecc.read.options import Options
from fecc.read.roles import given_column, labelled
from fecc.read.stamps import Stamps, number_style, read_stamps
from fecc.read.table import Table, as_text, distinct
from fecc.read.zones import DAY, MINUTE, NO_TIME, find_zone, to_utc, zone_in_stamp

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
    named = labelled(table, *_HOUR_LABELS)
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
    parts = [labelled(table, *labels) for labels in _PART_LABELS]
    if None not in parts and not given:
        ways.append(tuple(i for i in (*parts, labelled(table, "minute", "min", "mn", "mi")) if i is not None))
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


def _clock_text(table: Table, column: int) -> pa.ChunkedArray:
    """Times of day as H:MM:SS, also from 9, 930, 93000 or a fraction of a day."""
    if usual_kind(table.sample[column]) != "number":
        return as_text(table.columns[column])
    cells, place = distinct(table.columns[column])
    numbers = [float(c.replace(",", ".")) if re.fullmatch(r"\d+([.,]\d+)?", c) else -1.0 for c in cells]
    top = float(np.quantile(np.take(numbers, place), 0.99))

    def clock(number: float) -> str:
        if top <= 24:
            seconds = round(number * (86400 if top < 1 else 3600))
            return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
        digits = f"{number * (100 if top <= 2400 else 1):06.0f}"
        return f"{digits[:-4]}:{digits[-4:-2]}:{digits[-2:]}"

    return pa.chunked_array([pa.array([clock(n) if n >= 0 else "" for n in numbers]).take(place)])


def _joined(table: Table, way: tuple[int, ...], options: Options, where: str) -> Stamps:
    """Stamps from a date and a time of day that stand in separate columns."""
    if len(way) == 2:
        dates = read_stamps(table.columns[way[0]], number_style(table.sample[way[0]]), options.date_order, where)
    else:
        text = pc.binary_join_element_wise(*(as_text(table.columns[i]) for i in way[:3]), "-")
        dates = read_stamps(text, "compact", "ymd", where)
    clock_text = _clock_text(table, way[1 if len(way) == 2 else 3])
    clocks = read_stamps(pc.binary_join_element_wise("1970-01-01", clock_text, " "), None, None, where)
    readable = (dates.wall != NO_TIME) & (clocks.wall != NO_TIME) & pc.not_equal(clock_text, "").to_numpy()
    wall = dates.wall // DAY * DAY + clocks.wall
    minute = way[4] if len(way) == 5 else labelled(table, "minute", "min") if len(way) == 2 else None
    if minute is not None and minute not in way[:2] and not (wall[readable] % (60 * MINUTE)).any():
        minutes = read_numbers(table, minute, None)
        readable &= (minutes >= 0) & (minutes < 60)
        wall += np.nan_to_num(minutes).astype(np.int64) * MINUTE
    return Stamps(np.where(readable, wall, NO_TIME), clocks.zones, clocks.zone_of)


def _offset_text(seconds: str) -> str:
    minutes = round(float(seconds) / 60) if re.fullmatch(r"-?\d+(\.0*)?", seconds) else None
    return seconds if minutes is None else f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60}:{abs(minutes) % 60:02}"


def _stated_zones(table: Table, way: tuple[int, ...]) -> tuple[list[str], np.ndarray] | None:
    """What the table says elsewhere about the zone of its bare stamps. An offset beats a zone's name."""
    everywhere = np.zeros(len(table), np.int8)
    if (column := labelled(table, "utcoffsetseconds")) is not None:
        offsets, place = distinct(table.columns[column])
        return list(map(_offset_text, offsets)), place
    if "utcoffsetseconds" in table.facts:
        return [_offset_text(table.facts["utcoffsetseconds"])], everywhere
    label = " ".join(table.labels[i] for i in way)
    if stated := re.search(r"(?i)(?<![a-z])(utc|gmt)(?![a-z]) ?([+-]\d\d?(:?\d\d)?)?", label.replace("eUTC", " UTC")):
        return [stated[0]], everywhere
    if (column := labelled(table, "tz", "tzcd", "timezone")) is not None:
        return distinct(table.columns[column])
    named = table.facts.get("timezone", "")
    return ([named], everywhere) if named and find_zone(named) else None


def table_stamps(table: Table, way: tuple[int, ...], options: Options) -> Stamps:
    where = f"{table.source}, {table.name_of(way[0])}"
    if len(way) == 1:
        stamps = read_stamps(table.columns[way[0]], number_style(table.sample[way[0]]), options.date_order, where)
    else:
        stamps = _joined(table, way, options, where)
    if (bad := np.flatnonzero(stamps.wall == NO_TIME)).size:
        shown = [as_text(table.columns[i].take(bad)) for i in way]
        written = pc.utf8_trim_whitespace(pc.binary_join_element_wise(*shown, " "))
        written = written.filter(pc.not_equal(written, ""))
        if is_many(len(written), len(table) - len(bad) + len(written)) or len(bad) == len(table):
            example = written[0].as_py()[:40] if len(written) else ""
            raise FeccError(
                f"{where}: {len(bad):,} of {len(table):,} stamps cannot be read, such as {example!r}. "
                "Check `columns: {time: ...}` and `date_order:`."
            )
    if not any(stamps.zones) and (stated := _stated_zones(table, way)):
        return Stamps(stamps.wall, *stated)
    return stamps


def instants(stamps: Stamps, bare: tzinfo, given: bool, source: str, notes: list[Note]) -> tuple[np.ndarray, bool]:
    """UTC nanoseconds (NO_TIME for a dropped row), and whether any stamp was bare.

    `bare` is the zone of stamps that name none, and `given` says that the user chose it.
    """
    utc, any_bare = np.full(len(stamps.wall), NO_TIME), False
    readable = stamps.wall != NO_TIME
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
            moment = stamps.wall[rows][skipped][0].astype("M8[ns]").astype("M8[m]")
            raise FeccError(
                f"{source} has a row at {moment}, a time that the clocks of {bare} skipped, so its stamps are "
                "in another zone. Set `timezone:`, such as UTC or UTC-6."
            )
        count_dropped(notes, "rows in an hour that a clock change skips or repeats", (utc[rows] == NO_TIME).sum())
    return utc, any_bare
