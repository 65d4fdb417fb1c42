"""What reading found, assumed or left out. Notes travel with the curves into the report."""

from typing import Literal, NamedTuple

from fecc.errors import FeccError

Kind = Literal["dropped", "assumed", "warning", "credit", "synthetic"]


class Note(NamedTuple):
    kind: Kind
    text: str
    rows: int = 0


class Absent(FeccError):
    """A file, or a part of one, lacks the data. That is an error only if no other has it."""


class Elsewhere(Absent):
    """The part holds other series or other places."""


def count_dropped(notes: list[Note], text: str, rows: int) -> None:
    if rows:
        notes.append(Note("dropped", text, int(rows)))


def is_many(bad: int, total: int) -> bool:
    """More than a few: the fault is then in how the file is read, and not in some of its rows."""
    return bad > max(3, 0.1 * total) or 0 < bad == total
