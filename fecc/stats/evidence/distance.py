"""How the likeness falls with distance, and which pairs go against that.

Likeness is here a pair's strength: the share of the way from its chance level to 1.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fecc.stats.evidence.verdicts import strength
from fecc.stats.pairs.lists import PairList

Km = Callable[[np.ndarray, np.ndarray], np.ndarray]  # between the series a[i] and b[i]
LIKE = 0.5
FEWEST_PAIRS = 20
FAR_ALIKE, NEAR_UNLIKE = SURPRISES = "alike though far apart", "unlike though near"
_CLEAR_BY = 0.05  # of strength; it is not corrected for the number of pairs
_MARGIN = 0.1  # a pair at about the reach is neither near nor far


class Profile(NamedTuple):
    """The medians of groups of pairs, from the nearest to the farthest."""

    km: np.ndarray
    value: np.ndarray
    middle_km: float  # half of all pairs are nearer

    def usual(self, km: np.ndarray) -> np.ndarray:
        """Return the median likeness at these distances."""
        return np.interp(km, self.km, self.value)

    @property
    def reach(self) -> float:
        """The distance at which the median first falls under LIKE: 0 if it starts there, and infinity if never."""
        if not (under := self.value < LIKE).any():
            return np.inf
        first = int(under.argmax())
        if first == 0:
            return 0.0
        return float(np.interp(LIKE, self.value[[first, first - 1]], self.km[[first, first - 1]]))

    @property
    def far_km(self) -> float:
        """The distance beyond which a pair is far apart: clearly beyond the reach, or with none the middle."""
        return (1 + _MARGIN) * (self.reach or self.middle_km)

    @property
    def near_km(self) -> float:
        """The distance up to which a pair is near: clearly within the reach, and among the nearer half of all."""
        return (1 - _MARGIN) * min(self.reach or np.inf, self.middle_km)


def distance_profile(km: np.ndarray, values: np.ndarray) -> Profile:
    """Return the median likeness by distance.

    The groups grow from the nearest pairs on, since those are few, and the likeness falls fastest among them.
    """
    order = np.argsort(km)
    least, most = int(np.clip(len(km) // 12, 5, 30)), max(len(km) // 20, 1)  # pairs in a group
    ends = [0]
    while (end := ends[-1] + max(least, min(ends[-1] // 3, most))) <= len(km) - least:
        ends.append(end)
    groups = np.split(order, ends[1:])
    return Profile(
        km=np.array([np.median(km[group]) for group in groups]),
        value=np.array([np.median(values[group]) for group in groups]),
        middle_km=float(km[order[len(km) // 2]]),
    )


def surprises(pairs: PairList, km: Km, profile: Profile) -> dict[str, np.ndarray]:
    """Return by how much each pair's whole interval clears what is usual at its distance, or -inf if it does not.

    Only a firm link is called alike.
    """
    apart = km(pairs["a"], pairs["b"])
    lower, upper = strength(pairs, "rho_stable_lower"), strength(pairs, "rho_stable_upper")
    usual = profile.usual(apart)
    far, near = apart > profile.far_km, apart <= profile.near_km
    above, below = lower - usual, usual - upper
    return {
        FAR_ALIKE: np.where(far & (above > _CLEAR_BY) & (lower > LIKE) & pairs["firm"], above, -np.inf),
        NEAR_UNLIKE: np.where(near & (below > _CLEAR_BY), below, -np.inf),
    }


def evenly_from(first: int, count: int, km: Km, most: int) -> list[int]:
    """Return an even sample of `count` places: the first, and then always the farthest from all those chosen."""
    every, chosen, nearest = np.arange(count), [first], np.full(count, np.inf)
    while len(chosen) < min(most, count):
        nearest = np.minimum(nearest, km(np.array(chosen[-1]), every))
        nearest[chosen[-1]] = -1
        chosen.append(int(nearest.argmax()))
    return chosen


def of_other_places(pairs: np.ndarray, km: Km, within: float, most: int) -> np.ndarray:
    """Return the first `most` pairs (pair, side), passing over any with both ends `within` km of a chosen one's."""
    chosen: list[np.ndarray] = []
    while len(pairs) and len(chosen) < most:
        chosen.append(first := pairs[0])
        shifts = (np.maximum(km(a, pairs[:, 0]), km(b, pairs[:, 1])) for a, b in (first, first[::-1]))
        pairs = pairs[np.minimum(*shifts) > within]
    return np.array(chosen, int).reshape(-1, 2)
