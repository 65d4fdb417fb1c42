"""The replies that are held of a place or ticker. Each is a file, with a record that is written after it."""

import json
import re
import time
import zlib
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, timedelta
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from fecc.atomic import write_text
from fecc.credits import ERA5_LICENCE
from fecc.download.request import Download
from fecc.errors import CannotRun
from fecc.notes import Note
from fecc.world.times import DATE

FORMAT_VERSION = 2
_STORED_FIELDS = 5  # of a note; released versions can read no more
WHOLE_DAY = 24  # hours; a session counts as whole or as none
PROVISIONAL = timedelta(100)  # until then, ERA5 may be replaced, unless a reply says which of its days are final
_CHECKED_BYTES = 2**16


@dataclass(frozen=True)
class Piece:
    """A span of days that one file holds, with what is known of their completeness and age."""

    file: Path
    first: date
    last: date
    final_until: date  # later days may still change
    holes: dict[str, int]  # the days that are not whole, with the hours that they have
    notes: list[Note]
    fetched: float = field(default_factory=lambda: time.time())  # seconds since 1970
    # A piece of a merged file stands for several replies: it has the time of the last, and their number.
    asked: float = 0.0
    tries: int = 1

    @property
    def days(self) -> np.ndarray:
        return np.arange(np.datetime64(self.first), np.datetime64(self.last) + 1)

    def holds(self, days: np.ndarray) -> np.ndarray:
        """Tell which of these days lie in the piece's span."""
        return (days >= np.datetime64(self.first)) & (days <= np.datetime64(self.last))

    def hours_on(self, days: np.ndarray) -> np.ndarray:
        """Return how many hours the piece has on each of these days."""
        hours = np.where(self.holds(days), WHOLE_DAY, 0)
        holes = np.array(sorted(self.holes), DATE)
        hours[np.isin(days, holes)] = [self.holes[str(day)] for day in holes[np.isin(holes, days)]]
        return hours


def new_file(download: Download, first: date, last: date, suffix: str) -> Path:
    """Return a path that no held file has, so that a reply never replaces one that is in use."""
    names = (download.shelf / f"{first}_{last}_{number}{suffix}" for number in count(1))
    return next(path for path in names if not any(download.shelf.glob(f"{path.name}*")))


def _record_of(file: Path) -> Path:
    return file.with_name(f"{file.name}.piece")


def _merged_record_of(file: Path) -> Path:
    """Return the path of a merged file's record.

    Released versions pass over this name. They would take the days between its pieces for held.
    """
    return file.with_name(f"{file.name}.pieces")


def _records(shelf: Path) -> list[Path]:
    return sorted(path for path in shelf.glob("*.piece*") if path.suffix in (".piece", ".pieces"))


def _fields(piece: Piece) -> dict[str, Any]:
    """Return what a record stores of a piece."""
    return {
        **{name: str(getattr(piece, name)) for name in ("first", "last", "final_until")},
        **{name: getattr(piece, name) for name in ("fetched", "asked", "tries", "holes")},
        "notes": [note[:_STORED_FIELDS] for note in piece.notes],
    }


