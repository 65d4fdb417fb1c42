"""What one pass over all of a study's pairs finds: how many are of each kind, and which lead."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from fecc.stats.conventions import ALIKE
from fecc.stats.evidence.flags import empty_flags, pair_flags
from fecc.stats.evidence.verdicts import EMPTY, LINKED, NEAR_ZERO, NO_LINK, UNTOLD, has_no_interval, strength, verdicts
from fecc.stats.pairs.lists import PairList, matrix_names, pair_batches, pairs_at

ByName = Mapping[str, np.ndarray]
Scores = Callable[[PairList], ByName]
Judge = Callable[[PairList], tuple[ByName, ByName]]  # gives whether each pair is of each kind, and its scores
_ENDS = ("top", "bottom", "most days", "fewest days", "most extreme days", "fewest extreme days")
_COUNTS = {"pair_days": "days", "stable_days": "extreme days"}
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


Census = dict[str, Tally]  # by kind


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


def _basic_kinds(pairs: PairList) -> dict[str, np.ndarray]:
    """Return whether each pair is of each kind that the warnings about all estimates count."""
    return {"all": np.ones(len(pairs["a"]), bool), "no interval": has_no_interval(pairs), **empty_flags(pairs)}


def _by_count(pairs: PairList, name: str) -> dict[str, np.ndarray]:
    """Return the scores for the pairs with the highest and the lowest of a count, among those with an estimate."""
    count = np.where(np.isnan(pairs["rho"]), np.nan, pairs[name])
    return {f"most {_COUNTS[name]}": count, f"fewest {_COUNTS[name]}": -count}


def _kinds(pairs: PairList, verdict: np.ndarray) -> dict[str, np.ndarray]:
    """Return for each kind that the census counts whether each pair is of it."""
    return (
        pair_flags(pairs)
        | _basic_kinds(pairs)
        | {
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
    )


def _ends(pairs: PairList, verdict: np.ndarray) -> dict[str, np.ndarray]:
    """Return the scores for the most and the least alike pair.

    At the top, a firm link comes before any other, and a link before a pair that has none. At the bottom, a pair
    that can be judged comes before one that cannot.
    """
    value, is_linked = strength(pairs), verdict == LINKED
    standing = is_linked.astype(np.int8) + pairs["firm"]
    return {"top": value + _APART * standing, "bottom": _APART * (is_linked | (verdict == NO_LINK)) - value}


def _one_pass(batches: Iterable[PairList], judge: Judge, most: int) -> tuple[Census, dict[str, np.ndarray]]:
    """Return the tally of each kind and of each of _ENDS, and the `most` leading pairs by each other score."""
    tallies: Census = defaultdict(Tally)
    leaders: dict[str, Leaders] = {}
    for pairs in batches:
        kinds, scores = judge(pairs)
        for kind, chosen in kinds.items():
            tallies[kind].add(pairs, chosen)
        for name, score in scores.items():
            leaders.setdefault(name, Leaders(1 if name in _ENDS else most)).add(pairs, score)
    tallies |= {end: Tally(1, leaders.pop(end).pairs.tolist()) for end in _ENDS if end in leaders}
    return tallies, {name: best.pairs for name, best in leaders.items()}


def basic_census(result: xr.Dataset) -> Census:
    """Return the part of the census on which the warnings about all estimates rest. It is quick."""
    batches = pair_batches(result, ["rho", "pair_days", "rho_stable_lower", "rho_stable_upper"])
    return _one_pass(batches, lambda pairs: (_basic_kinds(pairs), _by_count(pairs, "pair_days")), 1)[0]


def take_census(result: xr.Dataset, scores: Scores, most: int) -> tuple[Census, dict[str, np.ndarray]]:
    """Return the whole census of a study, and the `most` leading pairs by each score."""

    def judge(pairs: PairList) -> tuple[ByName, ByName]:
        verdict = verdicts(pairs)
        counts = _by_count(pairs, "pair_days") | _by_count(pairs, "stable_days")
        return _kinds(pairs, verdict), {**_ends(pairs, verdict), **counts, **scores(pairs)}

    return _one_pass(pair_batches(result, (name for name in matrix_names(result) if name not in _UNUSED)), judge, most)


def day_range(result: xr.Dataset, census: Census, name: str = "pair_days") -> tuple[int, int]:
    """Return the fewest and the most days, or with `stable_days` extreme days, of a pair that has an estimate."""
    a, b = np.transpose([census[f"{end} {_COUNTS[name]}"].first[0] for end in ("fewest", "most")])
    fewest, most = pairs_at(result[[name]], a, b)[name].tolist()
    return fewest, most
