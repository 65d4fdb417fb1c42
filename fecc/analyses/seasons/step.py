"""Write seasons.nc and seasons.csv."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from fecc.analyses.seasons.statistics import by_season, has_both_seasons
from fecc.analyses.task import Task
from fecc.results.csv_file import Columns
from fecc.results.tables import safe_cells
from fecc.stats.conventions import PAIR_DIMS
from fecc.stats.evidence.details import curves_of_pairs, detailed_pairs
from fecc.stats.evidence.verdicts import VERDICTS, verdicts


def rows(result: xr.Dataset) -> Iterator[Columns]:
    """Yield the columns of seasons.csv, with a row for each pair in each season."""
    by_pair = {dim: safe_cells(result[dim].values) for dim in PAIR_DIMS}
    for season in result["season"].values:
        own = result.sel(season=season)
        numbers = {str(name): own[name].values for name in result.data_vars if "season" in result[name].dims}
        judged = {"verdict": np.array(VERDICTS)[verdicts(numbers)], "sign_changes": result["sign_changes"].values}
        yield by_pair | {"season": np.full(result.sizes["pair"], season)} | numbers | judged


def write(task: Task) -> None:
    """Check each pair that has details, or none if the study lacks a season."""
    curves = task.results["curves"]["curve"]
    pairs = np.empty(0, int), np.empty(0, int)
    if has_both_seasons(curves):
        curves, pairs = curves_of_pairs(curves, detailed_pairs(task.results["diagnostics"], curves))
    result = by_season(curves, pairs, task.recipe, task.threads)
    task.save(result, rows(result))
