"""Signs that a pair's estimate deserves doubt."""

import numpy as np

from fecc.stats.conventions import MIN_DAYS
from fecc.stats.evidence.verdicts import has_no_interval
from fecc.stats.pairs.lists import PairList

FEW_DAYS = 5
DOMINANT_SHARE = 0.5
WIDE_GAP = 0.2
SHORT, UNFIT = f"under {MIN_DAYS} shared days", "no tail fits the shared days"  # why a pair is empty
WHY_EMPTY = {
    SHORT: f"the two series share under {MIN_DAYS} days",
    UNFIT: "on the days that both have, a series is constant or its largest days are tied, or `k` exceeds those days",
}
FLAG_MEANINGS = {
    "few days": f"rho rests on under {FEW_DAYS} extreme days",
    "one day dominates": "one day carries most of rho",
    "estimates differ": f"rho and rho_stable differ by more than {WIDE_GAP}",
    "light tail": "a light tail makes rho erratic",
    "no interval": "the extreme days fall in under three spells, or are mostly tied, so rho_stable tells nothing",
}


def empty_flags(pairs: PairList) -> dict[str, np.ndarray]:
    """Return for each reason to have no estimate whether it holds for each pair."""
    short = pairs["pair_days"] < MIN_DAYS
    return {SHORT: short, UNFIT: np.isnan(pairs["rho"]) & ~short}


def pair_flags(pairs: PairList) -> dict[str, np.ndarray]:
    """Return for each sign of doubt whether each pair shows it."""
    return {
        "few days": ~np.isnan(pairs["rho"]) & (pairs["k"] < FEW_DAYS),
        "one day dominates": pairs["top_share"] > DOMINANT_SHARE,
        "estimates differ": np.abs(pairs["rho"] - pairs["rho_stable"]) > WIDE_GAP,
        "light tail": pairs["light_tail"],
        "no interval": has_no_interval(pairs),
        **empty_flags(pairs),
    }


def flag_codes(pairs: PairList) -> tuple[np.ndarray, list[str]]:
    """Return a code for each pair's signs of doubt, and the list of texts in which the codes are places."""
    flags = pair_flags(pairs)
    texts = ["; ".join(n for i, n in enumerate(flags) if code >> i & 1) for code in range(2 ** len(flags))]
    return np.packbits(list(flags.values()), axis=0, bitorder="little")[0], texts


def high_or_low(level: np.ndarray) -> np.ndarray:
    """Return "high", "low" or "flat" for each day, by the sign of the mean of its centred curve."""
    return np.array(["low", "flat", "high"])[np.sign(level).astype(int) + 1]
