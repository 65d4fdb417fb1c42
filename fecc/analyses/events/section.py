"""What a study says of its events, and the numbers behind the page's picture, table and curves."""

from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from fecc.analyses.events.figures import MOST_LISTED
from fecc.analyses.events.recent import recent_events, recent_paragraphs
from fecc.analyses.events.timeline import SIDE_COLOURS, Timeline, day_times, numbered, spans_of, time_ticks, timeline_of
from fecc.analyses.events.wording import SIDES, dates_of, hardest_hit, length_of, side_of, who_of, worst_sentence
from fecc.analyses.groups.ordering import shown_groups
from fecc.analyses.telling import Page, Words
from fecc.plots.style import quantity_label
from fecc.results.findings import Findings
from fecc.results.packing import packed, packed_span
from fecc.stats.inputs.axes import day_text
from fecc.stats.inputs.samples import are_returns
from fecc.stats.recipe.centering import center_curves

_MOST_DRAWN = 18  # series of one event
_MOST_POINTS = 1500  # of one series through one event
_MOST_RECENT = 3  # events that are listed beside the worst
_SHADES = 5


def words(found: Findings) -> Words:
    """Return the sentence on the worst event, and the paragraphs on the latest days."""
    if (events := found.analyses.get("events")) is None:
        return Words(settings={"events": False})
    sentence = worst_sentence(found, events)
    return Words(recent=recent_paragraphs(found, events), summary=[sentence], brief=[sentence], headlines=[sentence])


def _marks(line: Timeline) -> list[dict[str, Any]]:
    """Return the picture's hits as one SVG path for each colour and shade."""
    shades = np.sign(line.shares) * np.ceil(np.sqrt(np.abs(line.shares)) * _SHADES)
    return [
        {
            "colour": SIDE_COLOURS[np.sign(shade)],
            "opacity": abs(shade) / _SHADES,
            "path": "".join(f"M{column} {row}.15h1v.7h-1z" for row, column in np.argwhere(shades == shade)),
        }
        for shade in sorted(np.unique(shades[shades != 0]), key=abs)
    ]


def _picture(found: Findings, events: xr.Dataset, listed: list[int]) -> dict[str, Any]:
    """Return what the page needs to draw the whole record. Places along it are percentages."""
    line = timeline_of(events, shown_groups(found))

    def along(time: float) -> float:
        return round(100 * (time - line.first) / line.span, 2)

    return {
        "line": line,
        "marks": _marks(line),
        "bands": [(along(start), along(end + 1)) for start, end in day_times(events)[spans_of(events)[listed]]],
        "numbers": {number: along(middle) for number, middle in numbered(events, MOST_LISTED, 0.04).items()},
        "ticks": {along(time): label for time, label in time_ticks(events, 28).items()},
    }


def _with_usual(found: Findings, series: np.ndarray, days: slice) -> np.ndarray:
    """Return some series' curves on some days, and the usual curves that centring takes from them, as one array."""
    curves = found.curves["curve"].isel(series=np.sort(series)).load()[np.argsort(np.argsort(series))]
    recipe = found.recipe if found.recipe.center else replace(found.recipe, center="mean")
    centred = center_curves(curves, center=recipe.center, adjust=recipe.adjust)
    return np.stack([curves.values[:, days], curves.values[:, days] - centred.values[:, days]], axis=1)


def _curves(found: Findings, events: xr.Dataset, place: int) -> dict[str, Any]:
    """Return an event's days, and the curves of its hardest hit series through them."""
    event, (first, last) = events.isel(event=place), spans_of(events)[place]
    days, series = slice(first, last + 1), hardest_hit(event)[:_MOST_DRAWN]
    count = min(found.curves.sizes["t"], max(2, _MOST_POINTS // (last + 1 - first)))
    points = np.linspace(0, found.curves.sizes["t"] - 1, count).round().astype(int)
    values = _with_usual(found, series, days)[..., points] * quantity_label(found.curves["curve"], centred=False)[1]
    return {
        "dates": list(map(day_text, events["day"].values[days])),
        "steps": (events["day_number"].values[days] - events["day_number"].values[first]).tolist(),
        "t": found.curves["t"].values[points].round(4).tolist(),
        "curves": [(each, packed_span(both)) for each, both in zip(series.tolist(), values, strict=True)],
        "count": int(np.count_nonzero(event["side"].values)),
        "sides": packed(event["side"].values, 100),
    }


def _row(found: Findings, event: xr.Dataset) -> dict[str, Any]:
    return {
        "number": int(event["event"]),
        "dates": dates_of(event),
        "length": length_of(found, event),
        "side": side_of(event),
        "who": who_of(found, event),
        "severity": float(event["severity"]),
    }


def page(found: Findings) -> Page | None:
    """Return what the page shows of the events, or None if the study did not look for any."""
    if (events := found.analyses.get("events")) is None:
        return None
    listed = sorted({*range(min(events.sizes["event"], MOST_LISTED)), *recent_events(events)[-_MOST_RECENT:]})
    values = {
        "sentence": worst_sentence(found, events),
        "least_hits": events.attrs["least_hits"],
        "picture": _picture(found, events, listed),
        "colours": {words: SIDE_COLOURS[side] for side, words in SIDES.items()},
        "listed": [_row(found, events.isel(event=place)) for place in listed],
    }
    data = {
        "listed": [_curves(found, events, place) for place in listed],
        "colours": SIDE_COLOURS,
        "label": quantity_label(found.curves["curve"], centred=False)[0],
        "restart_daily": are_returns(found.curves),
    }
    return Page(values, data, found.is_located and bool(listed))
