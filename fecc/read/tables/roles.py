"""Find the column that plays a role, by the user's word or by its label."""

import re
from collections.abc import Iterable, Mapping

from fecc.errors import UnclearColumn, listing
from fecc.names import squeezed, words
from fecc.read.faults import Absent
from fecc.read.tables.cell_kinds import usual_kind
from fecc.read.tables.table import Table

Labels = Mapping[int, tuple[str, ...]]  # the words of each column that may be chosen

_SYMBOL_LABELS = [
    "symbol",
    "ticker",
    "sym",
    "symbolid",
    "tickersymbol",
    "ric",
    "secid",
    "security",
    "instrument",
    "asset",
    "stock",
    "code",
    "station",
    "stationid",
    "stationname",
    "site",
    "siteno",
    "siteid",
    "gauge",
    "location",
    "locationid",
    "city",
    "place",
    "origin",
    "series",
    "name",
    "id",
]


def _following_header(table: Table, column: int, key: str) -> int:
    """Return the column that a number means under a later header: the one labelled most as in the first header."""
    if column >= len(table.first_labels) or table.first_labels[column] == table.labels[column]:
        return column
    wanted = set(words(table.first_labels[column]))
    alike = [len(wanted & label) / max(len(wanted | label), 1) for label in map(set, map(words, table.labels))]
    if alike.count(max(alike)) > 1 or not max(alike):
        raise UnclearColumn(
            f"{table.source}: `{key}` is {table.first_labels[column]!r} under the first header, but a later header "
            f"has no such column. {table.present()} Give each location its own `columns:`, by label."
        )
    return alike.index(max(alike))


def given_column(table: Table, choice: str | int, key: str, name: str = "") -> int:
    """Return the column that the user named, by its label or its number from 1."""
    text = str(choice).replace("{name}", name)
    for spell in (str.strip, squeezed, lambda label: squeezed(label.split("(")[0])):
        found = [i for i, label in enumerate(table.labels) if label and spell(label) == spell(text)]
        if len(found) > 1:
            raise UnclearColumn(f"{table.source} has {len(found)} columns {text!r}. Give `{key}` its number.")
        if found:
            return found[0]
    if text.isdecimal() and 1 <= int(text) <= len(table.labels):
        return _following_header(table, int(text) - 1, key)
    if len(found := [i for i, label in enumerate(table.labels) if label.startswith(f"{text} ")]) == 1:
        return found[0]  # its label in the first of several header rows
    raise Absent(f"{table.source} has no column {text!r}, which `{key}` names. {table.present()}")


def column_labelled(table: Table, *labels: str) -> int | None:
    """Return the column with the first of these labels, whatever its case and punctuation, or None."""
    rows = [list(map(squeezed, row)) for row in (table.labels, table.names)]
    return next((row.index(label) for label in labels for row in rows if label in row), None)


def symbol_columns(table: Table, columns: Mapping[str, str | int]) -> list[int]:
    """Return the columns that may say which series each row is of, with the likeliest first."""
    if "symbol" in columns:
        return [given_column(table, columns["symbol"], "columns: symbol")]
    found = [i for label in _SYMBOL_LABELS if (i := column_labelled(table, label)) is not None]
    fullest = max(map(len, table.sample))
    found = [i for i in found if len(table.sample[i]) > fullest / 4]  # a mostly empty column holds remarks
    # A label such as ID or CODE may as well be a ticker over its prices, or count the rows.
    found = [i for i in found if usual_kind(table.sample[i]) != "number" or _is_identifier(table, i)]
    if found or any(table.labels):
        return found
    return [i for i, cells in enumerate(table.sample) if usual_kind(cells) == "text" and _could_be_symbol(cells[0])][:1]


def _could_be_symbol(cell: str) -> bool:
    """Tell whether a cell may be a symbol, and not a flag such as True or ?9."""
    return cell.lower() not in ("true", "false") and bool(re.match(r"[\w^]", cell))


def _is_identifier(table: Table, column: int) -> bool:
    """Tell whether a column of numbers identifies series, and holds neither prices nor a count of the rows."""
    cells = table.sample[column]
    vague = squeezed(table.short_name(column)) in ("id", "code", "name", "site", "city", "sym")
    return all(cell.isalnum() for cell in cells) and not (vague and len(set(cells)) > len(cells) / 2)


def number_labels(table: Table, taken: Iterable[int]) -> dict[int, tuple[str, ...]]:
    """Return the words in the label of each column that may hold numbers, except the columns `taken`."""
    skip = set(taken)
    kinds = {i: usual_kind(cells) for i, cells in enumerate(table.sample) if i not in skip}
    return {
        i: words(table.labels[i])
        for i, kind in kinds.items()
        if kind == "number" or (kind in ("empty", "text") and table.labels[i])
    }


def pick(table: Table, labels: Labels, wanted: set[str], veto: set[str], role: str) -> int | None:
    """Return the one column whose label has a wanted word and no vetoed one, or None. Several are an error.

    A label made only of wanted words beats one with other words too.
    """
    found = [i for i, label in labels.items() if wanted.intersection(label) and not veto.intersection(label)]
    if len(found) > 1:
        found = [i for i in found if wanted.issuperset(labels[i])] or found
    if len(found) > 1:
        raise UnclearColumn(
            f"{table.source}: the {role} may be in {listing(map(table.name_of, found))}. "
            f"Choose with `columns: {{{role}: ...}}`."
        )
    return found[0] if found else None


def coordinate_columns(table: Table) -> list[int | None]:
    """Return the columns of latitude and of longitude, with None for one that is absent."""
    return [column_labelled(table, "latitude", "lat"), column_labelled(table, "longitude", "lon", "lng", "long")]
