"""Pictures of the groups: a map, or a tree."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from scipy.cluster.hierarchy import leaves_list
from scipy.spatial import KDTree

from fecc.analyses.groups.ordering import shown_groups
from fecc.analyses.groups.statistics.membership import members_of
from fecc.errors import BadData
from fecc.plots.gallery import Figures, new_figure
from fecc.plots.geography import is_grid, unbroken, view_of
from fecc.plots.maps import MOST_NAMED, cell_boxes, draw_base_map, hatch_places, names_on_map
from fecc.plots.naming import Marker, name_points
from fecc.plots.style import COLOURS, GREY, MUTED, axes_or_new, labels, styled
from fecc.results.findings import Findings
from fecc.stats.conventions import MOST_DETAILED_SERIES

GROUP_COLOURS = (*COLOURS, "#56B4E9", "#F0E442")  # Okabe and Ito's. Numbers tell apart the groups that share one
MOST_NUMBERED = 60  # groups on a map of many places
_NEIGHBOURS = 9
_NUMBER: dict[str, Any] = {"ha": "center", "va": "center_baseline", "fontsize": 6, "zorder": 6}


def group_colours(groups: xr.Dataset) -> list[str]:
    """Return each group's colour. Once all are in use, a group takes the one that its neighbours have least."""
    member_of, count = groups["member_of"].values, len(GROUP_COLOURS)
    chosen = np.arange(groups.sizes["group"]) % count
    if "lat" in groups.coords and len(chosen) > count:
        places = np.column_stack([unbroken(groups["lon"].values), groups["lat"].values])
        _, neighbours = KDTree(places).query(places, min(_NEIGHBOURS, len(places)))
        for place, members in list(enumerate(members_of(member_of)))[count:]:
            beside = member_of[neighbours[members]].ravel() - 1
            uses = np.bincount(chosen[beside[(beside >= 0) & (beside < place)]], minlength=count)
            chosen[place] = min(np.roll(np.arange(count), -place), key=uses.__getitem__)
    return [GROUP_COLOURS[each] for each in chosen]


def _by_series(groups: xr.Dataset) -> tuple[np.ndarray, np.ndarray]:
    """Return each series' colour, and whether it is in a group that is not steady."""
    member_of = groups["member_of"].values
    return np.array([MUTED, *group_colours(groups)])[member_of], np.r_[False, ~groups["steady"].values][member_of]


def _key(groups: xr.Dataset, unsteady_look: str) -> str:
    """Return the line that explains a picture's marks."""
    parts = [f"{unsteady_look}: not steady"] if not groups["steady"].all() else []
    if (groups["member_of"] == 0).any():
        parts.append("grey: in no group")
    return "; ".join(parts)


def _draw_cells(ax: Axes, groups: xr.Dataset, lon: np.ndarray, lat: np.ndarray) -> None:
    """Fill each cell with its group's colour."""
    colours, is_unsteady = _by_series(groups)
    look: dict[str, Any] = {"facecolors": colours, "edgecolors": colours, "linewidths": 0.3, "rasterized": True}
    ax.add_collection(PolyCollection(list(cell_boxes(lon, lat)), **look), autolim=False)
    hatch_places(ax, lon, lat, is_unsteady, cells=True)


def _draw_dots(ax: Axes, groups: xr.Dataset, lon: np.ndarray, lat: np.ndarray, names: list[str]) -> None:
    """Draw a dot for each place, or a ring if its group is not steady. Among few places, each has its number."""
    (colours, is_unsteady), member_of = _by_series(groups), groups["member_of"].values
    is_few = len(lat) <= MOST_DETAILED_SERIES
    size = np.where(member_of > 0, 1, 0.4) * (80 if is_few else 14)
    edges, widths = np.where(is_unsteady, colours, "#333333").tolist(), np.where(is_unsteady, 1.5, 0.4)
    fills = np.where(is_unsteady, "white", colours)
    dots = ax.scatter(lon, lat, size, fills, edgecolors=edges, linewidths=widths.tolist(), zorder=3)
    if not is_few:
        return
    markers: list[Marker] = [(dots, slice(None))]
    for place in np.flatnonzero(member_of):
        ink = "white" if colours[place] in GROUP_COLOURS[:3] and not is_unsteady[place] else "black"
        markers.append((ax.text(lon[place], lat[place], member_of[place], color=ink, **_NUMBER), place))
    name_points(ax, lon, lat, names, (np.sqrt(size) + widths) / 2, markers)


