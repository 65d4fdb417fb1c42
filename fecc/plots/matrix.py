"""The correlation matrix."""

from __future__ import annotations

from typing import Any, Literal

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap

from fecc.errors import BadData, BadKey, listing
from fecc.plots.fonts import FULL_FONT
from fecc.plots.style import (
    DARK,
    DIVERGING,
    GREY,
    MUTED,
    SCALE_TICKS,
    axes_or_new,
    draw_hatch,
    draw_spots,
    key_to,
    labels,
    styled,
)
from fecc.stats.conventions import MOST_DETAILED_SERIES, PAIR_DIMS
from fecc.stats.correlation import extremal_correlation
from fecc.stats.evidence.verdicts import LINKED, NO_LINK, NOT_FIRM, UNTOLD, marks
from fecc.stats.inputs.aligning import positions_of
from fecc.stats.inputs.checks import holds_curves
from fecc.stats.pairs.lists import distinct_pairs, matrix_names

Drawable = Literal["rho_stable", "rho", "rho_chance", "rho_all", "rho_last", "gamma", "sigma", "change"]
MOST_ANNOTATED = 16


def _names(matrix: xr.DataArray) -> tuple[list[str], list[str]]:
    """Return the labels of the rows and of the columns. An axis with too many gets none."""
    down, across = (
        labels(matrix[dim].values, 40 if dim == "pair" else 24) if size <= MOST_DETAILED_SERIES else []
        for dim, size in matrix.sizes.items()
    )
    return down, across


def matrix_size(matrix: xr.DataArray) -> tuple[float, float]:
    """Return a figure's width and height in inches."""
    (rows, columns), count = matrix.shape, max(matrix.shape)
    if count > MOST_DETAILED_SERIES:
        return 7, 6.2
    side = max(2.6, min(0.42 * count, 6.2), 0.125 * count)
    left, below = (0.07 * max(map(len, names)) for names in _names(matrix))
    return max(side * columns / count, 1.5) + left + 1.2, max(side * rows / count, 1.5) + below + 0.5


def _mark(ax: Axes, values: np.ndarray, mark: np.ndarray, is_change: bool) -> None:
    """Draw grey for no link, a spot on grey for a link that is not firm, and a hatch where nothing can be told."""
    if (muted := np.isin(mark, (NO_LINK, NOT_FIRM))).any():
        grey = ListedColormap([MUTED])
        ax.imshow(np.where(muted, 1, np.nan), cmap=grey, interpolation="nearest", interpolation_stage="data")
    if (untold := mark == UNTOLD).any():
        rows, edges = np.nonzero(np.diff(untold, prepend=False, append=False))  # a rectangle for each stretch of a row
        row, left, right = rows[::2], edges[::2], edges[1::2]
        corners = [(left, row), (right, row), (right, row + 1), (left, row + 1)]
        draw_hatch(ax, np.transpose(corners, (2, 0, 1)) - 0.5)
    if (spotted := mark == NOT_FIRM).any():
        draw_spots(ax, np.argwhere(spotted)[:, ::-1], (1, 1), values[spotted])
    ax.set_title("\n".join(key_to(mark, is_change)), fontsize=7, color=GREY, loc="right")


def _annotate(ax: Axes, values: np.ndarray, muted: np.ndarray) -> None:
    """Write each cell's value in it."""
    for (row, column), value in np.ndenumerate(values):
        look: dict[str, Any] = {"color": "white" if abs(value) > DARK else "black", "ha": "center", "va": "center"}
        if muted[row, column]:
            look |= {"color": GREY, "style": "italic", "family": FULL_FONT}
        ax.text(
            column, row, "–" if np.isnan(value) else f"{value:z.2f}", look, fontsize=8 if values.shape[1] < 12 else 7
        )


def draw_matrix(ax: Axes, matrix: xr.DataArray, mark: np.ndarray) -> None:
    """Draw a table of values in colour, with each cell's mark."""
    (down, shown), count = _names(matrix), max(matrix.shape)
    image = ax.imshow(matrix.values, interpolation="nearest", interpolation_stage="data", **DIVERGING)
    ax.figure.colorbar(image, ax=ax, label=str(matrix.name or ""), shrink=0.7, ticks=SCALE_TICKS)
    _mark(ax, matrix.values, mark, matrix.name == "change")
    upright = len(shown) > MOST_ANNOTATED or max(map(len, shown), default=0) * len(shown) > 36
    size = 8 if count <= 32 else 6.5
    ax.set_xticks(range(len(shown)), shown, rotation=90 if upright else 0, fontsize=size)
    ax.set_yticks(range(len(down)), down, fontsize=size)
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    if count <= MOST_ANNOTATED:
        _annotate(ax, matrix.values, mark == NO_LINK)


