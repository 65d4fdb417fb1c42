"""Turn a file of any tabular format into tables."""

import csv
import io
import re
import warnings
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd
import pyarrow as pa

from fecc.notes import decided
from fecc.read.faults import Absent, Empty, UnknownFormat
from fecc.read.files.archives import MAX_TABLE_BYTES, Member, check_size, naming_damage
from fecc.read.files.encodings import as_utf8, encoding_of
from fecc.read.files.signatures import HEAD_BYTES, not_read
from fecc.read.options import Options
from fecc.read.tables.delimited import text_tables
from fecc.read.tables.json_shapes import json_tables
from fecc.read.tables.table import Table, Tables


def _sheet_rows(member: Member) -> dict[str, list]:
    """Return the rows of each sheet of an Excel workbook."""
    content = io.BytesIO(member.content())
    if member.kind == "xls":
        sheets = pd.read_excel(content, None, header=None, dtype=object, na_filter=False, engine="calamine")
        return {title: sheet.to_numpy().tolist() for title, sheet in sheets.items()}
    import openpyxl  # slow to import, and seldom needed

    book = openpyxl.load_workbook(content, read_only=True, data_only=True)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs record a wrong size
    return {sheet.title: list(sheet.iter_rows(values_only=True)) for sheet in book.worksheets}


def _sheets(member: Member, options: Options) -> Tables:
    """Yield the tables of an Excel workbook, reading each sheet as if it were text split at tabs."""
    with naming_damage(member.source, Exception), warnings.catch_warnings(action="ignore", category=UserWarning):
        sheets = _sheet_rows(member)  # it may warn of styles
    for title, rows in sheets.items():
        width, text = max(map(len, rows), default=0), io.StringIO()
        check_size(member.source, width * len(rows), MAX_TABLE_BYTES)
        csv.writer(text, delimiter="\t", lineterminator="\n").writerows(
            (*row, *[None] * (width - len(row))) for row in rows
        )
        for table in text_tables(text.getvalue().encode(), f"{member.source} (sheet {title})", title, options):
            yield replace(table, format="Excel") if isinstance(table, Table) else table


def _arrow_table(member: Member, read: pa.Table, name: str) -> Table | Absent:
    """Return the columns of an Arrow table that are not nested, as a table in the format `name`."""
    flat = [i for i, column in enumerate(read.columns) if not pa.types.is_nested(column.type)]
    if not (len(read) and flat):
        return Empty(f"{member.source} holds no rows of data.")
    columns = [read.column(i) for i in flat]
    columns = [c.cast(c.type.value_type) if pa.types.is_dictionary(c.type) else c for c in columns]
    labels = [re.sub(r"__index_level_\d+__", "", read.column_names[i]) for i in flat]
    return Table(member.source, member.title, labels, columns, format=name)


def _parquet(member: Member) -> Table | Absent:
    """Return the table in a Parquet file, after checking its unpacked size."""
    import pyarrow.parquet

    file = pyarrow.parquet.ParquetFile(pa.BufferReader(member.content()))
    unpacked = sum(file.metadata.row_group(i).total_byte_size for i in range(file.num_row_groups))
    cells = file.metadata.num_rows * file.metadata.num_columns
    check_size(member.source, max(unpacked, 8 * cells), MAX_TABLE_BYTES)
    return _arrow_table(member, file.read(), "Parquet")


def _feather(member: Member) -> Table | Absent:
    """Return the table in a Feather file, checking its unpacked size on the way."""
    content = member.content()
    if content.startswith(b"FEA1"):
        return UnknownFormat(f"{member.source} is Feather version 1, which fecc does not read. Save it as version 2.")
    file = pa.ipc.open_file(content)
    batches, size = [], 0
    for batch in map(file.get_batch, range(file.num_record_batches)):
        size += batch.nbytes
        check_size(member.source, size, MAX_TABLE_BYTES)
        batches.append(batch)
    return _arrow_table(member, pa.Table.from_batches(batches, file.schema), "Feather")


def _text(member: Member, options: Options, names: Sequence[str]) -> Tables:
    """Yield the tables in JSON or delimited text, with a note on any encoding other than UTF-8."""
    content = member.content()
    if refusal := not_read(content[:HEAD_BYTES]):
        yield UnknownFormat(f"{member.source} {refusal}")
        return
    encoding = options.encoding or encoding_of(content, [*map(str, options.columns.values()), *names])
    data = as_utf8(content, encoding)
    if re.match(rb'\s*((\[\s*)?\{\s*"|\[\s*\[)', data):
        tables = json_tables(data, member.source, member.title)
    else:
        tables = text_tables(data, member.source, member.title, options)
    for table in tables:
        if isinstance(table, Table) and encoding != "utf-8":
            table.encoding = encoding
            table.notes.append(decided("encoding", encoding, f"The text was read as {encoding}."))
        yield table


def tables_in(member: Member, options: Options, names: Sequence[str] = ()) -> Tables:
    """Yield each table of a member, or the reason why there is none. The series' `names` help to tell the encoding."""
    with naming_damage(member.source, pa.ArrowException):
        if member.data is not None:
            yield replace(member.data, notes=[]) if isinstance(member.data, Table) else member.data
        elif member.kind in ("xlsx", "xls"):
            yield from _sheets(member, options)
        elif member.kind == "parquet":
            yield _parquet(member)
        elif member.kind == "feather":
            yield _feather(member)
        else:
            yield from _text(member, options, names)
