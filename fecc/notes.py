"""What reading found, assumed or left out. Notes travel with the curves into the report."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from fecc.cures import Cure, advice

Kind = Literal["dropped", "assumed", "warning", "credit", "synthetic"]
Topic = Literal["", "suspect values", "lost days", "lost extreme days", "series left out", "no days"]


class Note(NamedTuple):
    kind: Kind
    text: str
    rows: int = 0
    key: str = ""  # for a part of how a series is read: the key that sets it
    value: str = ""  # and what it was taken to be
    topic: Topic = ""  # for the warnings that the report treats apart
    code: str = ""  # names the kind of note, so that no code need read its text
    cure: Cure = Cure()  # the keys that would end a warning, and give the right result
    alike: tuple[Cure, ...] = ()  # other cures that fit the data as well


def warning(
    code: str,
    cause: str,
    cure: Mapping[str, Any] | None = None,
    alike: Sequence[Mapping[str, Any]] = (),
    afterword: str = "",
) -> Note:
    """Return a warning whose text is made from its cause and its cure."""
    text = advice(cause, cure or {}, alike, afterword)
    return Note("warning", text, code=code, cure=Cure(cure or {}), alike=tuple(map(Cure, alike)))


def decided(key: str, value: object, text: str, doubtful: bool = False) -> Note:
    """A part of how a series is read. `text` gives the evidence."""
    return Note("warning" if doubtful else "assumed", text, key=key, value=str(value))


def count_dropped(notes: list[Note], text: str, rows: int | np.integer) -> None:
    if rows:
        notes.append(Note("dropped", text, int(rows)))
