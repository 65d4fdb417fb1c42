"""A study's answer in a few sentences, and the summary that a run ends with."""

import numpy as np
import pandas as pd

from fecc.plots.style import start_of
from fecc.report.analysis_words import analysis_words, pair_words
from fecc.report.cautions import cautions, cautions_about_rho, season_sentences
from fecc.report.link_words import chance_clause, chance_sentence, likeness, luck_sentence, one_side_sentences
from fecc.report.nights import night_sentences
from fecc.results.findings import Findings, chance_text, count_span, decimals_for, with_interval
from fecc.results.notes import notes_of
from fecc.stats.conventions import ESTIMATES
from fecc.stats.evidence.verdicts import EMPTY, NEAR_ZERO, NO_LINK, UNTOLD, VERDICTS, WARNED, marks
from fecc.stats.inputs.axes import day_text

_MOST_IN_TEXT, _WIDTH = 12, 100
_MARKS = np.array(["  ", "? ", "??", "  ", "~ "])  # in the order of MARKS
_LEGEND = "A ~ marks a link that is not firm, ? no link beyond chance, and ?? too few extreme spells to tell."
_SYNTHETIC = "SYNTHETIC DATA. "
_SIDES = {"both": "most extreme", "high": "highest", "low": "lowest"}


def date_range(found: Findings) -> str:
    """Return the study's number of days and their span, in words."""
    first, last = map(day_text, found.curves["day"].values[[0, -1]])
    return f"{found.curves.sizes['day']:,} days from {first} to {last}"


def extreme_days(found: Findings) -> str:
    """Return rho_stable's share in words."""
    side = found.settings["extremes"]
    days = f"{count_span(*found.extreme_day_range)} of {count_span(*found.day_range)} days"
    if found.is_pairwise:
        days = days.replace(" of ", " of the ") + " that a pair shares"
    if found.settings["shape_only"] and side != "both":
        return f"the {days} whose shape {'rises' if side == 'high' else 'dips'} most unusually within the day"
    return f"the {_SIDES[side]} {days}"


def _end_pair(found: Findings, end: str) -> tuple[str, dict[str, float]]:
    """Return what the `top` or the `bottom` pair does, in words, and its values."""
    ((a, b),) = found.census[end].first
    at = found.at(a, b)
    return f"{found.names[a]} and {found.names[b]} {pair_words(found, a, b) or likeness(at)}", at


def _ends(found: Findings) -> dict[str, str]:
    """Return which of the `top` and the `bottom` pair are worth naming, each with the words that introduce it."""
    linked, firm = found.census["linked"].count, found.census["firm"].count
    if not linked:
        return {"top": "The highest estimate"}
    ends = {
        "top": f"The most alike of the {'firm ' if 0 < firm < linked else ''}links" if linked > 1 else "The only link"
    }
    if firm == 1 < linked:
        ends["top"] = "The only firm link"
    if found.census["bottom"].first != found.census["top"].first:
        ends["bottom"] = "The least alike" + (" that can be judged" if found.census["untold"].count else "")
    return ends


def _about(found: Findings, end: str) -> str:
    """Return the sentences on the `top` or the `bottom` pair, with both estimates."""
    words, at = _end_pair(found, end)
    subject = "Over the whole year, the" if tuple(found.census[end].first[0]) in found.pair_warnings else "The"
    stable = f"{subject} unit-free estimate {with_interval(at, 'rho_stable')}{chance_clause(found, end, at)}"
    days = ""
    if found.is_pairwise and found.census["all"].count > 1:
        days = f" They share {at['pair_days']:,} days, and rho_stable rests on {at['stable_days']:,} of them."
    return f"{words}. {stable}. The published estimate {with_interval(at, 'rho')}.{days}"


def _km(distance: float) -> str:
    return f"{float(f'{distance:.2g}'):,g} km"


def reach_sentences(found: Findings) -> list[str]:
    """Return a sentence on how far the likeness reaches, or none if the study cannot tell."""
    if (profile := found.profile) is None:
        return []
    scale = "on a scale on which chance gives 0 and the same curve gives 1"
    if profile.reach == np.inf:
        return [f"Even places {_km(profile.km[-1])} apart typically have a strength over 0.5, {scale}."]
    if profile.reach == 0:
        return [f"Even places only {_km(profile.km[0])} apart typically have a strength under 0.5, {scale}."]
    return [f"Places stay alike up to about {_km(profile.reach)} apart. There the typical strength is 0.5, {scale}."]


