"""Match the series by date and by point, and label the result."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from fecc.curves.losses import (
    Coverage,
    coverage_of,
    lost_days,
    lost_extreme_days,
    most_pair_days,
    why_few_days,
    without_days,
)
from fecc.curves.series_days import CLOSED, KEPT, NO_DATA, REASONS, SeriesDays
from fecc.curves.suspects import suspect_table, with_warnings
from fecc.errors import NoData, TooFewDays, listing, undecided
from fecc.notes import Note, decided, warning
from fecc.stats.conventions import DIMS, MIN_DAYS
from fecc.world.times import HOUR, INSTANT, span_text, usual_spacing


@dataclass(frozen=True)
class Matched:
    """The study's days and points, and a dataset that describes them but lacks the curves."""

    days: np.ndarray
    t: np.ndarray
    frame: xr.Dataset
    curve_attrs: dict[str, str]

    def curves_of(self, series: SeriesDays) -> np.ndarray:
        """Give a curve for each of the study's days, which is NaN if the series lacks that day."""
        curves = np.full((len(self.days), len(self.t)), np.nan)
        _, places, rows = np.intersect1d(self.days, series.kept_days, assume_unique=True, return_indices=True)
        if len(rows):
            curves[places] = series.values_at(self.t)[rows]
        return curves

    def rows(self, series: Iterable[SeriesDays]) -> Iterator[np.ndarray]:
        """Yield the curves of each series in turn, but for those that were left out."""
        names = set(self.frame["series"].values.tolist())
        return (self.curves_of(each) for each in series if each.name in names)


def _common_points(series: Sequence[SeriesDays], pairwise: bool) -> tuple[SeriesDays, list[Note]]:
    """Return the coarsest series, cut to the points that all series have, and a note if any loses points."""
    having_days = [each for each in series if each.kept_count] or list(series)
    coarsest = min(having_days, key=lambda each: (len(each.t), each.name))
    grids = {each.t.tobytes(): each.t for each in having_days}
    if len(grids) == 1:
        return coarsest, []
    is_common = np.all([np.isin(coarsest.t, t) for t in grids.values()], axis=0)
    coarse = listing(sorted(each.name for each in having_days if len(each.t) == len(coarsest.t)), 6)
    if is_common.all():
        step = span_text(usual_spacing(coarsest.t))
        text = f"The series' steps differ, so all were brought to the coarsest, {step}, which is that of {coarse}."
    else:
        count = np.count_nonzero(is_common)
        text = f"The series have their points at different times of day. The curves keep the {count:,} that all have."
        text += " Finer data would give more."
    if pairwise:
        text += " That holds for every pair."
    note = Note("assumed" if is_common.all() and not pairwise else "warning", text, code="coarsest-step")
    return replace(coarsest, t=coarsest.t[is_common], clock=coarsest.clock[is_common]), [note]


def _dropped(coverage: Coverage, pairwise: bool) -> dict[str, tuple[str, np.ndarray, dict[str, str]]]:
    """Record each day that a series lacks. By pairs, two dates stand for all those before and after its data."""
    series, every_day, reasons = coverage
    closed = (reasons == CLOSED).any(axis=0)  # a holiday is missed only where there are bars
    listed = (reasons != KEPT) & ~(closed & (reasons == NO_DATA))
    spans = {}
    if pairwise and coverage.kept.any():
        first, last = coverage.spans()
        outside = (every_day < first[:, np.newaxis]) | (every_day > last[:, np.newaxis])
        listed &= ~(outside & (reasons == NO_DATA))
        spans = {
            "first_day": ("series", first.astype(INSTANT), {"long_name": "first day with data"}),
            "last_day": ("series", last.astype(INSTANT), {"long_name": "last day with data"}),
        }
    rows, days = np.nonzero(listed)
    names = np.array([each.name for each in series], object)
    max_gap = series[0].max_gap  # the same for all
    limit = {"max_gap": span_text(max_gap)} if max_gap else {}
    return spans | {
        "dropped_series": (
            "dropped",
            names[rows].astype(str),
            {"long_name": "series that lacks the day", "units": "1"},
        ),
        "dropped_day": ("dropped", every_day[days].astype(INSTANT), {"long_name": "dropped day"}),
        "dropped_reason": (
            "dropped",
            np.array(REASONS)[reasons[rows, days]],
            {"long_name": "why", "units": "1", **limit},
        ),
    }


