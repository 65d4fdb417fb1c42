"""Turn a file of any tabular format into tables."""

import csv
import io
import json
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace

import pyarrow as pa

from fecc.errors import FeccError
from fecc.read.faults import Absent
from fecc.read.files.archives import MAX_TABLE_BYTES, Member, check_size, naming_damage
from fecc.read.files.encodings import as_utf8
from fecc.read.names import squeezed
from fecc.read.tables.delimited import text_tables
from fecc.read.tables.table import Table

Tables = Iterator[Table | Absent]


def _sheets(member: Member) -> Tables:
    import openpyxl  # slow to import, and seldom needed

    with naming_damage(member.source, Exception), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # about styles
        book = openpyxl.load_workbook(io.BytesIO(member.content()), read_only=True, data_only=True)
        texts = {}
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs record a wrong size
            rows = list(sheet.iter_rows(values_only=True))
            width = max(map(len, rows), default=0)
            check_size(member.source, width * len(rows), MAX_TABLE_BYTES)
            text = io.StringIO()
            csv.writer(text, delimiter="\t", lineterminator="\n").writerows(
                (*row, *[None] * (width - len(row))) for row in rows
            )
            texts[sheet.title] = text.getvalue()
    for title, content in texts.items():
        yield from text_tables(content.encode(), f"{member.source} (sheet {title})", title)


def _parquet(member: Member) -> Tables:
    import pyarrow.parquet

    file = pyarrow.parquet.ParquetFile(pa.BufferReader(member.content()))
    unpacked = sum(file.metadata.row_group(i).total_byte_size for i in range(file.num_row_groups))
    cells = file.metadata.num_rows * file.metadata.num_columns
    check_size(member.source, max(unpacked, 8 * cells), MAX_TABLE_BYTES)
    read = file.read()
    flat = [i for i, column in enumerate(read.columns) if not pa.types.is_nested(column.type)]
    columns = [read.column(i) for i in flat]
    columns = [c.cast(c.type.value_type) if pa.types.is_dictionary(c.type) else c for c in columns]
    labels = [re.sub(r"__index_level_\d+__", "", read.column_names[i]) for i in flat]
    yield Table(member.source, member.title, labels, columns) if len(read) and flat else _empty(member)


def _empty(member: Member) -> Absent:
    return Absent(f"{member.source} holds no rows of data.")


def _json_table(member: Member, columns: dict[str, list[object]], facts: dict[str, str]) -> Table:
    text = [pa.chunked_array([["" if v is None else str(v) for v in cells]]) for cells in columns.values()]
    return Table(member.source, member.title, list(columns), text, facts)


def _records(member: Member, held: object, title: str, depth: int = 0) -> Iterator[Table]:
    """Each list of flat objects, under the key that holds it."""
    if isinstance(held, dict) and depth < 3:
        for key, value in held.items():
            yield from _records(member, value, key, depth + 1)
    elif isinstance(held, list) and held and all(isinstance(each, dict) for each in held):
        keys = dict.fromkeys(key for each in held for key in each)
        if not any(isinstance(value, dict | list) for value in held[0].values()):
            yield replace(_json_table(member, {key: [each.get(key) for each in held] for key in keys}, {}), title=title)


def _json(member: Member, data: bytes) -> Tables:
    """Records, in lists or one a line; or objects that hold parallel arrays, as Open-Meteo writes them."""
    try:
        by_line = re.match(rb"\s*\{.*\}\n\{", data)
        whole = [json.loads(line) for line in data.splitlines() if line.strip()] if by_line else json.loads(data)
    except (ValueError, RecursionError) as error:
        raise FeccError(f"{member.source} is not valid JSON: {error}.") from None
    objects = [each for each in (whole if isinstance(whole, list) else [whole]) if isinstance(each, dict)]
    yield from _records(member, whole, member.title)
    yield _empty(member)
    for each in objects:
        facts = {squeezed(key): str(value) for key, value in each.items() if not isinstance(value, dict | list)}
        for key in ("hourly", "minutely_15"):
            arrays, units = each.get(key), each.get(f"{key}_units")
            if isinstance(arrays, dict) and all(isinstance(cells, list) and cells for cells in arrays.values()):
                if len({len(cells) for cells in arrays.values()}) != 1:
                    raise FeccError(f"{member.source}: the arrays under {key!r} differ in length.")
                units = units if isinstance(units, dict) else {}
                named = {f"{n} ({units[n]})" if n in units else n: cells for n, cells in arrays.items()}
                yield _json_table(member, named, facts)
                break


def tables_in(member: Member) -> Tables:
    """Each table of a member, or for a part that holds none, the reason."""
    with naming_damage(member.source, pa.ArrowException):
        if member.kind == "xlsx":
            yield from _sheets(member)
        elif member.kind == "parquet":
            yield from _parquet(member)
        elif re.match(rb'\s*(\[\s*)?\{\s*"', data := as_utf8(member.content())):
            yield from _json(member, data)
        else:
            yield from text_tables(data, member.source, member.title)