def _counts(found: Findings) -> str:
    """Say how many pairs have each verdict."""
    total, alike, linked = (found.census[kind].count for kind in ("all", "alike", "linked"))
    others = {
        "a weaker or an opposite link": linked - alike,
        VERDICTS[NO_LINK]: found.census["no link"].count,
        VERDICTS[UNTOLD]: found.census["untold"].count,
        VERDICTS[EMPTY]: found.census["empty"].count,
    }
    parts = [f"much the same daily curve in {alike:,} of {total:,} pairs"]
    parts += [f"{words} in {count:,}" for words, count in others.items() if count]
    return parts[0] if len(parts) == 1 else f"{', '.join(parts[:-1])}, and {parts[-1]}"


def _by_what(found: Findings) -> str:
    """Return the words that say what the curves are, unless they are simply the values of each day."""
    start = start_of(found.curves["curve"])
    if found.settings["shape_only"]:
        return f", by the shapes of their {f'returns since {start}' if start else 'curves'} alone"
    return f", by their returns since {start}" if start else ""


def _opening(found: Findings) -> str:
    """Say what the study compares, and how far behind its data is if a download failed."""
    who = f"{len(found.names):,} {'grid cells' if found.is_region else 'series'}"
    if not found.has_all_pairs:
        who = f"{found.names[found.reference]} with {found.census['all'].count:,} other series"
    first, last = map(day_text, found.curves["day"].values[[0, -1]])
    opening = f"This study compares {who} from {first} to {last}{_by_what(found)}."
    if stale := [note for note in notes_of(found.curves, "warning") if note["code"] == "not-refreshed"]:
        opening += f" {max(stale, key=lambda note: note['value'].zfill(9))['text']}"
    return opening


def _finding_of_pairs(found: Findings) -> str:
    """Say what the pairs do, for a study that has no steady group to name."""
    days = _SIDES["both" if found.settings["shape_only"] else found.settings["extremes"]]
    total, alike, untold = (found.census[kind].count for kind in ("all", "alike", "untold"))
    if total == 1:
        return f"On their {days} days, {_end_pair(found, 'top')[0]}."
    if untold == found.estimated_count:
        return "No pair can be judged, since the record has too few extreme spells."
    counts = {0: f"none of the {total:,} pairs traces", 1: f"one of the {total:,} pairs traces"}
    counts[total] = f"all {total:,} pairs trace"
    subject = counts.get(alike, f"{alike:,} of the {total:,} pairs trace")
    return f"On their {days} days, {subject} much the same daily curve."


def answer(found: Findings, with_mark: bool = False, on_page: bool = False) -> list[str]:
    """Return the few short paragraphs that open a study's report. `with_mark` labels synthetic data in the first.

    With `on_page`, they leave out what the picture below them tells.
    """
    told = analysis_words(found)
    if on_page:
        told = [words.on_page or words for words in told]
    finding = " ".join(words.finding for words in told if words.finding) or _finding_of_pairs(found)
    further = [paragraph for words in told for paragraph in words.answer]
    mark = _SYNTHETIC if with_mark and found.synthetic else ""
    return [f"{mark}{_opening(found)} {finding}", *further, *season_sentences(found), *night_sentences(found)]


def recent(found: Findings, with_mark: bool = False) -> list[str]:
    """Return the paragraphs on the latest days, if the study asks for them."""
    paragraphs = [paragraph for words in analysis_words(found) for paragraph in words.recent]
    if paragraphs and with_mark and found.synthetic:
        paragraphs[0] = _SYNTHETIC + paragraphs[0]
    return paragraphs


def headlines(found: Findings) -> dict[str, list[str]]:
    """Return the paragraphs that the index of all studies shows of one: those on the latest days, and the answer."""
    told = sorted(analysis_words(found), key=lambda words: not words.answer)  # what belongs to the answer comes first
    further = [paragraph for words in told for paragraph in words.headlines]
    return {"recent": recent(found, with_mark=True), "answer": [answer(found, with_mark=True)[0], *further]}


