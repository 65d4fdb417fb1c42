"""Join stretches of several replies into one file of their own format. No value is converted, and no column dropped."""

import gzip
import io
import json
import tempfile
import zipfile
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from fecc.read.files.archives import Member, members
from fecc.read.files.signatures import GRID_KINDS
from fecc.world.times import INSTANT, Interval

_TIME_NAMES = ("valid_time", "timestamp", "time")


class _Cut(NamedTuple):
    """The wanted rows of one member of a reply."""

    layout: tuple[str, ...]  # cuts are joined if this is the same
    content: Any
    join: Callable[[list[Any]], bytes]
    suffix: str


def _time_name(names: Any) -> str:
    """Return which of these columns or dimensions holds the times."""
    for name in _TIME_NAMES:
        if name in names:
            return name
    raise ValueError("a reply has no times")


def _inside(stamps: Any, stretches: Sequence[Interval]) -> np.ndarray:
    """Tell which stamps lie in one of the stretches, which must be in time order."""
    times = pd.DatetimeIndex(pd.to_datetime(stamps, utc=True, format="ISO8601")).to_numpy(INSTANT)
    return np.searchsorted(np.ravel(stretches), times, "right") % 2 == 1


def _cut_table(content: bytes, stretches: Sequence[Interval]) -> _Cut:
    table = pd.read_csv(io.BytesIO(content), dtype=str, keep_default_na=False)
    rows = table[_inside(table[_time_name(table)], stretches)]
    return _Cut(tuple(sorted(table.columns)), rows, _join_tables, ".csv")


def _join_tables(tables: list[pd.DataFrame]) -> bytes:
    table = pd.concat(tables)
    return table.sort_values(_time_name(table), kind="stable").to_csv(index=False).encode()


def _cut_json(content: bytes, stretches: Sequence[Interval]) -> _Cut:
    reply = json.loads(content)
    table = pd.DataFrame(reply["hourly"], dtype=object)
    units = json.dumps(reply.get("hourly_units"), sort_keys=True)
    rows = table[_inside(table["time"], stretches)]
    return _Cut((units, *sorted(table.columns)), reply | {"hourly": rows}, _join_json, ".json")


def _join_json(replies: list[dict[str, Any]]) -> bytes:
    table = pd.concat(reply["hourly"] for reply in replies).sort_values("time")
    return json.dumps(replies[-1] | {"hourly": table.to_dict("list")}, separators=(",", ":")).encode()


def _cut_grid(member: Member, stretches: Sequence[Interval]) -> _Cut:
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder, "grid.nc")).write_bytes(member.content())
        with xr.open_dataset(copy, engine="netcdf4") as grid:
            time = _time_name(grid.dims)
            rows = grid.isel({time: _inside(grid[time].values, stretches)}).load().drop_encoding()
    layout = sorted(f"{name} {values.attrs.get('units')}" for name, values in rows.variables.items())
    return _Cut(tuple(layout), rows, _join_grids, ".nc")


def _join_grids(grids: list[xr.Dataset]) -> bytes:
    time = _time_name(grids[0].dims)
    grid = xr.concat(grids, time, data_vars="minimal", coords="different", compat="equals", join="exact").sortby(time)
    numbers = (name for name, values in grid.variables.items() if values.ndim and values.dtype.kind in "fM")
    with tempfile.TemporaryDirectory() as folder:
        grid.to_netcdf(file := Path(folder, "grid.nc"), encoding={name: {"zlib": True} for name in numbers})
        return file.read_bytes()


def _cut(member: Member, stretches: Sequence[Interval]) -> _Cut:
    """Return a member's rows in these stretches, whether it is a grid, JSON or a table."""
    if member.kind in GRID_KINDS:
        return _cut_grid(member, stretches)
    content = member.content()
    if content.startswith(b"{"):
        return _cut_json(content, stretches)
    return _cut_table(content, stretches)


def spliced(stretches: Mapping[Path, Sequence[Interval]], suffix: str) -> bytes:
    """Return a file with each reply's rows in its stretches. Members with other columns stay apart, in a zip."""
    alike = defaultdict(list)
    for file, wanted in stretches.items():
        for member in members(str(file)):
            cut = _cut(member, wanted)
            alike[cut.layout].append(cut)
    joined = {
        f"reply-{number}{cuts[0].suffix}": cuts[0].join([cut.content for cut in cuts])
        for number, cuts in enumerate(alike.values(), 1)
    }
    if len(joined) <= 1 and suffix != ".zip":
        content = b"".join(joined.values())
        return gzip.compress(content, 6, mtime=0) if suffix.endswith(".gz") else content
    with io.BytesIO() as packed:
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in joined.items():
                archive.writestr(name, content)
        return packed.getvalue()
