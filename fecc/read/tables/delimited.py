"""Read tables from delimited text, such as CSV."""

import csv
import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from fecc.errors import DamagedFile, TooLarge
from fecc.names import is_time_label, squeezed
from fecc.notes import Note, count_dropped, decided
from fecc.read.faults import WAY_OUT, Absent, Empty, UnknownFormat, is_many
from fecc.read.options import Options
from fecc.read.tables.cell_kinds import kind_of
from fecc.read.tables.header import Layout, Row, body_of, find_layout, is_header, records_in
from fecc.read.tables.table import Table, Tables, as_text

_SEPARATOR_NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_SEPARATORS = "".join(_SEPARATOR_NAMES)
_HEAD_LINES, _ENOUGH_LINES = 400, 50
_STAMPED = re.compile(rb"[^#].{0,40}\d:\d\d")
MAX_COLUMNS = 50_000
_FOLDED_ROW = re.compile(rb'(?:[^"\n]*+(?<![^,;|\t\n"])"[^"\n]*+(?:\n[^"\n]*+){0,9}"(?=[,;|\t\n"]))+[^"\n]*+\n')


def _split(line: str, separator: str) -> Row:
    """Return a line's cells, trimmed. The list is empty for a blank line, or one that cannot be split."""
    if '"' not in line and separator != " ":
        return [cell.strip() for cell in line.split(separator)] if line.strip(" ") else []
    try:
        cells = next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


def _cells(line: str, separator: str, time_format: str | None) -> Row:
    """Return a line's cells for finding the layout, with any stamp in the user's format respelled as a plain date."""
    cells = _split(line, separator)
    if time_format and "%" in time_format:
        for i, cell in enumerate(cells):
            if kind_of(cell) == "text":
                with suppress(ValueError, re.error):
                    cells[i] = str(datetime.strptime(cell, time_format))
    return cells


def _head(data: bytes, skipped: int) -> list[bytes]:
    """Return enough of the first rows to find the layout, besides those `skipped`. A row may span several lines."""
    lines: list[bytes] = []
    start = 0
    while start < len(data) and len(lines) < _HEAD_LINES + skipped and (start < 2**20 or len(lines) < 20):
        folded = _FOLDED_ROW.match(data, start, start + 2**14)
        line_end = data.find(b"\n", start) + 1 or len(data)
        stop = folded.end() if folded else line_end
        lines.append(data[start:stop])
        start = stop
        if len(lines) == _ENOUGH_LINES + skipped and all(map(_STAMPED.match, lines[10 + skipped :])):  # plainly data
            break
    return lines


def _separator(lines: list[str], time_format: str | None) -> str:
    """Return the separator that gives the most rows of data. Spaces come last, since stamps hold them too."""
    last = [line for line in lines if line.strip(_SEPARATORS)][-20:]
    bodies = {
        s: body_of([_cells(line, s, time_format) for line in last]) for s in _SEPARATORS[:-1] if s in "".join(last)
    }

    def merit(separator: str) -> tuple[bool, int]:
        rows = bodies[separator]
        has_date = bool(rows) and "date" in map(kind_of, rows[0])
        return has_date, len(rows)

    best = max(bodies, key=merit, default=" ")
    by_spaces = body_of([_cells(line, " ", time_format) for line in last])
    is_by_chance = len(bodies.get(best, ())) < len(by_spaces) / 2  # as where a decimal comma parts a row in two
    return best if bodies.get(best) and not is_by_chance else " "


def _parse(body: pa.Buffer, width: int, separator: str, quoted: bool) -> tuple[pa.Table, list[str]]:
    """Return the rows that have `width` cells, as columns of text, and the lines that have another number."""
    ragged: list[str] = []

    def skip(row: arrow_csv.InvalidRow) -> str:
        ragged.extend(line for line in row.text.split("\n") if line.strip(_SEPARATORS))
        return "skip"

    names = [str(i) for i in range(width)]
    parsed = arrow_csv.read_csv(
        pa.BufferReader(body),
        arrow_csv.ReadOptions(column_names=names, block_size=2**26, use_threads=False),
        arrow_csv.ParseOptions(delimiter=separator, newlines_in_values=quoted, invalid_row_handler=skip),
        arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
    )
    return parsed, ragged


def _has_letters(cells: pa.Array) -> bool:
    """Tell whether any cell starts with a letter, or with another character that sorts after the digits."""
    offsets, text = (np.frombuffer(buffer or b"", kind) for buffer, kind in zip(cells.buffers()[1:], "iB", strict=True))
    return bool(len(text)) and bool((text.take(offsets[: len(cells)], mode="clip") >= ord(":")).any())


def _later_headers(data: bytes, start: int, separator: str, first: list[str]) -> list[int]:
    """Return where further tables begin, as in files joined end to end. Comments above a header go with it."""
    wordy = re.compile(rb"^(?:#[^\n]*\n){0,400}([^\d\n]*[A-Za-z][^\n]*)$", re.MULTILINE)
    known = set(filter(is_time_label, first))
    found = []
    for lines in wordy.finditer(data, start):
        if not re.search(rb"\d[:/-]\d|\d\.\d", line := lines[1]):
            row = _split(line.decode(), separator)
            if is_header(row) and sum(map(bool, row)) > 1 and (known & set(row) or not re.search(rb"\d{5}", line)):
                found.append(lines.start())
    return found


