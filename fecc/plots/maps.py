"""Maps of one value a series. The outlines are Natural Earth's, and ship with the package."""

from functools import cache
from importlib.resources import files
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.patheffects import withStroke
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter
from matplotlib.transforms import Bbox
from numpy.typing import ArrayLike

from fecc.errors import FeccError
from fecc.plots.style import DIVERGING, GREY, MUTED, axes_or_new, labels, styled
from fecc.stats.inputs import holds_curves
from fecc.stats.margins import fit_margins
from fecc.world.places import wrapped

_MOST_NAMED = 24
_WAYS = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1))
_LEADER = {"arrowstyle": "-", "lw": 0.4, "color": GREY, "shrinkA": 0, "shrinkB": 4}
_NAME_STYLE: dict[str, Any] = {
    "textcoords": "offset points",
    "ha": "center",
    "va": "center",
    "fontsize": 7,
    "in_layout": False,
    "zorder": 5,
    "path_effects": [withStroke(linewidth=2, foreground="white")],
}


@cache
def _outlines(kind: str) -> list[np.ndarray]:
    with files("fecc.plots").joinpath("outlines.npz").open("rb") as stream, np.load(stream) as packed:
        return np.split(packed[kind].cumsum(axis=1).T / 100, packed[f"{kind}_starts"])


def _unbroken(lon: np.ndarray) -> np.ndarray:
    """Longitudes cut at their widest gap, so that a study across the date line stays in one piece."""
    ordered = np.unique(lon % 360)
    west = wrapped(ordered[(np.diff(ordered, append=ordered[0] + 360).argmax() + 1) % len(ordered)])
    return np.round(west + (lon - west + 1e-7) % 360 - 1e-7, 5)


def _draw_outlines(ax: Axes) -> None:
    low, high = np.transpose([ax.get_xlim(), ax.get_ylim()])
    for kind, width in (("coast", 0.6), ("border", 0.35)):
        moved = (line + [turn, 0] for line in _outlines(kind) for turn in (-360, 0, 360))
        seen = [line for line in moved if (line.max(axis=0) > low).all() and (line.min(axis=0) < high).all()]
        whole = [part for line in seen for part in np.split(line, np.flatnonzero(abs(np.diff(line[:, 0])) > 180) + 1)]
        for colour, thickness in (("#ffffff99", 2.8 * width), ("#222222", width)):  # a halo shows on dark cells
            ax.add_collection(LineCollection(whole, colors=colour, linewidths=thickness, zorder=2), autolim=False)


def _frame(ax: Axes, lon: np.ndarray, lat: np.ndarray, cells: bool) -> None:
    squeeze = max(np.cos(np.radians((lat.min() + lat.max()) / 2)), 0.2)
    margin, least = (0.1, 0.6) if cells else (0.35, 2.5)  # points need outlines around them
    span = max(np.ptp(lat), np.ptp(lon) * squeeze, least)
    for axis, values, scale, sides in ((ax.xaxis, lon, squeeze, "EW"), (ax.yaxis, lat, 1, "NS")):
        half = (max(np.ptp(values) * scale, 0.6 * span) / 2 + margin * span) / scale
        middle, limit = (values.min() + values.max()) / 2, 90 if sides == "NS" else 540
        ax.set(**{f"{axis.axis_name}lim": (max(middle - half, -limit), min(middle + half, limit))})
        axis.set_major_locator(MaxNLocator(5))
        axis.set_major_formatter(FuncFormatter(lambda v, _, s=sides: f"{abs(wrapped(v)):g}°{s[bool(wrapped(v) < 0)]}"))
    ax.set_aspect(1 / squeeze)
    ax.spines[:].set_visible(True)


