"""Pick a table's rows by the key `where`, and notice when that key is needed."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fecc.cures import Choices, key_text
from fecc.errors import listing, undecided
from fecc.notes import Note, decided, doubt
from fecc.read.faults import Absent, is_many
from fecc.read.tables.cell_kinds import usual_kind
from fecc.read.tables.numbers import numbers_among
from fecc.read.tables.roles import given_column
from fecc.read.tables.table import Table, distinct

Labelling = tuple[list[str], np.ndarray]  # a column's distinct cells, and each row's place among them
_MOST_JUDGED, _FEWEST_JUDGED, _MOST_OFFERED = 20_000, 20, 8


def matching(cells: list[str], value: str) -> list[int]:
    """Return the places of the cells that spell a value: exactly, or else in another case, or as the same number."""
    for spell in (str.strip, str.casefold, lambda text: numbers_among([text.replace(",", ".")]) or text):
        if found := [i for i, cell in enumerate(cells) if spell(cell) == spell(value)]:
            return found
    return []


def rows_where(table: Table, where: Mapping[str, str]) -> Table:
    """Return the table with only the rows that have each given value in its column."""
    for choice, text in where.items():
        column = given_column(table, choice, "where")
        cells, place = distinct(table.columns[column])
        if not (found := matching(cells, text)):
            raise Absent(
                f"{table.source} has no row with {text!r} in {table.name_of(column)}, which `where` asks for. "
                f"That column holds {listing(repr(cell[:40]) for cell in cells)}."
            )
        kept = np.isin(place, found)
        note = decided("where", key_text(choice, text), f"Only rows with {text!r} in {table.name_of(column)} count.")
        table = replace(table, columns=[each.filter(kept) for each in table.columns], notes=[*table.notes, note])
    return table


def _clashes(time: np.ndarray, values: np.ndarray) -> int:
    """Count the rows that have the stamp of the row before, but another value."""
    return int(np.count_nonzero((time[1:] == time[:-1]) & (values[1:] != values[:-1])))


def parts_clashes(time: np.ndarray, values: np.ndarray, group: np.ndarray) -> bool:
    """Tell whether many stamps have several values, which the groups help to tell apart.

    The rows are in time order.
    """
    if not is_many(clashes := _clashes(time, values), len(time)):
        return False
    stamps, stamp = np.unique(time, return_inverse=True)
    pairs, sizes = np.unique(stamp * (group.max() + 1) + group, return_counts=True)
    is_few = len(np.unique(group)) <= 3 * np.bincount(stamp).max()
    parts_all = len(time) - len(pairs) < clashes / 10
    parts_evenly = len(pairs) > 1.5 * len(stamps) and np.mean(sizes == np.median(sizes)) > 0.9  # with another column
    return bool(is_few and (parts_all or parts_evenly))


def _are_unlike(values: np.ndarray, is_minor: np.ndarray) -> bool:
    """Tell whether two groups take turns at different levels, each resuming near where it left off.

    A flag fails this: its rows lie near the others, or scatter, or hold one code, or come in long spells.
    """
    turns = is_minor[1:] != is_minor[:-1]
    groups = np.flatnonzero(is_minor), np.flatnonzero(~is_minor)
    is_varied = all(len(np.unique(values[rows])) > 5 for rows in groups)
    if turns.sum() < max(_FEWEST_JUDGED, is_minor.sum() / 3) or not is_varied:
        return False
    leap = np.quantile(np.abs(np.diff(values))[turns], 0.25)
    step = max(np.quantile(np.abs(np.diff(values[rows]))[np.diff(rows) > 1], 0.75) for rows in groups)
    return bool(leap > 3 * step and leap > 0.01 * np.median(np.abs(values)))


def _has_unlike_groups(values: np.ndarray, group: np.ndarray) -> bool:
    """Tell whether the largest group's values are unlike those of another group.

    A column with many labels describes the values, as a wind's sector or the weather does, and is not judged.
    """
    counts = np.bincount(group)
    if np.count_nonzero(counts) > _MOST_OFFERED:
        return False
    major, *minors = np.argsort(-counts)[:_MOST_OFFERED]
    pairs = ((minor, (group == major) | (group == minor)) for minor in minors if counts[minor] >= _FEWEST_JUDGED)
    return any(_are_unlike(values[rows], group[rows] == minor) for minor, rows in pairs)


def _offered(table: Table, column: int, labelling: Labelling, where: Mapping[str, str]) -> tuple[Choices, str]:
    """Return a cure for each of a column's commonest labels, and a sentence on the rest."""
    counts = np.bincount(labelling[1])
    labels, choices = [labelling[0][i] for i in np.argsort(-counts, kind="stable") if counts[i]], {}
    for cell in labels[:_MOST_OFFERED]:
        shown = repr(cell[:80]) if cell else "the rows where it is empty"
        choices[f"you want {shown}"] = {"where": {**where, table.short_name(column) or str(column + 1): cell}}
    return choices, f"It also holds {listing(labels[_MOST_OFFERED:], 30)}." if labels[_MOST_OFFERED:] else ""


def ways_to_part(
    table: Table, labellings: Mapping[int, Labelling], mixed: int, rows: np.ndarray, where: Mapping[str, str]
) -> tuple[Choices, str]:
    """Return cures that leave one entry in the `mixed` column, by the first other column of text that can, if any."""

    def decides(column: int) -> bool:
        labels, entries = labellings[column][1][rows], labellings[mixed][1][rows]
        return len(np.unique(np.c_[labels, entries], axis=0)) == len(np.unique(labels))

    texts = (i for i, (cells, _) in labellings.items() if i != mixed and usual_kind(cells) == "text")
    column = next(filter(decides, texts), mixed)
    return _offered(table, column, (labellings[column][0], labellings[column][1][rows]), where)


class Rows(NamedTuple):
    """The rows of one series in a table: their places in it, their stamps and their values."""

    places: np.ndarray
    time: np.ndarray
    values: np.ndarray
    are_trades: bool  # trades may share a stamp


def check_groups(table: Table, unused: Mapping[int, Labelling], rows: Rows, where: Mapping[str, str]) -> list[Note]:
    """Raise an error or return a warning if an `unused` column shows that the rows are of several series."""
    usable = np.flatnonzero(~np.isnat(rows.time) & ~np.isnan(rows.values))
    judged = usable[np.argsort(rows.time[usable], kind="stable")][:_MOST_JUDGED]
    time, values = rows.time[judged], rows.values[judged]
    groups = {column: place[rows.places[judged]] for column, (_, place) in unused.items()}
    groups = {column: group for column, group in groups.items() if (group != group[:1]).any()}

    for column, group in groups.items():
        if not rows.are_trades and parts_clashes(time, values, group):
            cause = f"{table.source}: each stamp has several values, one for each entry of {table.name_of(column)}."
            raise undecided("unlike-groups", cause, *_offered(table, column, (unused[column][0], group), where))
    for column, group in groups.items():
        if _has_unlike_groups(values, group):
            cause = f"{table.name_of(column)} marks groups of very different values, which were read as one series."
            return [doubt("unlike-groups", cause, *_offered(table, column, (unused[column][0], group), where))]
    return []
