"""What reading found, assumed or left out. Notes travel with the curves into the report."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from fecc.cures import Choices, Cure, advice, conditional_advice

Kind = Literal["dropped", "assumed", "warning", "credit", "synthetic"]


class Note(NamedTuple):
    """One thing that the user should know about how a series was read."""

    kind: Kind
    text: str
    rows: int = 0
    key: str = ""  # for a part of how a series is read: the key that sets it
    value: str = ""  # and what it was taken to be
    code: str = ""  # names the kind of note, so that no code need read its text
    cure: Cure = Cure()  # the keys that would end a warning, and give the right result
    alike: tuple[Cure, ...] = ()  # other cures that fit as well; with no `cure`, only the user can choose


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


def doubt(code: str, cause: str, choices: Choices, afterword: str = "") -> Note:
    """Return a warning with cures that are right only under conditions that the data cannot show."""
    text = conditional_advice(cause, choices, afterword)
    return Note("warning", text, code=code, alike=tuple(map(Cure, choices.values())))


def decided(key: str, value: object, text: str, doubtful: bool = False) -> Note:
    """Return a note that `key` was taken to be `value`, or a warning if that is `doubtful`. `text` says why."""
    if doubtful:
        return Note("warning", text, key=key, value=str(value), code=f"doubtful-{key}")
    return Note("assumed", text, key=key, value=str(value))


def count_dropped(notes: list[Note], text: str, rows: int | np.integer) -> None:
    """Add a note that this many rows were left out, unless there were none."""
    if rows:
        notes.append(Note("dropped", text, int(rows)))
