"""A study's warnings in plain words: one for each kind of trouble, however many pairs it touches."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fecc.curves.suspects import extreme_among, incidents_of, names_in, suspect_warning, suspects_of
from fecc.errors import Caution, listing
from fecc.report.analysis_words import analysis_words
from fecc.report.nights import night_cautions
from fecc.results.findings import Findings
from fecc.results.notes import few_of_each_kind, notes_of
from fecc.stats.conventions import LIGHT_TAIL
from fecc.stats.evidence.cautions import Survey, estimate_cautions
from fecc.stats.evidence.flags import FLAG_MEANINGS
from fecc.stats.recipe.choices import one_sided_shape
from fecc.stats.recipe.patterns import SCORES

_LOSSES = {
    "series-left-out": "series left out",
    "lost-days": "many days dropped",
    "lost-extreme-days": "extreme days dropped",
}
_TOLD_APART = {*_LOSSES, "suspect-values", "no-days", "different-units"}
_SHORT_RECORD = 730  # days
_MOST_INCIDENTS = 8
_ADVICE = {
    "few days": "A pair's evidence shows rho with other numbers of days, and the key `k` sets the number.",
    "one day dominates": "Check that day's data.",
    "estimates differ": "rho depends on the data's unit and on a few days; quote rho_stable.",
}


def _survey(found: Findings) -> Survey:
    scores = {name: found.margins[name].values for name in SCORES}
    return Survey(found.curves["curve"], found.correlation, found.census, found.recipe, scores)


def _as_caution(note: dict[str, Any], short: str) -> Caution:
    return Caution(note["code"], short, note["text"], note.get("cure", {}), note.get("alike", ()), note["series"])


def _of_the_losses(found: Findings) -> Iterator[Caution]:
    """Yield the warnings about lost days and series."""
    for note in notes_of(found.curves, "warning"):
        if note["code"] in _LOSSES:
            yield _as_caution(note, _LOSSES[note["code"]])


def _of_the_reading(found: Findings) -> Iterator[Caution]:
    """Yield the first few warnings of each kind that reading the files gave."""
    notes = [note for note in notes_of(found.curves, "warning") if note["code"] not in _TOLD_APART]
    yield from (_as_caution(note, "doubts about the input") for note in few_of_each_kind(notes))


def _extreme_days(found: Findings, name: str) -> np.ndarray:
    """Return a series' most extreme days under the study's centring."""
    norms = found.margins["norm"].sel(series=name).values
    k = found.stable_k_of(np.isfinite(norms).sum())
    return extreme_among(found.curves["day"].values, norms, k)


def _of_the_suspects(found: Findings) -> Iterator[Caution]:
    """Yield a warning for each incident of suspect values. Those on a series' extreme day come first."""
    dropped, ranked = found.settings.get("suspect") == "drop", []
    for incident in incidents_of(suspects_of(found.curves)):
        extreme = {name: _extreme_days(found, name) for name in names_in(incident)}
        is_harmless = not any(each.day in extreme[name] for name, each in incident)
        note = suspect_warning(incident, extreme, dropped, found.settings.get("missing", ()))
        text = f"{listing(extreme, 8)}: {note.text}"
        ranked.append((is_harmless, Caution(note.code, "suspect values", text, note.cure, note.alike, list(extreme))))
    yield from (caution for _, caution in sorted(ranked, key=lambda each: each[0])[:_MOST_INCIDENTS])
    if (more := len(ranked) - _MOST_INCIDENTS) > 0:
        text = f"There are {more:,} more warnings of suspect values. curves.nc lists all, along `suspect`."
        yield Caution("suspect-values", "suspect values", text)


def season_sentences(found: Findings) -> list[str]:
    """Return the lines that open a report if the season drives a short record, or one with few links."""
    survey, has_few_links = _survey(found), 2 * found.census["linked"].count < found.estimated_count
    if not (seasonal := survey.driven["season"]) or not (has_few_links or found.day_range[0] < _SHORT_RECORD):
        return []
    return [
        f"The season drives the extreme days of {survey.all_or_some(seasonal)}. Unrelated series would share that "
        "season too, so it is hard to tell a link from chance. `center: seasonal` asks the better question: whether "
        "the days that are unusual for their time of year are alike."
    ]


def _of_the_keys(found: Findings) -> Iterator[Caution]:
    """Yield the warnings about keys that have no effect, and about `shape_only` with one side of the curves."""
    yield from (Caution("unused-key", "doubts about keys", text) for text in found.key_warnings)
    if found.settings["shape_only"] and found.settings["extremes"] != "both":
        yield Caution("one-sided-shape", "shapes are neither high nor low", one_sided_shape(found.settings["extremes"]))


def cautions(found: Findings) -> list[Caution]:
    """Return the warnings that touch every conclusion of a study."""
    return [
        *_of_the_suspects(found),
        *_of_the_losses(found),
        *_of_the_reading(found),
        *_of_the_keys(found),
        *night_cautions(found),
        *estimate_cautions(_survey(found)),
        *(caution for words in analysis_words(found) for caution in words.cautions),
    ]


def _of_the_tails(found: Findings) -> Iterator[str]:
    """Yield the warnings about tails that are too light or too heavy for rho."""
    survey, alpha = _survey(found), found.correlation["alpha"].values
    if found.census["light tail"].count:
        if found.is_pairwise:  # a series' tail may be light on one pair's days alone
            which = survey.some_pairs("light tail")
        else:
            light = np.flatnonzero(alpha > LIGHT_TAIL)
            which = survey.some_series([f"{found.names[i]} ({alpha[i]:.1f})" for i in light])
        yield (
            f"The tail is too light for rho in {which}: the most extreme days stand out too little from the rest. "
            f"That is so above a tail index of {LIGHT_TAIL:g}, and it makes rho erratic."
        )
    if (found.settings["target_alpha"] or alpha.min()) <= 2:
        yield "rho is defined only for a tail index above 2. Set `target_alpha: 3`."


def _of_the_pairs(found: Findings) -> Iterator[str]:
    """Yield the warnings about single pairs' rho."""
    survey = _survey(found)
    for flag in _ADVICE:
        if found.census[flag].count:
            yield f"For {survey.some_pairs(flag)}, {FLAG_MEANINGS[flag]}. {_ADVICE[flag]}"
    if found.census["rho is zero"].count:
        yield (
            f"For {survey.some_pairs('rho is zero')}, rho is 0 because one series is zero whenever the other is "
            "extreme."
        )
    if found.census["no rho_last"].count:
        yield (
            f"For {survey.some_pairs('no rho_last')}, rho_last is empty: the curves' last points are too tied to fit."
        )


def cautions_about_rho(found: Findings) -> list[str]:
    """Return the warnings that concern rho alone, and leave rho_stable untouched."""
    of_units = [note["text"] for note in notes_of(found.curves, "warning") if note["code"] == "different-units"]
    return [*of_units, *_of_the_tails(found), *_of_the_pairs(found)]