def _overnight(series: Sequence[SeriesDays], days: np.ndarray) -> dict[str, tuple]:
    """Return the variable with the nights before the study's days, or none unless the series are prices."""
    if all(each.overnight is None for each in series):
        return {}
    moves = np.full((len(series), len(days)), np.nan)
    for row, each in zip(moves, series, strict=True):
        _, places, own = np.intersect1d(days, each.kept_days, assume_unique=True, return_indices=True)
        row[places] = each.overnight[own] if each.overnight is not None else np.nan
    attrs = {"long_name": "log return from the previous close to the open; NaN if unknown or a split", "units": "1"}
    return {"overnight": (("series", "day"), moves, attrs)}


def _curve_attrs(series: Sequence[SeriesDays], coarsest: SeriesDays, quantity: str) -> dict[str, str]:
    """Return the attributes of the curves. Those of prices say where they start."""
    units = {each.units for each in series}
    attrs = {"long_name": quantity, "units": units.pop() if len(units) == 1 else "1"}
    if coarsest.overnight is None:
        return attrs
    return attrs | {"since": "open" if coarsest.t[0] else "previous-close"}


def _grouped_notes(series: Sequence[SeriesDays], general: Sequence[Note]) -> str:
    """Return JSON that has each distinct note once, with its series and its total of rows."""
    names: dict[Note, dict[str, None]] = {}
    rows: Counter[Note] = Counter()
    for name, notes in [("", general), *((each.name, each.notes) for each in series)]:
        for note in notes:
            alike = note._replace(rows=0) if note.rows else note
            series_of_note = names.setdefault(alike, {})
            if name:
                series_of_note[name] = None
            rows[alike] += note.rows
    records = [note._asdict() | {"rows": rows[note], "series": list(owners)} for note, owners in names.items()]
    return json.dumps(records, ensure_ascii=False)


def _shared_places(series: Sequence[SeriesDays]) -> list[Note]:
    """Warn of the series that read the same variable in the same grid cell or at the same station."""
    cells = defaultdict(list)
    for member in series:
        cells[member.place, member.label].append(member.name)
    groups = [" and ".join(names) for (place, _), names in cells.items() if place and len(names) > 1]
    text = f"Some locations fall in the same grid cell or station, so their data is the same: {listing(groups, 6)}."
    return [warning("same-place", text)] if groups else []


def _different_units(series: Sequence[SeriesDays]) -> list[Note]:
    """Warn if the series are not all in one unit."""
    names = defaultdict(list)
    for member in series:
        names["no unit" if member.units == "1" else member.units].append(member.name)
    if len(names) < 2:
        return []
    units = "; ".join(f"{unit} for {listing(owners, 3)}" for unit, owners in names.items())
    text = f"The series have different units ({units}), and rho depends on them. rho_stable does not."
    return [warning("different-units", text)]


def _general_notes(series: Sequence[SeriesDays], empty_cells: int) -> list[Note]:
    """Return the notes about the series as a whole: shared places, empty cells, and differing units."""
    notes = _shared_places(series)
    if empty_cells:
        notes.append(warning("empty-cells", f"{empty_cells:,} cells of the region hold no data, and were left out."))
    return notes + _different_units(series)


def _coordinates(series: Sequence[SeriesDays], days: np.ndarray, coarsest: SeriesDays) -> dict[str, tuple]:
    """Return the coordinates of curves.nc."""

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
        numbers = np.searchsorted(np.unique(np.concatenate([each.sessions for each in series])), days)  # type: ignore[arg-type]
        coords["session"] = "day", numbers - numbers[:1], {"long_name": "sessions since the first day", "units": "1"}
    if len({each.units for each in series}) > 1:  # the curves then have no one unit
        coords["series_units"] = per_series([each.units for each in series], "unit of the series' values")
    if all(each.lat is not None for each in series):
        coords["lat"] = per_series([each.lat for each in series], "latitude", "degrees_north")
        coords["lon"] = per_series([each.lon for each in series], "longitude", "degrees_east")
    return coords


