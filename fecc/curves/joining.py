"""Match the series by date and by point, and label the result."""

import json
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from fecc.curves.series_days import CLOSED, KEPT, NO_DATA, REASONS, SeriesDays
from fecc.curves.suspects import suspect_table, with_warnings
from fecc.errors import FeccError, listing
from fecc.notes import Note, decided
from fecc.stats.labels import DIMS, MIN_DAYS
from fecc.world.times import ALL_TIME, HOUR, INSTANT, span_text, usual_spacing


@dataclass(frozen=True)
class Shared:
    """The days and points that all series have, and a dataset that describes them but lacks the curves."""

    days: np.ndarray
    t: np.ndarray
    frame: xr.Dataset
    curve_attrs: dict[str, str]

    def curves_of(self, series: SeriesDays) -> np.ndarray:
        rows = np.searchsorted(series.days[series.reason == KEPT], self.days)
        return series.values[rows][:, np.searchsorted(series.t, self.t)]


def _coarsest(series: Sequence[SeriesDays]) -> SeriesDays:
    coarsest = min(series, key=lambda each: len(each.t))
    for each in series:
        if not np.isin(coarsest.t, each.t).all():
            steps = " and ".join(span_text(usual_spacing(one.t)) for one in (each, coarsest))
            raise FeccError(
                f"{each.name} and {coarsest.name} have no common points: their steps are {steps}. Set `step:`, "
                "or if the exchange changed its hours, keep to one side with `start:` and `end:`."
            )
    return coarsest


def why_few_days(series: Sequence[SeriesDays], shared: int) -> str:
    """Explain, for the series with the fewest days, what became of the others."""
    lines = []
    for each in sorted(series, key=lambda each: (each.reason == KEPT).sum())[:3]:
        counts = Counter(each.reason[each.reason != KEPT].tolist()).most_common(2)
        dropped = "".join(f"; {count} dropped: {REASONS[code]}" for code, count in counts)
        lines.append(f"  {each.name}: data from {each.covers}; {(each.reason == KEPT).sum()} usable days{dropped}")
    return (
        f"Too few days: all series together have {shared}, and the method needs at least {MIN_DAYS}.\n"
        + "\n".join(lines)
        + "\nUse a longer period, and check `start:`, `end:`, `months:` and `max_gap:`."
    )


def _dropped(
    series: Sequence[SeriesDays], every_day: np.ndarray, until: np.datetime64
) -> dict[str, tuple[str, np.ndarray, dict[str, str]]]:
    reasons = np.full((len(series), len(every_day)), NO_DATA, np.int8)
    for row, each in zip(reasons, series, strict=True):
        row[np.searchsorted(every_day, each.days)] = each.reason
    closed = (reasons == CLOSED).any(axis=0)  # a holiday is missed only where there are bars
    rows, days = np.nonzero((reasons != KEPT) & ~(closed & (reasons == NO_DATA)) & (every_day <= until))
    names = np.array([each.name for each in series], object)
    return {
        "dropped_series": (
            "dropped",
            names[rows].astype(str),
            {"long_name": "series that lacks the day", "units": "1"},
        ),
        "dropped_day": ("dropped", every_day[days].astype(INSTANT), {"long_name": "dropped day"}),
        "dropped_reason": ("dropped", np.array(REASONS)[reasons[rows, days]], {"long_name": "why", "units": "1"}),
    }


def _grouped_notes(series: Sequence[SeriesDays], general: Sequence[Note]) -> str:
    """Each distinct note once, with its series and its total of rows, as JSON."""
    names: dict[Note, dict[str, None]] = defaultdict(dict)
    rows: Counter[Note] = Counter()
    for name, notes in [("", general), *((each.name, each.notes) for each in series)]:
        for note in notes:
            alike = note._replace(rows=0) if note.rows else note
            names[alike] |= {name: None} if name else {}
            rows[alike] += note.rows
    records = [note._asdict() | {"rows": rows[note], "series": list(held)} for note, held in names.items()]
    return json.dumps(records, ensure_ascii=False)


def _shared_places(series: Sequence[SeriesDays]) -> list[Note]:
    cells = defaultdict(list)
    for each in series:
        cells[each.place].append(each.name)
    groups = [" and ".join(names) for place, names in cells.items() if place and len(names) > 1]
    text = f"Some locations fall in the same grid cell or station, so their data is the same: {listing(groups, 6)}."
    return [Note("warning", text)] if groups else []


