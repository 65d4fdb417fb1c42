"""The numbers behind the chart of lags in a pair's evidence."""

from fecc.analyses.telling import Page, Words
from fecc.results.findings import Findings
from fecc.results.packing import packed

_PATHS = ("rho_stable_by_lag", "rho_stable_by_lag_lower", "rho_stable_by_lag_upper", "rho_chance_by_lag")


def words(found: Findings) -> Words:
    """Return no words, since no sentence of a study rests on the lags."""
    return Words()


def page(found: Findings) -> Page:
    """Return for each pair that has details its estimate, interval and chance level by lag."""
    details = found.diagnostics
    paths = [list(map(packed, pair)) for pair in zip(*(details[name].values for name in _PATHS), strict=True)]
    return Page(data={"lags": details["lag"].values.tolist(), "unit": details.attrs["lag_unit"], "paths": paths})