def _draw_map(ax: Axes, groups: xr.Dataset, cells: bool) -> None:
    """Draw the groups on a map. Among many places, a group's number stands at its centre."""
    lat, lon = groups["lat"].values, unbroken(groups["lon"].values)
    is_filled = cells and is_grid(lon, lat)
    if is_filled:
        _draw_cells(ax, groups, lon, lat)
    else:
        _draw_dots(ax, groups, lon, lat, [] if cells else names_on_map(groups))
    if is_filled or len(lat) > MOST_DETAILED_SERIES:
        plate = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "linewidth": 0.4}
        centres = groups.get_index("series").get_indexer(groups["centre"].values[:MOST_NUMBERED])
        for number, centre in enumerate(centres, 1):
            ax.text(lon[centre], lat[centre], str(number), bbox=plate, **_NUMBER)
    draw_base_map(ax, view_of(lon, lat, cells), is_pale=not cells)
    ax.set_xlabel(_key(groups, "hatched" if is_filled else "ring"), fontsize=7, color=GREY, loc="right")


def _draw_tree(ax: Axes, groups: xr.Dataset) -> None:
    """Draw the tree with its leaves at the left, each group in its colour, and the cut as a line."""
    tree, cut, (colours, is_unsteady) = groups["linkage"].values, groups.attrs["cut_at"], _by_series(groups)
    leaves = leaves_list(tree)
    x, y, a_member = [1.0] * len(leaves), np.argsort(leaves).tolist(), list(range(len(leaves)))
    forks = []
    for left, right, height in zip(*tree[:, :2].astype(int).T, tree[:, 2], strict=True):
        forks.append([(x[left], y[left]), (1 - height, y[left]), (1 - height, y[right]), (x[right], y[right])])
        x.append(1 - height)
        y.append((y[left] + y[right]) / 2)
        a_member.append(a_member[left])
    is_inside, series = tree[:, 2] <= 1 - cut, a_member[len(leaves) :]
    dashes = ["--" if each else "-" for each in is_inside & is_unsteady[series]]
    inks, widths = np.where(is_inside, colours[series], "#999999"), np.where(is_inside, 1.6, 0.7)
    ax.add_collection(LineCollection(forks, colors=inks, linestyles=dashes, linewidths=widths))
    ax.axvline(cut, color="#333333", ls=":", lw=0.8)
    ax.set(xlim=(1, min(0, *x) - 0.03), ylim=(len(leaves) - 0.5, -0.5), yticks=[])
    ax.set_xlabel(f"strength at which they join\n{_key(groups, 'dashed')}".rstrip())
    if len(leaves) <= MOST_DETAILED_SERIES:
        names = zip(labels(groups["series"].values[leaves]), groups["member_of"].values[leaves], strict=True)
        ax.set_yticks(range(len(leaves)), [f"{name} (group {number})" if number else name for name, number in names])


def picture_size(groups: xr.Dataset) -> tuple[float, float]:
    """Return the width and the height of a figure of the groups, in inches."""
    if "lat" in groups.coords or groups.sizes["series"] > MOST_DETAILED_SERIES:
        return 6, 4.6
    return 6, 1.3 + 0.17 * groups.sizes["series"]


@styled()
def plot_groups(groups: xr.Dataset, *, cells: bool | None = None, ax: Axes | None = None) -> Axes:
    """Draw the groups: on a map if the series have the coordinates `lat` and `lon`, and otherwise as a tree.

    Each group has a colour and its number. One that is not steady is drawn as rings, hatched or dashed.

    Args:
        groups: what `find_groups` returns, or the content of groups.nc. Drop its `lat` to get the tree for places.
        cells: whether to fill the cells of a grid, in place of drawing points. None fills them if there are over 24
            places, and they lie in rows and columns.
        ax: the axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Raises:
        FeccError: if `groups` is not a Dataset of groups.

    Example:
        >>> import fecc
        >>> x, y, noise = np.random.default_rng(0).standard_t(3, size=(3, 400, 24))
        >>> ax = plot_groups(fecc.find_groups({"a": x, "b": y, "c": x + noise / 9}))
        >>> [label.get_text() for label in ax.get_yticklabels()]
        ['b', 'a (group 1)', 'c (group 1)']
    """
    if not isinstance(groups, xr.Dataset) or not {"member_of", "linkage"} <= set(groups):
        raise BadData("plot_groups needs the Dataset that find_groups returns.")
    ax = axes_or_new(ax, picture_size(groups))
    ax.set_title(f"{'groups' if groups.sizes['group'] else 'no group'} at a strength of {groups.attrs['cut_at']:g}")
    if not {"lat", "lon"} <= set(groups.coords):
        _draw_tree(ax, groups)
        return ax
    if cells is None:
        cells = groups.sizes["series"] > MOST_NAMED and is_grid(groups["lon"].values, groups["lat"].values)
    _draw_map(ax, groups, cells)
    return ax


def _figure(found: Findings, groups: xr.Dataset) -> Figure:
    figure = new_figure(*picture_size(groups))
    plot_groups(groups, cells=found.is_region, ax=figure.subplots())
    return figure


def figures(found: Findings) -> Figures:
    """Yield the picture of the groups, if the study shows them."""
    if (groups := shown_groups(found)) is not None:
        yield "groups", partial(_figure, found, groups)