def _name_points(ax: Axes, lon: np.ndarray, lat: np.ndarray, names: list[str]) -> None:
    """Each name goes to the nearest free spot. One that finds none is left out."""
    ax.get_figure(root=True).draw_without_rendering()  # type: ignore[union-attr]
    unit, frame = ax.figure.dpi / 72, ax.get_window_extent()
    points = ax.transData.transform(np.column_stack([lon, lat]))
    taken = [Bbox([point - 4 * unit, point + 4 * unit]) for point in points]
    for x, y, point, name in zip(lon, lat, points, names, strict=True):
        text = ax.text(x, y, name, fontsize=7)
        size = np.add(text.get_window_extent().size, 2 * unit)
        text.remove()
        for reach, way in product((7, 14, 26, 42), _WAYS):
            offset = np.array(way) * (reach * unit + size / 2)
            box = Bbox([point + offset - size / 2, point + offset + size / 2])
            if frame.contains(*box.min) and frame.contains(*box.max) and not box.count_overlaps(taken):
                taken.append(box)
                leader = _LEADER if reach > 7 else None
                ax.annotate(name, (x, y), tuple(offset / unit), arrowprops=leader, **_NAME_STYLE)
                break


def _paint(ax: Axes, lon: np.ndarray, lat: np.ndarray, values: np.ndarray, cells: bool, scale: dict[str, Any]) -> Any:
    """NaN shows as muted."""
    (xs, column), (ys, row) = (np.unique(axis, return_inverse=True) for axis in (lon, lat))
    if cells and min(len(xs), len(ys)) > 1 and len(xs) * len(ys) < 20 * len(lat):
        land, grid = np.full((2, len(ys), len(xs)), np.nan)
        land[row, column], grid[row, column] = 1, values
        ax.pcolormesh(xs, ys, land, shading="nearest", rasterized=True, cmap=ListedColormap([MUTED]))
        return ax.pcolormesh(xs, ys, grid, shading="nearest", rasterized=True, **scale)
    look: dict[str, Any] = {"s": 50 if len(lat) <= 100 else 12, "edgecolors": "black", "linewidths": 0.4, "zorder": 3}
    ax.scatter(lon, lat, c=MUTED, **look)
    return ax.scatter(lon, lat, c=values, **look, **scale)


@styled()
def plot_map(
    values: Any, *, cells: bool = False, mark: object = None, muted: ArrayLike = False, ax: Axes | None = None
) -> Axes:
    """One value a series, at its `lat` and `lon`: a tail index if it is named alpha, else a correlation.

    `cells` fills the cells of a grid in place of named points. `mark` is a series to star. Series that
    are `muted` show in grey. Given curves, it draws their tail indexes.
    """
    values = fit_margins(values)["alpha"] if holds_curves(values) else values
    if not {"lat", "lon"} <= set(values.coords):
        raise FeccError("A map needs the coordinates lat and lon along `series`.")
    ax, lat, lon = axes_or_new(ax, (6, 4.6)), values["lat"].values, _unbroken(values["lon"].values)
    scale = DIVERGING
    if values.name == "alpha":
        low, high = np.quantile(values, [0.02, 0.98] if cells else [0, 1])
        scale = {"cmap": "viridis", "norm": LogNorm(low / 1.1, high * 1.1)}
    drawn = _paint(ax, lon, lat, np.where(muted, np.nan, values), cells, scale)
    _frame(ax, lon, lat, cells)
    _draw_outlines(ax)
    bar = ax.figure.colorbar(
        drawn, ax=ax, shrink=0.7, label="tail index" if values.name == "alpha" else str(values.name)
    )
    if values.name == "alpha":
        bar.set_ticks(LogLocator(subs=(1, 2, 5)) if high > 5 * low else MaxNLocator(5))
        bar.ax.yaxis.set(major_formatter="{x:g}", minor_formatter=NullFormatter())
    if mark is not None:
        starred = values["series"].values == mark
        ax.plot(lon[starred], lat[starred], "*", ms=12, mfc="white", mec="black", zorder=4)
    if not cells and len(lat) <= _MOST_NAMED:
        _name_points(ax, lon, lat, labels(values["series"].values))
    return ax
