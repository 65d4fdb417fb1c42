"""The numbers behind the page's pair panel, packed small."""

import base64
from typing import Any

import numpy as np

from fecc.plots.style import COLOURS, clock_ticks, quantity_label
from fecc.report.cautions import FLAG_MEANINGS
from fecc.results.findings import Findings
from fecc.stats.details import SHOWN_DAYS, high_or_low
from fecc.stats.flags import pair_flags

_LISTED_DAYS = 12
_CURVE_BYTES = 1_500_000
_CHI = [f"{name}{end}" for name in ("chi", "chi_bar") for end in ("", "_lower", "_upper")]


def _packed(values: np.ndarray, scale: float = 1.0) -> str:
    """Hundredths of `scale` as signed bytes, which is finer than a chart shows; -128 is NaN."""
    steps = np.nan_to_num(np.round(values / scale * 100).clip(-127, 127), nan=-128)
    return base64.b64encode(steps.astype(np.int8).tobytes()).decode()


def panel_data(found: Findings) -> dict[str, Any]:
    held = {str(name): variable.values for name, variable in found.diagnostics.variables.items()}
    label, factor = quantity_label(found.curves["curve"], found.settings["center"] is not None)
    dates, day_of = np.unique(held["extreme_day"].astype("M8[D]"), return_inverse=True)
    starts = np.searchsorted(held["extreme_pair"], np.arange(len(found.detailed) + 1))
    flags, sides = (
        pair_flags(found.correlation, *np.transpose(found.detailed)),
        [high_or_low(held[f"level_{s}"]) for s in "ab"],
    )
    pairs, curves = [], {}
    for pair, (a, b) in enumerate(found.detailed):
        rows = range(starts[pair], starts[pair + 1])
        for place, row in enumerate(rows[:SHOWN_DAYS]):
            curves |= {
                f"{a}-{day_of[row]}": held["curve_a"][pair, place],
                f"{b}-{day_of[row]}": held["curve_b"][pair, place],
            }
        pairs.append({
            "a": a, "b": b, "count": len(rows),
            "at": {name: None if np.isnan(x) else round(x, 2) for name, x in found.at(a, b).items() if name.startswith(("rho", "k"))},
            "flags": [place for place, flag in enumerate(flags.values()) if flag[pair]],
            "days": [[int(day_of[r]), sides[0][r][0] + sides[1][r][0], round(100 * held["share"][r])] for r in rows[:_LISTED_DAYS]],
            "path": _packed(held["rho_by_k"][pair]),
            "chi": [_packed(held[name][pair]) for name in _CHI],
        })  # fmt: skip
    kept = min(len(held["t"]), 800, _CURVE_BYTES // len(curves))
    points = np.linspace(0, len(held["t"]) - 1, kept).round().astype(int)
    scales = {key: float(np.abs(curve).max()) or 1.0 for key, curve in curves.items()}
    return {
        "names": found.names, "pairs": pairs, "dates": list(map(str, dates)), "colours": COLOURS, "label": label,
        "t": held["t"][points].round(4).tolist(), "ticks": clock_ticks(found.diagnostics),
        "k": held["path_k"].tolist(), "q": held["q"].tolist(), "flags": [FLAG_MEANINGS[name] for name in flags],
        "curves": {key: [float(f"{scales[key] * factor:.4g}"), _packed(c[points], scales[key])] for key, c in curves.items()},
    }  # fmt: skip
