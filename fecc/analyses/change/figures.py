"""The matrices of the periods and of their changes."""

from functools import partial

from fecc.analyses.groups.ordering import ordered_matrix
from fecc.plots.gallery import Figures
from fecc.plots.style import labels
from fecc.results.findings import Findings


def figures(found: Findings) -> Figures:
    """Yield each period's matrix, and for each period after the first that of its change."""
    if not found.has_matrix:
        return
    change = found.analyses["change"]
    names = labels(change["period"].values, 40)
    for place, name in enumerate(names):
        draw = partial(ordered_matrix, found, change.isel(period=place))
        yield f"period-{place + 1}", partial(draw, "rho_stable", name)
        if place:
            yield f"change-{place + 1}", partial(draw, "change", f"{name} minus {names[0]}")
