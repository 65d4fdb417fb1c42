"""A study's warnings in plain words: one for each kind of trouble, however many pairs it touches."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fecc.curves.suspects import events_of, extreme_among, names_in, suspect_warning, suspects_of
from fecc.errors import listing
from fecc.results.findings import Findings
from fecc.results.notes import few_of_each_kind, notes_of
from fecc.stats.evidence.flags import FLAG_MEANINGS, WHY_EMPTY, season_warning
from fecc.stats.labels import ENOUGH_DAYS, LIGHT_TAIL, SEASONAL_SHARE, UNEQUAL_DAYS
from fecc.stats.recipe.choices import Recipe, one_sided_shape

_LOSSES = {
    "series-left-out": "series left out",
    "lost-days": "many days dropped",
    "lost-extreme-days": "extreme days dropped",
}
_TOLD_APART = {*_LOSSES, "suspect-values", "no-days"}
_SHORT_RECORD = 730  # days
_MOST_EVENTS = 8
_ADVICE = {
    "few days": "See how the estimate moves with k, or set `k:`.",
    "one day dominates": "Check that day's data.",
    "estimates differ": "rho depends on the data's unit and on a few days; quote rho_stable.",
}


def _named(found: Findings, kind: str) -> str:
    """Name the first pair of one kind in the census."""
    a, b = found.census[kind].first[0]
    return f"{found.names[a]} with {found.names[b]}"


def pair_day_cautions(found: Findings) -> Iterator[tuple[str, str]]:
    """Yield a short and a full warning about pairs that are empty, that have few days, or that differ in days."""
    for kind, why in WHY_EMPTY.items():
        if count := found.census[kind].count:
            which = f"{count:,} pairs, such as {_named(found, kind)}" if count > 1 else _named(found, kind)
            yield "some pairs are empty", f"There is no estimate for {which}: {why}."
    fewest, most = found.day_range
    if fewest < ENOUGH_DAYS <= found.curves.sizes["day"]:
        yield (
            "few days in some pairs",
            f"Some pairs have under {ENOUGH_DAYS} days, so their estimates are very uncertain. "
            f"{_named(found, 'fewest days')} has {fewest}.",
        )
    if most >= UNEQUAL_DAYS * fewest:
        text = (
            f"The pairs have very different numbers of days, from {fewest:,} ({_named(found, 'fewest days')}) to "
            f"{most:,} ({_named(found, 'most days')}), and so may have seen different events."
        )
        if found.settings["extreme_share"] is None:
            high, low = (found.stable_k_of(days) / days for days in (fewest, most))
            text += (
                f" Their extreme days are also a different share of them, from {low:.1%} to {high:.1%}, so their "
                f"values do not measure quite the same thing. To compare them, set `extreme_share: {high:.2g}`."
            )
        yield "pairs differ in days", text


class Caution(NamedTuple):
    """A warning in a few words, for a run of several studies, and in full."""

    short: str
    text: str


def _some_pairs(found: Findings, kind: str) -> str:
    """Name the pairs of one kind in the census, or count them if they are many."""
    tally, total = found.census[kind], found.census["all"].count
    named = " and ".join(f"{found.names[a]} with {found.names[b]}" for a, b in tally.first)
    if tally.count <= 2:
        return named
    examples = "" if found.large else f" (such as {named})"
    return "all pairs" if tally.count == total else f"{tally.count:,} of {total:,} pairs{examples}"


def _some_series(found: Findings, texts: list[str]) -> str:
    """Name some series, or count them if they are many in a large study."""
    return f"{len(texts):,} of {len(found.names):,} series" if found.large and len(texts) > 4 else listing(texts, 4)


def _of_the_data(found: Findings) -> Iterator[Caution]:
    """Yield the warnings about few days and lost days."""
    days = found.curves.sizes["day"]
    if days < ENOUGH_DAYS:
        yield Caution("few days", f"There are only {days} days. Under {ENOUGH_DAYS}, every estimate is very uncertain.")
    for note in notes_of(found.curves, "warning"):
        if note["code"] in _LOSSES:
            yield Caution(_LOSSES[note["code"]], note["text"])


def _of_the_reading(found: Findings) -> Iterator[str]:
    """Yield the first few warnings of each kind that reading the files gave."""
    notes = [note for note in notes_of(found.curves, "warning") if note["code"] not in _TOLD_APART]
    yield from (note["text"] for note in few_of_each_kind(notes))


def _extreme_days(found: Findings, name: str) -> np.ndarray:
    """Return a series' most extreme days under the study's centring."""
    norms = found.margins["norm"].sel(series=name).values
    k = Recipe(extreme_share=found.settings.get("extreme_share")).stable_k(int(np.isfinite(norms).sum()))
    return extreme_among(found.curves["day"].values, norms, k)


def _of_the_suspects(found: Findings) -> Iterator[str]:
    """Yield a warning for each event of suspect values. Those on a series' extreme day come first."""
    dropped, texts = found.settings.get("suspect") == "drop", []
    for event in events_of(suspects_of(found.curves)):
        extreme = {name: _extreme_days(found, name) for name in names_in(event)}
        is_harmless = not any(each.day in extreme[name] for name, each in event)
        texts.append((is_harmless, f"{listing(extreme, 8)}: {suspect_warning(event, extreme, dropped).text}"))
    yield from (text for _, text in sorted(texts, key=lambda each: each[0])[:_MOST_EVENTS])
    if (more := len(texts) - _MOST_EVENTS) > 0:
        yield f"There are {more:,} more warnings of suspect values. curves.nc lists all, along `suspect`."


