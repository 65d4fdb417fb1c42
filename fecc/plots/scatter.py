"""One value of every pair against another."""

from __future__ import annotations

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm

from fecc.errors import BadData
from fecc.plots.style import CHANCE_LINE, COLOURS, GREY, axes_or_new, styled
from fecc.stats.conventions import PAIR_DIMS
from fecc.stats.correlation import extremal_correlation, rho_all
from fecc.stats.evidence.distance import FEWEST_PAIRS, LIKE, distance_profile
from fecc.stats.evidence.verdicts import value_beyond_chance
from fecc.stats.inputs.checks import holds_curves
from fecc.stats.pairs.lists import distinct_pairs

_MOST_DOTS = 3000
_MEANINGS = {"rho_last": " (last point alone)", "rho_all": " (all days)", "rho_stable": " (unit-free)"}


def _cloud(ax: Axes, x: np.ndarray, y: np.ndarray, span: tuple[float, float]) -> None:
    """Draw a dot for each pair, or where they are too many, shade by their density."""
    if len(x) <= _MOST_DOTS:
        size, alpha = (22, 0.85) if len(x) < 100 else (5, 0.4)
        ax.scatter(x, y, size, COLOURS[0], alpha=alpha, linewidths=0, zorder=3)
        return
    counts, xs, ys = np.histogram2d(x, y, 60, [span, (-1, 1)])
    scale = LogNorm(0.3, max(counts.max(), 2))
    ax.pcolormesh(xs, ys, np.ma.masked_equal(counts.T, 0), cmap="Blues", norm=scale, rasterized=True)


def _plain_matrix(matrix: Any) -> xr.DataArray:
    """Return a matrix as (series_a, series_b), or raise FeccError if it is none."""
    if not isinstance(matrix, xr.DataArray) or set(matrix.dims) != set(PAIR_DIMS):
        raise BadData("plot_comparison takes matrices on (series_a, series_b), such as result.rho.")
    return matrix.transpose(*PAIR_DIMS)


def _values_at(other: xr.DataArray, matrix: xr.DataArray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """Return the values of `other` for the pairs at these cells of `matrix`, whichever way round it has them."""
    first, second = matrix.get_index("series_a")[rows], matrix.get_index("series_b")[columns]
    down, across = other.get_index("series_a"), other.get_index("series_b")
    straight = np.array([down.get_indexer(first), across.get_indexer(second)])
    turned = np.array([down.get_indexer(second), across.get_indexer(first)])
    cells = np.where((straight >= 0).all(axis=0), straight, turned)
    if (lacking := (cells < 0).any(axis=0)).any():
        raise BadData(
            f"The second matrix lacks the pair {first[lacking][0]} and {second[lacking][0]}. "
            "Select the same series in both."
        )
    return other.values[cells[0], cells[1]]


@styled()
def plot_comparison(rho: Any, other: Any = None, *, ax: Axes | None = None) -> Axes:
    """Draw each pair's value in one matrix against its value in another. Many pairs are shaded by density.

    Args:
        rho: a matrix on (series_a, series_b), for the vertical axis. Given curves, it takes their `rho`.
        other: the matrix for the horizontal axis, such as that of `rho_last`. Pairs are matched by name. With
            curves it may be left out, and is then their `rho_all`.
        ax: the axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Raises:
        FeccError: if either is no matrix, or `other` lacks a pair.

    Example:
        >>> curves = np.random.default_rng(0).standard_t(3, size=(4, 200, 24))
        >>> ax = plot_comparison(extremal_correlation(curves).rho, rho_all(curves))
        >>> ax.get_xlabel()
        'rho_all (all days)'
    """
    if holds_curves(rho):
        rho, other = extremal_correlation(rho)["rho"], rho_all(rho) if other is None else other
    if other is None:
        raise BadData("plot_comparison takes two matrices, or curves.")
    rho, other = _plain_matrix(rho), _plain_matrix(other)
    rows, columns = distinct_pairs(rho)
    across, up = _values_at(other, rho, rows, columns), rho.values[rows, columns]
    known = ~np.isnan(across + up)
    return draw_comparison(axes_or_new(ax, (3.6, 3.6)), (str(other.name), across[known]), (str(rho.name), up[known]))


def draw_comparison(ax: Axes, across: tuple[str, np.ndarray], up: tuple[str, np.ndarray]) -> Axes:
    """Draw one list of values against another. Each side is a name with its values."""
    _cloud(ax, across[1], up[1], (-1, 1))
    ax.plot([-1, 1], [-1, 1], color=GREY, lw=0.6)
    ax.set(xlabel=f"{across[0]}{_MEANINGS.get(across[0], '')}", ylabel=up[0], aspect="equal")
    ax.set(xlim=(-1.05, 1.05), ylim=(-1.05, 1.05), xticks=np.linspace(-1, 1, 5), yticks=np.linspace(-1, 1, 5))
    return ax


def draw_by_distance(ax: Axes, km: np.ndarray, values: np.ndarray, chance: np.ndarray, name: str) -> None:
    """Draw each pair's value against its distance, with the median, and for rho_stable the chance level."""
    _cloud(ax, km, values, (0, max(km.max(), 1)))
    if len(km) >= FEWEST_PAIRS:
        profile = distance_profile(km, values)
        ax.plot(profile.km, profile.value, color=COLOURS[1], label="median", zorder=4)
        if name == "rho_stable":
            by_chance = distance_profile(km, chance)
            halfway = value_beyond_chance(LIKE, by_chance.value)
            ax.plot(by_chance.km, halfway, color=GREY, lw=0.7, ls=":", label="halfway to 1", zorder=4)
            ax.plot(by_chance.km, by_chance.value, **CHANCE_LINE)
        ax.legend(loc="lower left")
    ax.axhline(0, color=GREY, lw=0.5)
    ax.set(xlabel="distance (km)", ylabel=name, ylim=(-1.05, 1.05), xlim=(0, None))
