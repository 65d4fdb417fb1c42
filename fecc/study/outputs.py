"""Which keys each step reads, and which files a study has."""

from collections.abc import Container
from pathlib import Path
from typing import Any

from fecc.analyses.catalogue import WITH_JOBS, analyses_of
from fecc.config.model import RECIPE_KEYS, STATISTICAL_KEYS, AnalysisKeys
from fecc.results.figure_files import remove_own_figures
from fecc.results.netcdf import MAIN_RESULTS, is_result

_STEP_KEYS = {
    "margins": RECIPE_KEYS - {"k", "extreme_share"},
    "correlation": STATISTICAL_KEYS | {"pairs", "reference"},
    "diagnostics": RECIPE_KEYS | {"reference"},
    "figures": {"reference", "figures"},
    "report": {"reference"},
    **{analysis.name: analysis.keys for analysis in WITH_JOBS},
}
DAY_TABLES = {"rho": "extreme_days.csv", "rho_stable": "extreme_days_stable.csv", "dropped": "dropped_days.csv"}
_ALWAYS = (*DAY_TABLES.values(), "summary.txt", "brief.txt", "headlines.json", "report.html")
FIGURES = "figures"


def step_keys(keys: AnalysisKeys, step: str) -> dict[str, Any]:
    """Return the keys that one step reads, as plain data. With all pairs, the reference changes no estimate."""
    names = set(_STEP_KEYS[step])
    if "pairs" in names and keys.pairs == "all":
        names.remove("reference")
    return keys.model_dump(mode="json", include=names)


def result_names(keys: AnalysisKeys) -> list[str]:
    """Return the names of a study's NetCDF files, without their suffix."""
    return [*MAIN_RESULTS, *(analysis.name for analysis in analyses_of(keys))]


def pair_tables(keys: AnalysisKeys) -> list[str]:
    """Return the names of the results for which a study writes a table with a row for each pair."""
    if not keys.pair_table:
        return []
    return ["correlation", *(analysis.name for analysis in analyses_of(keys) if analysis.is_by_pair)]


def table_sources(keys: AnalysisKeys, table: str) -> list[str]:
    """Return the names of the results that one table of pairs is made from."""
    with_warnings = [analysis.name for analysis in analyses_of(keys) if analysis.warns and table == "correlation"]
    return ["curves", table, *with_warnings]


def study_files(keys: AnalysisKeys) -> list[str]:
    """Return all that a study with these keys has in its folder."""
    tables = [*pair_tables(keys), *(analysis.name for analysis in analyses_of(keys) if not analysis.is_by_pair)]
    files = [*(f"{name}.nc" for name in result_names(keys)), *(f"{name}.csv" for name in tables), *_ALWAYS]
    return files if keys.figures == "none" else [*files, FIGURES]


def possible_files() -> list[str]:
    """Return all that any study may have in its folder."""
    analyses = [f"{analysis.name}.{suffix}" for analysis in WITH_JOBS for suffix in ("nc", "csv")]
    return [*(f"{name}.nc" for name in MAIN_RESULTS), "correlation.csv", *analyses, *_ALWAYS, FIGURES]


def _is_own(file: Path) -> bool:
    """Tell whether fecc wrote a file. A table or a page counts as fecc's if the result that it is made from is."""
    source = file.with_name("curves.nc") if file.name in _ALWAYS else file.with_suffix(".nc")
    return file.is_file() and is_result(source)


def remove_outdated(folder: Path, kept: Container[str]) -> None:
    """Remove the results that a study no longer has, since they would disagree with the new ones."""
    outdated = [folder / name for name in possible_files() if name not in kept]
    for file in list(filter(_is_own, outdated)):
        file.unlink()
    if FIGURES not in kept:
        remove_own_figures(folder / FIGURES)
