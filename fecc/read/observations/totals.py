"""Running totals, such as rain since midnight, and their increments."""

from datetime import tzinfo

import numpy as np

from fecc.world.times import DAY, past, usual_spacing
from fecc.world.zones import wall_times

_NOISE = 1e-4  # of the largest total: packed files wobble by less


def _falls(values: np.ndarray) -> np.ndarray:
    return np.diff(values) < -_NOISE * np.abs(values).max()


def _reset_clock(time: np.ndarray, values: np.ndarray, zone: tzinfo) -> np.ndarray | None:
    """Which steps restart the total, if it falls at just one time of day: in UTC, or else on the local clock."""
    falls = _falls(values) & (np.diff(time) == usual_spacing(time))
    for wall in (time, wall_times(time, zone)) if falls.any() else ():
        clock = past(wall[1:], DAY)
        clocks, counts = np.unique(clock[falls], return_counts=True)
        if counts.max() >= 0.98 * counts.sum():
            return clock == clocks[counts.argmax()]
    return None


def looks_accumulated(time: np.ndarray, values: np.ndarray, zone: tzinfo, fewest_falls: int) -> bool:
    """Never negative, and rising but for a restart at one time of day; or rising throughout, as a meter does."""
    if (
        len(values) < 48
        or values.min() < -_NOISE * values.max()
        or (falls := np.count_nonzero(_falls(values))) > len(values) / 3
    ):
        return False
    if not falls:
        return bool(fewest_falls > 1 and np.count_nonzero(np.diff(values) > 0) > 10)
    return bool(falls >= fewest_falls) and _reset_clock(time, values, zone) is not None


def increments(time: np.ndarray, values: np.ndarray, zone: tzinfo) -> np.ndarray:
    """What each step adds. It is NaN at the start and after a gap, unless the total restarts there."""
    resets, steps = _reset_clock(time, values, zone), np.diff(values)
    follows = np.diff(time) <= 1.5 * usual_spacing(time)
    restarts = (_falls(values) & follows) | (False if resets is None else resets)
    return np.r_[np.nan, np.where(restarts, values[1:], np.where(follows, steps.clip(0), np.nan))]
