"""A study's answer in a few sentences, and the summary that a run ends with."""

import numpy as np
import pandas as pd

from fecc.report.cautions import cautions, cautions_about_rho
from fecc.report.changes import change_sentences
from fecc.results.findings import Findings, with_interval
from fecc.stats.evidence.census import ALIKE
from fecc.stats.evidence.distance import LIKE
from fecc.stats.evidence.flags import has_no_interval, holds_zero
from fecc.stats.labels import ESTIMATES

_MOST_IN_TEXT, _WIDTH = 12, 100
_LIKENESS = (
    (0.9, "trace nearly the same curve"),
    (ALIKE, "trace much the same curve"),
    (0.3, "trace partly the same curve"),
    (-0.3, "have little in common"),
    (-0.7, "trace partly opposite curves"),
    (-2.0, "trace largely opposite curves"),
)
_SIDES = {"both": "most extreme", "high": "highest", "low": "lowest"}


def period(found: Findings) -> str:
    first, last = found.curves["day"].values[[0, -1]].astype("M8[D]")
    return f"{found.curves.sizes['day']:,} days from {first} to {last}"


def extreme_days(found: Findings) -> str:
    """rho_stable's share in words."""
    side, days = found.settings["extremes"], f"{found.stable_k:,} of {found.curves.sizes['day']:,} days"
    if found.settings["shape_only"] and side != "both":
        return f"the {days} whose shape {'rises' if side == 'high' else 'dips'} most unusually within the day"
    return f"the {_SIDES[side]} {days}"


def _likeness(at: dict[str, float]) -> str:
    """The words follow rho_stable, whose interval can tell a finding from chance."""
    if has_no_interval(at):
        return "cannot be judged"
    if holds_zero(at, "rho_stable"):
        return "show no clear link"
    return next(words for least, words in _LIKENESS if round(at["rho_stable"], 2) >= least)


def _end_pair(found: Findings, end: str) -> tuple[str, dict[str, float]]:
    """The `top` or the `bottom` pair in words, and its values."""
    ((a, b),) = found.census[end].first
    at = found.at(a, b)
    return f"{found.names[a]} and {found.names[b]} {_likeness(at)}", at


def _about(found: Findings, end: str) -> str:
    words, at = _end_pair(found, end)
    return f"{words}: {with_interval(at, 'rho_stable')}, and {with_interval(at, 'rho')}."


def _km(distance: float) -> str:
    return f"{float(f'{distance:.2g}'):,g} km"


def reach_sentences(found: Findings) -> list[str]:
    if (profile := found.profile) is None:
        return []
    if profile.reach == np.inf:
        where = f"it is still {profile.value[-1]:z.2f} at {_km(profile.km[-1])}"
        return [f"The median rho_stable never falls under {LIKE}: {where}."]
    if profile.reach == 0:
        return [f"The median rho_stable is under {LIKE} even at {_km(profile.km[0])}, the shortest distances."]
    return [f"The likeness reaches about {_km(profile.reach)}, where the median rho_stable falls under {LIKE}."]


def answer(found: Findings) -> list[str]:
    total, alike, unclear = (found.census[kind].count for kind in ("all", "alike", "unclear"))
    who = f"{len(found.names):,} series"
    if not found.has_all_pairs:
        who = f"{found.names[found.reference]} with {total:,} other series"
    shapes = ", by the shapes of their curves alone" * found.settings["shape_only"]
    opening = f"This study compares {who} over {period(found)}{shapes}."
    if total == 1:
        return [f"{opening} On {extreme_days(found)}, {_about(found, 'top')}"]
    counts = f"much the same daily curve ({ALIKE} or more) in {alike:,} of {total:,} pairs"
    counts += f", and no clear link in {unclear:,}" * bool(unclear)
    lines = [f"{opening} On {extreme_days(found)}, rho_stable finds {counts}.", *reach_sentences(found)]
    if found.is_mapped and found.profile:  # its top pair would be two neighbours
        return lines
    return [*lines, f"At the top, {_about(found, 'top')}", f"At the bottom, {_about(found, 'bottom')}"]


def _widest(found: Findings) -> list[str]:
    days = ", ".join(f"{day} ({count:,})" for day, count in found.widest_days[:3])
    return [f"Extreme for the most series: {days}."] * bool(days)


def _matrix_text(found: Findings, name: str) -> str:
    """Where the names would make it too wide, the columns go by the rows' numbers."""
    numbers = np.char.mod("%.2f", found.correlation[name].values.round(2) + 0.0)
    cells = np.char.add(numbers, np.where(holds_zero(found.correlation, name), "?", " "))
    down, across = found.names, list(found.correlation["series_a"].values)
    if found.has_all_pairs and sum(max(len(each), 5) + 3 for each in across) + max(map(len, down)) > _WIDTH:
        down, across = [f"{i:2} {each}" for i, each in enumerate(down, 1)], list(range(1, len(down) + 1))
    return pd.DataFrame(cells.T, down, [f"{each} " for each in across]).rename_axis(columns=name).to_string()


def study_summary(found: Findings) -> str:
    lines = answer(found) + change_sentences(found) + _widest(found)
    lines[0] = "SYNTHETIC DATA. " * bool(found.synthetic) + lines[0]
    if len(found.names) <= _MOST_IN_TEXT:
        for name in reversed(ESTIMATES):
            lines += ["", _matrix_text(found, name)]
        lines += ["A ? marks a value that cannot be told from zero.", ""]
    warnings = [f"Warning: {caution.text}" for caution in cautions(found)]
    return "\n".join([*lines, *warnings, *(f"About rho alone: {text}" for text in cautions_about_rho(found)), ""])


def study_brief(found: Findings) -> str:
    """The few lines that a run of several studies ends with."""
    lines = ["SYNTHETIC DATA, " * bool(found.synthetic) + f"{len(found.names):,} series, {period(found)}"]
    ends = [] if found.is_mapped and found.profile else ["top", "bottom"][: found.census["all"].count]
    for words, at in (_end_pair(found, end) for end in ends):
        value, lower, upper = (at[f"rho_stable{end}"] for end in ("", "_lower", "_upper"))
        lines.append(f"{words}: {value:z.2f} ({lower:z.2f} to {upper:z.2f})")
    shorts = list(dict.fromkeys(caution.short for caution in cautions(found)))
    lines += reach_sentences(found) + change_sentences(found, briefly=True)
    lines += [f"Warnings: {'; '.join(shorts)}"] * bool(shorts)
    return "\n".join([*lines, ""])
