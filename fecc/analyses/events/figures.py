"""The picture of the whole record: who was hit when, and the worst events."""

from __future__ import annotations

from functools import partial

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from fecc.analyses.events.timeline import SIDE_COLOURS, Timeline, day_times, numbered, spans_of, time_ticks, timeline_of
from fecc.analyses.groups.ordering import shown_groups
from fecc.errors import BadData
from fecc.plots.gallery import Figures, new_figure
from fecc.plots.style import GREY, axes_or_new, labels, styled
from fecc.results.findings import Findings

MOST_LISTED = 10
_BAND = "#ececec"


def _draw_hits(ax: Axes, line: Timeline) -> None:
    """Draw a mark for each row and column with a hit. Its edge keeps one day among thousands in sight."""
    (row, column), width = np.nonzero(line.shares), line.span / line.shares.shape[1]
    corners = np.array([[0, 0.12], [width, 0.12], [width, 0.88], [0, 0.88]])
    boxes = np.column_stack([line.first + column * width, row])[:, np.newaxis] + corners
    shares = line.shares[row, column]
    colours = np.where(shares[:, np.newaxis] < 0, to_rgba(SIDE_COLOURS[-1]), to_rgba(SIDE_COLOURS[1]))
    colours[:, 3] = np.sqrt(np.abs(shares))
    ax.add_collection(PolyCollection(list(boxes), facecolors=colours, edgecolors=colours, linewidths=0.4, zorder=2))


def _mark_worst(ax: Axes, events: xr.Dataset) -> None:
    """Shade the worst events, and number those that have room."""
    for start, end in day_times(events)[spans_of(events)[:MOST_LISTED]]:
        ax.axvspan(start, end + 1, color=_BAND, linewidth=2, zorder=1)
    for number, middle in numbered(events, MOST_LISTED, 0.022).items():
        ax.text(middle, 1.005, str(number), transform=ax.get_xaxis_transform(), ha="center", va="bottom", fontsize=7)


def _size(line: Timeline) -> tuple[float, float]:
    return 8, 1.4 + 0.15 * len(line.labels)


def _draw(ax: Axes, events: xr.Dataset, line: Timeline) -> None:
    _draw_hits(ax, line)
    _mark_worst(ax, events)
    ax.set(xlim=(line.first, line.first + line.span), ylim=(len(line.labels), 0))
    ax.set_yticks(np.arange(len(line.labels)) + 0.5, labels(line.labels, 30))
    ticks = time_ticks(events, 70)
    ax.set_xticks(list(ticks), list(ticks.values()))
    count = events.sizes["event"]
    title = f"the {MOST_LISTED} worst of {count:,} events are shaded" if count > MOST_LISTED else "events are shaded"
    ax.set_title(title if count else "no event", loc="left", pad=13)
    handles = [Patch(color=SIDE_COLOURS[side], label=words) for side, words in ((1, "hit high"), (-1, "hit low"))]
    ax.legend(handles=handles, ncols=2, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=1.1, borderpad=0)
    if line.is_merged:
        ax.set_ylabel("darker: more of the row's series", fontsize=7, color=GREY)


@styled()
def plot_events(events: xr.Dataset, *, groups: xr.Dataset | None = None, ax: Axes | None = None) -> Axes:
    """Draw the whole record, with time across and the series down, and each hit in the colour of its side.

    The ten worst events are shaded, and numbered where there is room. Over 40 series are merged into fewer rows.

    Args:
        events: what `find_events` returns, or the content of events.nc.
        groups: what `find_groups` returns for the same series. They then follow its tree, and are merged by group.
        ax: the axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Raises:
        FeccError: if `events` is not a Dataset of events, or `groups` is not one of the same series.

    Example:
        >>> import fecc
        >>> curves = np.random.default_rng(0).normal(size=(3, 400, 24))
        >>> ax = plot_events(fecc.find_events(dict(zip("abc", curves))))
        >>> [label.get_text() for label in ax.get_yticklabels()]
        ['a', 'b', 'c']
    """
    if not isinstance(events, xr.Dataset) or not {"severity", "hit_day"} <= set(events) or "event" not in events.dims:
        raise BadData("plot_events needs the Dataset that find_events returns.")
    if groups is not None:
        is_groups = isinstance(groups, xr.Dataset) and "linkage" in groups
        if not (is_groups and groups.indexes["series"].equals(events.indexes["series"])):
            raise BadData("groups must be what find_groups returns for the same series, in the same order.")
    line = timeline_of(events, groups)
    ax = axes_or_new(ax, _size(line))
    _draw(ax, events, line)
    return ax


def _figure(events: xr.Dataset, groups: xr.Dataset | None) -> Figure:
    line = timeline_of(events, groups)
    figure = new_figure(*_size(line))
    _draw(figure.subplots(), events, line)
    return figure


def figures(found: Findings) -> Figures:
    """Yield the picture of the whole record."""
    yield "events", partial(_figure, found.analyses["events"], shown_groups(found))
