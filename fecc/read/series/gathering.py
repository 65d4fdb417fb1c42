"""Read each file once, however many series it holds, and hand on each series as soon as it is whole."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import chain

from fecc.errors import listing
from fecc.notes import Note, warning
from fecc.read.faults import Absent, Elsewhere, Empty, Lacking, Valueless
from fecc.read.files.archives import Member, members
from fecc.read.options import Options, Wanted
from fecc.read.series.parts import Part
from fecc.read.series.selection import TableIndex
from fecc.read.tables.formats import tables_in

Found = Iterator[tuple[Wanted, Part | Absent]]
Extract = Callable[[Member, list[Wanted], str], Found]  # the series have the same options


def from_tables(
    member: Member,
    wanted: list[Wanted],
    names: Sequence[str],
    extract: Callable[[TableIndex, Wanted], Part | list[Part]],
) -> Found:
    for table in tables_in(member, wanted[0].options, names):
        try:
            if isinstance(table, Absent):
                raise table
            index = TableIndex(table, wanted[0].options, names)
        except Absent as absent:
            yield from ((each, absent) for each in wanted)
            continue
        for each in wanted:
            try:
                parts = extract(index, each)
                yield from ((each, part) for part in (parts if isinstance(parts, list) else [parts]))
            except Absent as absent:
                yield each, absent.with_traceback(None)  # a traceback would keep the table alive


def _read_file(path: str, sharing: list[Wanted], extract: Extract) -> Iterator[tuple[Wanted, list[Part] | Absent]]:
    """For each series that shares the file, its parts, or the most telling reason why there are none."""
    found: dict[str, list[Part | Absent]] = {each.name: [] for each in sharing}
    alike: dict[Options, list[Wanted]] = defaultdict(list)
    for each in sharing:
        alike[each.options].append(each)
    for member in members(path):
        for each, result in chain.from_iterable(extract(member, group, path) for group in alike.values()):
            found[each.name].append(result)
    for each in sharing:
        if held := [part for part in found[each.name] if isinstance(part, Part)]:
            held = [part.within(each.stretches.get(path)) for part in [part for part in held if part.named] or held]
            held[0].notes += [
                warning("table-passed-over", f"A table was passed over: {a}")
                for a in found[each.name]
                if isinstance(a, Lacking)
            ]
            yield each, held
            continue
        absences = [absence for absence in found[each.name] if isinstance(absence, Absent)]
        absence = max(absences, key=_telling, default=Absent(f"{path} is an empty archive."))
        if isinstance(absence, Elsewhere) and path in each.sole_files and len(each.files) == 1:
            raise absence
        yield each, absence


def _changing_columns(wanted: Wanted, parts: list[Part]) -> list[Note]:
    """A column's number may point at another quantity in another file."""
    numbered = [f"columns: {role}" for role, choice in wanted.options.columns.items() if str(choice).isdecimal()]
    labels = {key: {note.value for part in parts for note in part.notes if note.key == key} for key in numbered}
    text = "`{}` is a number, and has different labels in the files: {}. Check them, or give the label."
    return [
        warning("column-changes", text.format(key, listing(sorted(held), 4)))
        for key, held in labels.items()
        if len(held) > 1
    ]


def _whole(wanted: Wanted, results: list[list[Part] | Absent]) -> list[Part]:
    parts = [part for result in results if isinstance(result, list) for part in result]
    missed = [result for result in results if isinstance(result, Absent)]
    if not parts:
        raise max(missed, key=_telling)
    skipped = [a for a in missed if not isinstance(a, Elsewhere) or len(wanted.sole_files) == len(wanted.files)]
    parts[0].notes += _changing_columns(wanted, parts)
    parts[0].notes += [warning("file-passed-over", f"A file was passed over: {absence}") for absence in skipped]
    return parts


def gather(
    wanted: Sequence[Wanted], extract: Extract, empty: dict[str, str] | None = None
) -> Iterator[tuple[Wanted, list[Part]]]:
    """A series with no data is an error, unless there is `empty` to take its name and the reason."""
    readers: dict[str, list[Wanted]] = defaultdict(list)
    for each in wanted:
        for path in each.files:
            readers[path].append(each)
    results: dict[str, list[list[Part] | Absent]] = defaultdict(list)
    for each in wanted:
        for path in filter(readers.__contains__, each.files):
            for reader, result in _read_file(path, readers.pop(path), extract):
                results[reader.name].append(result)
        try:
            yield each, _whole(each, results.pop(each.name))
        except (Empty, Elsewhere) as absence:
            if empty is None:
                raise
            empty[each.name] = str(absence)


def _telling(absence: Absent) -> tuple[bool, bool, int]:
    return isinstance(absence, Lacking | Valueless), isinstance(absence, Elsewhere), len(str(absence))
