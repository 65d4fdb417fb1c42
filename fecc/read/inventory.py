"""List the series that files hold: the cells of a region, or every ticker."""

import os
import re
from collections.abc import Mapping

import numpy as np

from fecc.errors import BadKey, FeccError, NoFile, NotFound, TooLarge
from fecc.machine import MAX_SERIES
from fecc.names import squeezed
from fecc.read.faults import Absent
from fecc.read.files.archives import members
from fecc.read.files.encodings import as_utf8
from fecc.read.files.patterns import Files, all_paths, names_in_paths
from fecc.read.files.signatures import GRID_KINDS
from fecc.read.grids.opening import open_grid
from fecc.read.options import Options
from fecc.read.prices.columns import PRICE_WORDS, is_plain
from fecc.read.series.selection import TableIndex
from fecc.read.tables.formats import tables_in

Box = tuple[float, float, float, float]  # north, west, south, east


def check_count(series: int, pairs: str = "reference") -> None:
    """Raise an error if the study has more series than its choice of `pairs` allows."""
    if series > MAX_SERIES[pairs]:
        advice = "Narrow it"
        if series <= MAX_SERIES["reference"]:
            advice += ", or set `pairs: reference`"
        raise TooLarge(f"The study has {series:,} series, beyond the limit of {MAX_SERIES[pairs]:,}. {advice}.")


def in_box(lat: np.ndarray, lon: np.ndarray, box: Box) -> np.ndarray:
    """Tell for each point whether it lies in the box, which may cross the date line."""
    north, west, south, east = box
    width = 360 if east - west >= 360 else (east - west) % 360
    return (lat <= north + 1e-6) & (lat >= south - 1e-6) & ((lon - west + 1e-6) % 360 <= width + 2e-6)


def region_cells(
    paths: list[str], box: Box | None, options: Options, temperature: bool
) -> tuple[list[tuple[float, float]], int]:
    """Return the (lat, lon) of each cell in the box, in the files' order, and the number of times in the files."""
    cells: dict[tuple[float, float], None] = {}
    times = 0
    problem: FeccError = BadKey(f"`region:` needs a NetCDF or GRIB grid, and {paths[0]} is none.")
    for member in (member for path in paths for member in members(path) if member.kind in GRID_KINDS):
        try:
            with open_grid(member, options.variable, temperature, options.where) as grid:
                lat, lon = (axis.ravel() for axis in grid.centres)
                inside = in_box(lat, lon, box) if box else np.ones(len(lat), bool)
                times += grid.time.size
                problem = NotFound(f"The region holds no cell of {grid.source}, which covers {grid.extent()}.")
        except Absent as absent:
            problem = absent
            continue
        check_count(int(inside.sum()))
        cells |= dict.fromkeys(zip(lat[inside].tolist(), lon[inside].tolist(), strict=True))
    if not cells:
        raise problem
    return list(cells), times


def stem_of(path: str) -> str:
    """Return a file's name without its folder and without endings such as .csv.gz."""
    ends = "csv|tsv|txt|dat|rdb|epw|gz|bz2|xz|zst|zip|tar|tgz|parquet|feather|json|xlsx|nc|grib|zarr"
    return re.sub(rf"(?i)(\.({ends}))+$", "", os.path.basename(os.path.normpath(path)))


def tickers_in(index: TableIndex) -> list[str]:
    """Return the tickers in a table's symbol column, or else in its labels. The list is empty if it names none."""
    table = index.table
    if index.groups:
        return list(index.groups[0])
    if is_plain(index) or not any(table.labels):
        return []
    names = (_ticker_in_label(table.labels[column]) for column in index.labels)
    return list(dict.fromkeys(filter(None, names)))


def _ticker_in_label(label: str) -> str:
    """Return a label without words such as "close". A label of one word stays, since LOW is a ticker too."""
    parts = re.findall(r"[^\s_(),']+", label)
    if len(parts) > 1:
        parts = [part for part in parts if squeezed(part) not in PRICE_WORDS]
    return " ".join(parts)


def all_tickers(files: Files, options: Options) -> list[str]:
    """Return the tickers that the paths name, or else those that each table names, or else the tables' names."""
    if (names := names_in_paths(files)) or isinstance(files, Mapping):
        return names
    found: set[str] = set()
    for path in all_paths(files):
        for table in (table for member in members(path) for table in tables_in(member, options)):
            if not isinstance(table, Absent):
                found.update(tickers_in(TableIndex(table, options, [])) or [stem_of(table.title or path)])
    if not (found := found - {""}):
        raise NotFound("`tickers: all` found no ticker in the files.")
    return sorted(found)


def listed_tickers(path: str) -> list[str]:
    """Return the tickers that a file lists: one a line, or in a column `symbol` or `ticker`, or in the first column."""
    if not os.path.isfile(path):
        raise NoFile(f"tickers: there is no file {path}. Give a list such as [XLF, XLK], a file of them, or all.")
    text = "\n".join(as_utf8(member.content()).decode() for member in members(path))
    lines = [line.split("#")[0].strip() for line in text.splitlines()]
    rows = [[cell.strip(' "') for cell in re.split(r"[,;\t]", line)] for line in lines if line.strip(",;\t")]
    header = [squeezed(cell) for cell in rows[0]] if rows else []
    column = next((header.index(word) for word in ("symbol", "ticker", "symbols", "tickers") if word in header), None)
    if column is not None:
        cells = [row[column] for row in rows[1:] if len(row) > column]
    elif len(rows) == 1:
        cells = rows[0]
    else:
        cells = [row[0] for row in rows]
    if not any(cells):
        raise NotFound(f"tickers: {path} lists none. Write one ticker a line.")
    return list(dict.fromkeys(filter(None, cells)))
