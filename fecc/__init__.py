"""Extremal correlation of daily curves (Kim and Kokoszka, arXiv 2405.17318).

The names in `__all__` are the public library; every module behind them is internal. They load on first
use, so that the command line starts fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fecc.bundled import SNAKEFILE as SNAKEFILE
from fecc.errors import FeccError as FeccError
from fecc.errors import FeccWarning as FeccWarning

_HOMES = {
    "run_study": "study.running",
    "open_study": "study.finished",
    "extremal_correlation": "stats.correlation",
    "find_groups": "analyses.groups.statistics.membership",
    "find_events": "analyses.events.statistics",
    "scenario": "analyses.scenarios.statistics.expectation",
    "compare": "analyses.change.statistics",
    "lagged_correlation": "analyses.lags.statistics.correlation",
    "rho_all": "stats.correlation",
    "rho_last": "stats.correlation",
    "tail_index": "stats.recipe.tail",
    "hill_path": "stats.recipe.tail",
    "center_curves": "stats.recipe.centering",
    "fit_margins": "stats.margins",
    "chi": "stats.evidence.chi",
    "daily_curves": "building.from_memory",
    "return_curves": "building.from_memory",
    "read_curves": "building.from_files",
    "read_prices": "building.from_files",
    "read_series": "building.from_files",
    "simulate_pair": "simulation.models",
    "simulate_random_weights": "simulation.models",
    "simulate_orthogonal": "simulation.models",
    "plot_matrix": "plots.matrix",
    "plot_hill": "plots.paths",
    "plot_chi": "plots.paths",
    "plot_extreme_days": "plots.extreme_days",
    "plot_comparison": "plots.scatter",
    "plot_map": "plots.maps",
    "plot_groups": "analyses.groups.figures",
    "plot_events": "analyses.events.figures",
    "plot_scenario": "analyses.scenarios.figures",
}
__all__ = ["SNAKEFILE", "FeccError", "FeccWarning", *_HOMES]

if TYPE_CHECKING:
    from fecc.analyses.change.statistics import compare as compare
    from fecc.analyses.events.figures import plot_events as plot_events
    from fecc.analyses.events.statistics import find_events as find_events
    from fecc.analyses.groups.figures import plot_groups as plot_groups
    from fecc.analyses.groups.statistics.membership import find_groups as find_groups
    from fecc.analyses.lags.statistics.correlation import lagged_correlation as lagged_correlation
    from fecc.analyses.scenarios.figures import plot_scenario as plot_scenario
    from fecc.analyses.scenarios.statistics.expectation import scenario as scenario
    from fecc.building.from_files import read_curves as read_curves
    from fecc.building.from_files import read_prices as read_prices
    from fecc.building.from_files import read_series as read_series
    from fecc.building.from_memory import daily_curves as daily_curves
    from fecc.building.from_memory import return_curves as return_curves
    from fecc.plots.extreme_days import plot_extreme_days as plot_extreme_days
    from fecc.plots.maps import plot_map as plot_map
    from fecc.plots.matrix import plot_matrix as plot_matrix
    from fecc.plots.paths import plot_chi as plot_chi
    from fecc.plots.paths import plot_hill as plot_hill
    from fecc.plots.scatter import plot_comparison as plot_comparison
    from fecc.simulation.models import simulate_orthogonal as simulate_orthogonal
    from fecc.simulation.models import simulate_pair as simulate_pair
    from fecc.simulation.models import simulate_random_weights as simulate_random_weights
    from fecc.stats.correlation import extremal_correlation as extremal_correlation
    from fecc.stats.correlation import rho_all as rho_all
    from fecc.stats.correlation import rho_last as rho_last
    from fecc.stats.evidence.chi import chi as chi
    from fecc.stats.margins import fit_margins as fit_margins
    from fecc.stats.recipe.centering import center_curves as center_curves
    from fecc.stats.recipe.tail import hill_path as hill_path
    from fecc.stats.recipe.tail import tail_index as tail_index
    from fecc.study.finished import open_study as open_study
    from fecc.study.running import run_study as run_study


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("fecc.version").version()
    if name not in _HOMES:
        raise AttributeError(f"module 'fecc' has no attribute {name!r}")
    return getattr(import_module(f"fecc.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
