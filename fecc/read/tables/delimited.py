"""Tables in delimited text."""

import csv
import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from fecc.errors import FeccError
from fecc.notes import Note, count_dropped
from fecc.read.faults import Absent, is_many
from fecc.read.names import squeezed
from fecc.read.tables.header import Layout, Row, body_of, find_layout, is_header, records_in
from fecc.read.tables.table import Table, as_text

_SEPARATORS = "\t;|, "
_HEAD_LINES, _ENOUGH_LINES = 400, 50
_STAMPED = re.compile(rb"[^#].{0,40}\d:\d\d")
MAX_COLUMNS = 50_000
_FOLDED_ROW = re.compile(rb'(?:[^"\n]*+(?<![^,;|\t\n"])"[^"\n]*+(?:\n[^"\n]*+){0,9}"(?=[,;|\t\n"]))+[^"\n]*+\n')


def _split(line: str, separator: str) -> Row:
    if '"' not in line and separator != " ":
        return [cell.strip() for cell in line.split(separator)] if line.strip(" ") else []
    try:
        cells = next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


def _head(data: bytes) -> list[bytes]:
    """The first rows. A quoted cell may hold line breaks."""
    lines: list[bytes] = []
    start = 0
    while start < len(data) and len(lines) < _HEAD_LINES and (start < 2**20 or len(lines) < 20):
        folded = _FOLDED_ROW.match(data, start, start + 2**14)
        stop = folded.end() if folded else data.find(b"\n", start) + 1 or len(data)
        lines.append(data[start:stop])
        start = stop
        if len(lines) == _ENOUGH_LINES and all(map(_STAMPED.match, lines[10:])):  # plainly data
            break
    return lines


def _separator(lines: list[str]) -> str:
    """The one that gives the most rows of data. Spaces are the last resort, since stamps hold them too."""
    last = [line for line in lines if line.strip(_SEPARATORS)][-20:]
    bodies = {s: body_of([_split(line, s) for line in last]) for s in _SEPARATORS[:-1] if s in "".join(last)}
    best = max(bodies, key=lambda s: len(bodies[s]), default=" ")
    return best if bodies.get(best) else " "


def _parse(body: pa.Buffer, width: int, separator: str, quoted: bool) -> tuple[pa.Table, list[str]]:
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
    """Whether a cell starts with one. Letters sort after digits."""
    offsets, text = (np.frombuffer(held or b"", kind) for held, kind in zip(cells.buffers()[1:], "iB", strict=True))
    return bool(len(text)) and bool((text.take(offsets[: len(cells)], mode="clip") >= ord(":")).any())


def _later_headers(data: bytes, start: int, separator: str) -> list[int]:
    """Where further tables begin, as in files that were joined end to end."""
    wordy = re.compile(rb"^[^\d\n]*[A-Za-z][^\n]*$", re.MULTILINE)
    found = []
    for line in wordy.finditer(data, start):
        if not re.search(rb"\d[:/-]\d|\d{5}|\d\.\d", line[0]):
            row = _split(line[0].decode(), separator)
            if is_header(row) and sum(map(bool, row)) > 1:
                found.append(line.start())
    return found


def _add_preamble(table: Table, layout: Layout) -> None:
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


def text_tables(data: bytes, source: str, title: str, split: bool = True) -> Iterator[Table | Absent]:
    """The tables in UTF-8 text; usually one."""
    head = _head(data)
    lines = [line.decode(errors="replace").rstrip("\n") for line in head]
    separator = _separator(lines)
    if max((line.count(separator) for line in lines), default=0) > MAX_COLUMNS:
        raise FeccError(f"{source} has more than the limit of {MAX_COLUMNS:,} columns.")
    rows = [[line] if re.match(r"# \w+: ", line) else _split(line, separator) for line in lines]
    layout = find_layout(rows, source)
    if layout is None:
        yield Absent(f"{source} holds no rows of data: no line has both a time and a number.")
        return
    start = sum(map(len, head[: layout.first]))
    body = pa.py_buffer(data)[start:]
    if separator == " ":
        body = pa.py_buffer(re.sub(rb"(?m)^ | $", b"", re.sub(rb"[ \t]+", b" ", data[start:])))
    parsed, ragged = _parse(body, len(layout.kinds), separator, b'"' in data)

    values = parsed.column(next(i for i, kind in enumerate(layout.kinds) if kind in ("date", "number")))
    wordy = ragged or any(map(_has_letters, values.chunks))
    if split and wordy and (cuts := _later_headers(data, start, separator)):
        for begin, end in zip([0, *cuts], [*cuts, len(data)], strict=True):
            yield from text_tables(data[begin:end], source, title, split=False)
        return
    if is_many(len(ragged), len(ragged) + len(parsed)):
        raise FeccError(
            f"{source}: {len(ragged):,} rows do not have the {len(layout.kinds)} cells of the others, such as "
            f"{ragged[0][:80]!r}. Look for a stray quote or separator."
        )
    table = Table(source, title, layout.labels, parsed.columns, separator=separator)
    count_dropped(table.notes, "rows with too few or too many cells", len(ragged))
    _add_preamble(table, layout)
    yield table
