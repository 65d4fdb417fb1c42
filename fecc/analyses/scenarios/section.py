"""What a study says of its scenarios, and the numbers behind their small pictures."""

import json
from typing import Any

import numpy as np
import xarray as xr

from fecc.analyses.scenarios.figures import EXPECTED, REAL, USUAL, real_curves, real_days
from fecc.analyses.scenarios.statistics.doubts import scenario_cautions
from fecc.analyses.scenarios.statistics.expectation import CURVE_NAMES
from fecc.analyses.scenarios.statistics.peaks import by_effect, has_total, place_of_given
from fecc.analyses.scenarios.stored import each_of
from fecc.analyses.scenarios.wording import as_curve, main_sentences, peaks_sentence, worst_in_words
from fecc.analyses.telling import Page, Words
from fecc.errors import joined
from fecc.plots.style import quantity_label
from fecc.results.findings import Findings, once_a_study
from fecc.results.packing import packed_span
from fecc.stats.inputs.axes import day_text

_MOST_DRAWN, _MOST_LISTED, _MOST_POINTS = 24, 66, 400


@once_a_study
def _scenarios(found: Findings) -> dict[str, xr.Dataset]:
    return each_of(found.analyses["scenarios"]) if "scenarios" in found.analyses else {}


def words(found: Findings) -> Words:
    """Return each scenario's sentences and warnings, led by its name."""
    if not (scenarios := _scenarios(found)):
        return Words()
    sentences = [f"Scenario {name}: {main_sentences(result)}" for name, result in scenarios.items()]
    cautions = [
        caution._replace(text=f"Scenario {name}: {caution.text}")
        for name, result in scenarios.items()
        for caution in scenario_cautions(result)
    ]
    settings = {"scenarios": json.loads(found.analyses["scenarios"].attrs["settings"])["scenarios"]}
    return Words(summary=sentences, brief=sentences, cautions=cautions, settings=settings)


def _drawn(found: Findings, result: xr.Dataset) -> dict[str, Any]:
    """Return the curves of the small pictures. Beside a map, only the given series and the total have one."""
    order, (label, factor) = by_effect(result).tolist(), quantity_label(as_curve(result), centred=False)
    shown = order[:_MOST_DRAWN]
    if found.is_mapped:
        shown = list(dict.fromkeys([order[0], *([result.sizes["series"] - 1] if has_total(result) else [])]))
    points = np.unique(np.linspace(0, result.sizes["t"] - 1, _MOST_POINTS).round().astype(int))
    fitted = np.stack([result[name].values[shown] for name in CURVE_NAMES], axis=1)
    curves = factor * np.concatenate([fitted, real_curves(result, found.curves["curve"], shown)], axis=1)[..., points]
    units = result["series_units"].values
    return {
        "t": result["t"].values[points].round(4).tolist(),
        "series": [
            {
                "name": f"{result['series'].values[series]}{', given' if series == place_of_given(result) else ''}",
                "label": label if units[series] == "1" else f"{label} ({units[series]})",
                "curves": packed_span(own),
            }
            for series, own in zip(shown, curves, strict=True)
        ],
    }


def _told(found: Findings, name: str, result: xr.Dataset) -> dict[str, Any]:
    """Return the words of one scenario's section."""
    order = by_effect(result).tolist()
    return {
        "name": name,
        "sentences": main_sentences(result),
        "peaks": peaks_sentence(result),
        "doubts": [caution.text for caution in scenario_cautions(result)],
        "real_days": joined(list(map(day_text, real_days(result)))) if result.sizes["day"] else "",
        "rows": [] if found.is_mapped else worst_in_words(result, order[:_MOST_LISTED]),
        "count": len(order),
        "has_total": has_total(result),
        "is_by_peak": result["by"].item() == "peak",
    }


def page(found: Findings) -> Page | None:
    """Return what the page shows of the scenarios, or None if the study has none."""
    if not (scenarios := _scenarios(found)):
        return None
    colours = {"expected": EXPECTED, "usual": USUAL, "real": REAL}
    return Page(
        {"scenarios": [_told(found, name, result) for name, result in scenarios.items()], "colours": colours},
        {"drawn": [_drawn(found, result) for result in scenarios.values()], "colours": colours},
    )
