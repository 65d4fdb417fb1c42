"""A study's answer in a few sentences, and the summary that a run ends with."""

import numpy as np
import pandas as pd

from fecc.report.cautions import cautions
from fecc.results.findings import Findings
from fecc.stats.evidence.flags import WIDE_GAP

_MOST_IN_TEXT = 12
_LIKENESS = (
    (0.9, "trace nearly the same curve"),
    (0.7, "trace much the same curve"),
    (0.3, "trace partly the same curve"),
    (-0.3, "have little in common"),
    (-0.7, "trace partly opposite curves"),
    (-2.0, "trace largely opposite curves"),
)
_SIDES = {"both": "extreme days", "high": "extremely high days", "low": "extremely low days"}


def period(found: Findings) -> str:
    first, last = found.curves["day"].values[[0, -1]].astype("M8[D]")
    return f"{found.curves.sizes['day']:,} days from {first} to {last}"


def _likeness(rho: float, stable: float) -> str:
    """The words follow the estimate nearer to zero: among many pairs, chance alone gives some a striking rho."""
    if rho * stable < 0 and abs(rho - stable) > 2 * WIDE_GAP:
        return "give no clear answer"
    cautious = round(rho if abs(rho) < abs(stable) else stable, 2)
    return next(words for least, words in _LIKENESS if cautious >= least)


def _about(found: Findings, pair: int) -> str:
    a, b = (int(side[pair]) for side in found.pairs)
    at = found.at(a, b)
    interval = f" (95% interval {at['rho_lower']:z.2f} to {at['rho_upper']:z.2f})" if "rho_lower" in at else ""
    link = "but" if abs(at["rho"] - at["rho_stable"]) > WIDE_GAP else "and"
    numbers = f"rho is {at['rho']:z.2f}{interval}, {link} rho_stable is {at['rho_stable']:z.2f}"
    return f"{found.names[a]} and {found.names[b]} {_likeness(at['rho'], at['rho_stable'])}: {numbers}."


def answer(found: Findings) -> list[str]:
    both, days = np.array([found.by_pair("rho"), found.by_pair("rho_stable")]), _SIDES[found.settings["extremes"]]
    lower, higher = both.min(axis=0), both.max(axis=0)
    opening = f"This study compares {len(found.names):,} series over {period(found)}."
    if len(lower) == 1:
        return [opening, f"On their {days}, {_about(found, 0)}"]
    alike = f"{(lower > 0.7).sum():,} of {len(lower):,} pairs"
    return [
        f"{opening} On {days}, both estimates find much the same daily curve (above 0.7) in {alike}.",
        f"At the top, {_about(found, int(lower.argmax()))}",
        f"At the bottom, {_about(found, int(higher.argmin()))}",
    ]


def study_summary(found: Findings) -> str:
    lines = answer(found)
    lines[0] = "SYNTHETIC DATA. " * bool(found.synthetic) + lines[0]
    if len(found.names) <= _MOST_IN_TEXT:
        matrix = pd.DataFrame(found.correlation["rho"].values, found.names, [name[:10] for name in found.names])
        lines += ["", matrix.rename_axis(columns="rho").to_string(float_format="{:z.2f}".format), ""]
    return "\n".join([*lines, *(f"Warning: {text}" for text in cautions(found)), ""])
