"""What reading found, assumed or left out. Notes travel with the curves into the report."""

from typing import Literal, NamedTuple

Kind = Literal["dropped", "assumed", "warning", "credit", "synthetic"]


class Note(NamedTuple):
    kind: Kind
    text: str
    rows: int = 0


def count_dropped(notes: list[Note], text: str, rows: int) -> None:
    if rows:
        notes.append(Note("dropped", text, int(rows)))
