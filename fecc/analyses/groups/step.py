"""Write groups.nc and groups.csv."""

from collections.abc import Iterator

import pyarrow as pa
import xarray as xr

from fecc.analyses.groups.statistics.membership import groups_of
from fecc.analyses.task import Task
from fecc.results.csv_file import Columns
from fecc.results.tables import safe_cells


def rows(groups: xr.Dataset) -> Iterator[Columns]:
    """Yield the columns of groups.csv, with a row for each series. One that is in no group has empty cells."""
    member_of = groups["member_of"].values
    by_group = {"centre": safe_cells(groups["centre"].values)}
    by_group |= {name: groups[name].values for name in ("strength", "repeats", "steady")}
    columns = {"series": safe_cells(groups["series"].values), "group": member_of}
    columns |= {name: pa.array([None, *values.tolist()]).take(member_of) for name, values in by_group.items()}
    yield columns | {axis: groups[axis].values for axis in ("lat", "lon") if axis in groups.coords}


def write(task: Task) -> None:
    """Cut the study's series into groups, and write them with their table."""
    curves, correlation = task.results["curves"]["curve"], task.results["correlation"]
    groups = groups_of(curves, correlation, task.keys["groups"], task.recipe, task.threads)
    task.save(groups, rows(groups))
