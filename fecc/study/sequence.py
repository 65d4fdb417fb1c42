"""All steps of a study in one process, in the order that Snakemake finds from the rules."""

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from fecc.analyses.catalogue import analyses_of
from fecc.analyses.task import run_analysis
from fecc.config.model import AnalysisKeys
from fecc.download.fetching import fetch_due
from fecc.results.findings import Findings, open_findings
from fecc.study.outputs import DAY_TABLES, FIGURES, pair_tables, result_names, step_keys, study_files, table_sources
from fecc.study.plan import Plan, figure_workers
from fecc.study.steps.correlation import write_correlation
from fecc.study.steps.curves import join_blocks, write_block, write_curves
from fecc.study.steps.diagnostics import write_diagnostics
from fecc.study.steps.figures import write_figures
from fecc.study.steps.margins import write_margins
from fecc.study.steps.pair_table import write_pair_table
from fecc.study.steps.report import write_page


def _paths(folder: Path, names: Iterable[str]) -> dict[str, Path]:
    return {name: folder / f"{name}.nc" for name in names}


def read_into(folder: Path, plan: Plan, threads: int = 1) -> None:
    """Download what is due, read the study's series, and write curves.nc into the folder."""
    fetch_due(plan.receipts, plan.study.max_days_behind)
    if plan.blocks == 1:
        write_curves(plan.study, plan.roster, folder / "curves.nc", threads)
        return
    paths = [folder / f"{block}.pickle" for block in range(plan.blocks)]
    for block, path in enumerate(paths):
        write_block(plan.study, plan.roster, plan.blocks, block, path)
    join_blocks(plan.study, paths, folder / "curves.nc")
    for path in paths:
        path.unlink()


@dataclass(frozen=True)
class Steps:
    """The steps that follow a study's curves. Each works in a folder that has the results of those before it."""

    name: str
    keys: AnalysisKeys
    series: int
    blocks: int
    threads: int = 1
    key_warnings: Sequence[str] = ()

    def estimate(self, folder: Path) -> None:
        """Write the study's other NetCDF files, with the tables that come with them."""
        keys, paths = self.keys, _paths(folder, result_names(self.keys))
        curves, correlation = paths["curves"], paths["correlation"]
        write_margins(curves, step_keys(keys, "margins"), paths["margins"], self.blocks)
        write_correlation(curves, step_keys(keys, "correlation"), correlation, self.blocks, self.threads)
        tables = {name: folder / file for name, file in DAY_TABLES.items()}
        write_diagnostics(curves, correlation, step_keys(keys, "diagnostics"), paths["diagnostics"], tables)
        for analysis in analyses_of(keys):
            name, inputs = analysis.name, _paths(folder, ["curves", *analysis.needs])
            table = None if analysis.is_by_pair else folder / f"{name}.csv"
            run_analysis(name, inputs, step_keys(keys, name), paths[name], table, self.blocks, self.threads)

    def findings(self, folder: Path) -> AbstractContextManager[Findings]:
        """Open the study's results for the report."""
        wish = step_keys(self.keys, "report")["reference"]
        return open_findings(_paths(folder, result_names(self.keys)), wish, self.key_warnings)

    def present(self, folder: Path) -> None:
        """Write the tables of pairs, the page and the figures."""
        for name in pair_tables(self.keys):
            write_pair_table(name, _paths(folder, table_sources(self.keys, name)), folder / f"{name}.csv")
        with self.findings(folder) as found:
            page = partial(write_page, found, self.name, study_files(self.keys), folder / "report.html")
            if self.keys.figures == "none":
                page()
            else:
                workers = min(self.threads, figure_workers(self.keys, self.series))
                write_figures(found, self.keys.figures, folder / FIGURES, workers, meanwhile=page)
