"""Recognize values that are no plain amounts: running totals, such as rain since midnight, and directions."""

import re
from datetime import tzinfo

import numpy as np

from fecc.names import words
from fecc.notes import Note, warning
from fecc.read.observations.slots import lengths_by_neighbours
from fecc.world.times import DAY, HOUR, past, usual_spacing
from fecc.world.zones import wall_times

_NOISE = 1e-4  # of the largest total: packed files wobble by less
_NAMES = re.compile(r"\b(dir|direction|direccion|\w*richtung|w(ind|nd)?dir\w*|wd|drct|mwd|dd|degrees? true|deg ?t)\b")


def _falls(values: np.ndarray) -> np.ndarray:
    """Mark the steps at which the values fall by more than noise."""
    return np.diff(values) < -_NOISE * np.abs(values).max()


def _restarts(start: np.ndarray, end: np.ndarray, values: np.ndarray, zone: tzinfo) -> np.ndarray | None:
    """Mark the slots, but for the first, that restart the total, if that is at one time of day in UTC or locally."""
    falls = _falls(values) & (start[1:] == end[:-1])
    if not falls.any():
        return None
    for wall in (start, wall_times(start, zone)):
        clock = past(wall[1:], DAY)
        clocks, counts = np.unique(clock[falls], return_counts=True)
        if counts.max() >= 0.98 * counts.sum():
            return clock == clocks[counts.argmax()]
    return None


def looks_accumulated(end: np.ndarray, values: np.ndarray, zone: tzinfo, fewest_falls: int) -> bool:
    """Tell whether the values are never negative, and rise throughout or but for a restart at one time of day."""
    if len(values) < 48 or values.min() < -_NOISE * values.max():
        return False
    falls = np.count_nonzero(_falls(values))
    if not falls:  # as on a meter
        return bool(fewest_falls > 1 and np.count_nonzero(np.diff(values) > 0) > 10)
    if not fewest_falls <= falls <= len(values) / 3:
        return False
    return _restarts(end - lengths_by_neighbours(end, True), end, values, zone) is not None


def may_be_sunset(end: np.ndarray, values: np.ndarray) -> bool:
    """Tell whether a daily fall may be the sun's, seen a few times a day. A model's totals restart at 00 UTC."""
    return bool(usual_spacing(end) > 3 * HOUR and past(end[:-1][_falls(values)], DAY).any())


def increments(end: np.ndarray, values: np.ndarray, zone: tzinfo) -> tuple[np.ndarray, np.ndarray]:
    """Give each slot's start and what it adds, which is NaN at first and after a gap, unless the total restarts."""
    start = end - lengths_by_neighbours(end, True)
    follows = start[1:] == end[:-1]
    restarts = _falls(values) & follows
    if (daily := _restarts(start, end, values, zone)) is not None:
        restarts |= daily
    rises = np.where(follows, np.diff(values).clip(0), np.nan)
    return start, np.r_[np.nan, np.where(restarts, values[1:], rises)]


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
