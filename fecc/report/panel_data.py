"""The numbers behind the page's pair panel, packed small."""

import base64
from collections.abc import Iterator
from typing import Any

import numpy as np

from fecc.plots.style import COLOURS, clock_ticks, quantity_label
from fecc.report.cautions import FLAG_MEANINGS
from fecc.results.findings import Findings
from fecc.stats.evidence.details import SHOWN_DAYS, high_or_low
from fecc.stats.evidence.flags import pair_flags

_LISTED_DAYS = 12
_MOST_POINTS = 800
_CURVE_BYTES = 1_500_000
_CHI = [f"{name}{end}" for name in ("chi", "chi_bar") for end in ("", "_lower", "_upper")]


def _packed(values: np.ndarray, scale: float = 1.0) -> str:
    """Hundredths of `scale` as signed bytes, which is finer than a chart shows; -128 is NaN."""
    steps = np.nan_to_num(np.round(values / scale * 100).clip(-127, 127), nan=-128)
    return base64.b64encode(steps.astype(np.int8).tobytes()).decode()


def _curves(held: dict[str, np.ndarray], found: Findings, day_of: np.ndarray) -> dict[str, np.ndarray]:
    """Each shown curve once, by its series and day, however many pairs share it."""
    curves = {}
    for row in np.flatnonzero(held["place"] <= SHOWN_DAYS):
        pair, place = held["extreme_pair"][row], held["place"][row] - 1
        for series, name in zip(found.detailed[pair], ("curve_a", "curve_b"), strict=True):
            curves[f"{series}-{day_of[row]}"] = held[name][pair, place]
    return curves


def _pairs(held: dict[str, np.ndarray], found: Findings, day_of: np.ndarray) -> Iterator[dict[str, Any]]:
    starts = np.searchsorted(held["extreme_pair"], np.arange(len(found.detailed) + 1))
    flags = pair_flags(found.correlation, *np.transpose(found.detailed))
    sides = np.char.add(*(high_or_low(held[name]).astype("U1") for name in ("level_a", "level_b")))
    for pair, (a, b) in enumerate(found.detailed):
        rows = range(starts[pair], starts[pair + 1])
        yield {
            "a": a,
            "b": b,
            "count": len(rows),
            "at": {name: None if np.isnan(x) else round(x, 2) for name, x in found.at(a, b).items()},
            "flags": [list(FLAG_MEANINGS).index(name) for name, flag in flags.items() if flag[pair]],
            "days": [[int(day_of[row]), sides[row], round(100 * held["share"][row])] for row in rows[:_LISTED_DAYS]],
            "path": _packed(held["rho_by_k"][pair]),
            "chi": [_packed(held[name][pair]) for name in _CHI],
        }


def panel_data(found: Findings) -> dict[str, Any]:
    held = {str(name): variable.values for name, variable in found.diagnostics.variables.items()}
    label, factor = quantity_label(found.curves["curve"], found.settings["center"] is not None)
    dates, day_of = np.unique(held["extreme_day"].astype("M8[D]"), return_inverse=True)
    curves = _curves(held, found, day_of)
    scales = {key: float(np.abs(curve).max()) or 1.0 for key, curve in curves.items()}
    kept = min(len(held["t"]), _MOST_POINTS, _CURVE_BYTES // len(curves))
    points = np.linspace(0, len(held["t"]) - 1, kept).round().astype(int)
    agreed = [min(at["rho"], at["rho_stable"]) for at in (found.at(a, b) for a, b in found.detailed)]
    return {
        "names": found.names,
        "pairs": list(_pairs(held, found, day_of)),
        "first": int(np.argmax(agreed)),
        "curves": {key: [float(f"{s * factor:.4g}"), _packed(curves[key][points], s)] for key, s in scales.items()},
        "dates": list(map(str, dates)),
        "colours": COLOURS,
        "label": label,
        "t": held["t"][points].round(4).tolist(),
        "ticks": clock_ticks(found.diagnostics),
        "k": held["path_k"].tolist(),
        "q": held["q"].tolist(),
        "flags": list(FLAG_MEANINGS.values()),
    }
