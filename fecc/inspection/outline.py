"""A first look at a file: its format, the kind of study that it suits, and the series that it holds."""

import math
import os
import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fecc.errors import FeccError, listing
from fecc.inspection.file_names import carried_on, names_for
from fecc.names import words
from fecc.read.faults import Absent
from fecc.read.files.archives import Member, members
from fecc.read.files.signatures import GRID_KINDS
from fecc.read.grids.opening import is_temperature, open_grid, variables_in
from fecc.read.inventory import tickers_in
from fecc.read.observations.quantities import quantity_of
from fecc.read.options import Options
from fecc.read.prices.columns import is_plain, price_columns
from fecc.read.series.selection import Selection, TableIndex
from fecc.read.stations.values import TEMPERATURE_WORDS, value_column
from fecc.read.tables.cell_kinds import usual_kind
from fecc.read.tables.formats import tables_in
from fecc.read.tables.rows import parts_clashes
from fecc.read.tables.statements import likely_zone
from fecc.read.tables.table import Table
from fecc.read.units import unit_in
from fecc.world.places import place_name
from fecc.world.times import MINUTE, SECOND, Interval, usual_spacing

_GRID_FORMATS = {"classic": "NetCDF 3", "netcdf": "NetCDF", "grib": "GRIB", "zarr": "Zarr"}
_STEP = re.compile(r"(?i)pt\d+[hms]|\d+[ _-]?(s|sec|min|minutes?|h|hr|hours?)|[mh]\d\d?|(half.?)?hourly")
_MOST_REASONS = 3
Place = tuple[float, float] | None


class Hint(NamedTuple):
    """What is known about a file before it is opened."""

    kind: str | None  # as the user set it
    alone: bool  # no other file is named after another series, so its columns may be the series
    name: str  # that of its series, if it names none

    def kind_or(self, has_temperatures: bool) -> str:
        """Return the user's kind, or else the kind that suits the values."""
        if self.kind:
            return self.kind
        return "temperature" if has_temperatures else "series"


@dataclass
class Outline:
    """A file's format, kind and series, with the keys that had to be guessed for it."""

    format: str
    kind: str
    series: dict[str, Place]  # an empty name is left to the file's own
    keys: dict[str, Any] = field(default_factory=dict)  # that had to be guessed
    doubts: list[str] = field(default_factory=list)
    is_region: bool = False
    name: str = ""  # the file's own
    usual_zone: str = "UTC"  # of its provider's bare stamps
    span: Interval | None = None  # from its first stamp to its last


def _of_grid(member: Member, options: Options, hint: Hint) -> Outline:
    """Outline a grid file, whose series are its named stations or its cells."""
    variable = options.variable
    guessed: dict[str, Any] = {}
    doubts = []
    variables = variables_in(member)
    temperatures = list(filter(is_temperature, variables))
    if not variable and len(variables) > 1 and (hint.kind == "series" or not temperatures):
        variable = guessed["variable"] = [*temperatures, *variables][0]
        doubts.append(f"It holds {listing(variables, 30)}, and {variable} was taken.")
    candidates = [variable] if variable else variables
    kind = hint.kind_or(any(map(is_temperature, candidates)))
    with open_grid(member, variable, kind == "temperature", options.where) as grid:
        lats, lons = (axis.ravel().tolist() for axis in grid.centres)
        names = grid.names
    places = [None if math.isnan(lat) else (lat, lon) for lat, lon in zip(lats, lons, strict=True)]
    is_region = len(places) > 1 and not names
    if is_region:
        names = [place_name(*place) for place in places if place]
    series = dict(zip(names or [""], places, strict=True))
    return Outline(_GRID_FORMATS[member.kind], kind, series, guessed, doubts, is_region)


def _everything(index: TableIndex) -> Selection:
    """Select all rows and columns of a table."""
    return Selection(slice(None), index.labels, False, False, None, [])


def _is_traded(index: TableIndex) -> bool:
    """Tell whether a table's prices are those of trades, as bars and ticks are.

    A lone "price" that goes negative or never rests, as that of power, has no returns.
    """
    columns = [
        i for i, words in index.labels.items() if "price" in words and usual_kind(index.table.sample[i]) == "number"
    ]
    if not columns or any({"open", "close", "last"} & set(words) for words in index.labels.values()):
        return True
    stamps = pd.DatetimeIndex(index.stamps.wall).dropna()
    never_rests = (
        stamps.hour.nunique() == 24 and stamps.day_of_week.nunique() == 7 and not stamps.second.to_numpy().any()
    )
    negative = (index.numbers(i, strict=False) for i in columns if "change" not in index.labels[i])
    return not (never_rests or any(len(np.unique(values[values < 0])) > 2 for values in negative))


