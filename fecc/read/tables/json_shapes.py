"""Find the tables in JSON, at any depth and in any of the usual shapes."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import pyarrow as pa

from fecc.errors import FeccError, listing
from fecc.read.faults import Absent
from fecc.read.names import TIME_WORDS, is_time_label, squeezed
from fecc.read.tables.cell_kinds import kind_of
from fecc.read.tables.table import Table, Tables

_MAX_DEPTH = 10
_NAMING = re.compile(r"(?i)(site|station|location)_?name$|symbol$|ticker$")
Columns = list[tuple[str, list[Any]]]  # each with its label


def _is_flat(value: object) -> bool:
    return not isinstance(value, dict | list)


def _of_records(records: list[dict[str, Any]]) -> Columns:
    keys = dict.fromkeys(key for each in records for key, value in each.items() if _is_flat(value))
    return [(key, [each.get(key) for each in records]) for key in keys]


def _of_rows(rows: list[list[Any]], labels: object) -> Columns:
    if not all(map(_is_flat, rows[0])):
        return []
    if len(rows) > 1 and all(kind_of(str(cell)) == "text" for cell in rows[0]):
        labels, *rows = rows
    columns = list(map(list, zip_longest(*rows)))
    labelled = isinstance(labels, list) and len(labels) == len(columns)
    return list(zip(map(str, labels) if labelled else [""] * len(columns), columns, strict=True))  # type: ignore[call-overload]


def _of_arrays(held: dict[str, Any], units: object, source: str) -> Columns:
    arrays = {key: cells for key, cells in held.items() if isinstance(cells, list) and cells and _is_flat(cells[0])}
    if len(arrays) < 2 or not any(map(is_time_label, arrays)):
        return []
    if len(set(map(len, arrays.values()))) > 1:
        raise FeccError(f"{source}: the arrays {listing(arrays)} differ in length.")
    units = units if isinstance(units, dict) else {}
    return [(f"{key} ({units[key]})" if key in units else key, cells) for key, cells in arrays.items()]


def _columns(held: object, key: str, parent: dict[str, Any], source: str) -> Columns:
    """Records, rows, parallel arrays, or records keyed by their stamps. Nothing for another shape."""
    if isinstance(held, list) and held and all(isinstance(each, dict) for each in held):
        return _of_records(held) if all(map(_is_flat, held[0].values())) or _has_stamp(held[0]) else []
    if isinstance(held, list) and held and all(isinstance(each, list) for each in held):
        index = (
            [("", parent["index"])]
            if isinstance(parent.get("index"), list) and len(parent["index"]) == len(held)
            else []
        )
        return index + _of_rows(held, parent.get("columns") or parent.get("fields"))
    if not (isinstance(held, dict) and held):
        return []
    if kind_of(next(iter(held))) == "date" and all(isinstance(each, dict) for each in held.values()):
        return [("time", list(held)), *_of_records(list(held.values()))]
    return _of_arrays(held, parent.get(f"{key}_units"), source)


def _has_stamp(record: dict[str, Any]) -> bool:
    """Whether an object with nested values is a row itself, and not a wrapper of rows."""
    wraps = any(isinstance(value, dict | list) and len(value) > 12 for value in record.values())
    return not wraps and any(squeezed(key) in TIME_WORDS and _is_flat(value) for key, value in record.items())


def _name_in(held: dict[str, Any]) -> str:
    """What an object, or one just within it, calls its series."""
    near = [held, *(value for value in held.values() if isinstance(value, dict))]
    return next(
        (value for each in near for key, value in each.items() if _NAMING.search(key) and isinstance(value, str)), ""
    )


def _walk(held: object, key: str, parent: dict[str, Any], outline: Table, depth: int) -> Iterator[Table]:
    """`outline` has the source, and the title and facts so far."""
    if columns := _columns(held, key, parent, outline.source):
        text = [pa.chunked_array([["" if v is None else str(v) for v in cells]]) for _, cells in columns]
        yield replace(
            outline,
            title=f"{outline.title} {key}".strip(),
            labels=[label for label, _ in columns],
            columns=text,
            notes=[],
        )
    elif isinstance(held, list) and depth < _MAX_DEPTH:
        for each in held:
            yield from _walk(each, key, parent, outline, depth + 1)
    elif isinstance(held, dict) and depth < _MAX_DEPTH:
        facts = outline.facts | {squeezed(name): str(value) for name, value in held.items() if _is_flat(value)}
        outline = replace(outline, title=_name_in(held) or f"{outline.title} {key}".strip(), facts=facts)
        for name, value in held.items():
            if name not in ("daily", "monthly"):  # summaries beside the values
                yield from _walk(value, name, held, outline, depth + 1)


def json_tables(data: bytes, source: str, title: str) -> Tables:
    try:
        by_line = re.match(rb"\s*[{\[].*[}\]]\n[{\[]", data)
        whole = [json.loads(line) for line in data.splitlines() if line.strip()] if by_line else json.loads(data)
    except (ValueError, RecursionError) as error:
        raise FeccError(f"{source} is not valid JSON: {error}.") from None
    yield from _walk(whole, "", {}, Table(source, title, [], [], format="JSON"), 0)
    yield Absent(f"{source} is JSON with no rows of data that fecc knows. Save it as CSV.")
