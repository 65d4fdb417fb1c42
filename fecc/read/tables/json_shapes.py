"""Find the tables in JSON, at any depth and in any of the usual shapes."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import pyarrow as pa

from fecc.errors import DamagedFile, listing
from fecc.names import TIME_WORDS, is_time_label, squeezed
from fecc.read.faults import UnknownFormat
from fecc.read.tables.cell_kinds import kind_of
from fecc.read.tables.table import Table, Tables

_MAX_DEPTH = 10
_NAMING = re.compile(r"(?i)(site|station|location)_?name$|symbol$|ticker$")
Columns = list[tuple[str, list[Any]]]  # each with its label


def _is_flat(value: object) -> bool:
    """Tell whether a value is neither an object nor an array."""
    return not isinstance(value, dict | list)


def _of_records(records: list[dict[str, Any]]) -> Columns:
    """Return a column for each key that has a flat value in any of the records."""
    keys = dict.fromkeys(key for record in records for key, value in record.items() if _is_flat(value))
    return [(key, [record.get(key) for record in records]) for key in keys]


def _of_rows(rows: list[list[Any]], labels: object) -> Columns:
    """Return the columns of a list of rows, labelled by a first row of text, or else by `labels` if they fit."""
    if not all(map(_is_flat, rows[0])):
        return []
    if len(rows) > 1 and all(kind_of(str(cell)) == "text" for cell in rows[0]):
        labels, *rows = rows
    columns = list(map(list, zip_longest(*rows)))
    if isinstance(labels, list) and len(labels) == len(columns):
        return list(zip(map(str, labels), columns, strict=True))
    return [("", cells) for cells in columns]


def _of_arrays(node: dict[str, Any], units: object, source: str) -> Columns:
    """Return an object's parallel arrays as columns, with units in their labels, if one of them tells the time."""
    arrays = {key: cells for key, cells in node.items() if isinstance(cells, list) and cells and _is_flat(cells[0])}
    if len(arrays) < 2 or not any(map(is_time_label, arrays)):
        return []
    if len(set(map(len, arrays.values()))) > 1:
        raise DamagedFile(f"{source}: the arrays {listing(arrays)} differ in length.")
    units = units if isinstance(units, dict) else {}
    return [(f"{key} ({units[key]})" if key in units else key, cells) for key, cells in arrays.items()]


def _columns(node: object, key: str, parent: dict[str, Any], source: str) -> Columns:
    """Return the columns of records, rows, parallel arrays or records keyed by stamps; or none for another shape."""
    if isinstance(node, list) and node and all(isinstance(each, dict) for each in node):
        return _of_records(node) if all(map(_is_flat, node[0].values())) or _has_stamp(node[0]) else []
    if isinstance(node, list) and node and all(isinstance(each, list) for each in node):
        columns = _of_rows(node, parent.get("columns") or parent.get("fields"))
        index = parent.get("index")
        if isinstance(index, list) and len(index) == len(node):
            columns.insert(0, ("", index))
        return columns
    if not (isinstance(node, dict) and node):
        return []
    if kind_of(next(iter(node))) == "date" and all(isinstance(each, dict) for each in node.values()):
        return [("time", list(node)), *_of_records(list(node.values()))]
    return _of_arrays(node, parent.get(f"{key}_units"), source)


def _has_stamp(record: dict[str, Any]) -> bool:
    """Tell whether an object with nested values is itself a row with a stamp, and not a wrapper of rows."""
    wraps = any(isinstance(value, dict | list) and len(value) > 12 for value in record.values())
    return not wraps and any(squeezed(key) in TIME_WORDS and _is_flat(value) for key, value in record.items())


def _name_in(node: dict[str, Any]) -> str:
    """Return what an object, or one just within it, calls its series; or "" if it gives no name."""
    near = [node, *(value for value in node.values() if isinstance(value, dict))]
    for record in near:
        for key, value in record.items():
            if _NAMING.search(key) and isinstance(value, str):
                return value
    return ""


def _walk(node: object, key: str, parent: dict[str, Any], outline: Table, depth: int) -> Iterator[Table]:
    """Yield the tables in a value and below it. `outline` has the source, and the title and facts found so far."""
    if columns := _columns(node, key, parent, outline.source):
        text = [pa.chunked_array([["" if v is None else str(v) for v in cells]]) for _, cells in columns]
        yield replace(
            outline,
            title=f"{outline.title} {key}".strip(),
            labels=[label for label, _ in columns],
            columns=text,
            notes=[],
        )
    elif isinstance(node, list) and depth < _MAX_DEPTH:
        for item in node:
            yield from _walk(item, key, parent, outline, depth + 1)
    elif isinstance(node, dict) and depth < _MAX_DEPTH:
        facts = outline.facts | {squeezed(name): str(value) for name, value in node.items() if _is_flat(value)}
        outline = replace(outline, title=_name_in(node) or f"{outline.title} {key}".strip(), facts=facts)
        for name, value in node.items():
            if name not in ("daily", "monthly"):  # summaries beside the values
                yield from _walk(value, name, node, outline, depth + 1)


def json_tables(data: bytes, source: str, title: str) -> Tables:
    """Yield the tables in JSON or JSON Lines, and last the fault to show if there was no table."""
    try:
        by_line = re.match(rb"\s*[{\[].*[}\]]\n[{\[]", data)
        whole = [json.loads(line) for line in data.splitlines() if line.strip()] if by_line else json.loads(data)
    except (ValueError, RecursionError) as error:
        raise DamagedFile(f"{source} is not valid JSON: {error}.") from None
    yield from _walk(whole, "", {}, Table(source, title, [], [], format="JSON"), 0)
    yield UnknownFormat(f"{source} is JSON with no rows of data that fecc knows. Save it as CSV.")
