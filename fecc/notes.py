"""What reading found, assumed or left out. Notes travel with the curves into the report."""

from typing import Literal, NamedTuple

import numpy as np

Kind = Literal["dropped", "assumed", "warning", "credit", "synthetic"]
Topic = Literal["", "suspect values", "lost days", "lost extreme days", "series left out", "no days"]


class Note(NamedTuple):
    kind: Kind
    text: str
    rows: int = 0
    key: str = ""  # for a part of how a series is read: the key that sets it
    value: str = ""  # and what it was taken to be
    topic: Topic = ""  # for the warnings that the report treats apart


def decided(key: str, value: object, text: str, doubtful: bool = False) -> Note:
    """A part of how a series is read. `text` gives the evidence."""
    return Note("warning" if doubtful else "assumed", text, key=key, value=str(value))


def count_dropped(notes: list[Note], text: str, rows: int | np.integer) -> None:
    if rows:
        notes.append(Note("dropped", text, int(rows)))