def _usable(series: Sequence[SeriesDays], pairwise: bool) -> tuple[list[SeriesDays], list[SeriesDays]]:
    """Split the series into those that stay and those that are left out, which only days by pairs allow."""
    empty = [each for each in series if each.why_empty]
    unusable = [each for each in series if not each.kept_count]
    if len(empty) == len(series) > 0:
        names = listing(each.name for each in series)
        raise NoData(empty[0].why_empty if len(series) == 1 else f"{names} have no data. {empty[0].why_empty}")
    if not pairwise:
        if empty:
            cause = without_days(unusable if len(unusable) < len(series) else empty, pairwise)
            raise undecided("series-without-days", cause, {"the study is to go on with the rest": {"days": "pairwise"}})
        return list(series), []
    if len(unusable) == len(series):  # those with data stay, to explain why there are no days
        return [each for each in series if not each.why_empty], empty
    return [each for each in series if each.kept_count], unusable


def _latest(series: Sequence[SeriesDays], days: np.ndarray, pairwise: bool) -> np.datetime64:
    """Find the last whole day of all series; or by pairs that of any, so that a delisted one ends nothing."""
    ends = [each.last_whole for each in series]
    return max([max(ends) if pairwise else min(ends), *days[-1:]])


def match_days(
    series: Sequence[SeriesDays],
    quantity: str,
    empty_cells: int = 0,
    least: int = MIN_DAYS,
    rolling: bool = False,
    notes: Sequence[Note] = (),
    pairwise: bool = False,
) -> Matched:
    """Take the days that all series have, or if `pairwise` those that any has. This needs no series' `values`."""
    if len(series) < (2 if least else 1):
        raise NoData(f"Only {len(series)} of the region's cells hold data. Choose a region on land.")
    asked = sorted(series, key=lambda each: each.name)  # so that their order changes no message
    by_name, left_out = _usable(asked, pairwise)
    coverage = coverage_of(by_name)
    days = coverage.days[coverage.kept.any(axis=0) if pairwise else coverage.kept.all(axis=0)]
    if (most := most_pair_days(coverage.kept, least) if pairwise else len(days)) < least:
        raise TooFewDays(why_few_days(asked, most, pairwise))
    warned = {each.name: each for each in with_warnings(by_name, days, pairwise)}
    series = [warned[each.name] for each in series if each.name in warned]
    coarsest, of_points = _common_points(by_name, pairwise)
    general = [*notes, *_general_notes(by_name, empty_cells), *of_points]
    attrs: dict[str, object] = {"empty_cells": empty_cells}
    if left_out:
        general.append(warning("series-left-out", without_days(left_out, pairwise)))
        attrs["left_out"] = json.dumps([each.name for each in left_out], ensure_ascii=False)
    if rolling:
        attrs["end"] = str(latest := _latest(series, days, pairwise))
        general.append(decided("end", latest, f"`end: latest` stood for {latest}."))
        coverage = coverage.until(latest)
    if len(days):
        general += [*lost_days(coverage, pairwise), *lost_extreme_days(coverage, pairwise)]
    else:
        general.append(warning("no-days", why_few_days(by_name, 0, pairwise)))
    frame = xr.Dataset(
        _dropped(coverage.of(series), pairwise) | suspect_table(series) | _overnight(series, days),
        _coordinates(series, days, coarsest),
        {"notes": _grouped_notes(series, general)} | attrs,
    )
    return Matched(days, coarsest.t, frame, _curve_attrs(series, coarsest, quantity))


def joined(
    series: Sequence[SeriesDays],
    quantity: str,
    empty_cells: int,
    rolling: bool = False,
    notes: Sequence[Note] = (),
    pairwise: bool = False,
) -> xr.Dataset:
    """Match the series, and return the whole dataset of curves in memory, however few its days."""
    matched = match_days(series, quantity, empty_cells, 0, rolling, notes, pairwise)
    return matched.frame.assign(curve=(DIMS, np.stack(list(matched.rows(series))), matched.curve_attrs))