def pair_sentences(found: Findings) -> list[str]:
    """Return the paragraphs that follow the answer: the counts of days and of verdicts, and the pairs worth naming."""
    if found.census["all"].count == 1:
        return [f"On {extreme_days(found)}, {_about(found, 'top')}", *one_side_sentences(found)]
    counts = f"On {extreme_days(found)}, the study finds {_counts(found)}. {chance_sentence(found)}"
    lines = [counts.rstrip(), luck_sentence(found), *reach_sentences(found), *one_side_sentences(found)]
    if found.is_mapped and found.profile:  # its top pair would be two neighbours
        return lines
    return [*lines, *(f"{words}: {_about(found, end)}" for end, words in _ends(found).items())]


def _matrix_text(found: Findings, name: str) -> str:
    """Return a matrix as text. Where names would make it too wide, the columns go by the rows' numbers."""
    values = found.correlation[name].values
    numbers = np.where(np.isnan(values), "none", np.char.mod("%.2f", values.round(2) + 0.0))
    signs = _MARKS[marks(found.correlation).values]
    for a, b in found.pair_warnings:
        if found.has_all_pairs or a == found.reference:
            signs[found.row_of(a), b] = WARNED.ljust(2)
    cells = np.char.add(numbers, "  " if name == "rho_chance" else signs)
    down, across = found.names, list(found.correlation["series_a"].values)
    if found.has_all_pairs and sum(max(len(each), 5) + 4 for each in across) + max(map(len, down)) > _WIDTH:
        down, across = [f"{i:2} {each}" for i, each in enumerate(down, 1)], list(range(1, len(down) + 1))
    return pd.DataFrame(cells.T, down, [f"{each}  " for each in across]).rename_axis(columns=name).to_string()


def study_summary(found: Findings) -> str:
    """Return the text of summary.txt, which a run of one study ends with."""
    lines = [
        *answer(found, with_mark=True),
        *recent(found),
        *pair_sentences(found),
        *(line for words in analysis_words(found) for line in words.summary),
    ]
    if len(found.names) <= _MOST_IN_TEXT:
        for name in reversed(ESTIMATES):
            lines += ["", _matrix_text(found, name)]
        if found.census["firm"].count + found.census["empty"].count < found.census["all"].count:
            lines.append(_LEGEND)
        lines += [f"A {WARNED} marks a pair whose {words}." for words in dict.fromkeys(found.pair_warnings.values())]
        lines.append("")
        if not found.chance_is_near_zero:
            lines += [_matrix_text(found, "rho_chance"), ""]
    warnings = [f"Warning: {caution.text}" for caution in cautions(found)]
    return "\n".join([*lines, *warnings, *(f"About rho alone: {text}" for text in cautions_about_rho(found)), ""])


def study_brief(found: Findings) -> str:
    """Return the few lines on one study that a run of several ends with."""
    heading = f"{len(found.names):,} series, {date_range(found)}"
    lines = [f"SYNTHETIC DATA, {heading}" if found.synthetic else heading, *recent(found)[:1]]
    for told in analysis_words(found):
        lines += [told.finding] if told.finding else told.answer
    ends = [] if found.is_mapped and found.profile else list(_ends(found))
    if found.census["all"].count > 1:
        linked, firm = found.census["linked"].count, found.census["firm"].count
        lines.append(f"Links among {found.estimated_count:,} pairs: {linked:,}, of which {firm:,} firm")
    for end in ends:
        words, at = _end_pair(found, end)
        form = f"z.{decimals_for(at, 'rho_stable')}f"
        value, lower, upper = (f"{at[f'rho_stable{side}']:{form}}" for side in ("", "_lower", "_upper"))
        chance = f", against {chance_text(at)} by chance" if abs(at["rho_chance"]) >= NEAR_ZERO else ""
        whole_year = "over the whole year, " if tuple(found.census[end].first[0]) in found.pair_warnings else ""
        lines.append(f"{words}: {whole_year}{value} ({lower} to {upper}){chance}")
    shorts = list(dict.fromkeys(caution.short for caution in cautions(found)))
    lines += reach_sentences(found) + [line for told in analysis_words(found) for line in told.brief]
    if shorts:
        lines.append(f"Warnings: {'; '.join(shorts)}")
    return "\n".join([*lines, ""])
