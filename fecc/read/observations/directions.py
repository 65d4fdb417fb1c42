"""Warn of a direction in degrees, which is no plain number, since 359 lies beside 1."""

import re

import numpy as np

from fecc.notes import Note, warning
from fecc.read.names import words

_NAMES = re.compile(r"\b(dir|direction|direccion|\w*richtung|w(ind|nd)?dir\w*|wd|drct|mwd|dd|degrees? true|deg ?t)\b")


def direction_notes(labels: list[str], values: np.ndarray) -> list[Note]:
    """Warn if the values fill a compass, and either a label calls them a direction or they wrap round north."""
    values = values[:20_000]
    on_compass = values[(values >= 0) & (values <= 360)]
    if len(on_compass) <= 0.9 * len(values) or on_compass.max() < 90:
        return []
    jumps = np.abs(np.diff(on_compass))
    wraps = np.count_nonzero(jumps > 330) > 5 + np.count_nonzero((jumps > 150) & (jumps < 210))
    shows_in_values = wraps and len(on_compass) == len(values)
    shows_in_labels = _NAMES.search(" ".join(words(" ".join(labels))))
    if not (shows_in_values or shows_in_labels):
        return []
    cause = (
        "The values look like a direction in degrees, but are interpolated and centred as plain numbers, so that "
        "halfway from 350 to 10 is 180. Study the speed instead, or its eastward and northward parts."
    )
    return [warning("direction", cause)]
