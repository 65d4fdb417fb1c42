"""The order that the groups' tree gives the series, which every matrix of a study follows."""

from itertools import groupby
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from scipy.cluster.hierarchy import leaves_list

from fecc.analyses.groups.statistics.tree import strength_or_zero, tree_of_matrix
from fecc.plots.fonts import FULL_FONT
from fecc.plots.gallery import new_figure
from fecc.plots.matrix import Drawable, matrix_size, plot_matrix
from fecc.plots.style import GREY
from fecc.results.findings import Findings, once_a_study
from fecc.stats.conventions import PAIR_DIMS
from fecc.stats.evidence.verdicts import WARNED
from fecc.stats.pairs.lists import read_rows, spread_over

_FEWEST_FOR_GROUPS = 5  # series
_MOST_IN_MATRIX = 400  # series; the eye can tell no more apart
_JUDGED_BY = ("rho_stable_lower", "rho_stable_upper", "rho_chance", "firm")


def shown_groups(found: Findings) -> xr.Dataset | None:
    """Return the groups, if the study has series enough for them to be its answer."""
    return found.analyses.get("groups") if len(found.names) >= _FEWEST_FOR_GROUPS else None


def series_order(found: Findings) -> np.ndarray:
    """Return the positions of the series in the order of the tree, or else in their own."""
    groups = shown_groups(found)
    return np.arange(len(found.names)) if groups is None else leaves_list(groups["linkage"].values)


def _pictured(result: xr.Dataset, estimate: str, series: np.ndarray) -> xr.Dataset:
    """Return the matrices that a picture of one estimate needs, for these series alone."""
    judged_by = ("change_lower", "change_upper", "change_firm") if estimate == "change" else _JUDGED_BY
    names, order = {estimate, *judged_by}, np.argsort(series)
    rows = {name: read_rows(result[name], series[order], series)[np.argsort(order)] for name in names}
    coords = dict.fromkeys(PAIR_DIMS, result["series_b"].values[series])
    return xr.Dataset({name: (PAIR_DIMS, values) for name, values in rows.items()}, coords)


@once_a_study
def _shown_series(found: Findings) -> np.ndarray:
    """Return the series that a matrix shows, in their order. A large study is clustered even if it has no groups."""
    series = spread_over(len(found.names), _MOST_IN_MATRIX)
    if found.large and "groups" not in found.analyses:
        pairs = {name: read_rows(found.correlation[name], series, series) for name in ("rho_stable", "rho_chance")}
        return series[leaves_list(tree_of_matrix(strength_or_zero(pairs)))]
    order = series_order(found)
    return order[np.isin(order, series)]


def _outline_groups(ax: Axes, groups: xr.Dataset, shown: np.ndarray) -> None:
    """Outline each group on a matrix whose series are `shown` in the tree's order. One that is not steady is dashed."""
    corner = -0.5
    for number, run in groupby(groups["member_of"].values[shown]):
        side = len(list(run))
        if number and side > 1:
            dashes = "-" if groups["steady"].values[number - 1] else "--"
            for colour, width, style in (("white", 2.6, "-"), ("black", 1.2, dashes)):
                look: dict[str, Any] = {"fill": False, "ec": colour, "lw": width, "ls": style, "clip_on": False}
                ax.add_patch(Rectangle((corner, corner), side, side, zorder=4, **look))
        corner += side


def _mark_warned_pairs(ax: Axes, found: Findings, shown: np.ndarray) -> None:
    """Put a mark in the corner of each pair that an analysis warns of, and add it to the key."""
    column_of = {series: place for place, series in enumerate(shown.tolist())}
    row_of = column_of if found.has_all_pairs else {found.reference: 0}
    cells = [(row_of[a], column_of[b]) for a, b in found.pair_warnings if a in row_of and b in column_of]
    for row, column in cells:
        ax.text(column + 0.47, row - 0.47, WARNED, ha="right", va="top", fontsize=7, weight="bold", family=FULL_FONT)
    if cells:
        meanings = [f"{WARNED}: {words}" for words in dict.fromkeys(found.pair_warnings.values())]
        ax.set_title("\n".join([*meanings, ax.get_title("right")]).strip(), fontsize=7, color=GREY, loc="right")


def ordered_matrix(found: Findings, result: xr.Dataset, estimate: Drawable, title: str = "") -> Figure:
    """Draw one of a study's matrices with alike series side by side, and the groups outlined."""
    series = _shown_series(found)
    shown = _pictured(result, estimate, series) if found.has_all_pairs else result
    figure = new_figure(*matrix_size(shown[estimate]))
    ax = plot_matrix(shown, estimate=estimate, ax=figure.subplots())
    if (groups := shown_groups(found)) is not None:
        _outline_groups(ax, groups, series)
    if result is found.correlation:
        _mark_warned_pairs(ax, found, series)
    if found.large:
        some = f"{len(series)} of " if len(series) < len(found.names) else ""
        ax.set_xlabel(f"{some}{len(found.names):,} series, clustered by strength")
    if title:
        figure.suptitle(title)
    return figure
