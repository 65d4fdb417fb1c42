"""Read a column of stamps, in text or in numbers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fecc.errors import BadKey, UnreadableStamps
from fecc.notes import Note, decided
from fecc.read.options import EPOCH_FORMATS, Options
from fecc.read.stamps.day_order import read_dates
from fecc.read.stamps.slots import interval_lengths, split_intervals
from fecc.read.tables.cell_kinds import LOOSE_CLOCK
from fecc.read.tables.table import as_text, distinct
from fecc.world.times import DAY, HOUR, INSTANT, MINUTE, NO_TIME, SECOND, SPAN, ZERO, Span, is_possible

_COMPACT = r"^((?:19|20)\d\d[01]\d[0-3]\d)(?:[Tt_:-]| +)?(\d\d):?(\d\d)?:?(\d\d)?(?:\.?(\d+))?( ?[A-Za-z+-].*)?$"
_PARTS = r"^(?P<date>.*?)(?:[Tt ,_]+(?P<clock>\d\d?:\d\d(?::\d\d(?:[.,]\d+)?|:)?(?: ?[AaPp][Mm]\b)?) *(?P<zone>.*))?$"
# A pair of abbreviations names a clock that changes, where one alone is a fixed offset.
_CHANGING_CLOCKS = {
    "WET/WEST": "Europe/Lisbon",
    "GMT/BST": "Europe/London",
    "CET/CEST": "Europe/Brussels",
    "EET/EEST": "Europe/Athens",
}
_NUMBER = re.compile(r"\d+([.,]\d+)?([eE]\+?\d+)?")
_YEAR, _LATEST_EPOCH = 3.15576e16, 7e18  # in nanoseconds
_SAMPLE = 100
_SERIAL_ZERO = np.datetime64("1899-12-30", "ns")


@dataclass(frozen=True)
class Stamps:
    """The stamps of a table's rows as they are written: a time on some clock, and perhaps that clock's zone."""

    wall: np.ndarray  # the time on the row's own clock; NaT where unreadable
    zones: list[str]  # what the rows say of their zone; "" for nothing
    zone_of: np.ndarray  # each row's place in `zones`
    notes: tuple[Note, ...] = ()  # how they were read
    day: np.ndarray | None = None  # each row's date, where a column of its own counts the hours
    length: np.ndarray | None = None  # how long each row's slot lasts, if the stamps say so; `wall` is then its start
    runs_to_24: bool = False  # the days have an hour 24 and no hour 0
    offsets: tuple[str, ...] = ()  # of a sample of the rows, if `wall` has been turned from them to UTC

    def take(self, rows: np.ndarray | slice) -> "Stamps":
        """Return the stamps of these rows."""
        day, length = (None if each is None else each[rows] for each in (self.day, self.length))
        return replace(self, wall=self.wall[rows], zone_of=self.zone_of[rows], day=day, length=length)

    def zones_as_written(self) -> Sequence[str]:
        """Return what a sample of the readable rows says of its zone."""
        places = self.zone_of[~np.isnat(self.wall)]
        return self.offsets or [self.zones[place] for place in places[:: len(places) // _SAMPLE + 1]]

    @property
    def bare(self) -> bool:
        """Tell whether any stamp names no zone."""
        if "" not in self.zones:
            return False
        if len(self.zones) == 1:
            return True
        without_zone = self.wall[self.zone_of == self.zones.index("")]
        return not np.isnat(without_zone).all()


_EPOCH_WORDS = dict(zip(EPOCH_FORMATS, ("seconds", "milliseconds", "microseconds", "nanoseconds"), strict=True))


def uniform_stamps(wall: np.ndarray, zone: str, *notes: Note) -> Stamps:
    """Return stamps that all have the same zone, which is "" if they name none."""
    return Stamps(wall, [zone], np.broadcast_to(np.int8(0), len(wall)), notes)


def _typed(cells: pa.ChunkedArray, as_written: bool = False) -> Stamps:
    """Return the stamps in a column of Arrow's dates or timestamps. `as_written` drops any zone and keeps the clock."""
    zone = getattr(cells.type, "tz", None)
    if getattr(cells.type, "unit", "") != "ns":  # only these can hold a stand-in such as 9999-12-31
        seconds = cells.cast(pa.timestamp("s", zone), safe=False).to_numpy()
        cells = pc.if_else(is_possible(seconds), cells, None)
    if as_written and zone:
        return uniform_stamps(pd.DatetimeIndex(cells.to_pandas()).tz_localize(None).to_numpy(INSTANT), "")
    wall = cells.cast(pa.timestamp("ns", zone)).to_numpy()
    return uniform_stamps(wall, "UTC" if zone else "")