def _shared_days(series: Sequence[SeriesDays]) -> np.ndarray:
    days, counts = np.unique(np.concatenate([each.days[each.reason == KEPT] for each in series]), return_counts=True)
    return days[counts == len(series)]


def _general_notes(series: Sequence[SeriesDays], t: np.ndarray, empty_cells: int) -> list[Note]:
    notes = _shared_places(series)
    if empty_cells:
        notes.append(Note("warning", f"{empty_cells:,} cells of the region hold no data, and were left out."))
    if len({len(each.t) for each in series}) > 1:
        step = span_text(usual_spacing(t))
        notes.append(Note("assumed", f"The series' steps differ, so all were sampled at the coarsest, {step}."))
    if len(units := dict.fromkeys(each.units for each in series)) > 1:
        notes.append(Note("warning", f"The series have different units ({listing(units)}), and rho depends on them."))
    return notes


def _coordinates(series: Sequence[SeriesDays], days: np.ndarray, coarsest: SeriesDays) -> dict[str, tuple]:
    def per_series(values: list, long_name: str, unit: str = "1") -> tuple[str, np.ndarray, dict[str, str]]:
        return "series", np.array(values), {"long_name": long_name, "units": unit}

    coords = {
        "series": per_series([each.name for each in series], "series"),
        "day": ("day", days.astype(INSTANT), {"long_name": "local date"}),
        "t": ("t", coarsest.t / HOUR, {"long_name": "time since local midnight or the open", "units": "h"}),
        "clock": ("t", coarsest.clock / HOUR, {"long_name": "local clock time", "units": "h"}),
        "timezone": per_series([each.zone for each in series], "time zone of the days"),
    }
    if coarsest.sessions is not None:
        numbers = np.searchsorted(coarsest.sessions, days)
        coords["session"] = "day", numbers - numbers[:1], {"long_name": "sessions since the first day", "units": "1"}
    if all(each.lat is not None for each in series):
        coords["lat"] = per_series([each.lat for each in series], "latitude", "degrees_north")
        coords["lon"] = per_series([each.lon for each in series], "longitude", "degrees_east")
    return coords


def share_days(
    series: Sequence[SeriesDays],
    quantity: str,
    empty_cells: int = 0,
    least: int = MIN_DAYS,
    rolling: bool = False,
    notes: Sequence[Note] = (),
) -> Shared:
    """Needs all of each series but its `values`. A `rolling` study ends on the last whole day that all series have."""
    if len(series) < (2 if least else 1):
        raise FeccError(f"Only {len(series)} of the region's cells hold data. Choose a region on land.")
    if len(days := _shared_days(series)) < least:
        raise FeccError(why_few_days(series, len(days)))
    series = with_warnings(series, days)
    coarsest, units = _coarsest(series), {each.units for each in series}
    general, latest = (
        [*notes, *_general_notes(series, coarsest.t, empty_cells)],
        max([min(each.last_whole for each in series), *days[-1:]]),
    )
    if not len(days):
        general.append(Note("warning", why_few_days(series, 0)))
    general += [decided("end", latest, f"`end: latest` stood for {latest}.")] * rolling
    attrs = {"notes": _grouped_notes(series, general), "empty_cells": empty_cells} | (
        {"end": str(latest)} if rolling else {}
    )
    every_day = np.unique(np.concatenate([each.days for each in series]))
    frame = xr.Dataset(
        _dropped(series, every_day, latest if rolling else ALL_TIME[1]) | suspect_table(series),
        _coordinates(series, days, coarsest),
        attrs,
    )
    return Shared(days, coarsest.t, frame, {"long_name": quantity, "units": units.pop() if len(units) == 1 else "1"})


def joined(
    series: Sequence[SeriesDays], quantity: str, empty_cells: int, rolling: bool = False, notes: Sequence[Note] = ()
) -> xr.Dataset:
    """The whole dataset in memory, however few its days."""
    shared = share_days(series, quantity, empty_cells, least=0, rolling=rolling, notes=notes)
    return shared.frame.assign(curve=(DIMS, np.stack([shared.curves_of(each) for each in series]), shared.curve_attrs))
