"""The list of the analyses, with what a run must know of each before any job starts."""

from collections.abc import Callable, Set
from typing import NamedTuple

from fecc.config.model import STABLE_KEYS, AnalysisKeys


class Analysis(NamedTuple):
    """One folder of analyses/. Its job writes NAME.nc and NAME.csv, and has a rule of that name."""

    name: str
    is_wanted: Callable[[AnalysisKeys], object] | None = None  # None if it has no job of its own
    keys: Set[str] = frozenset()  # those that its job reads
    needs: tuple[str, ...] = ()  # the results that its job reads, besides the curves
    is_by_pair: bool = False  # its table has a row for each pair, and so is left to the rule and the key `pair_table`
    warns: bool = False  # its result has a `warning` along `pair`, for the matrices and for correlation.csv


# In the order in which the report tells them.
ANALYSES = (
    Analysis("groups", lambda keys: keys.groups and keys.pairs == "all", STABLE_KEYS | {"groups"}, ("correlation",)),
    Analysis("events", lambda keys: keys.events, STABLE_KEYS | {"recent_days"}),
    Analysis("scenarios", lambda keys: keys.scenarios, {"scenarios", "extremes"}),
    Analysis("change", lambda keys: keys.periods, STABLE_KEYS | {"periods", "pairs", "reference"}, is_by_pair=True),
    Analysis("seasons", lambda keys: keys.seasons and keys.kind != "prices", STABLE_KEYS, ("diagnostics",), warns=True),
    Analysis("lags"),
)
WITH_JOBS = tuple(analysis for analysis in ANALYSES if analysis.is_wanted)


def analyses_of(keys: AnalysisKeys) -> list[Analysis]:
    """Return the analyses that have a job in a study with these keys."""
    return [analysis for analysis in ANALYSES if analysis.is_wanted and analysis.is_wanted(keys)]
