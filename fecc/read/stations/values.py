"""Read one quantity at one place from a table."""

import re

import numpy as np

from fecc.credits import OPEN_METEO_CREDIT
from fecc.errors import Conflict, listing, reworded, undecided
from fecc.names import squeezed
from fecc.notes import decided
from fecc.read.claims import LIKELY, Claim, era5_claims, open_meteo_claims
from fecc.read.faults import Absent, Lacking, Valueless
from fecc.read.options import Wanted
from fecc.read.series.parts import Part, claims_of
from fecc.read.series.selection import Selection, TableIndex
from fecc.read.tables.cell_kinds import USUAL_UNIT, usual_kind
from fecc.read.tables.numbers import recurring_text
from fecc.read.tables.roles import column_labelled, given_column, pick
from fecc.read.tables.rows import ways_to_part
from fecc.read.tables.statements import description_of, stated_codes, stated_scale
from fecc.read.tables.table import Table, distinct
from fecc.read.units import unit_in
from fecc.world.era5 import QUANTITIES, TIME_COLUMN, open_meteo_measure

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
    "temperatura",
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
# The names that show whose a table is, even if all else that marks it has been cut off.
_ERA5_ALONE = {name for each in QUANTITIES.values() for name in each.cds} - {"tp", "msl"}
_OPEN_METEO_ALONE = {each.open_meteo for each in QUANTITIES.values()} - {"precipitation"}
_BRACKETED = r"[(\[（]([^()\[\]（）]+)[)\]）]"


def _unit_of_label(table: Table, selection: Selection, column: int) -> str | None:
    """Return the unit of temperature in a column's label, unless that is only a part of the series' name."""
    is_name = column in selection.labels and not unit_in(" ".join(selection.labels[column]))
    return None if is_name else unit_in(table.labels[column])


def value_column(index: TableIndex, selection: Selection, name: str, temperature: bool) -> int:
    """Return the column of a series' values: the one that a key names, or else the one that the labels suggest."""
    table, options, labels = index.table, index.options, selection.labels
    if choice := options.columns.get("value"):
        return given_column(table, choice, "columns: value", name)
    if options.variable and not selection.by_label:
        return given_column(table, options.variable, "variable")
    if options.variable:
        labels = {i: label for i, label in labels.items() if squeezed(options.variable) in "".join(label)}
    elif temperature:
        # A label that was saved in another letter case has lost the capitals that part its words.
        parted = {i: ("temperature",) if "".join(w) == "hourlydrybulbtemperature" else w for i, w in labels.items()}
        if (found := pick(table, parted, TEMPERATURE_WORDS, _OTHER_TEMPERATURES, "value")) is not None:
            return found
    numeric = [i for i in labels if selection.by_label or usual_kind(table.sample[i]) == "number"]
    if len(numeric) > 1:
        numeric = [i for i in numeric if labels[i] == ("value",) or (selection.by_label and not labels[i])] or numeric
    if len(numeric) == 1:
        label = labels[numeric[0]]
        names_unit = _unit_of_label(table, selection, numeric[0]) is not None and _OTHER_TEMPERATURES.isdisjoint(label)
        may_be_temperature = set(label) <= {"value", "t"} or names_unit
        if not temperature or may_be_temperature or options.variable:
            return numeric[0]
    what = "no column holds air temperature" if temperature else "it is not clear which column holds the quantity"
    cause = f"{table.source}: {what}. Set `columns: {{value: ...}}`. {table.present()}"
    choices = {"you want another quantity": {"kind": "series"}} if temperature and len(numeric) == 1 else {}
    raise undecided(Absent.code, cause, choices, kind=Absent)


def _coded_tenths(index: TableIndex, column: int) -> np.ndarray | None:
    """Return a column's temperatures in °C if it is coded as in NOAA's global hourly files, or else None.

    Those files write 12.3 °C as +0123,1, where the last sign rates the quality. A suspect value becomes NaN.
    """
    coded = re.compile(r"([+-]\d{4}),(\w)")
    if not index.table.sample[column] or not all(map(coded.fullmatch, index.table.sample[column])):
        return None
    cells, place = distinct(index.table.columns[column])
    celsius = np.full(len(cells), np.nan)
    for i, found in enumerate(map(coded.fullmatch, cells)):
        if found and found[1] != "+9999" and found[2] not in "2367":
            celsius[i] = int(found[1]) / 10
    return celsius[place]


