"""The correlation matrix."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from scipy.cluster.hierarchy import leaves_list, linkage
from scipy.spatial.distance import squareform

from fecc.plots.style import DIVERGING, axes_or_new, labels, styled
from fecc.stats.labels import MOST_DETAILED_SERIES

MOST_ANNOTATED = 16


def clustered_order(matrix: np.ndarray) -> np.ndarray:
    return leaves_list(linkage(squareform(1 - matrix, checks=False), "average"))


def matrix_size(names: list[str]) -> tuple[float, float]:
    count = len(names)
    if count > MOST_DETAILED_SERIES:
        return 7, 6.2
    side = max(2.6, min(0.42 * count, 6.2), 0.125 * count) + 0.07 * max(map(len, labels(names)))
    return side + 1.2, side + 0.5


@styled()
def plot_matrix(matrix: xr.DataArray, *, ax: Axes | None = None) -> Axes:
    """A matrix such as `result.rho` on the fixed scale from -1 to 1, with its values for up to 16 series."""
    names, values = list(map(str, matrix[matrix.dims[0]].values)), matrix.values
    ax, count = axes_or_new(ax, matrix_size(names)), len(names)
    image = ax.imshow(values, interpolation="nearest", interpolation_stage="data", **DIVERGING)
    ax.figure.colorbar(image, ax=ax, label=str(matrix.name or ""), shrink=0.7, ticks=[-1, -0.5, 0, 0.5, 1])
    shown = labels(names) if count <= MOST_DETAILED_SERIES else []
    upright = count > MOST_ANNOTATED or max(map(len, shown), default=0) * count > 36
    size = 8 if count <= 32 else 6.5
    ax.set_xticks(range(len(shown)), shown, rotation=90 * upright, fontsize=size)
    ax.set_yticks(range(len(shown)), shown, fontsize=size)
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    for (row, column), value in np.ndenumerate(values) if count <= MOST_ANNOTATED else ():
        text, colour = f"{value:z.2f}".replace("-", "−"), "white" if abs(value) > 0.65 else "black"
        ax.text(column, row, text, ha="center", va="center", color=colour, fontsize=8 if count < 12 else 7)
    return ax
