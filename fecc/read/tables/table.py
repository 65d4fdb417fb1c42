"""A table as every format gives it: labelled columns, with what stood above them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fecc.errors import listing
from fecc.notes import Note
from fecc.read.faults import Absent


@dataclass
class Table:
    """The labelled columns of one table, with what stood above them and the notes on how they were read."""

    source: str  # for messages
    title: str  # the name of its sheet or archive member
    labels: list[str]  # empty strings where there is no header
    columns: list[pa.ChunkedArray]
    facts: dict[str, str] = field(default_factory=dict)  # from the lines above the header
    notes: list[Note] = field(default_factory=list)
    separator: str = ""
    format: str = ""  # in words
    encoding: str = "utf-8"
    names: list[str] = field(default_factory=list)  # the header's main row, where `labels` joins several
    preamble: list[str] = field(default_factory=list)  # the lines above the header
    first_labels: list[str] = field(default_factory=list)  # those of the file's first table, if this is a later one
    units: dict[int, str] = field(default_factory=dict)  # by column, if its cells had one

    def __len__(self) -> int:
        return len(self.columns[0])

    def name_of(self, column: int) -> str:
        """Return a column's name for a message: its label in quotes, or else its number."""
        return repr(self.labels[column]) if self.labels[column] else f"column {column + 1}"

    def present(self) -> str:
        """Return a sentence for a message that lists the table's columns."""
        names = (label or f"{i + 1} (no label)" for i, label in enumerate(self.labels))
        sentence = f"Its columns are: {listing(names, 30)}."
        if self.encoding == "cp1252":
            sentence += " If they look garbled, set `encoding:`, such as gbk or shift_jis."
        return sentence

    def short_name(self, column: int) -> str:
        """Return a column's label in the header's main row."""
        return (self.names or self.labels)[column]

    def first_cells(self, column: int, rows: int = 50) -> list[str]:
        """Return a column's first cells as text."""
        return as_text(self.columns[column][:rows]).to_pylist()

    @cached_property
    def sample(self) -> list[list[str]]:
        """The non-empty cells of each column, as text, in up to 60 rows spread over the table."""
        rows = np.unique(np.linspace(0, len(self) - 1, 60).astype(np.int64))
        spread = (as_text(column.take(rows)).to_pylist() for column in self.columns)
        return [[cell for cell in cells if cell] for cells in spread]


def as_text(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Return a column as trimmed strings, with an empty one for a null."""
    if pa.types.is_floating(column.type) and pc.all(pc.equal(pc.round(column), column)).as_py():
        column = column.cast(pa.int64(), safe=False)
    return pc.utf8_trim(column.cast(pa.string()).fill_null(""), " \t\"'\xa0\u202f\u3000")


def distinct(column: pa.ChunkedArray) -> tuple[list[str], np.ndarray]:
    """Return a column's distinct cells as text, and each row's place among them."""
    encoded = column.combine_chunks().dictionary_encode(null_encoding="encode")
    return as_text(pa.chunked_array([encoded.dictionary])).to_pylist(), encoded.indices.to_numpy()


Tables = Iterator[Table | Absent]  # with the reason for each part of a file that holds none
