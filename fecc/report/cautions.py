"""A study's warnings in plain words: one for each kind of trouble, however many pairs it touches."""

from collections.abc import Iterator

import numpy as np

from fecc.curves.series_days import GAP, NO_DATA, OTHER_HOURS, REASONS
from fecc.errors import listing
from fecc.results.findings import Findings
from fecc.results.notes import notes_of
from fecc.stats.evidence.flags import FEW_DAYS, LIGHT_TAIL, WIDE_GAP, pair_flags

_LOSSES = [REASONS[code] for code in (NO_DATA, GAP, OTHER_HOURS)]
_ENOUGH_DAYS = 100
_SEASONAL_SHARE = 0.4
_MOST_FROM_READING = 8
FLAG_MEANINGS = {
    "few days": f"k is under {FEW_DAYS}, so rho rests on very few days",
    "one day dominates": "one day carries most of rho",
    "estimates differ": f"rho and rho_stable differ by more than {WIDE_GAP}",
    "light tail": "a tail looks too light for the method",
}
_ADVICE = {
    "few days": "See how the estimate moves with k, or set `k:`.",
    "one day dominates": "Check that day's data, and prefer rho_stable.",
    "estimates differ": "rho depends on the data's unit and on k; rho_stable does not.",
}


def _some_pairs(found: Findings, chosen: np.ndarray) -> str:
    a, b = (side[chosen] for side in found.pairs)
    named = " and ".join(f"{found.names[i]} with {found.names[j]}" for i, j in zip(a[:2], b[:2], strict=True))
    if len(a) <= 2:
        return named
    return "all pairs" if chosen.all() else f"{len(a):,} of {len(chosen):,} pairs (such as {named})"


def _of_the_data(found: Findings) -> Iterator[str]:
    days = found.curves.sizes["day"]
    if days < _ENOUGH_DAYS:
        yield f"There are only {days} days. Under {_ENOUGH_DAYS}, every estimate is very uncertain."
    lost = len(np.unique(found.curves["dropped_day"].values[np.isin(found.curves["dropped_reason"], _LOSSES)]))
    if lost > 0.1 * (days + lost):
        yield (
            f"{lost:,} days were dropped for gaps, missing data or changed hours, and {days:,} are left. "
            "Extreme days may be among those dropped."
        )
    notes = notes_of(found.curves, "warning")
    yield from (f"{note['who']}: {note['text']}".removeprefix(": ") for note in notes[:_MOST_FROM_READING])
    if (more := len(notes) - _MOST_FROM_READING) > 0:
        yield f"Reading gave {more} more warnings. They are in the attribute `notes` of curves.nc."


def _of_the_margins(found: Findings) -> Iterator[str]:
    names, alpha = np.array(found.names), found.correlation["alpha"].values
    seasonal = np.asarray(found.margins.get("season_share", 0)) > _SEASONAL_SHARE
    if seasonal.any() and found.settings["kind"] != "prices":
        yield (
            f"The season drives the extreme days of {listing(names[seasonal], 4)}: much of their distance from the "
            "mean curve is usual for their time of year. To ask about unusual days, set `center: seasonal`, "
            "`months:`, or `extremes:` high or low."
        )
    if (light := np.flatnonzero(alpha > LIGHT_TAIL)).size:
        which = listing((f"{names[i]} ({alpha[i]:.1f})" for i in light), 4)
        yield (
            f"The tail looks too light for the method in {which}. "
            f"With a tail index above {LIGHT_TAIL:g}, rho is erratic and rho_stable leans toward zero."
        )
    if (found.settings["target_alpha"] or alpha.min()) <= 2:
        yield "The coefficient is defined only for a tail index above 2. Set `target_alpha: 3`."


def _of_the_pairs(found: Findings) -> Iterator[str]:
    for flag, chosen in pair_flags(found.correlation, *found.pairs).items():
        if flag in _ADVICE and chosen.any():
            yield f"For {_some_pairs(found, chosen)}, {FLAG_MEANINGS[flag]}. {_ADVICE[flag]}"
    if (apart := found.by_pair("rho") == 0).any():
        yield f"For {_some_pairs(found, apart)}, rho is 0 because one series is zero whenever the other is extreme."
    if (unfit := np.isnan(found.by_pair("rho_last"))).any():
        yield f"For {_some_pairs(found, unfit)}, rho_last is empty: the curves' last points are too tied to fit."


def cautions(found: Findings) -> list[str]:
    return [*_of_the_data(found), *_of_the_margins(found), *_of_the_pairs(found)]