def _holds_prices(index: TableIndex) -> bool:
    """Tell whether a table holds traded prices.

    The signs are its labels; open, high, low and close in that order; or stamps that rest at night and at weekends.
    """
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
    """Return the column that reading would take for the values, or None if it would find none."""
    try:
        return value_column(index, _everything(index), "", temperature)
    except Absent:
        return None


def _named_places(index: TableIndex) -> dict[str, Place]:
    """Return each series' coordinates by name. A column of symbols gives the names, or else the coordinates do."""
    places, place = index.places
    known = [None if np.isnan(each).any() else (float(each[0]), float(each[1])) for each in places] or [None]
    if index.groups and index.groups[0]:
        return {name: known[0 if place is None else place[rows[0]]] for name, rows in index.groups[0].items()}
    several = [each for each in known if each]
    if len(several) > 1:
        return {place_name(*each): each for each in several}
    return {"": next(iter(several), None)}


def _says_temperature(index: TableIndex, column: int) -> bool:
    """Tell whether a column's label, or the key `units`, marks it as a temperature."""
    label = set(index.labels.get(column, ()))
    return bool(
        label & TEMPERATURE_WORDS
        or "temperature" in "".join(label)
        or unit_in(index.table.labels[column])
        or index.options.units in ("C", "F", "K")
    )


def _of_several_columns(index: TableIndex, series: dict[str, Place], hint: Hint) -> Outline:
    """Outline a table with no clear column of values: take each column as a series, or else the first as the values."""
    table, kind = index.table, hint.kind or "series"
    numeric = [i for i in index.labels if usual_kind(table.sample[i]) == "number"]
    if hint.alone and series == {"": None} and numeric and all(table.labels[i] for i in numeric):
        doubt = (
            "Each column was taken as a series. If they are quantities at one place, choose with `columns: {value: "
            "...}`."
        )
        return Outline(table.format, kind, dict.fromkeys(table.labels[i] for i in numeric), doubts=[doubt])
    columns = dict(index.options.columns)
    if varied := [i for i in numeric if len(set(table.sample[i])) > 5]:
        first = next((i for i in varied if _says_temperature(index, i)), varied[0])
        columns["value"] = table.short_name(first) or first + 1
    doubt = f"It holds several quantities, and {columns.get('value', 'none')} was taken. {table.present()}"
    return Outline(table.format, kind, series, {"columns": columns}, [doubt])


def _of_quantity(index: TableIndex, hint: Hint) -> Outline:
    """Outline a table of temperatures, or of another quantity that is not a price."""
    table, series = index.table, _named_places(index)
    if quantity := quantity_of(index.options, temperature=False):  # the reading finds its columns
        return Outline(table.format, hint.kind_or(quantity.units == "°C"), series)
    try:
        column = _value_column(index, temperature=hint.kind != "series")
    except FeccError:  # several temperatures: the reading will ask
        return Outline(table.format, "temperature", series)
    if column is not None:
        return Outline(table.format, hint.kind_or(_says_temperature(index, column)), series)
    if _value_column(index, temperature=False) is not None:
        return Outline(table.format, hint.kind or "series", series)
    return _of_several_columns(index, series, hint)


def _holds_steps(index: TableIndex, column: int) -> bool:
    """Tell whether a column gives the time between the rows, as 15min, PT1H or 900 may."""
    step = usual_spacing(np.sort(index.stamps.wall[:2000]))
    counts = {f"{step / unit:g}" for unit in (SECOND, MINUTE)}
    return all(cell in counts or _STEP.fullmatch(cell) for cell in index.table.sample[column])


def _unlabelled_symbols(index: TableIndex, hint: Hint) -> int | None:
    """Return a column that names the series, whatever its label.

    Its one value is in the part of the file's name that sets it apart; or its text tells apart the rows that share a
    stamp.
    """
    table, order = index.table, np.argsort(index.stamps.wall, kind="stable")
    in_name = words(os.path.basename(table.title or table.source) if hint.alone or table.title else hint.name)
    for column, cells in enumerate(table.sample):
        is_id = len(set(cells)) == 1 and not re.fullmatch(r".?.?|(19|20)\d\d(\d\d)?", cells[0])  # nor year, nor month
        if is_id and column in index.labels and cells[0].casefold() in in_name and not _holds_steps(index, column):
            return column
    for column, (cells, place) in index.labellings.items():
        is_name = usual_kind(cells) == "text" and not _holds_steps(index, column)
        if is_name and parts_clashes(index.stamps.wall[order], order, place[order]):
            return column
    return None


def _of_table(table: Table, options: Options, hint: Hint) -> Outline:
    """Outline one table, with what its stamps show."""
    index = TableIndex(table, options, [])
    outline = _of_values(table, index, hint)
    if habit := likely_zone(index.table, index.time):
        outline.usual_zone = habit.value
    with suppress(FeccError):  # the reading will tell what is wrong with the stamps
        if len(wall := index.stamps.wall[~np.isnat(index.stamps.wall)]):
            outline.span = wall.min(), wall.max()
    return outline


