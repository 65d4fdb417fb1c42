"""A pair's verdict in words, and the chance level with its cause."""

import json

import numpy as np

from fecc.results.findings import Findings, chance_text
from fecc.stats.conventions import ALIKE
from fecc.stats.evidence.verdicts import NEAR_ZERO, NO_LINK, UNTOLD, strength, verdicts
from fecc.stats.pairs.firmness import LEVEL

_LONG_RECORD = 100  # days; with fewer, a few large ones skew any sample
_TWO_YEARS = 730
_MANY_LINKS = 3
_LIKENESS = (
    (0.9, "trace nearly the same curve"),
    (ALIKE, "trace much the same curve"),
    (0.3, "trace partly the same curve"),
    (-0.3, "have little in common"),
    (-ALIKE, "trace partly opposite curves"),
    (-np.inf, "trace largely opposite curves"),
)


def likeness(at: dict[str, float]) -> str:
    """Return what a pair does, in words that are graded by how far it lies from chance."""
    verdict, share = verdicts(at), round(float(strength(at)), 2)
    if verdict == UNTOLD:
        return "cannot be judged, with too few extreme spells to tell"
    if verdict == NO_LINK:
        return "show no link beyond chance"
    if at["rho_chance"] >= NEAR_ZERO and -NEAR_ZERO < at["rho_stable"] < at["rho_chance"]:
        return "are less alike than unrelated series would be"
    return next(words for least, words in _LIKENESS if share >= least)


def _cause_in_the_curves(found: Findings) -> str:
    """Name what in the curves themselves, and not in their calendar, moves chance from zero."""
    if found.settings["extremes"] != "both":
        return f"keeping only the {found.settings['extremes']} side"
    if found.settings["center"] is None:
        return "the uncentred mean curve"
    return "the skew of the values" if found.day_range[0] >= _LONG_RECORD else "the skew of so short a record"


def _cause_in_the_calendar(found: Findings, shift: float) -> str:
    """Name what in the calendar shifts chance. In a short centred record, a month's weeks offset each other."""
    if shift < 0 and found.day_range[0] < _TWO_YEARS:
        return "centring so short a record"
    return "the shared calendar" if found.settings["kind"] == "prices" else "the shared season"


def _cause(found: Findings, end: str, chance: float) -> str:
    """Name what moves the chance level of the `top` or `bottom` pair from zero, as the subject of a sentence."""
    of_curves = json.loads(found.diagnostics.attrs["chance_without_calendar"])[end]
    of_calendar = chance - of_curves
    parts = {_cause_in_the_curves(found): abs(of_curves), _cause_in_the_calendar(found, of_calendar): abs(of_calendar)}
    causes = [cause for cause, part in parts.items() if part >= min(NEAR_ZERO, max(parts.values()))]
    return f"{causes[0]} alone gives" if len(causes) == 1 else f"{' and '.join(causes)} alone give"


def chance_clause(found: Findings, end: str, at: dict[str, float]) -> str:
    """Return the words that follow the estimate of the `top` or `bottom` pair, or none if its chance is near zero."""
    if abs(at["rho_chance"]) < NEAR_ZERO:
        return ""
    return f", where {_cause(found, end, at['rho_chance'])} {chance_text(at)}"


def _are(count: int) -> str:
    return {0: "none is", 1: "one is"}.get(count, f"{count:,} are")


def luck_sentence(found: Findings) -> str:
    """Say how many pairs are linked, how many would be by chance alone, and how many links are firm."""
    pairs, linked, firm = found.estimated_count, found.census["linked"].count, found.census["firm"].count
    by_luck = LEVEL * pairs
    about = f"{by_luck:,.0f}" if by_luck >= 1 else f"{by_luck:.1f}"
    counts = f"Of the {pairs:,} pairs, {_are(linked)} linked, where chance alone would give about {about}."
    if not linked:
        return counts
    counts += f" A link is firm if it still stands once that luck is allowed for, and {_are(firm)}."
    if not firm and linked >= max(_MANY_LINKS, 2 * by_luck):
        counts += (
            " That is more links than luck would explain, but the record has too few extreme spells to single any out."
        )
    return counts


def one_side_sentences(found: Findings) -> list[str]:
    """Return a sentence on what else can make a link where one side is kept, or none if there is no such link."""
    side = found.settings["extremes"]
    if side == "both" or not found.census["linked"].count:
        return []
    return [
        f"Only the {side} side is kept, so two series can be linked just because they are turbulent on the same days, "
        "even if they do not move the same way. A link that also shows with extremes: both has more behind it."
    ]


def chance_sentence(found: Findings) -> str:
    """Say what unrelated series would give in this study, or nothing if that is near zero for every pair."""
    if found.chance_is_near_zero:
        return ""
    low, high = found.chance_range
    levels = f"{low:z.2f}" if f"{low:z.2f}" == f"{high:z.2f}" else f"{low:z.2f} to {high:z.2f}"
    sentence = (
        f"Each pair is judged against its chance level, which is what unrelated series would give: here {levels}."
    )
    if found.is_mapped and found.profile:  # no single pair is named, so the cause is told here
        (pair,) = found.census["top"].first
        if abs(chance := found.at(*pair)["rho_chance"]) >= NEAR_ZERO:
            sentence += f" For the top pair, {_cause(found, 'top', chance)} {chance:z.2f}."
    return sentence
