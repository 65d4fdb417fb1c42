"""The notes that reading left in curves.nc."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

import xarray as xr

from fecc.errors import listing

_MOST_OF_A_KIND = 4


def notes_of(curves: xr.Dataset, kind: str) -> list[dict[str, Any]]:
    """Return the notes of one kind. Each gains `who`: its series in words, or nothing if it holds for all."""
    notes = [note for note in json.loads(curves.attrs["notes"]) if note["kind"] == kind]
    return [
        note
        | {"code": note.get("code") or note.get("topic", "").replace(" ", "-")}  # as older files have it
        | {"who": listing(note["series"], 5) if 0 < len(note["series"]) < curves.sizes["series"] else ""}
        for note in notes
    ]


def few_of_each_kind(notes: Iterable[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    """Yield the first few notes with each code, each text led by its series; and then one that stands for the rest."""
    kinds: dict[str, list[dict[str, Any]]] = {}
    for note in notes:
        kinds.setdefault(note["code"], []).append(note | {"text": f"{note['who']}: {note['text']}".removeprefix(": ")})
    for alike in kinds.values():
        yield from alike[: _MOST_OF_A_KIND - 1]
        if len(rest := alike[_MOST_OF_A_KIND - 1 :]) > 1:
            series = list(dict.fromkeys(name for note in rest for name in note["series"]))
            about = f", about {listing(series, 5)}" if series else ""
            text = f"There are {len(rest):,} more warnings of this kind{about}. The attribute `notes` has them all."
            rest = [rest[0] | {"text": text, "series": series, "cure": {}, "alike": []}]
        yield from rest


def synthetic_label(curves: xr.Dataset) -> str:
    """Return the label of synthetic data, or nothing for real data."""
    return " ".join(note["text"] or "The data is synthetic." for note in notes_of(curves, "synthetic"))