def _in_order(matrix: xr.DataArray) -> xr.DataArray:
    """Return a matrix with `series_a` down and `series_b` across, both in one order if they are the same series."""
    if not set(PAIR_DIMS) <= set(matrix.dims):
        return matrix
    matrix = matrix.transpose(..., *PAIR_DIMS)
    rows = positions_of(matrix.get_index("series_b"), matrix.get_index("series_a"))
    return matrix if rows is None else matrix.isel(series_a=rows)


def _pairs_by_layer(matrices: xr.DataArray) -> xr.DataArray:
    """Lay out a matrix for each lag or period as one table, with a row for each pair."""
    layer = matrices.dims[0]
    rows, columns = distinct_pairs(matrices)
    first, second = matrices["series_a"].values, matrices["series_b"].values
    if layer == "lag":
        matrices = matrices.sortby("lag")
        if set(matrices["lag"].values) != set(-matrices["lag"].values):  # then the two ways round differ
            rows, columns = np.nonzero(first[:, np.newaxis] != second)
    if not len(rows):  # a series with itself
        rows = columns = np.zeros(1, int)
    names = [f"{a} and {b}" for a, b in zip(first[rows], second[columns], strict=True)]
    coords = {"pair": names, layer: matrices[layer].values}
    return xr.DataArray(matrices.values[:, rows, columns].T, coords, ("pair", layer), name=matrices.name)


def _as_table(matrix: xr.DataArray) -> xr.DataArray:
    """Return the two-dimensional table that is drawn for a matrix, or for several along lags or periods."""
    matrix = _in_order(matrix)
    if matrix.ndim == 3 and matrix.dims[1:] == PAIR_DIMS:
        return matrix[0] if len(matrix) == 1 else _pairs_by_layer(matrix)
    if matrix.ndim != 2:
        raise BadData(f"plot_matrix needs values on (series_a, series_b), not on {matrix.dims}.")
    return matrix


def _estimate_to_draw(result: xr.Dataset, estimate: str) -> str:
    """Return `estimate`, or `change` for a whole comparison of two sets, which has rho_stable twice."""
    if estimate == "rho_stable" and "period" in result.dims and "change" in result and result["change"].ndim == 2:
        return "change"
    if estimate not in result:
        raise BadKey(f"estimate must be one of {listing(matrix_names(result))}, not {estimate!r}.")
    return estimate


@styled()
def plot_matrix(matrix: Any, *, estimate: Drawable = "rho_stable", ax: Axes | None = None) -> Axes:
    """Draw a matrix on the fixed scale from -1 to 1, with its values for up to 16 series.

    Given a whole result, a firm link fills its cell, and any other link is a round spot. A pair with no link beyond
    chance is grey, and one with too few extreme spells to tell is hatched.

    Of a result of `compare` it draws the change. Several lags or periods give a row for each pair.

    Args:
        matrix: a result, one of its matrices, or curves, which are then estimated with the default keys.
        estimate: which variable of a whole result to draw.
        ax: the axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Raises:
        FeccError: if the result lacks `estimate`, or the values do not lie on (series_a, series_b).

    Example:
        >>> x = np.random.default_rng(0).standard_t(3, size=(200, 24))
        >>> ax = plot_matrix(extremal_correlation({"a": x, "b": -x}))
        >>> [text.get_text() for text in ax.texts]
        ['1.00', '-1.00', '-1.00', '1.00']
    """
    matrix = extremal_correlation(matrix) if holds_curves(matrix) else matrix
    if isinstance(matrix, xr.Dataset):
        name = _estimate_to_draw(matrix, estimate)
        table, mark = _as_table(matrix[name]), _as_table(marks(matrix, name)).values
    else:
        table = _as_table(matrix)
        mark = np.full(table.shape, LINKED)
    ax = axes_or_new(ax, matrix_size(table))
    draw_matrix(ax, table, mark)
    if "lag" in table.dims:
        ax.set_xlabel("lag by which the second series is later")
    elif "lag" in table.coords:
        ax.set_xlabel(f"later by a lag of {table['lag'].item()}")
    return ax
