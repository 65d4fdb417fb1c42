"""A first look at a file: its format, the kind of study that it suits, and the series that it holds."""

import math
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fecc.errors import FeccError, listing
from fecc.inspection.naming import names_for
from fecc.read.faults import Absent
from fecc.read.files.archives import Member, members
from fecc.read.files.signatures import GRID_KINDS
from fecc.read.grids.opening import is_temperature, open_grid, variables_in
from fecc.read.inventory import tickers_in
from fecc.read.names import words
from fecc.read.observations.quantities import quantity_of
from fecc.read.options import Options
from fecc.read.prices.columns import is_plain, price_columns
from fecc.read.series.selection import Selection, TableIndex
from fecc.read.stations.values import TEMPERATURE_WORDS, value_column
from fecc.read.tables.cell_kinds import usual_kind
from fecc.read.tables.formats import tables_in
from fecc.read.tables.rows import parts_clashes
from fecc.read.tables.table import Table
from fecc.read.units import unit_in
from fecc.world.places import place_name

_GRID_FORMATS = {"classic": "NetCDF 3", "netcdf": "NetCDF", "grib": "GRIB", "zarr": "Zarr"}
Place = tuple[float, float] | None


class Hint(NamedTuple):
    kind: str | None  # as the user set it
    alone: bool  # no other file is named after another series, so its columns may be the series


@dataclass
class Outline:
    format: str
    kind: str
    series: dict[str, Place]  # an empty name is left to the file's own
    keys: dict[str, Any] = field(default_factory=dict)  # that had to be guessed
    doubts: list[str] = field(default_factory=list)
    is_region: bool = False


def _of_grid(member: Member, options: Options, hint: Hint) -> Outline:
    variable, doubts = options.variable, []
    held = variables_in(member)
    if not variable and not any(map(is_temperature, held)) and len(held) > 1:
        variable, doubts = held[0], [f"It holds {listing(held, 30)}. The first was taken."]
    kind = hint.kind or ("temperature" if any(map(is_temperature, [variable] if variable else held)) else "series")
    with open_grid(member, variable, kind == "temperature", options.where) as grid:
        places = [
            None if math.isnan(lat) else (lat, lon)
            for lat, lon in zip(*(axis.ravel().tolist() for axis in grid.centres), strict=True)
        ]
        names = grid.names or ([place_name(*place) for place in places if place] if len(places) > 1 else [""])
    keys = {"variable": variable} if doubts else {}
    return Outline(
        _GRID_FORMATS[member.kind],
        kind,
        dict(zip(names, places, strict=True)),
        keys,
        doubts,
        len(places) > 1 and not grid.names,
    )


def _everything(index: TableIndex) -> Selection:
    return Selection(slice(None), index.labels, False, False, None, [])


def _is_traded(index: TableIndex) -> bool:
    """Bars and ticks are. A lone "price" that goes negative or never rests, as that of power, has no returns."""
    columns = [
        i for i, held in index.labels.items() if "price" in held and usual_kind(index.table.sample[i]) == "number"
    ]
    if not columns or any({"open", "close", "last"} & set(held) for held in index.labels.values()):
        return True
    stamps = pd.DatetimeIndex(index.stamps.wall).dropna()
    never_rests = (
        stamps.hour.nunique() == 24 and stamps.day_of_week.nunique() == 7 and not stamps.second.to_numpy().any()
    )
    negative = (index.numbers(i, strict=False) for i in columns if "change" not in index.labels[i])
    return not (never_rests or any(len(np.unique(values[values < 0])) > 2 for values in negative))


def _holds_prices(index: TableIndex) -> bool:
    """By its labels; by open, high, low and close in that order; or by stamps that rest at night and at weekends."""
    if is_plain(index) or any({"close", "price"} & set(words) for words in index.labels.values()):
        with suppress(FeccError):
            return _is_traded(index)
        return True
    with suppress(FeccError):
        if not any(index.table.labels) and "open" in price_columns(index, _everything(index), ""):
            return True
    with suppress(FeccError):
        stamps = pd.DatetimeIndex(index.stamps.wall).dropna()
        return stamps.hour.nunique() < 18 and not (stamps.day_of_week > 4).any() and stamps.normalize().nunique() > 2
    return False


def _value_column(index: TableIndex, temperature: bool) -> int | None:
    try:
        return value_column(index, _everything(index), "", temperature)
    except Absent:
        return None


def _named_places(index: TableIndex) -> dict[str, Place]:
    """By a column of symbols; else by coordinates."""
    places, place = index.places
    known = [None if np.isnan(each).any() else (float(each[0]), float(each[1])) for each in places] or [None]
    if index.groups and index.groups[0]:
        return {name: known[0 if place is None else place[rows[0]]] for name, rows in index.groups[0].items()}
    several = [each for each in known if each]
    return {place_name(*each): each for each in several} if len(several) > 1 else {"": next(iter(several), None)}


