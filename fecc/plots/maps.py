"""Maps of one value a series."""

from __future__ import annotations

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter
from numpy.typing import ArrayLike

from fecc.errors import BadData
from fecc.plots.geography import View, is_grid, outlines_in, unbroken, view_of
from fecc.plots.naming import Marker, name_points
from fecc.plots.style import DIVERGING, HATCH, MUTED, axes_or_new, draw_hatch, draw_spots, labels, styled
from fecc.stats.conventions import MOST_DETAILED_SERIES, PAIR_DIMS
from fecc.stats.inputs.aligning import matched_to
from fecc.stats.inputs.checks import holds_curves, series_place
from fecc.stats.margins import fit_margins
from fecc.world.places import wrapped

MOST_NAMED = 24
_STAR_WIDTH = 12


def _draw_outlines(ax: Axes, view: View, ink: str) -> None:
    for kind, width in (("coast", 0.6), ("border", 0.35)):
        lines = outlines_in(view, kind)
        for colour, thickness in (("#ffffff99", 2.8 * width), (ink, width)):  # a halo shows on dark cells
            ax.add_collection(LineCollection(lines, colors=colour, linewidths=thickness, zorder=2), autolim=False)


def draw_base_map(ax: Axes, view: View, is_pale: bool) -> None:
    """Set a map's limits and shape, label its axes in degrees, and draw the coasts and borders.

    Among points they are pale, so that none is taken for the line to a name.
    """
    _draw_outlines(ax, view, "#aaaaaa" if is_pale else "#222222")
    ax.set(xlim=view.lon, ylim=view.lat, aspect=1 / view.squeeze)
    for axis, sides in ((ax.xaxis, "EW"), (ax.yaxis, "NS")):
        axis.set_major_locator(MaxNLocator(5))
        axis.set_major_formatter(FuncFormatter(lambda v, _, s=sides: f"{abs(wrapped(v)):g}°{s[bool(wrapped(v) < 0)]}"))
    ax.spines[:].set_visible(True)


def names_on_map(data: xr.DataArray | xr.Dataset) -> list[str]:
    """Return the names to write beside the series' points, or none if they are too many."""
    return labels(data["series"].values) if data.sizes["series"] <= MOST_NAMED else []


def _dot_size(places: int) -> int:
    return 50 if places <= 100 else 12


def _paint(
    ax: Axes,
    lon: np.ndarray,
    lat: np.ndarray,
    values: np.ndarray,
    muted: np.ndarray,
    cells: bool,
    scale: dict[str, Any],
) -> tuple[Any, Any]:
    """Draw and return two layers: grey where values are muted, and the others' colours. No value stays blank."""
    values = np.where(muted, np.nan, values)
    (xs, column), (ys, row) = (np.unique(axis, return_inverse=True) for axis in (lon, lat))
    if cells and is_grid(lon, lat):
        land, grid = np.full((2, len(ys), len(xs)), np.nan)
        land[row, column], grid[row, column] = np.where(muted, 1, np.nan), values
        mesh = ax.pcolormesh(xs, ys, land, shading="nearest", rasterized=True, cmap=ListedColormap([MUTED]))
        return mesh, ax.pcolormesh(xs, ys, grid, shading="nearest", rasterized=True, **scale)
    look: dict[str, Any] = {"s": _dot_size(len(lat)), "edgecolors": "black", "linewidths": 0.4, "zorder": 3}
    ground = ax.scatter(lon, lat, c=np.where(muted, MUTED, "white").tolist(), **look)
    return ground, ax.scatter(lon, lat, c=values, **look, **scale)


