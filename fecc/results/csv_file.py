"""Write columns as a CSV file. The same numbers always give the same bytes, and read back to the last bit."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from typing import Any

import numpy as np
import orjson
import pyarrow as pa
import pyarrow.compute as pc

from fecc.atomic import StrPath, atomic, flushed_as_it_grows

Columns = Mapping[str, Any]
_ROWS = 8192  # at a time, so that their text stays in the processor's cache


def coded(texts: Iterable[str], codes: np.ndarray) -> pa.DictionaryArray:
    """Return a column in which each code stands for the text at that place, so that each text is quoted only once."""
    return pa.DictionaryArray.from_arrays(codes, pa.array(texts, pa.string()), safe=False)


def _cells(column: Any) -> pa.Array:
    """Return the text of a column's cells. Words are quoted, and a missing value is null."""
    values = column if isinstance(column, pa.Array) else pa.array(column, from_pandas=True)
    if isinstance(values, pa.ChunkedArray):  # as pandas holds its text
        values = values.combine_chunks()
    if pa.types.is_dictionary(values.type):
        return _cells(values.dictionary).take(values.indices)
    text = values.cast(pa.string())
    if values.type in (pa.string(), pa.large_string()):
        return pc.binary_join_element_wise('"', pc.replace_substring(text, '"', '""'), '"', "")
    return text


def _fits_json(column: Any) -> bool:
    """Tell whether a column holds floats, and no infinity, for which JSON has no word."""
    return isinstance(column, np.ndarray) and column.dtype == np.float64 and not np.isinf(column).any()


def _float_cells(columns: list[np.ndarray]) -> pa.Array:
    """Return each row of neighbouring columns of floats as one text. orjson spells them twice as fast as Arrow."""
    table = np.column_stack(columns)
    text = orjson.dumps(table, option=orjson.OPT_SERIALIZE_NUMPY)  # [[1.0,2.0],[3.0,null]]
    if np.isnan(table).any():
        text = text.replace(b"null", b"")
    openings = np.flatnonzero(np.frombuffer(text, np.uint8) == ord("["))[1:]
    offsets = np.append(openings, len(text)).astype(np.int32)
    rows = pa.Array.from_buffers(pa.binary(), len(table), [None, pa.py_buffer(offsets), pa.py_buffer(text)])
    return pc.binary_slice(rows, 1, -2).view(pa.string())


def _lines(columns: Columns) -> Iterator[pa.Buffer]:
    """Yield the lines of a batch of columns, some thousand at a time."""
    runs = [(is_float, list(run)) for is_float, run in groupby(columns.values(), _fits_json)]
    runs = [(is_float, run if is_float else list(map(_cells, run))) for is_float, run in runs]
    for start in range(0, len(next(iter(columns.values()))), _ROWS):
        cells = []
        for is_float, run in runs:
            part = [column[start : start + _ROWS] for column in run]
            cells += [_float_cells(part)] if is_float else part
        cells[-1] = pc.binary_join_element_wise(cells[-1], "\n", "", null_handling="replace")
        lines = pc.binary_join_element_wise(*cells, ",", null_handling="replace")
        yield lines.buffers()[2][: pc.sum(pc.binary_length(lines)).as_py()]  # a buffer may have room to spare


def write_csv(batches: Iterable[Columns], path: StrPath) -> None:
    """Write batches of columns as one CSV file."""
    with atomic(path) as part, part.open("wb") as stream, flushed_as_it_grows(part):
        for number, columns in enumerate(batches):
            if not number:
                stream.write(",".join(columns).encode() + b"\n")
            stream.writelines(_lines(columns))
