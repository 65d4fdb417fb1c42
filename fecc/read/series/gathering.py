"""Read each file once, however many series it holds, and hand on each series as soon as it is whole."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from fecc.notes import Note
from fecc.read.faults import Absent, Elsewhere
from fecc.read.files.archives import Member, members
from fecc.read.options import Options, Wanted
from fecc.read.series.selection import TableIndex
from fecc.read.tables.formats import tables_in


@dataclass
class Part:
    """What one table or grid holds of one series."""

    source: str
    time: np.ndarray
    values: dict[str, np.ndarray]
    notes: list[Note] = field(default_factory=list)
    named: bool = True
    bare: bool = False  # its stamps named no zone
    units: str | None = None
    place: tuple[float, float] | None = None
    provisional: np.ndarray | None = None
    span: tuple[np.datetime64, ...] = ()  # the first and last time of a file that was read only in part


Found = Iterator[tuple[Wanted, Part | Absent]]
Extract = Callable[[Member, list[Wanted], str], Found]


def from_tables(
    member: Member,
    wanted: list[Wanted],
    options: Options,
    names: Sequence[str],
    extract: Callable[[TableIndex, Wanted], Part],
) -> Found:
    for table in tables_in(member):
        try:
            if isinstance(table, Absent):
                raise table
            index = TableIndex(table, options, names)
        except Absent as absent:
            yield from ((each, absent) for each in wanted)
            continue
        for each in wanted:
            try:
                yield each, extract(index, each)
            except Absent as absent:
                yield each, absent.with_traceback(None)  # a traceback would keep the table alive


def _read_file(path: str, sharing: list[Wanted], extract: Extract) -> Iterator[tuple[Wanted, list[Part] | Absent]]:
    """For each series that shares the file, its parts, or the most telling reason why there are none."""
    found: dict[str, list[Part | Absent]] = {each.name: [] for each in sharing}
    for member in members(path):
        for each, result in extract(member, sharing, path):
            found[each.name].append(result)
    for each in sharing:
        if held := [part for part in found[each.name] if isinstance(part, Part)]:
            yield each, [part for part in held if part.named] or held
            continue
        absences = [absence for absence in found[each.name] if isinstance(absence, Absent)]
        absence = max(absences, key=_telling, default=Absent(f"{path} is an empty archive."))
        if isinstance(absence, Elsewhere) and path in each.own and len(each.files) == 1:
            raise absence
        yield each, absence


def _whole(wanted: Wanted, results: list[list[Part] | Absent]) -> list[Part]:
    parts = [part for result in results if isinstance(result, list) for part in result]
    missed = [result for result in results if isinstance(result, Absent)]
    if not parts:
        raise max(missed, key=_telling)
    skipped = [a for a in missed if not isinstance(a, Elsewhere) or len(wanted.own) == len(wanted.files)]
    parts[0].notes += [Note("warning", f"A file was passed over: {absence}") for absence in skipped]
    return parts


def gather(wanted: Sequence[Wanted], extract: Extract) -> Iterator[tuple[Wanted, list[Part]]]:
    readers: dict[str, list[Wanted]] = defaultdict(list)
    for each in wanted:
        for path in each.files:
            readers[path].append(each)
    results: dict[str, list[list[Part] | Absent]] = defaultdict(list)
    for each in wanted:
        for path in filter(readers.__contains__, each.files):
            for reader, result in _read_file(path, readers.pop(path), extract):
                results[reader.name].append(result)
        yield each, _whole(each, results.pop(each.name))


def _telling(absence: Absent) -> tuple[bool, int]:
    return isinstance(absence, Elsewhere), len(str(absence))
