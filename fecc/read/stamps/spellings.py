"""Read a column of stamps, in text or in numbers."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fecc.read.stamps.day_order import read_dates
from fecc.read.tables.table import as_text, distinct
from fecc.world.times import DAY, HOUR, INSTANT, MINUTE, NO_TIME, SECOND, SPAN, ZERO, Span

_COMPACT = r"^((?:19|20)\d\d[01]\d[0-3]\d)(?:[Tt_-]| +)?(\d\d)(\d\d)?(\d\d(?:\.\d+)?)?( ?[A-Za-z+-].*)?$"
_PARTS = r"^(?P<date>.*?)(?:[Tt ,_]+(?P<clock>\d\d?:\d\d(?::\d\d(?:[.,]\d+)?|:)?(?: ?[AaPp][Mm]\b)?) *(?P<zone>.*))?$"
_INTERVAL_END = r" - \d+[./-]\d+[./-]\d+ \d\d?:\d\d$"
_NUMBER = re.compile(r"\d+([.,]\d+)?([eE]\+?\d+)?")
_SERIAL_ZERO = np.datetime64("1899-12-30", "ns")


@dataclass(frozen=True)
class Stamps:
    wall: np.ndarray  # the time on the row's own clock; NaT where unreadable
    zones: list[str]  # what the rows say of their zone; "" for nothing
    zone_of: np.ndarray  # each row's place in `zones`

    def take(self, rows: np.ndarray | slice) -> "Stamps":
        return Stamps(self.wall[rows], self.zones, self.zone_of[rows])


def _uniform(wall: np.ndarray, zone: str) -> Stamps:
    return Stamps(wall, [zone], np.zeros(len(wall), np.int8))


def _typed(cells: pa.ChunkedArray) -> Stamps:
    zone = getattr(cells.type, "tz", None)
    wall = cells.cast(pa.timestamp("ns", zone)).to_numpy()
    return _uniform(wall, "UTC" if zone else "")


def number_style(cells: list[str]) -> str | None:
    """How numbers spell a stamp, if they do: "compact", "epoch" or "serial" (a spreadsheet's day count)."""
    numbers = sorted(float(cell.replace(",", ".")) for cell in filter(_NUMBER.fullmatch, cells))
    if len(numbers) <= len(cells) / 2:
        return None
    compact = r"(19[4-9]|20[0-6])\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(([01]\d|2[0-4])([0-5]\d){0,2})?"
    if sum(bool(re.fullmatch(compact, cell)) for cell in cells) > 0.9 * len(numbers):
        return "compact"
    middle = numbers[len(numbers) // 2]
    return "epoch" if middle > 1e8 else "serial" if 10_000 < middle < 80_000 else None


def _as_numbers(text: pa.ChunkedArray) -> np.ndarray:
    try:
        return text.cast(pa.int64()).to_numpy()
    except pa.ArrowInvalid:
        text = pc.replace_substring(text, ",", ".")
        # A spreadsheet's 1.64E+12 has lost the time of day.
        exact = pc.match_substring_regex(text, r"^-?\d+(\.\d+)?$|^\d\.\d{8,}[eE]\+?\d+$")
        return pc.if_else(exact, text, "nan").cast(pa.float64()).to_numpy()


def _serials(numbers: np.ndarray) -> Stamps:
    seconds = np.where((numbers > 1) & (numbers < 100_000), numbers * 86400.0, np.nan)
    unit = 60 if not (np.abs((seconds + 30) % 60 - 30) > 5).any() else 1  # few decimals blur the minute
    wall = _SERIAL_ZERO + np.nan_to_num(np.round(seconds / unit)).astype(np.int64) * unit * SECOND
    return _uniform(np.where(np.isnan(seconds), NO_TIME, wall), "")


def _epochs(numbers: np.ndarray) -> Stamps:
    middle = np.nanmedian(numbers) if np.isfinite(numbers).any() else 0
    unit = next((10**power for power in (9, 6, 3) if middle * 10**power < 7e18), 1)  # in nanoseconds
    scaled = numbers * float(unit)
    valid = (np.abs(scaled - middle * unit) < 60 * 365 * 86400e9) & (np.abs(scaled) < 7e18) & (numbers != 0)
    numbers = np.where(valid, numbers, 0)
    if numbers.dtype.kind == "f":  # a float holds an epoch to the microsecond, and no better
        numbers, unit = np.round(numbers * (unit / 1000)).astype(np.int64), 1000
    return _uniform(np.where(valid, (numbers * unit).view(INSTANT), NO_TIME), "UTC")


def _clock(text: str) -> Span:
    if not text:
        return ZERO  # spreadsheets write midnight as the bare date
    hour, minute, *rest = re.findall(r"[\d.]+", text.replace(",", "."))
    hours, seconds = int(hour), float(rest[0]) if rest else 0.0
    if text[-1] in "Mm":
        hours = hours % 12 + 12 * (text[-2] in "Pp") if 0 <= hours <= 12 else 99
    clock = hours * HOUR + int(minute) * MINUTE + np.timedelta64(round(seconds * 1e9), "ns")
    return clock if clock <= DAY and int(minute) < 60 and seconds < 61 else np.timedelta64("NaT", "ns")


def _spelled(text: pa.ChunkedArray, date_order: str | None, where: str) -> Stamps:
    if not pc.all(pc.string_is_ascii(text)).as_py():
        text = pc.utf8_normalize(text, "NFKC")
    if pc.any(pc.match_substring_regex(text, r"^\d{8}")).as_py():
        text = pc.replace_substring_regex(text, _COMPACT, r"\1 \2:\3:\4\5")
        text = pc.replace_substring(text, "::", ":00")
    if pc.any(pc.match_substring_regex(text, _INTERVAL_END)).as_py():
        text = pc.replace_substring_regex(text, _INTERVAL_END, "")
    parts = pc.extract_regex(text, _PARTS)
    (dates, date_of), (clocks, clock_of), (zones, zone_of) = (
        distinct(pc.struct_field(parts, name)) for name in ("date", "clock", "zone")
    )
    day, clock = read_dates(dates, date_order, where).astype(INSTANT), np.array(list(map(_clock, clocks)), SPAN)
    return Stamps(day[date_of] + clock[clock_of], zones, zone_of)


def read_stamps(cells: pa.ChunkedArray, style: str | None, date_order: str | None, where: str) -> Stamps:
    if pa.types.is_temporal(cells.type):
        return _typed(cells)
    if style in ("epoch", "serial"):
        return (_epochs if style == "epoch" else _serials)(_as_numbers(as_text(cells)))
    for zone in () if style else (None, "UTC"):  # ISO 8601, the quick way
        try:
            cells[:1].cast(pa.timestamp("ns", zone))
            return _typed(cells.cast(pa.timestamp("ns", zone)))
        except pa.ArrowException:
            continue
    return _spelled(as_text(cells), date_order, where)