def _add_preamble(table: Table, layout: Layout) -> None:
    """Add what the lines above the header say to the table: as facts, or as columns if they list several places."""
    records = records_in(layout.preamble)
    keys = list(map(squeezed, table.labels))
    if len(records) > 1 and (link := next(iter(records[0]))) in keys:  # one record for each place
        ids = pa.array([record[link] for record in records])
        place = pc.index_in(as_text(table.columns[keys.index(link)]), ids)
        for key in ("latitude", "longitude", "utcoffsetseconds"):
            if key in records[0]:
                table.labels.append(key)
                table.columns.append(pc.take(pa.array([record[key] for record in records]), place))
    else:
        table.facts = records[0]
    if "synthetic" in table.facts:
        table.notes.append(Note("synthetic", table.facts["synthetic"]))
    if "credit" in table.facts:
        table.notes.append(Note("credit", table.facts["credit"]))


def _later_tables(data: bytes, cuts: list[int], source: str, title: str, options: Options) -> Tables:
    """Yield the tables between the cuts. Each later one keeps the labels of the first in `first_labels`."""
    labels: list[str] = []
    for begin, end in pairwise([0, *cuts, len(data)]):
        piece_options = replace(options, header_row=None) if begin else options
        for table in text_tables(data[begin:end], source, title, piece_options, split=False):
            if isinstance(table, Table):
                table.first_labels = labels
                labels = labels or table.labels
            yield table


def _no_rows(data: bytes, source: str, options: Options) -> Absent:
    """Return the reason why a text holds no rows of data."""
    if b"\0" in data[:1000]:
        return UnknownFormat(f"{source} is in a binary format that fecc does not know. Save it as CSV or Parquet.")
    below = f" below line {options.header_row}, which `header_row:` names" if options.header_row else ""
    cause = f"{source} holds no rows of data{below}: no line has both a time and a number."
    if not (last := data[-200:].strip().rsplit(b"\n", 1)[-1].decode(errors="replace")):
        return Empty(cause)
    cure = f"No stamp fits {options.time_format}." if options.time_format else "Set `time_format:` for unusual stamps."
    return Empty(f"{cause} Its last line is {last[:80]!r}. {cure} {WAY_OUT}")


def _padded(data: bytes, start: int, separator: bytes, width: int) -> bytes:
    """Return the lines with empty cells added to those that lack their last ones, if several lack just as many."""
    lines = data[start:].split(b"\n")
    lacking = [width - 1 - line.count(separator) for line in lines]
    usual = {count for count, times in Counter(lacking).items() if 0 < count < width - 1 and times > 3}
    padded = (line + separator * count if count in usual else line for line, count in zip(lines, lacking, strict=True))
    return data[:start] + b"\n".join(padded)


def text_tables(data: bytes, source: str, title: str, options: Options, split: bool = True) -> Tables:
    """Yield the tables in UTF-8 text. There is one, unless the text has further headers and `split` is true."""
    head = _head(data, options.header_row or 0)
    lines = [line.decode(errors="replace").rstrip("\n") for line in head]
    separator = _separator(lines, options.time_format)
    if max((line.count(separator) for line in lines), default=0) > MAX_COLUMNS:
        raise TooLarge(f"{source} has more than the limit of {MAX_COLUMNS:,} columns.")
    rows = [[line] if re.match(r"# \w+: ", line) else _cells(line, separator, options.time_format) for line in lines]
    if (layout := find_layout(rows, source, options.header_row)) is None:
        yield _no_rows(data, source, options)
        return
    start = sum(map(len, head[: layout.first]))
    body = pa.py_buffer(data)[start:]
    if separator == " ":
        body = pa.py_buffer(re.sub(rb"(?m)^ | $", b"", re.sub(rb"[ \t]+", b" ", data[start:])))
    parsed, ragged = _parse(body, len(layout.kinds), separator, b'"' in data)

    values = parsed.column(next(i for i, kind in enumerate(layout.kinds) if kind in ("date", "clock", "number")))
    wordy = ragged or any(map(_has_letters, values.chunks))
    if split and wordy and (cuts := _later_headers(data, start, separator, layout.names)):
        yield from _later_tables(data, cuts, source, title, options)
        return
    width = max(len(layout.kinds), 0 if layout.header is None else len(rows[layout.header]))
    if len(ragged) > 3 and separator != " " and (padded := _padded(data, start, separator.encode(), width)) != data:
        yield from text_tables(padded, source, title, options, split=False)
        return
    if is_many(len(ragged), len(ragged) + len(parsed)):
        raise DamagedFile(
            f"{source}: {len(ragged):,} rows do not have the {len(layout.kinds)} cells of the others, such as "
            f"{ragged[0][:80]!r}. Look for a stray quote or separator."
        )
    table = Table(source, title, layout.labels, parsed.columns, separator=separator, names=layout.names)
    table.format = f"text, split at {_SEPARATOR_NAMES[separator]}"
    table.preamble = lines[: len(layout.preamble)]
    count_dropped(table.notes, "rows with too few or too many cells", len(ragged))
    if layout.header != 0:
        line = 0 if layout.header is None else layout.header + 1
        table.notes.append(
            decided("header_row", line, f"The header is line {line}." if line else "There is no header.")
        )
    _add_preamble(table, layout)
    yield table