def _cell_size(lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    return np.array([np.median(np.diff(np.unique(axis))) for axis in (lon, lat)])


def cell_boxes(lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """Return the four corners of each cell of a grid."""
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * _cell_size(lon, lat) / 2
    return np.column_stack([lon, lat])[:, np.newaxis] + corners


def _spot(ax: Axes, lon: np.ndarray, lat: np.ndarray, values: np.ndarray, spotted: np.ndarray, cells: bool) -> None:
    """Draw a smaller spot of colour in each of the chosen cells or points."""
    if cells and is_grid(lon, lat):
        draw_spots(ax, np.column_stack([lon, lat])[spotted], 0.8 * _cell_size(lon, lat), values[spotted])
    else:
        look: dict[str, Any] = {"s": _dot_size(len(lat)) / 4, "linewidths": 0, "zorder": 3}
        ax.scatter(lon[spotted], lat[spotted], c=values[spotted], **look, **DIVERGING)


def hatch_places(ax: Axes, lon: np.ndarray, lat: np.ndarray, hatched: np.ndarray, cells: bool) -> None:
    """Draw a hatch over the chosen cells or points."""
    if cells and is_grid(lon, lat):
        draw_hatch(ax, cell_boxes(lon, lat)[hatched])
    else:
        # Grey stripes are lost on a small dot.
        look: dict[str, Any] = HATCH | {"edgecolors": "white", "hatch": "/" * 10}
        ax.scatter(lon[hatched], lat[hatched], s=_dot_size(len(lat)), zorder=3, **look)


def _colour_bar(ax: Axes, drawn: Any, name: str) -> None:
    """Draw the scale beside a map. That of tail indexes is logarithmic."""
    bar = ax.figure.colorbar(drawn, ax=ax, shrink=0.7, label="tail index" if name == "alpha" else name)
    if name == "alpha":
        bar.set_ticks(LogLocator(subs=(1, 2, 5)) if drawn.norm.vmax > 6 * drawn.norm.vmin else MaxNLocator(5))
        bar.ax.yaxis.set(major_formatter="{x:g}", minor_formatter=NullFormatter())


def _by_series(values: xr.DataArray, mask: Any, what: str) -> np.ndarray:
    """Return a true or false for each series of `values`."""
    mask = matched_to(values, mask.squeeze() if isinstance(mask, xr.DataArray) else mask, f"values and {what}")
    return np.broadcast_to(np.asarray(mask, bool), values.shape)


def _one_value_a_series(values: Any) -> xr.DataArray:
    """Return values along `series` with their `lat` and `lon`, also from one row or column of a matrix."""
    if isinstance(values, xr.DataArray) and values.ndim > 1:
        values = values.squeeze()
    if not isinstance(values, xr.DataArray) or values.ndim != 1:
        raise BadData("A map needs one value for each series, such as result.rho_stable.sel(series_a=...).")
    (dim,) = map(str, values.dims)
    suffix = dim.removeprefix("series") if dim in PAIR_DIMS and f"lat{dim[-2:]}" in values.coords else ""
    if not {f"lat{suffix}", f"lon{suffix}"} <= set(values.coords):
        raise BadData("A map needs the coordinates lat and lon along `series`.")
    places = {axis: ("series", values[axis + suffix].values) for axis in ("lat", "lon")}
    return xr.DataArray(values.values, {"series": values[dim].values, **places}, "series", name=values.name)


def draw_values(
    ax: Axes, values: xr.DataArray, cells: bool, scale: dict[str, Any], star: int | None, **looks: Any
) -> None:
    """Draw values along `series` on a map. `looks` may mark some as `muted`, `hatched` or `spotted`."""
    lat, lon = values["lat"].values, unbroken(values["lon"].values)
    muted, hatched, spotted = (
        _by_series(values, looks.get(name, False), name) for name in ("muted", "hatched", "spotted")
    )
    ground, drawn = _paint(ax, lon, lat, values.values, muted | spotted, cells, scale)
    markers: list[Marker] = [(ground, slice(None)), (drawn, slice(None))]
    if spotted.any():
        _spot(ax, lon, lat, values.values, spotted, cells)
        markers.append((ax.collections[-1], spotted))
    if hatched.any():
        hatch_places(ax, lon, lat, hatched, cells)
        markers.append((ax.collections[-1], hatched))
    draw_base_map(ax, view_of(lon, lat, cells), is_pale=not cells)
    _colour_bar(ax, drawn, str(values.name or ""))
    radii = np.full(len(lat), np.sqrt(_dot_size(len(lat))) / 2)
    if star is not None:
        look: dict[str, Any] = {"marker": "*", "edgecolors": "black", "linewidths": 1, "zorder": 4}
        markers.append((ax.scatter(lon[star], lat[star], _STAR_WIDTH**2, "white", **look), [star]))
        radii[star] = _STAR_WIDTH / 2
    if not cells and len(lat) <= MOST_DETAILED_SERIES:
        name_points(ax, lon, lat, names_on_map(values), radii, markers)


@styled()
def plot_map(
    values: Any,
    *,
    cells: bool = False,
    mark: object = None,
    muted: ArrayLike = False,
    hatched: ArrayLike = False,
    spotted: ArrayLike = False,
    ax: Axes | None = None,
) -> Axes:
    """Draw one value for each series on a map.

    Args:
        values: a DataArray along the series with the coordinates `lat` and `lon`, such as one row of a result or
            the `alpha` of `fit_margins`. Values named alpha get a scale for tail indexes, and all others one from
            -1 to 1. Given curves, it draws their tail indexes.
        cells: fill the cells of a grid, in place of drawing named points.
        mark: a series to mark with a star.
        muted: true for each series that is to be grey, as for no link beyond chance.
        hatched: true for each series that is to keep its colour under a hatch, as for too few spells to tell.
        spotted: true for each series that is to be a small spot of colour on grey, as for a link that is not firm.
        ax: the axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Raises:
        FeccError: if there is not one value for each series, they have no coordinates, or `mark` is none of them.

    Example:
        >>> places = {"lat": ("series", [48.9, 51.5]), "lon": ("series", [2.4, -0.1])}
        >>> values = xr.DataArray([1.0, 0.7], {"series": ["Paris", "London"], **places}, "series", name="rho")
        >>> ax = plot_map(values, mark="Paris")
        >>> sorted(text.get_text() for text in ax.texts)
        ['London', 'Paris']
    """
    values = _one_value_a_series(fit_margins(values)["alpha"] if holds_curves(values) else values)
    scale = DIVERGING
    if values.name == "alpha":
        low, high = np.nanquantile(values, [0.02, 0.98] if cells else [0, 1])
        scale = {"cmap": "viridis", "norm": LogNorm(low / 1.1, high * 1.1)}
    star = None if mark is None else series_place(values.get_index("series"), mark, "mark")
    ax = axes_or_new(ax, (6, 4.6))
    draw_values(ax, values, cells, scale, star, muted=muted, hatched=hatched, spotted=spotted)
    return ax
