"""Tell an event from a false value by the other series: a flood reaches several gauges, and a glitch only one."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fecc.curves.checks import leap_rows
from fecc.read.observations.settling import Observations
from fecc.world.times import HOUR

_WITHIN = 3 * HOUR
_WITNESSES = 0.02  # share of the other series that must leap too; among many, a few always do


class Leaps(NamedTuple):
    """The leaps of one series: when each ends, at which value, and whether it goes up."""

    time: np.ndarray
    value: np.ndarray
    is_up: np.ndarray


def leaps_of(observed: Observations) -> Leaps:
    """Find all the leaps of a series, whether or not they come back."""
    rows = leap_rows(observed.value)
    return Leaps(observed.time[rows], observed.value[rows], observed.value[rows] > observed.value[rows - 1])


def shared_leaps(name: str, leaps: Mapping[str, Leaps]) -> np.ndarray:
    """Return the times of this series' leaps that others share. Leaps to one same value are an outage, not shared."""
    time, value, is_up = (each[:, np.newaxis] for each in leaps[name])
    others = [each for other, each in leaps.items() if other != name]
    witnesses = np.zeros(len(time), int)
    for other in others:
        if len(other.time):
            is_near = abs(other.time - time) <= _WITHIN
            witnesses += (is_near & (other.is_up == is_up) & (other.value != value)).any(axis=1)
    return leaps[name].time[witnesses >= max(1, math.ceil(_WITNESSES * len(others)))]
