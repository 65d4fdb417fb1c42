"""The notes that reading left in curves.nc."""

import json
from typing import Any

import xarray as xr

from fecc.errors import listing


def notes_of(curves: xr.Dataset, kind: str) -> list[dict[str, Any]]:
    """Return the notes of one kind. Each gains `who`: its series in words, or nothing if it holds for all."""
    notes = [note for note in json.loads(curves.attrs["notes"]) if note["kind"] == kind]
    return [
        note
        | {"code": note.get("code") or note.get("topic", "").replace(" ", "-")}  # as older files have it
        | {"who": listing(note["series"], 5) if 0 < len(note["series"]) < curves.sizes["series"] else ""}
        for note in notes
    ]


def synthetic_label(curves: xr.Dataset) -> str:
    """Return the label of synthetic data, or nothing for real data."""
    return " ".join(note["text"] or "The data is synthetic." for note in notes_of(curves, "synthetic"))
