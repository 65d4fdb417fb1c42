"""The report of a data study."""

import json
from collections.abc import Sequence
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import to_hex

from fecc.analyses import part
from fecc.analyses.catalogue import ANALYSES
from fecc.analyses.groups.ordering import series_order, shown_groups
from fecc.plots.gallery import as_image
from fecc.plots.style import DARK, DIVERGING
from fecc.report.cautions import cautions, cautions_about_rho
from fecc.report.lost_days import dropped_by_reason, dropped_by_series, suspects_by_check
from fecc.report.map_data import map_frame, map_rows
from fecc.report.methods_line import study_methods
from fecc.report.pages import drawn_images, fill_sections, render, section_files
from fecc.report.panel_data import panel_data
from fecc.report.settings import input_files, setting_rows
from fecc.report.study_figures import study_figures
from fecc.report.summary import answer, date_range, pair_sentences, recent
from fecc.results.findings import Findings, decimals_for
from fecc.results.notes import notes_of
from fecc.slugs import slug
from fecc.stats.conventions import ESTIMATES
from fecc.stats.evidence.distance import SURPRISES
from fecc.stats.evidence.notable import WITH_REFERENCE
from fecc.stats.evidence.verdicts import MARKS, marks, value_beyond_chance
from fecc.stats.inputs.axes import day_text
from fecc.world.places import place_name

_MOST_ROWS = 100
_MOST_BYTES = 10_000_000


def _series(found: Findings) -> list[dict[str, Any]]:
    """Return a row for each of the first series, with its place and its tail index."""
    names = [
        name
        for name in ("series", "timezone", "lat", "lon", "alpha", "alpha_k", "alpha_lower", "alpha_upper")
        if name in found.margins.variables
    ]
    return pd.DataFrame({name: found.margins[name][:_MOST_ROWS].values for name in names}).to_dict("records")


def _pairs(found: Findings) -> list[dict[str, Any]]:
    """Return a row for each pair that has evidence."""
    rows = [
        found.at_detailed(place) | {"place": place, "a": found.names[a], "b": found.names[b], "why": str(why)}
        for place, ((a, b), why) in enumerate(zip(found.detailed, found.diagnostics["why"].values, strict=True))
    ]
    for row, pair, mark in zip(rows, found.detailed, marks(found.detailed_values), strict=True):
        row["verdict"] = "; ".join(filter(None, [MARKS[mark], found.pair_warnings.get(pair)]))
    for _, group in groupby(rows, lambda row: row["why"]):
        for rank, row in enumerate(group):
            row["is_notable"] = rank < 3 and row["why"] != WITH_REFERENCE
    if found.profile:
        km = found.km(*np.transpose(found.detailed))
        for row, apart, usual in zip(rows, km, found.profile.usual(km), strict=True):
            row |= {"km": apart, "usual": value_beyond_chance(usual, row["rho_chance"])}
    return rows


def _scripts(found: Findings, has_map: bool) -> list[str]:
    """Return the page's own scripts, each after those that it builds on."""
    is_needed = {"spacing.js": has_map, "atlas.js": has_map, "map.js": found.is_mapped}
    return ["page.js", "address.js", "charts.js", "panel.js", *(name for name in is_needed if is_needed[name])]


def _shared_values(found: Findings, has_map: bool) -> dict[str, Any]:
    """Return the values that the page's template shares with those of the analyses."""
    figures = {key: partial(as_image, draw, bool(found.synthetic)) for key, draw in study_figures(found)}
    order = series_order(found).tolist()
    return {
        "found": found,
        "images": partial(drawn_images, figures),
        "palette": [to_hex(DIVERGING["cmap"](step)) for step in range(201)],
        "dark": DARK,
        "verdict_words": MARKS,
        "day_text": day_text,
        "map_frame": map_frame(found) if has_map else None,
        "order": order,
        "rows": order if found.has_all_pairs else [found.reference],
    }


def study_page(name: str, found: Findings, files: Sequence[str] = ()) -> str:
    """Return the HTML of a data study's report. `files` are the names of those beside it."""
    pages = {each.name: page for each in ANALYSES if (page := part(each.name, "section").page(found)) is not None}
    has_map = found.is_mapped or any(each.has_map for each in pages.values())
    shared = _shared_values(found, has_map)
    page = render(
        "study.html",
        **shared,
        styles=section_files(pages, ".css"),
        scripts=[*_scripts(found, has_map), *section_files(pages, ".js")],
        sections=fill_sections({analysis: {**shared, **each.values} for analysis, each in pages.items()}),
        section_data={analysis: each.data for analysis, each in pages.items() if each.data is not None},
        answer_has_map=found.is_located and shown_groups(found) is not None,
        title=name,
        folder=slug(name),
        tables=[file for file in files if file.endswith(".csv")],
        recent=recent(found),
        answer=answer(found, on_page=True),
        pair_sentences=pair_sentences(found),
        warnings=[caution.text for caution in cautions(found)],
        period=date_range(found),
        decimals_for=decimals_for,
        matrices={
            name: (found.correlation[name].values, marks(found.correlation).values)
            for name in ESTIMATES
            if not found.large
        },
        places=[
            f"{location['place']} at {place_name(location['lat'], location['lon'])}"
            for location in found.settings.get("locations", {}).values()
            if "place" in location
        ],
        about_rho=cautions_about_rho(found),
        pairs=_pairs(found),
        surprises=SURPRISES,
        panel=panel_data(found),
        series=_series(found),
        dropped=dropped_by_reason(found),
        dropped_by_series=dropped_by_series(found),
        suspects=suspects_by_check(found),
        notes=lambda kind: notes_of(found.curves, kind)[:_MOST_ROWS],
        settings=setting_rows(found),
        checksums=input_files(found),
        methods=study_methods(found),
        most_rows=_MOST_ROWS,
    )
    if not found.is_mapped:
        return page
    rows = map_rows(found, room=_MOST_BYTES - len(page.encode()))  # the map takes what the rest has left
    return page.replace("<!--rows-->", json.dumps(rows, separators=(",", ":")))
