"""What the library's readers tell their caller at once, since no report will."""

from collections.abc import Collection, Sequence

import xarray as xr

from fecc.config.curve_keys import PlaceCurveKeys, PriceCurveKeys
from fecc.config.model import RUN_KEYS
from fecc.config.unused import no_effect
from fecc.curves.series_days import Reading
from fecc.errors import warn
from fecc.notes import warning
from fecc.results.notes import notes_of
from fecc.study.building import study_curves


def unused_in_curves(keys: Collection[str]) -> list[str]:
    """Tell of the keys that only a run of the workflow uses."""
    texts = no_effect(sorted(RUN_KEYS.intersection(keys)), "on the curves")
    if {"pairs", "reference"}.intersection(keys):
        texts[0] += " For one series' pairs alone, pass `reference` to extremal_correlation."
    return texts


def told_curves(
    keys: PriceCurveKeys | PlaceCurveKeys, readings: Sequence[Reading], empty_cells: int, unused: Sequence[str]
) -> xr.Dataset:
    """Join the series, and warn of `unused` keys, of series left out and of no days. The notes say the same."""
    curves = study_curves(keys, readings, empty_cells, [warning("unused-key", text) for text in unused])
    for text in unused:
        warn(text)
    for note in notes_of(curves, "warning"):
        if note["code"] in ("series-left-out", "no-days", "unused-stamp-timezone"):
            warn(f"{note['who']}: {note['text']}" if note["who"] else note["text"])
    return curves
