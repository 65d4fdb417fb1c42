"""One quantity at one place, from a table."""

import re

import numpy as np

from fecc.credits import OPEN_METEO_CREDIT
from fecc.errors import FeccError, listing
from fecc.notes import Note, count_dropped
from fecc.read.faults import Absent
from fecc.read.names import squeezed
from fecc.read.options import Wanted
from fecc.read.series.gathering import Part
from fecc.read.series.selection import Selection, TableIndex
from fecc.read.stations.clock import station_instants
from fecc.read.tables.cell_kinds import usual_kind
from fecc.read.tables.roles import column_labelled, given_column, pick
from fecc.read.tables.table import distinct
from fecc.read.units import unit_in

TEMPERATURE_WORDS = {
    "t2m",
    "2t",
    "temp",
    "temperature",
    "temperatur",
    "tmp",
    "tmpf",
    "tmpc",
    "tempc",
    "tempf",
    "tas",
    "tair",
    "airtemp",
    "drybulb",
}
_OTHER_TEMPERATURES = {
    "dew",
    "dewpoint",
    "wet",
    "apparent",
    "soil",
    "skin",
    "sea",
    "water",
    "feels",
    "max",
    "min",
    "maximum",
    "minimum",
    "daily",
    "monthly",
    "quality",
    "qc",
    "flag",
    "code",
    "type",
    "source",
    "id",
}
_MISSING_CODES = (-99.9, -999.0, -999.9, -9999.0, -9999.9, -99999.0, -999999.0)


def _value_column(index: TableIndex, selection: Selection, name: str, temperature: bool) -> int:
    table, options, labels = index.table, index.options, selection.labels
    if choice := options.columns.get("value"):
        return given_column(table, choice, "columns: value", name)
    if options.variable and not selection.by_label:
        return given_column(table, options.variable, "variable")
    if options.variable:
        labels = {i: held for i, held in labels.items() if squeezed(options.variable) in "".join(held)}
    elif temperature:
        # A label that was saved in another letter case has lost the capitals that part its words.
        parted = {i: ("temperature",) if "".join(w) == "hourlydrybulbtemperature" else w for i, w in labels.items()}
        if (found := pick(table, parted, TEMPERATURE_WORDS, _OTHER_TEMPERATURES, "value")) is not None:
            return found
    numeric = [i for i in labels if selection.by_label or usual_kind(table.sample[i]) == "number"]
    if len(numeric) > 1:
        numeric = [i for i in numeric if labels[i] == ("value",) or (selection.by_label and not labels[i])] or numeric
    if len(numeric) == 1:
        held = labels[numeric[0]]
        vague = set(held) <= {"value", "t"} or unit_in(" ".join(held)) and _OTHER_TEMPERATURES.isdisjoint(held)
        if not temperature or vague or options.variable:
            return numeric[0]
    what = "no column holds air temperature" if temperature else "it is not clear which column holds the quantity"
    raise Absent(f"{table.source}: {what}. Set `columns: {{value: ...}}`. {table.present()}")


def _coded_tenths(index: TableIndex, column: int) -> np.ndarray | None:
    """NOAA's global hourly files write 12.3 °C as +0123,1, where the last sign rates its quality."""
    coded = re.compile(r"([+-]\d{4}),(\w)")
    if not index.table.sample[column] or not all(map(coded.fullmatch, index.table.sample[column])):
        return None
    cells, place = distinct(index.table.columns[column])
    good = [m if m and m[1] != "+9999" and m[2] not in "2367" else None for m in map(coded.fullmatch, cells)]
    return np.array([int(m[1]) / 10 if m else np.nan for m in good])[place]


def _without_codes(values: np.ndarray) -> np.ndarray:
    """NaN in place of a code for "missing", such as -9999, that lies far below all real values."""
    coded = np.isin(values, _MISSING_CODES)
    if coded.any():
        coded &= values < 2 * np.nanmin(values[~coded], initial=0)
    return np.where(coded | (np.abs(values) >= 1e20), np.nan, values)


def station_part(index: TableIndex, wanted: Wanted, path: str, temperature: bool) -> Part:
    table = index.table
    selection = index.select(wanted, path in wanted.own, plain=False)
    column, notes = _value_column(index, selection, wanted.name, temperature), selection.notes
    coded = _coded_tenths(index, column)
    values = _without_codes((index.numbers(column) if coded is None else coded)[selection.rows])
    time, bare = station_instants(index, wanted, selection, coded is not None)
    count_dropped(notes, "rows with no readable value", (np.isnan(values) & ~np.isnat(time)).sum())
    keep = ~np.isnat(time) & ~np.isnan(values)
    if not keep.any():
        raise Absent(f"{table.source} has no values for {wanted.name} in {table.name_of(column)}.")

    label = " ".join(selection.labels[column]) if column in selection.labels else table.labels[column]
    stated = [table.facts.get("units") or table.facts.get("unit") or ""]
    if (unit_column := column_labelled(table, "unit", "units")) is not None:
        cells, place = distinct(table.columns[unit_column])
        stated = [cells[i] for i in np.unique(place[selection.rows][keep])]
        if len(stated) > 1:
            raise FeccError(f"{table.source} mixes the units {listing(stated)}. Keep the rows of one.")
    if temperature:
        units = "°C" if coded is not None else unit_in(label) or unit_in(stated[0])
    else:
        bracketed = re.search(r"[(\[]([^()\[\]]+)[)\]]$", table.labels[column])
        units = bracketed[1] if bracketed else stated[0] or None
    notes.append(Note("assumed", f"Values come from {table.name_of(column)}."))
    if "utcoffsetseconds" in table.facts or column_labelled(table, "utcoffsetseconds") is not None:
        notes.append(OPEN_METEO_CREDIT)
    return Part(table.source, time[keep], {"value": values[keep]}, notes, selection.named, bare, units, selection.place)
