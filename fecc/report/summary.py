"""A study's answer in a few sentences, and the summary that a run ends with."""

import numpy as np
import pandas as pd

from fecc.report.cautions import cautions, cautions_about_rho
from fecc.report.changes import change_sentences
from fecc.results.findings import Findings, with_interval
from fecc.stats.evidence.flags import holds_zero
from fecc.stats.labels import ESTIMATES

_MOST_IN_TEXT = 12
_LIKENESS = (
    (0.9, "trace nearly the same curve"),
    (0.7, "trace much the same curve"),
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
    return f"the {_SIDES[found.settings['extremes']]} {found.stable_k:,} of {found.curves.sizes['day']:,} days"


def _likeness(at: dict[str, float]) -> str:
    """The words follow rho_stable, whose interval can tell a finding from chance."""
    if at["rho_stable_lower"] <= 0 <= at["rho_stable_upper"]:
        return "show no clear link"
    return next(words for least, words in _LIKENESS if round(at["rho_stable"], 2) >= least)


def _about(found: Findings, end: str) -> str:
    ((a, b),) = found.census[end].first
    at = found.at(a, b)
    numbers = f"{with_interval(at, 'rho_stable')}, and {with_interval(at, 'rho')}"
    return f"{found.names[a]} and {found.names[b]} {_likeness(at)}: {numbers}."


def answer(found: Findings) -> list[str]:
    total, alike, unclear = (found.census[kind].count for kind in ("all", "alike", "unclear"))
    opening = (
        f"This study compares {len(found.names):,} series over {period(found)}"
        + ", by the shapes of their curves alone" * found.settings["shape_only"]
        + "."
    )
    if total == 1:
        return [opening, f"On {extreme_days(found)}, {_about(found, 'top')}"]
    counts = f"much the same daily curve (above 0.7) in {alike:,} of {total:,} pairs"
    return [
        f"{opening} On {extreme_days(found)}, rho_stable finds {counts}"
        + f", and no clear link in {unclear:,}" * bool(unclear)
        + ".",
        f"At the top, {_about(found, 'top')}",
        f"At the bottom, {_about(found, 'bottom')}",
    ]


def _matrix_text(found: Findings, name: str) -> str:
    cells = np.char.add(
        np.char.mod("%.2f", found.correlation[name].values.round(2) + 0.0),
        np.where(holds_zero(found.correlation, name), "?", " "),
    )
    return (
        pd.DataFrame(cells, found.correlation["series_a"].values, [f"{each} " for each in found.names])
        .rename_axis(columns=name)
        .to_string()
    )


def study_summary(found: Findings) -> str:
    lines = answer(found) + change_sentences(found)
    lines[0] = "SYNTHETIC DATA. " * bool(found.synthetic) + lines[0]
    if len(found.names) <= _MOST_IN_TEXT:
        for name in reversed(ESTIMATES):
            lines += ["", _matrix_text(found, name)]
        lines += ["A ? marks a value that cannot be told from zero.", ""]
    warnings = [f"Warning: {text}" for text in cautions(found)]
    return "\n".join([*lines, *warnings, *(f"About rho alone: {text}" for text in cautions_about_rho(found)), ""])
