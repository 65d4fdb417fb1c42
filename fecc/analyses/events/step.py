"""Write events.nc and events.csv."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from fecc.analyses.events.statistics import events_of
from fecc.analyses.task import Task
from fecc.results.csv_file import Columns
from fecc.results.tables import safe_cells
from fecc.stats.inputs.axes import plain_days
from fecc.stats.pairs.tiles import block_spans, span_slice

_MOST_NAMED = 200  # in a cell; a spreadsheet cuts off a longer one


def _names_on(events: xr.Dataset, side: int) -> np.ndarray:
    """Return for each event the series that it hit on one side, the hardest hit first."""
    cells = []
    for sides, weights in zip(events["side"].values, events["weight"].values, strict=True):
        hit = np.flatnonzero(sides == side)
        names = events["series"].values[hit[np.argsort(-weights[hit], kind="stable")][:_MOST_NAMED]]
        rest = [f"and {len(hit) - _MOST_NAMED} more"] if len(hit) > _MOST_NAMED else []
        cells.append("; ".join([*names, *rest]))
    return safe_cells(np.array(cells, object))


def rows(events: xr.Dataset) -> Iterator[Columns]:
    """Yield the columns of events.csv, with a row for each event."""
    side = events["side"].values
    yield {
        "event": events["event"].values,
        **{name: plain_days(events[name].values) for name in ("start", "end", "peak_day")},
        **{name: events[name].values for name in ("joint_days", "severity")},
        "series_hit": np.count_nonzero(side, axis=1),
        "high": np.count_nonzero(side > 0, axis=1),
        "low": np.count_nonzero(side < 0, axis=1),
        "series_high": _names_on(events, 1),
        "series_low": _names_on(events, -1),
    }


def write(task: Task) -> None:
    """Find the study's events a block of series at a time, and write them with their table."""
    curves = task.results["curves"]["curve"]
    blocks = (curves[span_slice(block)] for block in block_spans(len(curves), task.blocks) if block)
    events = events_of(curves, blocks, task.recipe)
    task.save(events, rows(events))