def _seasonal_series(found: Findings) -> str:
    """Name the series whose extreme days the season drives, or return nothing if there are none."""
    seasonal = np.asarray(found.margins.get("season_share", 0)) > SEASONAL_SHARE
    if not seasonal.any() or found.settings["kind"] == "prices":
        return ""
    return "all series" if seasonal.all() else _some_series(found, list(np.array(found.names)[seasonal]))


def season_sentences(found: Findings) -> list[str]:
    """Return the lines that open a report if the season drives a short record, or one with few links."""
    has_few_links = 2 * found.census["linked"].count < found.estimated_count
    if not (who := _seasonal_series(found)) or not (has_few_links or found.day_range[0] < _SHORT_RECORD):
        return []
    return [
        f"The season drives the extreme days of {who}. Unrelated series would share that season too, so it is hard "
        "to tell a link from chance. `center: seasonal` asks the better question: whether the days that are unusual "
        "for their time of year are alike."
    ]


def _of_the_season(found: Findings) -> Iterator[str]:
    """Yield a warning if the season explains much of some series' extreme days."""
    if who := _seasonal_series(found):
        yield season_warning(who)


def _of_the_keys(found: Findings) -> Iterator[str]:
    """Yield a warning if `shape_only` and one side of the curves are combined."""
    if found.settings["shape_only"] and found.settings["extremes"] != "both":
        yield one_sided_shape(found.settings["extremes"])


def _of_the_intervals(found: Findings) -> Iterator[str]:
    """Yield a warning if some pairs have no interval."""
    if found.census["no interval"].count:
        yield f"For {_some_pairs(found, 'no interval')}, {FLAG_MEANINGS['no interval']}. Use a longer period."


def cautions(found: Findings) -> list[Caution]:
    """Return the warnings that touch every conclusion of a study."""
    return [
        *(Caution("suspect values", text) for text in _of_the_suspects(found)),
        *_of_the_data(found),
        *(Caution(short, text) for short, text in pair_day_cautions(found)),
        *(Caution("doubts about the input", text) for text in _of_the_reading(found)),
        *(Caution("doubts about keys", text) for text in found.key_warnings),
        *(Caution("shapes are neither high nor low", text) for text in _of_the_keys(found)),
        *(Caution("the season drives extremes", text) for text in _of_the_season(found)),
        *(Caution("too few spells to judge some pairs", text) for text in _of_the_intervals(found)),
    ]


def _of_the_tails(found: Findings) -> Iterator[str]:
    """Yield the warnings about tails that are too light or too heavy for rho."""
    alpha = found.correlation["alpha"].values
    if found.census["light tail"].count:
        if found.is_pairwise:  # a series' tail may be light on one pair's days alone
            which = _some_pairs(found, "light tail")
        else:
            light = np.flatnonzero(alpha > LIGHT_TAIL)
            which = _some_series(found, [f"{found.names[i]} ({alpha[i]:.1f})" for i in light])
        yield f"The tail is too light for rho in {which}. Above a tail index of {LIGHT_TAIL:g}, rho is erratic."
    if (found.settings["target_alpha"] or alpha.min()) <= 2:
        yield "rho is defined only for a tail index above 2. Set `target_alpha: 3`."


def _of_the_pairs(found: Findings) -> Iterator[str]:
    """Yield the warnings about single pairs' rho."""
    for flag in _ADVICE:
        if found.census[flag].count:
            yield f"For {_some_pairs(found, flag)}, {FLAG_MEANINGS[flag]}. {_ADVICE[flag]}"
    if found.census["rho is zero"].count:
        yield (
            f"For {_some_pairs(found, 'rho is zero')}, rho is 0 because one series is zero whenever the other is "
            "extreme."
        )
    if found.census["no rho_last"].count:
        yield (
            f"For {_some_pairs(found, 'no rho_last')}, rho_last is empty: the curves' last points are too tied to fit."
        )


def cautions_about_rho(found: Findings) -> list[str]:
    """Return the warnings that concern rho alone, and leave rho_stable untouched."""
    return [*_of_the_tails(found), *_of_the_pairs(found)]
