"""Write scenarios.nc and scenarios.csv."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr

from fecc.analyses.scenarios.statistics.expectation import CURVE_NAMES, scenario_of
from fecc.analyses.scenarios.statistics.peaks import worst_points
from fecc.analyses.scenarios.statistics.question import Question
from fecc.analyses.scenarios.stored import stacked
from fecc.analyses.task import Task
from fecc.errors import FeccError, reworded
from fecc.results.csv_file import Columns, coded
from fecc.results.tables import safe_cells
from fecc.stats.inputs.samples import are_returns


def rows(results: Mapping[str, xr.Dataset]) -> Iterator[Columns]:
    """Yield the columns of scenarios.csv, with a row for each point of each series in each scenario."""
    for name, result in results.items():
        series, point = np.divmod(np.arange(result["expected"].size), result.sizes["t"])
        yield {
            "scenario": coded(safe_cells(np.array([name])), np.zeros_like(series)),
            "series": coded(safe_cells(result["series"].values), series),
            **{axis: result[axis].values[point] for axis in ("t", "clock") if axis in result.coords},
            **{curve: result[curve].values.ravel() for curve in CURVE_NAMES},
            "is_worst_point": ((point == worst_points(result)[series]) & (result["spells"].values > 0)[series]),
        }


def _answered(task: Task, name: str, keys: Mapping[str, Any]) -> xr.Dataset:
    curves = task.results["curves"]["curve"]
    side = keys["side"] or ("low" if are_returns(curves) or task.keys["extremes"] == "low" else "high")
    try:
        return scenario_of(curves, Question(**{**keys, "side": side}), task.blocks)
    except FeccError as error:
        raise reworded(error, f"scenario {name}: {error}") from None


def write(task: Task) -> None:
    """Answer each of the study's scenarios, and write them with their table."""
    results = {name: _answered(task, name, keys) for name, keys in task.keys["scenarios"].items()}
    task.save(stacked(results), rows(results))