def _offsets_in(cells: pa.ChunkedArray) -> tuple[str, ...]:
    """Return the offsets at the end of a sample of stamps in text."""
    sample = as_text(cells.take(np.linspace(0, len(cells) - 1, _SAMPLE).astype(np.int64))).to_pylist()
    return tuple(found[0] for cell in sample if (found := re.search(r"(Z|[+-]\d\d(:?\d\d)?)$", cell)))


def number_style(cells: list[str]) -> str | None:
    """Return how numbers spell a stamp: "compact" (20240131), "epoch", "serial" (a spreadsheet's days) or None."""
    numbers = sorted(float(cell.replace(",", ".")) for cell in filter(_NUMBER.fullmatch, cells))
    if len(numbers) <= len(cells) / 2:
        return None
    compact = r"(19[4-9]|20[0-6])\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(([01]\d|2[0-4])([0-5]\d([0-5]\d(\d{3})?)?)?)?"
    if sum(bool(re.fullmatch(compact, cell)) for cell in cells) > 0.9 * len(numbers):
        return "compact"
    middle = numbers[len(numbers) // 2]
    if middle > 1e8:
        return "epoch"
    return "serial" if 10_000 < middle < 80_000 else None


def _as_numbers(text: pa.ChunkedArray) -> np.ndarray:
    """Return the cells as integers if all are such, or else as floats, with NaN for a rounded or unreadable one."""
    try:
        return text.cast(pa.int64()).to_numpy()
    except pa.ArrowInvalid:
        text = pc.replace_substring(text, ",", ".")
        # A spreadsheet's 1.64E+12 has lost the time of day.
        exact = pc.match_substring_regex(text, r"^-?\d+(\.\d+)?$|^\d\.\d{8,}[eE]\+?\d+$")
        return pc.if_else(exact, text, "nan").cast(pa.float64()).to_numpy()


def _serials(numbers: np.ndarray) -> Stamps:
    """Return the stamps for numbers that count days as spreadsheets do."""
    seconds = np.where((numbers > 1) & (numbers < 100_000), numbers * 86400.0, np.nan)
    unit = 60 if not (np.abs((seconds + 30) % 60 - 30) > 5).any() else 1  # few decimals blur the minute
    wall = _SERIAL_ZERO + np.nan_to_num(np.round(seconds / unit)).astype(np.int64) * unit * SECOND
    return uniform_stamps(
        np.where(np.isnan(seconds), NO_TIME, wall),
        "",
        decided("time_format", "serial", "The stamps are numbers, and were read as a spreadsheet's dates."),
    )


def _epoch_format(numbers: np.ndarray, middle: float, where: str) -> str:
    """Return the format, such as epoch_ms, in which counts since 1970 give a date.

    Numbers that give no likely date, or that may as well spell one, are an error.
    """
    name = next((name for name, unit in EPOCH_FORMATS.items() if middle * unit < _LATEST_EPOCH), "epoch_ns")
    year = 1970 + middle * EPOCH_FORMATS[name] / _YEAR
    some = [f"{number:010.0f}" for number in numbers[:: len(numbers) // 60 + 1]]
    short = r"\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])([01]\d|2[0-3])([0-5]\d){1,2}"
    spelled = len(set(some)) > 20 and all(re.fullmatch(short, text) for text in some)
    if spelled or year > date.today().year + 3 or (year < 1980 and name != "epoch_s"):
        form = "%y%m%d%H%M%S" if len(some[0]) > 10 else "%y%m%d%H%M"
        raise UnreadableStamps(
            f"{where}: stamps such as {some[0]} may be no count since 1970, which would put them in {year:.0f}. "
            f'Set `time_format:`, such as "{form}" or {name}; or name another column in `columns: {{time: ...}}`.'
        )
    return name


def _epoch_units(numbers: np.ndarray, usual: int, may_change: bool) -> np.ndarray:
    """Return each row's unit in nanoseconds: the usual one, or another if only that gives a likely date.

    A count in a coarser unit looks like one of January 1970. If no unit explains such a row, it gets 0, unless the
    record does run through that year.
    """
    scaled = numbers * float(usual)
    units = np.full(len(numbers), usual)
    is_stray = scaled >= _LATEST_EPOCH
    if (is_early := (scaled > 0) & (scaled < _YEAR / 12)).any():
        runs_through = np.count_nonzero((np.abs(scaled) < _YEAR) & ~is_early & (scaled != 0)) > 3
        if not runs_through and (scaled > 10 * _YEAR).any():
            is_stray |= is_early
    units[is_stray] = 0
    if may_change and is_stray.any():
        for unit in EPOCH_FORMATS.values():
            year = 1970 + numbers * (unit / _YEAR)
            units[is_stray & (year >= 1980) & (year <= date.today().year + 3)] = unit
    return units


def _epochs(numbers: np.ndarray, form: str | None, where: str) -> Stamps:
    """Return the stamps for counts since 1970. Unless the user gave the `form`, the unit may change between rows."""
    middle = float(np.nanquantile(numbers, 0.5, method="lower")) if np.isfinite(numbers).any() else 1e9
    name = form or _epoch_format(numbers, middle, where)
    units = _epoch_units(numbers, EPOCH_FORMATS[name], may_change=not form)
    scaled = numbers * units.astype(float)
    is_near = np.abs(scaled - middle * EPOCH_FORMATS[name]) < 60 * _YEAR
    valid = is_near & (np.abs(scaled) < _LATEST_EPOCH) & (scaled != 0)
    used = [each for each, unit in EPOCH_FORMATS.items() if each == name or (units == unit).any()]
    counted = " or ".join(_EPOCH_WORDS[each] for each in used)
    note = decided(
        "time_format",
        ", ".join(used),
        f"The stamps are numbers, and were read as {counted} since the start of 1970 in UTC (Unix time).",
    )
    numbers = np.where(valid, numbers, 0)
    if numbers.dtype.kind == "f":  # a float holds an epoch to the microsecond, and no better
        nanoseconds = np.round(numbers * (units / 1000)).astype(np.int64) * 1000
    else:
        nanoseconds = numbers * units
    return uniform_stamps(np.where(valid, nanoseconds.view(INSTANT), NO_TIME), "UTC", note)


def clock_of_text(text: str, latest: Span = DAY) -> Span:
    """Return the time since midnight for a text such as "9:30 pm", or NaT if it is impossible or after `latest`."""
    if not text:
        return ZERO  # spreadsheets write midnight as the bare date
    hour, minute, *rest = re.findall(r"[\d.]+", text.replace(",", "."))
    hours = int(hour)
    seconds = float(rest[0]) if rest else 0.0
    if text[-1] in "Mm":
        if hours > 12:
            return np.timedelta64("NaT", "ns")
        hours %= 12
        if text[-2] in "Pp":
            hours += 12
    clock = hours * HOUR + int(minute) * MINUTE + np.timedelta64(round(seconds * 1e9), "ns")
    return clock if clock <= latest and int(minute) < 60 and seconds < 61 else np.timedelta64("NaT", "ns")


def runs_to_24(clocks: np.ndarray) -> bool:
    """Tell whether times of day write midnight as 24, and hardly ever as 0."""
    return bool(np.count_nonzero(clocks == DAY) > 10 * np.count_nonzero(clocks == ZERO))


def _spelled(text: pa.ChunkedArray, date_order: str | None, where: str) -> tuple[Stamps, str | None]:
    """Return the stamps in texts that hold a date in any usual spelling, and the order of day and month."""
    if not pc.all(pc.string_is_ascii(text)).as_py():
        text = pc.utf8_normalize(text, "NFKC")
    if pc.any(pc.match_substring_regex(text, r"^\d{8}")).as_py():
        text = pc.replace_substring_regex(text, _COMPACT, r"\1 \2:\3:\4.\5\6")
        text = pc.replace_substring_regex(pc.replace_substring(text, "::.", ":00"), r"(:\d\d):?\.(\D|$)", r"\1\2")
    if any(re.match(LOOSE_CLOCK[0], cell) and not re.search(r"\d:\d", cell) for cell in text[:50].to_pylist()):
        text = pc.replace_substring_regex(text, *LOOSE_CLOCK)
    parts = pc.extract_regex(text, _PARTS)
    dates, date_of = distinct(pc.struct_field(parts, "date"))
    clocks, clock_of = distinct(pc.struct_field(parts, "clock"))
    zones, zone_of = distinct(pc.struct_field(parts, "zone"))
    day, order = read_dates(dates, date_order, where)
    spans = np.array(list(map(clock_of_text, clocks)), SPAN)[clock_of]
    wall = day.astype(INSTANT)[date_of] + spans
    notes = (decided("date_order", order, f"Dates are in the order {order}."),) if order else ()
    return with_zones(
        Stamps(wall, [], zone_of, notes, runs_to_24=runs_to_24(spans)), zones, zone_of
    ), order or date_order


def _spelled_or_intervals(text: pa.ChunkedArray, date_order: str | None, where: str) -> Stamps:
    """Return the stamps in texts. For intervals, return their starts, with their lengths."""
    if (intervals := split_intervals(text)) is None:
        return _spelled(text, date_order, where)[0]
    starts, ends = intervals
    stamps, order = _spelled(starts, date_order, where)
    ends = pc.replace_substring_regex(ends, r"^(\d\d?:)", r"1970-01-01 \1")
    return replace(stamps, length=interval_lengths(stamps.wall, _spelled(ends, order, where)[0].wall))


def with_zones(stamps: Stamps, zones: list[str], zone_of: np.ndarray) -> Stamps:
    """Return the stamps with each row's zone, which is `zones` at the row's place in `zone_of`.

    A mark such as DST names no zone: the order of the rows tells the repeated hour.
    """
    zones = [_CHANGING_CLOCKS.get(bare, bare) for bare in (zone.strip("()") for zone in zones)]
    names, place = np.unique(["" if zone.upper() in ("DST", "*") else zone for zone in zones], return_inverse=True)
    return replace(stamps, zones=names.tolist(), zone_of=place[zone_of])


def _wall_time(cell: str, form: str) -> datetime | None:
    """Return a cell's time as written, without its offset, or None if it does not fit the format."""
    try:
        return datetime.strptime(cell, form).replace(tzinfo=None)
    except ValueError:
        return None


def _formatted(text: pa.ChunkedArray, form: str, as_written: bool) -> Stamps:
    """Return the stamps in texts that follow the user's `time_format`, with NaT for one that does not."""
    cells, place = distinct(text)
    zoned = "%z" in form.lower()
    midnight = np.array([" 24:00" in cell for cell in cells])  # strptime knows no 24:00
    cells = [cell.replace(" 24:00", " 00:00") for cell in cells]
    try:
        if zoned and as_written:
            parsed = pd.to_datetime(pd.Index([_wall_time(cell, form) for cell in cells]))
        else:
            parsed = pd.to_datetime(cells, format=form, errors="coerce", utc=zoned)
        wall = parsed.to_numpy(INSTANT) + midnight * DAY
    except ValueError as error:
        raise BadKey(f"`time_format: {form}` cannot be used: {error}") from None
    note = decided("time_format", form, f"Stamps are written as {form}.")
    stamps = replace(uniform_stamps(wall[place], "UTC" if zoned else "", note), runs_to_24=bool(midnight.any()))
    return replace(stamps, offsets=_offsets_in(text)) if zoned else stamps


def read_stamps(cells: pa.ChunkedArray, style: str | None, options: Options, where: str) -> Stamps:
    """Return the stamps in one column. `style` comes from `number_style`, and the key `time_format` beats it.

    With `ignore_offsets`, no wall time is moved to UTC, so that the caller can drop the zones.
    """
    form, as_written = options.time_format, bool(options.ignore_offsets)
    if pa.types.is_temporal(cells.type):
        return _typed(cells, as_written)
    if form and "%" in form:
        return _formatted(as_text(cells), form, as_written)
    if (form or style) == "serial":
        return _serials(_as_numbers(as_text(cells)))
    if form or style == "epoch":
        return _epochs(_as_numbers(as_text(cells)), form, where)
    if style:
        return _spelled(as_text(cells), options.date_order, where)[0]
    for zone in (None,) if as_written else (None, "UTC"):  # ISO 8601, the quick way
        try:
            cells[:1].cast(pa.timestamp("ns", zone))
            stamps = _typed(cells.cast(pa.timestamp("ns", zone)))
            return replace(stamps, offsets=_offsets_in(cells)) if zone else stamps
        except pa.ArrowException:
            continue
    return _spelled_or_intervals(as_text(cells), options.date_order, where)
