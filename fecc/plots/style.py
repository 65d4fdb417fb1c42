"""The look that all figures share."""

import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, PathCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.path import Path
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator
from numpy.typing import ArrayLike

from fecc.plots.fonts import font_families
from fecc.stats.evidence.verdicts import EMPTY, MARKS, NO_LINK, NOT_FIRM, UNTOLD

# Okabe and Ito's colours are safe for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00")
GREY, MUTED = "#666666", "#e3e3e3"
CHANCE_LINE: dict[str, Any] = {"color": "#333333", "ls": "--", "lw": 0.8, "label": "chance", "zorder": 4}
HATCH: dict[str, Any] = {"facecolors": "none", "edgecolors": "#808080", "linewidths": 0, "hatch": "////"}
# Most of the way to dark lies beyond 0.8, where neighbours' values crowd. Each side only darkens, for grey print.
_STOPS = {
    -1: "#06163a",
    -0.9: "#1d4f9f",
    -0.8: "#3f92c8",
    -0.4: "#b9daea",
    0: "#fbfbf8",
    0.4: "#fde5ad",
    0.6: "#fcbb6a",
}
_STOPS |= {0.8: "#ef7139", 0.9: "#b81f4a", 0.95: "#741663", 1: "#26093f"}
_SCALE = LinearSegmentedColormap.from_list("likeness", [((x + 1) / 2, colour) for x, colour in _STOPS.items()], 201)
DIVERGING: dict[str, Any] = {"cmap": _SCALE, "vmin": -1, "vmax": 1}
SCALE_TICKS = [-1, -0.5, 0, 0.5, 0.8, 1]
SPOT = 0.78  # of a cell's width
DARK = 0.845  # from here on, text is white


@contextmanager
def styled() -> Iterator[None]:
    """Apply the look of fecc's figures within a block, and leave the user's settings as they were."""
    settings: Any = {
        "font.family": font_families(),
        "font.size": 8,
        "axes.titlesize": 9,
        "figure.titlesize": 10,
        "legend.frameon": False,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "lines.linewidth": 1.1,
        "axes.titley": 1.0,  # else each drawing measures the axes for it
        "axes.unicode_minus": False,  # that sign would make each PDF embed its font twice
        "hatch.linewidth": 0.6,
        "pdf.fonttype": 42,
        "text.usetex": False,
        "text.parse_math": True,
    }
    with mpl.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def key_to(mark: np.ndarray, is_change: bool = False) -> list[str]:
    """Return a line for each kind of mark that a picture has."""
    meanings = {
        NOT_FIRM: f"spot: {'changed, but not firm' if is_change else MARKS[NOT_FIRM]}",
        NO_LINK: f"grey: {'no clear change' if is_change else MARKS[NO_LINK]}",
        UNTOLD: f"hatched: {MARKS[UNTOLD]}",
        EMPTY: f"blank: {MARKS[EMPTY]}",
    }
    return [meaning for kind, meaning in meanings.items() if (mark == kind).any()]


def draw_spots(ax: Axes, centres: np.ndarray, cell: ArrayLike, values: np.ndarray) -> None:
    """Draw values as round spots of colour, inside cells of this width and height."""
    width, height = np.multiply(cell, SPOT)
    spots = EllipseCollection(width, height, 0, units="xy", offsets=centres, offset_transform=ax.transData)
    spots.set(array=values, cmap=_SCALE, clim=(-1, 1), linewidth=0, rasterized=len(values) > 500)
    ax.add_collection(spots, autolim=False)


def draw_hatch(ax: Axes, boxes: np.ndarray) -> None:
    """Draw a hatch over boxes, given as (box, corner, axis). They form one path, since each path costs a new hatch."""
    outline = Path.make_compound_path_from_polys(boxes)
    ax.add_collection(PathCollection([outline], transform=ax.transData, **HATCH), autolim=False)


def axes_or_new(ax: Axes | None, size: tuple[float, float] = (5, 3.5)) -> Axes:
    """Return the given axes, or those of a new figure of this size."""
    if ax is not None:
        return ax
    from matplotlib import pyplot  # the workflow brings its own axes, and needs no window

    return pyplot.subplots(figsize=size, layout="constrained")[1]


def plain(text: object) -> str:
    """Return text that matplotlib will not read as mathematics."""
    return str(text).replace("$", r"\$")


def labels(names: Iterable[object], most: int = 24) -> list[str]:
    """Return names that are short enough for an axis. A long one loses its middle, and alike ones get a number."""
    short = [n if len(n) <= most else f"{n[: most // 2]}…{n[1 - most // 2 :]}" for n in map(str, names)]
    counts = Counter(short)
    return [plain(name if counts[name] == 1 else f"{name} ({i})") for i, name in enumerate(short, 1)]


def log_axis(axis: Any) -> None:
    """Give an axis a logarithmic scale with plain numbers as its labels."""
    if axis.get_scale() == "log":
        return
    axis.axes.set(**{f"{axis.axis_name}scale": "log"})
    low, high = axis.get_data_interval()
    axis.set_major_locator(LogLocator(subs=(1, 3) if high > 12 * low else (1, 2, 5)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_locator(NullLocator())


def clock_ticks(data: xr.Dataset | xr.DataArray) -> tuple[list[float], list[str]]:
    """Return a few values of `t` for ticks, with their local clock times."""
    minutes = np.round(data["clock"].values * 60, 3)
    for every in (30, 60, 120, 180, 360):
        if len(points := np.flatnonzero(minutes % every == 0)) <= 4:
            break
    if len(points) < 2:
        points = np.unique(np.linspace(0, len(minutes) - 1, 4).astype(int))
    return data["t"].values[points].tolist(), [f"{int(m // 60 % 24):02}:{int(m % 60):02}" for m in minutes[points]]


def with_units(curve: xr.DataArray, names: Iterable[object]) -> list[str]:
    """Return the series' names, each with its unit if the series have no common one for the axis."""
    if "series_units" not in curve.coords:
        return list(map(str, names))
    units = dict(zip(map(str, curve["series"].values), curve["series_units"].values, strict=True))
    return [str(name) if units[str(name)] == "1" else f"{name} ({units[str(name)]})" for name in names]


def start_of(curve: xr.DataArray) -> str:
    """Return in words where curves of returns start, and nothing for other curves."""
    if not curve.attrs.get("long_name", "").endswith("log return"):
        return ""
    return "the previous close" if curve.attrs.get("since") == "previous-close" else "the open"


def quantity_label(curve: xr.DataArray, centred: bool) -> tuple[str, float]:
    """Return an axis label with the unit, and the factor from the data to that unit."""
    name, units = curve.attrs.get("long_name", "value"), curve.attrs.get("units", "1")
    factor = 1.0
    if start := start_of(curve):
        name, units, factor = f"log return since {start}", "%", 100.0
    label = f"centred {name}" if centred else name
    if units != "1":
        label += f" ({units})"
    return label, factor
