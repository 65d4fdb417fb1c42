"""The kernel that ranks norms."""

import numpy as np

from fecc.stats.kernels.compiling import compiled


@compiled()
def fill_by_rank(norm: np.ndarray, order: np.ndarray, by_twice_rank: np.ndarray, tie: float, size: np.ndarray) -> None:
    """Fill `size` with the value for each day's rank. Tied norms share their mean rank, and a zero norm gets zero."""
    size[:] = 0.0
    days = norm.shape[1]
    for s in range(len(norm)):
        first = 0
        while first < days and norm[s, order[s, first]] > 0:
            stop, floor = first + 1, norm[s, order[s, first]] * (1 - tie)
            while stop < days and norm[s, order[s, stop]] >= floor:
                stop += 1
            for place in range(first, stop):
                size[s, order[s, place]] = by_twice_rank[first + stop]
            first = stop
