"""Turn a table with a row a day, and the hours across its columns, into one with a row a slot."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pyarrow as pa

from fecc.notes import Note
from fecc.read.faults import Absent
from fecc.read.options import Options
from fecc.read.stamps.time_columns import is_timed, time_ways
from fecc.read.tables.cell_kinds import MISSING, usual_kind
from fecc.read.tables.table import Table, as_text

ColumnSets = dict[str, list[int]]  # sets of columns with one for each slot of the day, by what their labels share
_SLOTS_A_DAY = {24: 24, 25: 24, 48: 48, 50: 48, 96: 96, 100: 96}  # by the number of columns
_NUMBERED = re.compile(r"(.*?)(\d{1,4})(?:[:.h](\d\d)(?::00)?)?(?: ?[-–] ?\d\d?(?::\d\d)?)?(\D*)")
_MOST_FLAGS = 10


def _variety(table: Table, columns: list[int]) -> int:
    """Count the distinct numbers in the sample of these columns."""
    return len({cell for i in columns for cell in table.sample[i] if usual_kind([cell]) == "number"})


def _labelled_sets(table: Table) -> ColumnSets:
    """Return the sets of columns whose labels count evenly through the day, as H01, H02 or 00:30, 01:00 do.

    The count must begin at the start or the end of the day's first slot.
    """
    minutes: dict[str, dict[int, int]] = defaultdict(dict)
    for column, label in enumerate(table.labels):
        if found := _NUMBERED.fullmatch(label):
            minutes[f"{found[1]} {found[4]}".strip(" _")][column] = int(found[2]) * 60 + int(found[3] or 0)
    sets = {}
    for shared, counted in minutes.items():
        counts = list(counted.values())
        if len(counts) > 2 and counts[-1] == 0 and counts[0] < counts[1]:  # 24:00 may be written as 00:00
            counted[max(counted)] = counts[-2] + counts[0]
        counts = sorted(counted.values())
        steps = set(np.diff(counts).tolist())
        if len(counts) in _SLOTS_A_DAY and len(steps) == 1 and counts[0] in (0, *steps):
            sets[shared] = sorted(counted, key=counted.__getitem__)
    return sets


def _unlabelled_sets(table: Table, dated: int) -> ColumnSets:
    """Return the columns after the date as a set of values, or as sets of values and flags if those alternate."""
    columns = list(range(dated + 1, len(table.labels)))
    if len(columns) % 2 and not table.sample[-1]:  # each line ends in a separator
        columns.pop()
    values, flags = columns[::2], columns[1::2]
    has_flags = _variety(table, flags) <= min(_MOST_FLAGS, _variety(table, values) / 2)
    if len(values) == len(flags) and len(values) in _SLOTS_A_DAY and has_flags:
        return {"value": values, "flag": flags}
    return {"value": columns} if len(columns) in _SLOTS_A_DAY else {}


def _stacked(table: Table, sets: ColumnSets, labels: list[str]) -> Table:
    """Return the table with each set of columns stacked into one, and a column that numbers the slots.

    Sets of flags are left out, and so are the empty cells that only a longer day would fill.
    """
    fullest = max(sets.values(), key=lambda members: _variety(table, members))
    kept = {
        shared: members
        for shared, members in sets.items()
        if members is fullest or (len(members) == len(fullest) and _variety(table, members) > _MOST_FLAGS)
    }
    count = _SLOTS_A_DAY[len(fullest)]
    row, slot = np.divmod(np.arange(len(table) * len(fullest)), len(fullest))
    stacks = [
        pa.chunked_array([chunk for i in members for chunk in as_text(table.columns[i]).chunks], pa.string())
        for members in kept.values()
    ]
    stacks = [stack.take(slot * len(table) + row) for stack in stacks]
    is_empty = np.all([np.isin(stack.to_numpy(), MISSING) for stack in stacks], axis=0)
    used = ~is_empty | (slot < count * 23 // 24)
    others = sorted(set(range(len(labels))).difference(*sets.values()))
    added = ["period", *(kept if len(kept) > 1 else ["value"])]
    text = (
        f"Each row is a day, with time slots of {1440 // count} minutes across its columns. The first starts at 00:00."
    )
    columns = [*(table.columns[i].take(row) for i in others), pa.chunked_array([slot + 1]), *stacks]
    return replace(
        table,
        labels=[*(labels[i] for i in others), *added],
        names=[*(table.short_name(i) or labels[i] for i in others), *added],
        columns=[column.filter(used) for column in columns],
        notes=[*table.notes, Note("assumed", text)],
    )


def with_row_per_slot(table: Table, options: Options) -> Table:
    """Return the table itself, unless its rows tell no time of day and its columns do."""
    if len(table.labels) <= min(_SLOTS_A_DAY):
        return table
    ways = []
    with suppress(Absent):
        ways = time_ways(table, replace(options, time_format=None))
    if any(is_timed(table, way) for way in ways) or re.search("%[HI]|epoch", options.time_format or ""):
        return table
    labels = list(table.labels)
    sets: ColumnSets = {}
    if ways and not any(labels):
        dated = ways[0]["time"]
        labels[dated] = "date"
        sets = _unlabelled_sets(table, dated)
    elif ways or {"day", "dd", "doy"} & set(map(str.lower, labels)):
        sets = _labelled_sets(table)
    return _stacked(table, sets, labels) if sets else table
