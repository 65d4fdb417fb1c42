"""The correlation matrix."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.colors import ListedColormap
from matplotlib.patches import Rectangle

from fecc.plots.style import DARK, DIVERGING, GREY, MUTED, SCALE_TICKS, axes_or_new, labels, styled
from fecc.stats.correlation import extremal_correlation
from fecc.stats.evidence.flags import holds_zero
from fecc.stats.inputs import holds_curves
from fecc.stats.labels import MOST_DETAILED_SERIES

MOST_ANNOTATED = 16


def clustered_order(matrix: np.ndarray) -> np.ndarray:
    from scipy.cluster.hierarchy import leaves_list, linkage  # slow to load, and small studies need none
    from scipy.spatial.distance import squareform

    return leaves_list(linkage(squareform(1 - matrix, checks=False), "average"))


def _names(matrix: xr.DataArray) -> tuple[list[str], list[str]]:
    """Of the rows and of the columns; none if there are too many."""
    down, across = (labels(matrix[dim].values) * (matrix.shape[1] <= MOST_DETAILED_SERIES) for dim in matrix.dims)
    return down, across


def matrix_size(matrix: xr.DataArray) -> tuple[float, float]:
    rows, count = matrix.shape
    if count > MOST_DETAILED_SERIES:
        return 7, 6.2
    side, words = max(2.6, min(0.42 * count, 6.2), 0.125 * count), 0.07 * max(map(len, _names(matrix)[1]))
    return side + words + 1.2, max(side * rows / count, 1.5) + words + 0.5


def _mute(ax: Axes, muted: np.ndarray) -> None:
    """Grey in place of colour, and where cells are large enough a hatch, which also shows in black and white."""
    ax.imshow(
        np.where(muted, 1, np.nan), cmap=ListedColormap([MUTED]), interpolation="nearest", interpolation_stage="data"
    )
    if muted.shape[1] <= MOST_DETAILED_SERIES:
        cells = [Rectangle((column - 0.5, row - 0.5), 1, 1) for row, column in np.argwhere(muted)]
        ax.add_collection(
            PatchCollection(cells, facecolors="none", edgecolors="white", linewidths=0, hatch="////"), autolim=False
        )
    ax.set_title("grey: cannot be told from zero", fontsize=7, color=GREY, loc="right")


def _annotate(ax: Axes, values: np.ndarray, muted: np.ndarray) -> None:
    for (row, column), value in np.ndenumerate(values):
        colour = GREY if muted[row, column] else "white" if abs(value) > DARK else "black"
        look = {"color": colour, "style": "italic" if muted[row, column] else "normal", "ha": "center", "va": "center"}
        ax.text(column, row, f"{value:z.2f}", look, fontsize=8 if values.shape[1] < 12 else 7)


def draw_matrix(ax: Axes, matrix: xr.DataArray, muted: np.ndarray) -> None:
    (down, shown), count = _names(matrix), matrix.shape[1]
    image = ax.imshow(matrix.values, interpolation="nearest", interpolation_stage="data", **DIVERGING)
    ax.figure.colorbar(image, ax=ax, label=str(matrix.name or ""), shrink=0.7, ticks=SCALE_TICKS)
    if muted.any():
        _mute(ax, muted)
    upright = count > MOST_ANNOTATED or max(map(len, shown), default=0) * count > 36
    size = 8 if count <= 32 else 6.5
    ax.set_xticks(range(len(shown)), shown, rotation=90 * upright, fontsize=size)
    ax.set_yticks(range(len(down)), down, fontsize=size)
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    if count <= MOST_ANNOTATED:
        _annotate(ax, matrix.values, muted)


@styled()
def plot_matrix(matrix: Any, *, estimate: str = "rho_stable", ax: Axes | None = None) -> Axes:
    """A matrix on the fixed scale from -1 to 1, with its values for up to 16 series.

    Given a whole result, or curves, it draws `estimate`, with the cells whose interval holds zero in grey.
    """
    muted = np.zeros((), bool)
    matrix = extremal_correlation(matrix) if holds_curves(matrix) else matrix
    if isinstance(matrix, xr.Dataset):
        muted = holds_zero(matrix, estimate).values
        matrix = matrix[estimate]
    ax = axes_or_new(ax, matrix_size(matrix))
    draw_matrix(ax, matrix, np.broadcast_to(muted, matrix.shape))
    return ax
