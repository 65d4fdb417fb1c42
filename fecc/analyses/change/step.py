"""Write change.nc, and give the rows of change.csv."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from fecc.analyses.change.statistics import LONG_NAMES, change_estimator, period_frame, periods_of
from fecc.analyses.task import Task
from fecc.curves.reference import sole_row
from fecc.results.csv_file import Columns
from fecc.results.netcdf import provenance
from fecc.results.slabs import tile_slabs, write_slabs
from fecc.results.tables import pair_names, safe_cells
from fecc.stats.pairs.lists import matrix_names, pair_batches
from fecc.stats.pairs.tiles import estimate_tiles, split_threads


def rows(result: xr.Dataset) -> Iterator[Columns]:
    """Yield the columns of change.csv, with a row for each pair and each period after the first."""
    names, periods = safe_cells(result["series_b"].values), safe_cells(result["period"].values)
    for place in range(1, len(periods)):
        for batch in pair_batches(result.isel(period=[0, place])):
            first, period = (np.full(len(batch["a"]), name) for name in periods[[0, place]])
            before = {"period_first": first, "rho_stable_first": batch["rho_stable"][0]}
            later = {name: batch[name][1] for name in matrix_names(result)}
            counts = {"stable_days_first": batch["stable_days"][0], "stable_days": later.pop("stable_days")}
            yield {**pair_names(batch, names), **before, "period": period, **later, **counts}


def write(task: Task) -> None:
    """Estimate each period, test its change from the first, and write the matrices a tile at a time."""
    curves, spans = task.results["curves"], task.keys["periods"]
    reference, settings = sole_row(curves, task.keys)
    frame = period_frame(periods_of(curves["curve"], spans), task.recipe, reference)
    at_once, threads = split_threads(curves["curve"], task.threads)
    estimator = change_estimator(spans, task.recipe, threads)
    tiles = estimate_tiles(curves["curve"], task.blocks, estimator, reference, at_once)
    attrs = provenance(settings, [task.curves_path], curves)
    write_slabs(frame, tile_slabs(tiles, frame), task.result_path, attrs, LONG_NAMES)
