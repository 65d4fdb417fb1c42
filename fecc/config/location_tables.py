"""Read the key `locations` from a table, in a file or in a DataFrame."""

import os
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from fecc.config.keywords import plain
from fecc.config.values import once_each
from fecc.errors import BadKey, listing
from fecc.names import squeezed
from fecc.read.files.archives import members
from fecc.read.options import Options
from fecc.read.tables.cell_kinds import usual_kind
from fecc.read.tables.formats import tables_in
from fecc.read.tables.numbers import read_numbers
from fecc.read.tables.roles import column_labelled, coordinate_columns
from fecc.read.tables.table import Table

_NAME_LABELS = ("name", "location", "stationname", "station", "city", "place", "site", "series", "id")
_KEY_BY_LABEL = {
    **{squeezed(field.name): field.name for field in fields(Options)},
    **dict.fromkeys(("lat", "latitude"), "lat"),
    **dict.fromkeys(("lon", "long", "lng", "longitude"), "lon"),
    "tz": "timezone",
    "place": "place",
}


def _columns(table: Table) -> tuple[int, int, int]:
    """Return the columns of the name, the latitude and the longitude."""
    if not any(table.labels) and len(table.labels) == 3:
        return 0, 1, 2
    lat, lon = coordinate_columns(table)
    texts = [i for i, cells in enumerate(table.sample) if usual_kind(cells) == "text"]
    name = next((i for i in (column_labelled(table, *_NAME_LABELS), *texts) if i is not None), None)
    if name is None or lat is None or lon is None:
        raise BadKey(f"{table.source} needs the columns name, lat and lon. {table.present()}")
    return name, lat, lon


def _sole_table(path: str) -> Table:
    """Return the one table in a file of locations."""
    if not os.path.isfile(path):
        raise BadKey(
            f"there is no file {path}. Give a table of name, lat and lon; or a list, such as [Denver, Austin]."
        )
    tables = [table for member in members(path) for table in tables_in(member, Options()) if isinstance(table, Table)]
    if len(tables) != 1:
        raise BadKey(f"{path} must hold one table, with the columns name, lat and lon.")
    return tables[0]


def _degrees(table: Table, column: int) -> list[float]:
    """Read a column of coordinates. A point in it is a decimal point, unless semicolons part the columns."""
    has_points = table.separator != ";" and any("." in cell for cell in table.sample[column])
    return read_numbers(table, column, Options(decimal="." if has_points else None)).tolist()


def in_file(path: str) -> dict[str, dict[str, Any]]:
    """Return the keys of each location in a file, by name."""
    table = _sole_table(path)
    name_column, lat_column, lon_column = _columns(table)
    names = table.first_cells(name_column, len(table))
    lats, lons = _degrees(table, lat_column), _degrees(table, lon_column)
    if lost := sum(note.rows for note in table.notes):
        raise BadKey(f"{path}: {lost} rows have too few or too many cells. A name with a comma needs quotes.")
    zone_column = column_labelled(table, "timezone", "tz")
    zones = [""] * len(table) if zone_column is None else table.first_cells(zone_column, len(table))
    rows = [row for row in zip(names, lats, lons, zones, strict=True) if row[0] or not np.isnan(row[1:3]).all()]
    if bad := [name or "a row" for name, lat, lon, _ in rows if not name or np.isnan([lat, lon]).any()]:
        raise BadKey(f"{path}: {listing(bad, 4)} lacks a name or a readable lat and lon.")
    once_each([name for name, *_ in rows])
    return {name: {"lat": lat, "lon": lon, "timezone": zone or None} for name, lat, lon, zone in rows}


def in_frame(frame: pd.DataFrame) -> dict[str, dict[str, Any]]:
    """Return the keys in each row of a DataFrame, by the name in a column such as `name`, or else in the index."""
    columns = {squeezed(str(label)): cells for label, cells in frame.items()}
    label = next((label for label in _NAME_LABELS if label in columns), None)
    index_names = frame.index.name is not None or not pd.api.types.is_numeric_dtype(frame.index)
    names = frame.index if index_names or label is None else columns.pop(label)
    keys = {_KEY_BY_LABEL[label]: plain(cells) for label, cells in columns.items() if label in _KEY_BY_LABEL}
    if not keys or pd.isna(names).any():
        raise BadKey(
            "The DataFrame needs a row for each location, with its name in the index or in a column `name`, and the "
            f"columns lat and lon. It has {listing(frame.columns)}."
        )
    return {
        name: {key: cells[row] for key, cells in keys.items() if pd.isna(cells[row]) is not True}
        for row, name in enumerate(once_each([str(name) for name in names]))
    }
