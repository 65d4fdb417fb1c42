"""Read each file once, however many series it holds, and hand on each series as soon as it is whole."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import chain

from fecc.errors import listing
from fecc.notes import Note, warning
from fecc.read.faults import Absent, Elsewhere, Empty, Lacking, most_telling
from fecc.read.files.archives import Member, members
from fecc.read.options import Options, Wanted
from fecc.read.series.parts import Part
from fecc.read.series.selection import TableIndex
from fecc.read.tables.formats import tables_in

Found = Iterator[tuple[Wanted, Part | Absent]]
Extract = Callable[[Member, list[Wanted], str], Found]  # reads from a member the series that share their options


def from_tables(
    member: Member,
    wanted: list[Wanted],
    names: Sequence[str],
    extract: Callable[[TableIndex, Wanted], Part | list[Part]],
) -> Found:
    """Yield each series with each part that `extract` finds in a member's tables, or with the reason for none."""
    for table in tables_in(member, wanted[0].options, names):
        try:
            if isinstance(table, Absent):
                raise table
            index = TableIndex(table, wanted[0].options, names)
        except Absent as absent:
            yield from ((series, absent) for series in wanted)
            continue
        for series in wanted:
            try:
                parts = extract(index, series)
                yield from ((series, part) for part in (parts if isinstance(parts, list) else [parts]))
            except Absent as absent:
                yield series, absent.with_traceback(None)  # a traceback would keep the table alive


def _read_file(path: str, sharing: list[Wanted], extract: Extract) -> Iterator[tuple[Wanted, list[Part] | Absent]]:
    """Yield each series that shares a file with its parts there, or with the most telling reason why there are none."""
    found: dict[str, list[Part | Absent]] = {series.name: [] for series in sharing}
    alike: dict[Options, list[Wanted]] = defaultdict(list)
    for series in sharing:
        alike[series.options].append(series)
    for member in members(path):
        for series, result in chain.from_iterable(extract(member, group, path) for group in alike.values()):
            found[series.name].append(result)
    for series in sharing:
        parts = [result for result in found[series.name] if isinstance(result, Part)]
        absences = [result for result in found[series.name] if isinstance(result, Absent)]
        if parts:
            named = [part for part in parts if part.named]
            parts = [part.within(series.stretches.get(path)) for part in named or parts]
            lacking = [absence for absence in absences if isinstance(absence, Lacking)]
            parts[0].notes += [warning("table-passed-over", f"A table was passed over: {each}") for each in lacking]
            yield series, parts
            continue
        absence = most_telling(absences) if absences else Absent(f"{path} is an empty archive.")
        if isinstance(absence, Elsewhere) and path in series.sole_files and len(series.files) == 1:
            raise absence
        yield series, absence


def _changing_columns(wanted: Wanted, parts: list[Part]) -> list[Note]:
    """Return a warning for each column that is given by its number, and has different labels in the files."""
    notes = []
    for role in (role for role, choice in wanted.options.columns.items() if str(choice).isdecimal()):
        if len(labels := {repr(part.labels[role]) for part in parts if role in part.labels}) > 1:
            cause = (
                f"`columns: {role}` is a number, and has different labels in the files: {listing(sorted(labels), 4)}."
            )
            notes.append(warning("column-changes", f"{cause} Check them, or give the label."))
    return notes


def _whole(wanted: Wanted, results: list[list[Part] | Absent]) -> list[Part]:
    """Return a series' parts from all its files, with warnings on files passed over. Having none is an error."""
    parts = [part for result in results if isinstance(result, list) for part in result]
    missed = [result for result in results if isinstance(result, Absent)]
    if not parts:
        raise most_telling(missed)
    skipped = missed
    if len(wanted.sole_files) != len(wanted.files):  # a shared file may well hold only other series
        skipped = [absence for absence in missed if not isinstance(absence, Elsewhere)]
    parts[0].notes += _changing_columns(wanted, parts)
    parts[0].notes += [warning("file-passed-over", f"A file was passed over: {absence}") for absence in skipped]
    parts[-1].notes += wanted.notes
    return parts


def gather(
    wanted: Sequence[Wanted], extract: Extract, empty: dict[str, str] | None = None
) -> Iterator[tuple[Wanted, list[Part]]]:
    """Yield each series with its parts from all its files.

    A series with no data is an error, unless `empty` is given. Its name and the reason are then put there.
    """
    readers: dict[str, list[Wanted]] = defaultdict(list)
    for series in wanted:
        for path in series.files:
            readers[path].append(series)
    results: dict[str, list[list[Part] | Absent]] = defaultdict(list)
    for series in wanted:
        for path in filter(readers.__contains__, series.files):
            for reader, result in _read_file(path, readers.pop(path), extract):
                results[reader.name].append(result)
        try:
            yield series, _whole(series, results.pop(series.name))
        except (Empty, Elsewhere) as absence:
            if empty is None:
                raise
            empty[series.name] = str(absence)