def _checksum(file: Path) -> int:
    """Return a checksum of a small file, or of a few stretches of a large one, since every run checks every file."""
    size, checksum = file.stat().st_size, 0
    with file.open("rb") as opened:
        for start in np.linspace(0, max(size - _CHECKED_BYTES, 0), min(4, 1 + size // _CHECKED_BYTES), dtype=int):
            opened.seek(start)
            checksum = zlib.crc32(opened.read(_CHECKED_BYTES), checksum)
    return checksum


def _write_record(path: Path, fields: dict[str, Any]) -> None:
    file = path.with_suffix("")
    record = {"format_version": FORMAT_VERSION, "size": file.stat().st_size, "checksum": _checksum(file), **fields}
    write_text(path, json.dumps(record, ensure_ascii=False))


def save(piece: Piece) -> None:
    """Write a piece's record, after which its days count as held."""
    _write_record(_record_of(piece.file), _fields(piece))


def save_merged(pieces: list[Piece]) -> None:
    """Write the one record of pieces that share a file."""
    _write_record(_merged_record_of(pieces[0].file), {"pieces": list(map(_fields, pieces))})


def retire(file: Path) -> None:
    """Remove a file's record, so that no new reader chooses it."""
    for record in (_record_of(file), _merged_record_of(file)):
        record.unlink(missing_ok=True)


def mark_compacted(file: Path) -> None:
    """Note the time in the record of a file that stays."""
    for path in filter(Path.exists, (_record_of(file), _merged_record_of(file))):
        _write_record(path, read_record(path) | {"compacted": time.time()})


def last_compacted(shelf: Path) -> float:
    """Return when the shelf was last compacted, in seconds since 1970, or 0 if it never was."""
    return max((read_record(path).get("compacted", 0.0) for path in _records(shelf)), default=0.0)


def discard(piece: Piece) -> None:
    """Delete a piece's file and its record. Merged files and those of format 1 stay where they are."""
    if _record_of(piece.file).exists():
        _record_of(piece.file).unlink()
        piece.file.unlink()


def read_record(path: Path) -> dict[str, Any]:
    """Return a record, which is empty if it is missing or damaged. Raise FeccError if its format is newer."""
    try:
        record = json.loads(path.read_text("utf-8"))
        is_newer = record["format_version"] > FORMAT_VERSION
    except (OSError, ValueError, KeyError, TypeError):
        return {}
    if is_newer:
        raise CannotRun(f"{path} was written by a newer fecc. Upgrade fecc, or delete that folder.")
    return record


def _stored_note(fields: list[Any]) -> Note:
    """Return a note of a record. As a migration, the fixed texts of released versions get their subject."""
    note = Note(*fields[:_STORED_FIELDS])
    if note.kind == "warning":
        return note._replace(code="terms-of-source")
    if note.value:
        return note
    if note.text.startswith("Contains modified Copernicus"):
        return note._replace(value=ERA5_LICENCE)
    citation, is_cited, _ = note.text.partition(", from the Copernicus Climate Data Store")
    return note._replace(value=citation) if is_cited else note


def _start_of(day: date) -> float:
    """Return the start of a UTC day, in seconds since 1970."""
    return datetime(day.year, day.month, day.day, tzinfo=UTC).timestamp()


def _stored_piece(file: Path, fields: dict[str, Any]) -> Piece:
    """Return the piece that a record's fields describe."""
    first, last, final_until = (date.fromisoformat(fields[name]) for name in ("first", "last", "final_until"))
    if "fetched" in fields:
        history = float(fields["fetched"]), float(fields["asked"]), int(fields["tries"])
    else:  # Released versions stored no time, and a copy renews a file's own. The earliest possible time is safe.
        is_era5 = file.parent.parent.name != "alpaca"
        history = _start_of(final_until + PROVISIONAL if is_era5 else last), 0.0, 1
    return Piece(file, first, last, final_until, fields["holes"], list(map(_stored_note, fields["notes"])), *history)


def _of_format_2(path: Path, record: dict[str, Any]) -> list[Piece]:
    """Return the pieces of a record, or none if its file has changed. Released versions recorded no checksum."""
    file = path.with_suffix("")
    if file.stat().st_size != record["size"] or ("checksum" in record and record["checksum"] != _checksum(file)):
        return []
    return [_stored_piece(file, fields) for fields in record.get("pieces", [record])]


def _of_format_1(path: Path, record: dict[str, Any]) -> list[Piece]:
    """Return the pieces of a receipt of format 1, or none if a file does not have the recorded size.

    Format 1 has one receipt for all the files of a period, and only the folder's name has its dates.
    """
    files = {path.parent / name: size for name, size in record["files"].items()}
    if any(file.stat().st_size != size for file, size in files.items()):
        return []
    is_era5 = path.parent.parent.name != "alpaca"
    padding = timedelta(1 if is_era5 else 0)
    start, end = map(date.fromisoformat, path.parent.name.split("_")[-3:-1])
    # A failed refresh renewed the receipt but not the files, so the earlier of their dates counts.
    checked = min(
        date.fromisoformat(record.get("checked", str(end))),
        *(date.fromtimestamp(file.stat().st_mtime) for file in files),
    )
    if any(file.parent.name != path.stem for file in files):  # a copy has lost even the files' dates
        checked = min(checked, end)
    if record["state"] == "final":
        final_until = date.max
    elif is_era5:
        final_until = checked - PROVISIONAL
    else:
        final_until = date.min
    # A migration: format 1 stored a fixed warning of provisional data, which is now worked out afresh.
    notes = [_stored_note(note) for note in record["notes"] if "rovisional" not in note[1]]
    pieces = []
    for file in files:
        dates_in_name = re.findall(r"\d{4}-\d\d-\d\d", file.name)
        first, last = map(date.fromisoformat, dates_in_name) if dates_in_name else (start - padding, end + padding)
        pieces.append(Piece(file, first, last, final_until, {}, notes, _start_of(checked)))
    return pieces


def _shelf_records(shelf: Path) -> dict[Path, dict[str, Any]]:
    """Return a shelf's records as they were at one moment, though another process may be compacting it."""
    while True:
        records = {path: read_record(path) for path in _records(shelf)}
        if list(records) == _records(shelf):
            return records


def held_pieces(download: Download) -> list[Piece]:
    """Return all undamaged pieces of the download's place or ticker, the oldest first."""
    period = re.compile(rf"{re.escape(download.stem)}_([\d-]{{10}})_([\d-]{{10}})_\w{{8}}")
    named = (period.fullmatch(path.name) for path in download.shelf.parent.glob(f"{download.stem}_*"))
    folders = [replace(download, start=found[1], end=found[2]).folder for found in named if found]
    receipts = [path for folder in set(folders) for path in folder.glob("*.json")]
    pieces = []
    for path, record in (_shelf_records(download.shelf) | {path: read_record(path) for path in receipts}).items():
        with suppress(OSError, ValueError, KeyError, TypeError):
            if path.suffix != ".json":
                pieces += _of_format_2(path, record)
            elif record["format_version"] == 1:
                pieces += _of_format_1(path, record)
    return sorted(pieces, key=lambda piece: (piece.fetched, str(piece.file)))
