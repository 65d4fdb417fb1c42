"""The numbers behind the page's pair panel, packed small."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import xarray as xr

from fecc.plots.style import COLOURS, clock_ticks, quantity_label
from fecc.report.analysis_words import pair_words
from fecc.results.findings import Findings, decimals_for
from fecc.results.packing import packed, packed_curve
from fecc.stats.conventions import ESTIMATES
from fecc.stats.evidence.details import SHOWN_DAYS, evidence_for
from fecc.stats.evidence.distance import SURPRISES
from fecc.stats.evidence.flags import FLAG_MEANINGS, pair_flags
from fecc.stats.evidence.verdicts import MARKS, NEAR_ZERO, marks
from fecc.stats.inputs.axes import day_text

Arrays = dict[str, np.ndarray]
_MOST_LISTED = 150_000  # extreme days of one estimate, of all pairs together; each takes 9 bytes
_MOST_POINTS = 800
_CURVE_BYTES = 1_500_000
_CHI = [f"{name}{end}" for name in ("chi", "chi_bar") for end in ("", "_lower", "_upper")]


def _arrays(data: xr.Dataset) -> Arrays:
    return {str(name): variable.values for name, variable in data.variables.items()}


def _curves(arrays: Arrays, found: Findings, dates: np.ndarray) -> Arrays:
    """Return each shown curve once, by its series and day, however many pairs share it."""
    curves, day_of = {}, np.searchsorted(dates, arrays["extreme_day"])
    for row in np.flatnonzero(arrays["place"] <= SHOWN_DAYS):
        pair, place = arrays["extreme_pair"][row], arrays["place"][row] - 1
        for series, name in zip(found.detailed[pair], ("curve_a", "curve_b"), strict=True):
            curves[f"{series}-{day_of[row]}"] = arrays[name][pair, place]
    return curves


def _most_for_each(counts: np.ndarray) -> int:
    """Return how many of its extreme days each pair may list. That is all, unless the page would get too large."""
    limits = np.arange(counts.max() + 1)
    with_more = len(counts) - np.searchsorted(np.sort(counts), limits[:-1], "right")
    return int(limits[np.r_[0, with_more.cumsum()] <= _MOST_LISTED].max())


def _evidence(arrays: Arrays, estimate: str, dates: np.ndarray) -> Iterator[dict[str, Any]]:
    """Yield for each pair one estimate's days and its path over k, with the band if it has one."""
    starts = np.searchsorted(arrays["extreme_pair"], np.arange(len(arrays["rho_by_k"]) + 1))
    days, most = np.searchsorted(dates, arrays["extreme_day"]), _most_for_each(np.diff(starts))
    sides = 3 * np.sign(arrays["level_a"]) + np.sign(arrays["level_b"])
    paths = [arrays[name] for end in ("", "_lower", "_upper") if (name := f"{estimate}_by_k{end}") in arrays]
    for pair, (start, stop) in enumerate(pairwise(starts.tolist())):
        listed = slice(start, min(stop, start + most))
        yield {
            "count": stop - start,
            "days": days[listed].tolist(),
            "facts": [packed(sides[listed], 100), packed(arrays["likeness"][listed]), packed(arrays["share"][listed])],
            "path": [packed(path[pair]) for path in paths],
            "chance": packed(arrays["rho_chance_by_k"][pair]) if estimate == "rho_stable" else "",
            "level": round(float(arrays["level_part"][pair]), 2),
        }


def _pairs(by_estimate: dict[str, Arrays], found: Findings, dates: np.ndarray) -> Iterator[dict[str, Any]]:
    """Yield all that the panel shows of each pair that has evidence."""
    flags = pair_flags(found.detailed_values)
    judged = marks(found.detailed_values)
    evidence = {name: list(_evidence(arrays, name, dates)) for name, arrays in by_estimate.items()}
    for pair, (a, b) in enumerate(found.detailed):
        at = found.at_detailed(pair)
        decimals = decimals_for(at, "rho_stable")
        yield {
            "a": a,
            "b": b,
            "at": {name: None if np.isnan(x) else round(x, decimals) for name, x in at.items()},
            "decimals": decimals,
            "flags": [place for place, name in enumerate(FLAG_MEANINGS) if flags[name][pair]],
            "stable_k": found.stable_k_of(found.detailed_values["pair_days"][pair]),
            "verdict": int(judged[pair]),
            "remark": pair_words(found, a, b),
            "chi": [packed(by_estimate["rho"][name][pair]) for name in _CHI],
            **{name: by_pair[pair] for name, by_pair in evidence.items()},
        }


def _first_shown(found: Findings) -> int:
    """Return the pair to show first: the most surprising, else the top pair if it has evidence, else the first."""
    surprising = np.flatnonzero(np.isin(found.diagnostics["why"].values, SURPRISES))
    top = tuple(found.census["top"].first[0])
    if len(surprising):
        return int(surprising[0])
    return found.detailed.index(top) if top in found.detailed else 0


def panel_data(found: Findings) -> dict[str, Any]:
    """Return the data of the page's pair panel, ready for JSON."""
    details = found.diagnostics
    by_estimate = {name: _arrays(evidence_for(details, name)) for name in ESTIMATES}
    label, factor = quantity_label(found.curves["curve"], found.settings["center"] is not None)
    dates = np.unique(np.concatenate([arrays["extreme_day"] for arrays in by_estimate.values()]))
    curves = {key: curve for arrays in by_estimate.values() for key, curve in _curves(arrays, found, dates).items()}
    kept = min(details.sizes["t"], _MOST_POINTS, _CURVE_BYTES // len(curves))
    points = np.linspace(0, details.sizes["t"] - 1, kept).round().astype(int)
    return {
        "names": found.names,
        "units": found.curves["series_units"].values.tolist() if "series_units" in found.curves.coords else [],
        "pairs": list(_pairs(by_estimate, found, dates)),
        "first": _first_shown(found),
        "curves": {key: packed_curve(curve[points], factor) for key, curve in curves.items()},
        "dates": list(map(day_text, dates)),
        "colours": COLOURS,
        "verdicts": MARKS,
        "near_zero": NEAR_ZERO,
        "label": label,
        "t": details["t"].values[points].round(4).tolist(),
        "ticks": clock_ticks(details) if "clock" in details.coords else None,
        "k": details["path_k"].values.tolist(),
        "shape_only": found.settings["shape_only"],
        "q": details["q"].values.tolist(),
        "flags": [["rho_stable" if flag == "no interval" else "rho", text] for flag, text in FLAG_MEANINGS.items()],
    }