def _of_quantity(index: TableIndex, hint: Hint) -> Outline:
    table, series = index.table, _named_places(index)
    if quantity := quantity_of(index.options, temperature=False):  # the reading finds its columns
        return Outline(table.format, hint.kind or ("temperature" if quantity.units == "°C" else "series"), series)
    try:
        column = _value_column(index, temperature=hint.kind != "series")
    except FeccError:  # several temperatures: the reading will ask
        return Outline(table.format, "temperature", series)
    if column is not None:
        label = set(index.labels.get(column, ()))
        is_warm = (
            label & TEMPERATURE_WORDS
            or "temperature" in "".join(label)
            or unit_in(table.labels[column])
            or index.options.units in ("C", "F", "K")
        )
        return Outline(table.format, hint.kind or ("temperature" if is_warm else "series"), series)
    if _value_column(index, temperature=False) is not None:
        return Outline(table.format, hint.kind or "series", series)
    numeric = [i for i in index.labels if usual_kind(table.sample[i]) == "number"]
    if hint.alone and list(series) == [""] and series[""] is None and numeric and all(table.labels[i] for i in numeric):
        doubt = (
            "Each column was taken as a series. If they are quantities at one place, choose with `columns: {value: "
            "...}`."
        )
        return Outline(
            table.format, hint.kind or "series", dict.fromkeys(table.labels[i] for i in numeric), doubts=[doubt]
        )
    varied = [i for i in numeric if len(set(table.sample[i])) > 5]
    first = {"value": table.short_name(varied[0]) or varied[0] + 1} if varied else {}
    doubt = f"It holds several quantities, and the first was taken. {table.present()}"
    return Outline(
        table.format, hint.kind or "series", series, {"columns": dict(index.options.columns) | first}, [doubt]
    )


def _unlabelled_symbols(index: TableIndex) -> int | None:
    """Return a column that names the series, whatever its label.

    Its one value is in the file's name; or its text tells apart the rows that share a stamp.
    """
    table, order = index.table, np.argsort(index.stamps.wall, kind="stable")
    in_name = words(os.path.basename(table.title or table.source))
    for column, cells in enumerate(table.sample):
        is_id = len(set(cells)) == 1 and not re.fullmatch(r".?.?|(19|20)\d\d(\d\d)?", cells[0])  # nor year, nor month
        if is_id and column in index.labels and cells[0].casefold() in in_name:
            return column
    for column, (cells, place) in index.labellings.items():
        if usual_kind(cells) == "text" and parts_clashes(index.stamps.wall[order], order, place[order]):
            return column
    return None


def _of_table(table: Table, options: Options, hint: Hint) -> Outline:
    index = TableIndex(table, options, [])
    if hint.kind == "prices" or (not hint.kind and _holds_prices(index)):
        return Outline(
            table.format, "prices", dict.fromkeys(tickers_in(index) * (hint.alone or bool(index.groups)) or [""])
        )
    column = None
    with suppress(FeccError):  # the reading will tell what is wrong with the stamps
        column = None if index.symbols or index.coordinates else _unlabelled_symbols(index)
    if column is None:
        return _of_quantity(index, hint)
    columns = {**options.columns, "symbol": index.table.short_name(column) or column + 1}
    outline = _of_quantity(TableIndex(table, replace(options, columns=columns), []), hint)
    doubt = f"{index.table.name_of(column)} was taken to name the series."
    return replace(outline, keys={"columns": columns} | outline.keys, doubts=[doubt, *outline.doubts])


def _outlines(path: str, options: Options, hint: Hint) -> Iterator[tuple[str, Outline | Absent]]:
    """With the title of each sheet or packed file."""
    for member in members(path):
        if member.kind in GRID_KINDS:
            yield "", _of_grid(member, options, hint)
            continue
        for table in tables_in(member, options):
            try:
                yield ("", table) if isinstance(table, Absent) else (table.title, _of_table(table, options, hint))
            except Absent as absent:
                yield "", absent


def outline_of(path: str, options: Options, hint: Hint) -> Outline:
    """Raises FeccError if the file holds nothing to read."""
    results = list(_outlines(path, options, hint))
    if not (found := [(title, each) for title, each in results if isinstance(each, Outline)]):
        raise max(
            (each for _, each in results if isinstance(each, Absent)),
            key=lambda each: len(str(each)),
            default=Absent(f"{path} is empty."),
        )
    first = min((each for _, each in found), key=lambda each: each.kind != "temperature")
    alike = [(title, each) for title, each in found if each.kind == first.kind]
    titles = names_for([title for title, _ in alike])
    several = len(set(titles)) > 1
    series = {
        name or title * several: place
        for title, (_, each) in zip(titles, alike, strict=True)
        for name, place in each.series.items()
    }
    return replace(first, series=series)
