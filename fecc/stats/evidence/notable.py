"""Choose the pairs that get details: all of them, or in a large study the most notable."""

import json
from dataclasses import asdict

import numpy as np
import xarray as xr

from fecc.errors import TooFewDays
from fecc.stats.conventions import MIN_DAYS, MOST_DETAILED_SERIES
from fecc.stats.evidence.census import Tally, take_census
from fecc.stats.evidence.details import chance_without_calendar, curves_of_pairs, pair_details
from fecc.stats.evidence.distance import (
    FEWEST_PAIRS,
    SURPRISES,
    Km,
    distance_profile,
    evenly_from,
    of_other_places,
    surprises,
)
from fecc.stats.evidence.long_names import EVIDENCE_NAMES
from fecc.stats.evidence.verdicts import strength
from fecc.stats.inputs.checks import as_curves
from fecc.stats.labelling import labelled
from fecc.stats.pairs.lists import PairList, is_square, pair_sample, pairs_at
from fecc.stats.recipe.choices import Recipe

_EACH = 10
_AROUND = 40  # places whose pair with the reference gets details, so that the map leads to evidence
_CANDIDATES = 20_000  # the neighbours of a surprising pair are surprising too
WITH_REFERENCE = "a place with the reference"
Reasons = dict[str, np.ndarray]  # the pairs (pair, side) by why they are notable


def _by_strength(pairs: PairList) -> dict[str, np.ndarray]:
    """Return the scores for the most and the least alike pairs, on which both estimates must agree, and their gap."""
    rho, stable = strength(pairs, "rho"), strength(pairs)
    return {"most alike": np.minimum(rho, stable), "least alike": -np.maximum(rho, stable)} | _by_gap(pairs)


def _by_gap(pairs: PairList) -> dict[str, np.ndarray]:
    """Return the score for the pairs whose two estimates differ most."""
    return {"estimates differ most": np.abs(pairs["rho"] - pairs["rho_stable"])}


def _by_surprise(result: xr.Dataset, km: Km) -> tuple[dict[str, Tally], Reasons]:
    """Return the census, and the pairs that go against their distance or whose estimates differ most."""
    sample = pair_sample(result, ["rho_stable", "rho_chance"])
    profile = distance_profile(km(sample["a"], sample["b"]), strength(sample))
    tallies, leaders = take_census(result, lambda pairs: surprises(pairs, km, profile) | _by_gap(pairs), _CANDIDATES)
    return tallies, {why: of_other_places(pairs, km, profile.km[-1] / 8, _EACH // 2) for why, pairs in leaders.items()}


def _notable_pairs(result: xr.Dataset, km: Km | None) -> tuple[dict[str, Tally], dict[tuple[int, int], str]]:
    """Return the census, and the pairs that get details, each with why it is notable."""
    tallies, leaders = _by_surprise(result, km) if km else take_census(result, _by_strength, _EACH)
    reasons: dict[tuple[int, int], str] = {}
    for reason, pairs in leaders.items():
        for a, b in pairs:
            reasons.setdefault((a, b), reason)
    if result.sizes["series"] > MOST_DETAILED_SERIES:
        return tallies, reasons
    every = pair_sample(result, [])
    surprising = {pair: why for pair, why in reasons.items() if why in SURPRISES and len(every["a"]) >= FEWEST_PAIRS}
    return tallies, dict.fromkeys(zip(every["a"], every["b"], strict=True), "") | surprising


def _with_reference(result: xr.Dataset, km: Km, reference: int) -> list[tuple[int, int]]:
    """Return the pairs of the reference with an even sample of the places, as far as they have an estimate."""
    others = np.sort(evenly_from(reference, result.sizes["series"], km, _AROUND + 1)[1:])
    others = others[~np.isnan(pairs_at(result[["rho"]], np.full_like(others, reference), others)["rho"])].tolist()
    if is_square(result):
        return [(min(reference, other), max(reference, other)) for other in others]
    return [(reference, other) for other in others]


def notable_details(
    curves: xr.DataArray, result: xr.Dataset, recipe: Recipe, km: Km | None = None, reference: int = 0
) -> xr.Dataset:
    """Return the details of the chosen pairs, with the census of all pairs as an attribute.

    Only the chosen pairs' series are taken from `curves`, which may lie on disk. The maps start from `reference`.
    """
    if not len(pair_sample(result, [])["a"]):
        raise TooFewDays(
            f"No pair can be estimated: each has under {MIN_DAYS} days that both series have, or no tail to fit on "
            "them. With `pairs: reference`, choose another `reference:`. Otherwise use a longer period."
        )
    tallies, reasons = _notable_pairs(result, km)
    if km:
        for pair in _with_reference(result, km, reference):
            reasons.setdefault(pair, WITH_REFERENCE)
    a, b = np.transpose(list(reasons))
    details = pair_details(*curves_of_pairs(curves, (a, b)), recipe)
    details.attrs["census"] = json.dumps({kind: asdict(tally) for kind, tally in tallies.items()})
    ends = {end: as_curves(curves.isel(series=tallies[end].first[0])) for end in ("top", "bottom")}
    levels = {end: chance_without_calendar(pair, recipe) for end, pair in ends.items()}
    details.attrs["chance_without_calendar"] = json.dumps(levels)
    return labelled(details.assign(why=("pair", list(reasons.values()))), {"why": EVIDENCE_NAMES["why"]})