def _unit_column(index: TableIndex, rows: np.ndarray | slice, values: np.ndarray) -> str:
    """Return the unit that a column of units gives these rows, or else a line above the header, or else ""."""
    table = index.table
    if (column := column_labelled(table, "unit", "units")) is None:
        return table.facts.get("units") or table.facts.get("unit") or ""
    (cells, place), filled = distinct(table.columns[column]), np.arange(len(table))[rows][~np.isnan(values)]
    stated = [cells[i] for i in np.unique(place[filled])]
    if len(stated) > 1:
        offers = ways_to_part(table, index.labellings | {column: (cells, place)}, column, filled, index.options.where)
        raise undecided(Conflict.code, f"{table.source} mixes the units {listing(stated)}.", *offers, kind=Conflict)
    return "".join(stated)


def _in_brackets(text: str, is_name: bool = False) -> str:
    """Return a usual unit that stands in brackets anywhere in a text, or else whatever brackets end it, or else "".

    The brackets at the end of a series' name may hold something else, such as its state.
    """
    if usual := [each for each in re.findall(_BRACKETED, text) if USUAL_UNIT.fullmatch(each.strip())]:
        return usual[-1].strip()
    found = re.search(rf"{_BRACKETED}\W*$", text)
    return found[1] if found and not is_name else ""


def _stated_unit(
    index: TableIndex, selection: Selection, column: int, values: np.ndarray, temperature: bool
) -> Claim | None:
    """Return the unit in the column's label or cells, in a column or line of units, or in the header."""
    table = index.table
    elsewhere = table.units.get(column) or _unit_column(index, selection.rows, values)
    description = description_of(table, column)
    if temperature:
        in_label = _unit_of_label(table, selection, column)
        elsewhere = unit_in(elsewhere) or ""
        described = unit_in(description)
    else:
        in_label = _in_brackets(table.labels[column], is_name=not selection.labels.get(column, True))
        described = _in_brackets(description)
    if in_label:
        return Claim(in_label, "as the label says")
    if elsewhere:
        return Claim(elsewhere, "as the file says")
    return Claim(described, "as the header says", LIKELY) if described else None


def is_from_open_meteo(table: Table) -> bool:
    """Tell whether a table has the field utc_offset_seconds, which marks Open-Meteo's files."""
    is_above = "utcoffsetseconds" in table.facts or "utc_offset_seconds" in " ".join(table.preamble)
    return is_above or column_labelled(table, "utcoffsetseconds") is not None


def is_point_table(table: Table) -> bool:
    """Tell whether a table has the column valid_time, which marks those of ERA5's point product."""
    return any(squeezed(label).startswith(squeezed(TIME_COLUMN)) for label in table.labels)


def _known_of_column(table: Table, column: int) -> dict[str, Claim]:
    """Return what a column is known to hold, if its table is ERA5's or Open-Meteo's, however it was chosen."""
    names = [re.split(r"[\s(\[]", label.strip().lower())[0] for label in table.labels]  # a unit may follow
    if is_point_table(table) or not _ERA5_ALONE.isdisjoint(table.labels):
        return era5_claims(names[column])
    if is_from_open_meteo(table) or not _OPEN_METEO_ALONE.isdisjoint(names):
        return open_meteo_claims(names[column]) if open_meteo_measure(names[column]) != "instant" else {}
    return {}


def station_part(index: TableIndex, wanted: Wanted, path: str, temperature: bool) -> Part:
    """Return a series' values in a table, with their stamps and what the table says of units, scale and codes."""
    table = index.table
    selection = index.select(wanted, path in wanted.sole_files, plain=False)
    try:
        column = value_column(index, selection, wanted.name, temperature)
    except Absent as absent:
        if selection.named:
            raise reworded(absent, str(absent), Lacking) from None
        raise
    coded = _coded_tenths(index, column)
    values = (index.numbers(column) if coded is None else coded)[selection.rows]
    if np.isnan(values).all():
        raise Valueless(f"{table.source} has no values for {wanted.name} in {table.name_of(column)}.")
    part = index.part(selection, {"value": column}, wanted.name, {"value": values})
    if coded is None:
        part.notes += recurring_text(
            table, column, np.arange(len(table))[selection.rows][np.isnan(values)], index.options
        )
    part.claims |= claims_of(
        units=_stated_unit(index, selection, column, values, temperature),
        scale=stated_scale(table, column),
        missing=stated_codes(table, column),
    )
    if coded is not None:
        why = "as NOAA's global hourly files have them"
        part.claims = {"timezone": Claim("UTC", why, LIKELY)} | part.claims | {"units": Claim("°C", why)}
    part.claims = _known_of_column(table, column) | part.claims
    part.notes.append(
        decided("columns: value", table.name_of(column), f"The values come from the column {table.name_of(column)}.")
    )
    if is_from_open_meteo(table):
        part.notes.append(OPEN_METEO_CREDIT)
    return part
