"""Bring slots to a curve's points by overlap, so that sums are conserved and means are weighted by time."""

import numpy as np

from fecc.read.observations.settling import Observations
from fecc.world.times import HOUR, Span


def by_overlap(observed: Observations, points: np.ndarray, step: Span) -> tuple[np.ndarray, float]:
    """Give the sum or the mean over the step that each point starts, and the hours in them that no slot covers.

    A value is spread evenly over its slot. Between slots, the rate is interpolated.
    """
    if not points.size:
        return np.empty(points.shape), 0.0
    start, end, length = observed.time, observed.end, observed.length
    cuts = np.sort(np.concatenate([start, end, points.ravel(), points[:, -1] + step]), kind="stable")
    cuts = cuts[np.r_[True, cuts[1:] != cuts[:-1]]]
    pieces, widths = cuts[:-1], np.diff(cuts)
    row = (np.searchsorted(start, pieces, "right") - 1).clip(0)
    covered = pieces < end[row]
    whole = length if observed.aggregate == "sum" else np.broadcast_to(step, len(length))  # what a full value takes
    amounts = observed.value[row] * (widths / whole[row])
    middles = (pieces[~covered] - start[0] + widths[~covered] // 2) / HOUR
    rates = np.interp(middles, (start - start[0] + length // 2) / HOUR, observed.value * (HOUR / whole))
    amounts[~covered] = rates * (widths[~covered] / HOUR)
    # Adding the pieces of each point, and not taking differences of a running total, keeps zeros and ties exact.
    edges = np.searchsorted(cuts, np.stack([points, points + step], axis=-1).ravel())
    values, uncovered = (np.add.reduceat(np.r_[each, 0], edges)[::2] for each in (amounts, widths / HOUR * ~covered))
    return values.reshape(points.shape), float(uncovered.sum())