def _of_values(table: Table, index: TableIndex, hint: Hint) -> Outline:
    """Outline a table of prices or of any other quantity."""
    options = index.options
    if hint.kind == "prices" or (not hint.kind and _holds_prices(index)):
        tickers = tickers_in(index)
        if not tickers or not (hint.alone or index.groups):
            tickers = [""]  # the file's name is the ticker
        return Outline(table.format, "prices", dict.fromkeys(tickers))
    column = None
    with suppress(FeccError):  # the reading will tell what is wrong with the stamps
        if not (index.symbols or index.coordinates):
            column = _unlabelled_symbols(index, hint)
    if column is None:
        return _of_quantity(index, hint)
    columns = {**options.columns, "symbol": index.table.short_name(column) or column + 1}
    outline = _of_quantity(TableIndex(table, replace(options, columns=columns), []), hint)
    doubt = f"{index.table.name_of(column)} was taken to name the series."
    return replace(outline, keys={"columns": columns} | outline.keys, doubts=[doubt, *outline.doubts])


def _outlines(path: str, options: Options, hint: Hint) -> list[tuple[str, Outline]]:
    """Return the title and the outline of each sheet or packed file with data, or raise FeccError if none has any."""
    found = []
    in_tables: list[Absent] = []
    not_tables: list[Absent] = []
    for member in members(path):
        if member.kind in GRID_KINDS:
            found.append(("", _of_grid(member, options, hint)))
            continue
        for table in tables_in(member, options):
            if isinstance(table, Absent):
                not_tables.append(table)
                continue
            try:
                found.append((table.title, _of_table(table, options, hint)))
            except Absent as absent:
                in_tables.append(absent)
    if not found:
        # What a table lacks matters more than a part that is no table at all, such as a README.
        raise _nothing_to_read(path, in_tables or not_tables)
    return found


def _nothing_to_read(path: str, absences: list[Absent]) -> Absent:
    """Return an error that gives the reasons of a file's first few parts."""
    reasons = [str(absence) for absence in absences[:_MOST_REASONS]]
    if len(absences) > _MOST_REASONS:
        reasons.append(f"{len(absences) - _MOST_REASONS:,} more of its parts could not be read.")
    return Absent(" ".join(reasons) or f"{path} is empty.")


def outline_of(path: str, options: Options, hint: Hint) -> Outline:
    """Return one outline for a whole file, or raise FeccError if it holds nothing to read.

    If its parts differ in kind, temperatures are taken, or else the kind of the first part.
    """
    found = _outlines(path, options, hint)
    first = next((outline for _, outline in found if outline.kind == "temperature"), found[0][1])
    alike = [(title, outline) for title, outline in found if outline.kind == first.kind]
    titles = names_for([title for title, _ in alike])
    if len(set(titles)) == 1:  # the titles tell no series apart
        titles = [""] * len(titles)
    series: dict[str, Place] = {}
    for title, (_, outline) in zip(titles, alike, strict=True):
        series |= {name or title: place for name, place in outline.series.items()}
    return replace(first, series=series, name=hint.name, span=first.span if len(found) == 1 else None)


def _each_outline(names: dict[str, str], options: Options, kind: str | None) -> dict[str, Outline | FeccError]:
    """Return the outline of each named file, or why it has none."""
    found: dict[str, Outline | FeccError] = {}
    alone = len(set(names.values())) == 1
    for path, name in names.items():
        try:
            found[path] = outline_of(path, options, Hint(kind, alone, name))
        except FeccError as error:
            found[path] = error
    return found


def outlines_of(paths: list[str], options: Options, kind: str | None) -> dict[str, Outline | FeccError]:
    """Return the outline of each file, or why it has none. What the first look finds may call for a second."""
    names = dict(zip(paths, names_for(paths), strict=True))
    found = _each_outline(names, options, kind)
    read = {path: each for path, each in found.items() if isinstance(each, Outline)}
    joined = carried_on(names, {path: each.span for path, each in read.items() if each.span})
    series = {(each.kind, name or joined[path]) for path, each in read.items() for name in each.series}
    counts = Counter(kind for kind, _ in series)
    if min(counts["temperature"], counts["series"]) == 1 and not any(each.is_region for each in read.values()):
        places = {path: joined[path] for path, each in read.items() if each.kind != "prices"}
        return found | _each_outline(places, options, "series")  # apart, one of them would have no pair
    if joined == names:
        return found
    found = _each_outline(joined, options, kind)
    for path, each in found.items():
        if isinstance(each, Outline) and joined[path] != names[path] and "" in each.series:
            each.doubts.append("Files with alike names that follow each other in time were taken as one series.")
    return found
