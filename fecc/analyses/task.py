"""Run an analysis: call the `write` of its step.py with a task."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import xarray as xr

from fecc.analyses import part
from fecc.atomic import StrPath
from fecc.results.csv_file import Columns, write_csv
from fecc.results.netcdf import open_results, provenance, write_result
from fecc.results.notes import synthetic_label
from fecc.results.tables import marked
from fecc.stats.recipe.choices import Recipe


@dataclass(frozen=True)
class Task:
    """One analysis of one study: the results that it reads, its keys, and the files that it must write."""

    results: Mapping[str, xr.Dataset]  # by name, with `curves` first; their values stay on disk until they are used
    curves_path: StrPath
    keys: Mapping[str, Any]
    result_path: StrPath
    table_path: StrPath | None = None
    blocks: int = 1
    threads: int = 1

    @property
    def recipe(self) -> Recipe:
        return Recipe.among(self.keys)

    def save(self, result: xr.Dataset, table: Iterable[Columns]) -> None:
        """Write a result that fits in memory, with its provenance, and then its table."""
        assert self.table_path is not None
        *_, latest = self.results.values()
        write_result(result, self.result_path, provenance(self.keys, [], latest))
        write_csv(marked(table, bool(synthetic_label(self.results["curves"]))), self.table_path)


def run_analysis(
    name: str,
    inputs: Mapping[str, StrPath],
    keys: Mapping[str, Any],
    result_path: StrPath,
    table_path: StrPath | None = None,
    blocks: int = 1,
    threads: int = 1,
) -> None:
    """Write the files of one analysis. `inputs` has the paths of the results that it reads, by name."""
    with open_results(inputs) as results:
        part(name, "step").write(Task(results, inputs["curves"], keys, result_path, table_path, blocks, threads))
