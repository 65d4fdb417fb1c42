"""What one pass over all of a study's pairs finds: how many are of each kind, and which lead."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from fecc.stats.evidence.flags import pair_flags
from fecc.stats.evidence.verdicts import ALIKE, EMPTY, LINKED, NEAR_ZERO, NO_LINK, UNTOLD, strength, verdicts
from fecc.stats.pairs.lists import PairList, matrix_names, pair_batches

Scores = Callable[[PairList], Mapping[str, np.ndarray]]
_ENDS = ("top", "bottom", "most days", "fewest days")
_EXAMPLES = 2
_APART = 4  # more than any two strengths differ
_UNUSED = ("sigma", "gamma", "rho_all", "rho_lower", "rho_upper", "link_p")


@dataclass
class Tally:
    """The number of pairs of one kind, and the first few of them."""

    count: int = 0
    first: list[list[int]] = field(default_factory=list)  # a few pairs (a, b)

    def add(self, pairs: PairList, chosen: np.ndarray) -> None:
        """Count the chosen pairs, and keep the first ones as examples."""
        self.count += int(np.count_nonzero(chosen))
        if wanted := _EXAMPLES - len(self.first):
            self.first += [[int(pairs["a"][i]), int(pairs["b"][i])] for i in np.flatnonzero(chosen)[:wanted]]


class Leaders:
    """The pairs with the highest scores, the best first. Of equals, the earlier leads. -inf rules one out."""

    def __init__(self, most: int) -> None:
        self.most, self.scores, self.pairs = most, np.empty(0), np.empty((0, 2), int)

    def add(self, pairs: PairList, scores: np.ndarray) -> None:
        """Take in more pairs with their scores, and keep only the best of all so far."""
        to_beat = self.scores[-1] if len(self.scores) == self.most else -np.inf
        able = np.flatnonzero(scores > to_beat)
        if len(able) > self.most:
            able = able[scores[able] >= np.partition(scores[able], -self.most)[-self.most]]
        joined = np.r_[self.scores, scores[able]]
        best = np.argsort(-joined, kind="stable")[: self.most]
        self.scores = joined[best]
        self.pairs = np.r_[self.pairs, np.column_stack([pairs["a"][able], pairs["b"][able]])][best]


def _kinds(pairs: PairList, verdict: np.ndarray) -> dict[str, np.ndarray]:
    """Return for each kind that the census counts whether each pair is of it."""
    return pair_flags(pairs) | {
        "all": np.ones(len(pairs["a"]), bool),
        "linked": verdict == LINKED,
        "firm": pairs["firm"],
        "alike": (verdict == LINKED) & (strength(pairs).round(2) >= ALIKE),
        "no link": verdict == NO_LINK,
        "untold": verdict == UNTOLD,
        "chance is not zero": np.abs(pairs["rho_chance"]) >= NEAR_ZERO,
        "rho is zero": pairs["rho"] == 0,
        "no rho_last": np.isnan(pairs["rho_last"]) & (verdict != EMPTY),
        "empty": verdict == EMPTY,
    }


def _ends(pairs: PairList, verdict: np.ndarray) -> dict[str, np.ndarray]:
    """Return the scores for the most and the least alike pair.

    At the top, a firm link comes before any other, and a link before a pair that has none. At the bottom, a pair
    that can be judged comes before one that cannot.
    """
    value, is_linked = strength(pairs), verdict == LINKED
    standing = is_linked.astype(np.int8) + pairs["firm"]
    return {"top": value + _APART * standing, "bottom": _APART * (is_linked | (verdict == NO_LINK)) - value}


def take_census(result: xr.Dataset, scores: Scores, most: int) -> tuple[dict[str, Tally], dict[str, np.ndarray]]:
    """Return the tally of each kind and of each of _ENDS, and the `most` leading pairs by each score."""
    tallies: dict[str, Tally] = {}
    leaders = {end: Leaders(1) for end in _ENDS}
    for pairs in pair_batches(result, (name for name in matrix_names(result) if name not in _UNUSED)):
        verdict = verdicts(pairs)
        for kind, chosen in _kinds(pairs, verdict).items():
            tallies.setdefault(kind, Tally()).add(pairs, chosen)
        days = np.where(np.isnan(pairs["rho"]), np.nan, pairs["pair_days"])
        ends = _ends(pairs, verdict) | {"most days": days, "fewest days": -days}
        for name, score in {**ends, **scores(pairs)}.items():
            leaders.setdefault(name, Leaders(most)).add(pairs, score)
    tallies |= {end: Tally(1, leaders.pop(end).pairs.tolist()) for end in _ENDS}
    return tallies, {name: best.pairs for name, best in leaders.items()}
