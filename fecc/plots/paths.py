"""Estimates drawn against their threshold."""

from __future__ import annotations

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from fecc.plots.style import CHANCE_LINE, COLOURS, GREY, axes_or_new, labels, log_axis, styled
from fecc.stats.evidence.chi import chi
from fecc.stats.inputs.checks import holds_curves
from fecc.stats.margins import fit_margins

FULL_RANGE: dict[str, Any] = {"ylim": (-1.05, 1.05), "yticks": [-1, 0, 1]}


def draw_with_band(ax: Axes, x: np.ndarray, data: xr.Dataset, name: str, colour: str) -> None:
    """Draw one variable as a line, with its interval as a band if it has one."""
    if f"{name}_lower" in data:
        ax.fill_between(x, data[f"{name}_lower"].values, data[f"{name}_upper"].values, color=colour, alpha=0.18, lw=0)
    ax.plot(x, data[name].values, color=colour, label=name.replace("_", "-"))


def _hill_paths(ax: Axes, paths: xr.Dataset) -> Axes:
    """Draw the Hill path of each of several series, with no bands."""
    for name, path in zip(labels(paths["series"].values), paths["hill"].values, strict=True):
        ax.plot(paths["k"].values, path, label=name)
    ax.set(
        xlabel="k, the number of largest days",
        ylabel="Hill estimate",
        ylim=(0, 1.4 * paths["hill"].quantile(0.9).item()),
    )
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return ax


@styled()
def plot_hill(path: Any, *, ax: Axes | None = None) -> Axes:
    """Draw the Hill estimate of the tail index against k, the number of largest days that it uses.

    One series gets a 95% band, and if it comes from `fit_margins`, a dot at the chosen k. Several get a line each.

    Args:
        path: a result of `hill_path` or of `fit_margins`, or curves.
        ax: the axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Raises:
        FeccError: for curves that `fit_margins` refuses.

    Example:
        >>> x = np.random.default_rng(0).standard_t(3, size=(200, 24))
        >>> plot_hill(fit_margins({"a": x})).get_ylabel()
        'Hill estimate'
    """
    path = fit_margins(path) if holds_curves(path) else path.transpose(..., "k")
    if not path.indexes["k"].is_monotonic_increasing:
        path = path.sortby("k")
    if path.sizes.get("series", 1) > 1:
        return _hill_paths(axes_or_new(ax), path)
    path = path.squeeze("series") if "series" in path.dims else path
    ax, title = axes_or_new(ax), labels([path["series"].item()])[0] if "series" in path.coords else ""
    if "alpha" in path and np.isnan(path["alpha"].item()):
        ax.set(title=f"{title}\ntoo few days, or no tail to fit", xticks=[], yticks=[])
        return ax
    if "alpha" in path:
        path = path.isel(k=slice(max(int(path.get("norm", path["k"]).count()) // 4, 10, int(path["alpha_k"]))))
        ax.plot(path["alpha_k"], path["alpha"], "o", color=COLOURS[1], ms=4, zorder=3)
        title += f"\ntail index {path['alpha'].item():.1f} at k = {path['alpha_k'].item()}"
    draw_with_band(ax, path["k"].values, path, "hill", COLOURS[0])
    top = 1.4 * max(path["hill"].quantile(0.9).item(), float(path.get("alpha", 0)))  # the first few k are wild
    ax.set(xlabel="k, the number of largest days", ylabel="Hill estimate", ylim=(0, top), title=title)
    return ax


@styled()
def plot_chi(paths: Any, *, ax: Axes | None = None) -> Axes:
    """Draw chi and chi-bar against the quantile level, with their 95% bands.

    Args:
        paths: a result of `chi`, or the curves of two series.
        ax: the axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Raises:
        FeccError: for curves that are not of two series, or that `chi` refuses.

    Example:
        >>> x, y = np.random.default_rng(0).pareto(3, size=(2, 200))
        >>> plot_chi(chi(x, x + y)).get_legend_handles_labels()[1]
        ['chi', 'chi-bar']
    """
    ax = draw_chi(axes_or_new(ax), chi(paths) if holds_curves(paths) else paths.sortby("q"))
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, borderaxespad=0, columnspacing=1, handlelength=1.4)
    return ax


def draw_chi(ax: Axes, paths: xr.Dataset) -> Axes:
    """Draw chi and chi-bar with their bands, and no legend."""
    ax.axhline(0, color=GREY, lw=0.5)
    for name, colour in zip(("chi", "chi_bar"), COLOURS, strict=False):
        draw_with_band(ax, paths["q"].values, paths, name, colour)
    ax.set(xlabel="quantile level q", ylabel="chi and chi-bar of the norms", **FULL_RANGE)
    return ax


def draw_by_k(ax: Axes, details: xr.Dataset, estimate: str, k: int, value: float) -> None:
    """Draw an estimate against k, with a dot at the k that was used. rho_stable has a band and its chance level."""
    name, path_k = f"{estimate}_by_k", details["path_k"].values
    ax.axhline(0, color=GREY, lw=0.5)
    draw_with_band(ax, path_k, details, name, COLOURS[0])
    if estimate == "rho_stable":
        ax.plot(path_k, details["rho_chance_by_k"].values, **CHANCE_LINE)
    ax.plot(k, value, "o", color=COLOURS[1], ms=4, zorder=3)
    log_axis(ax.xaxis)
    ax.set(xlabel="k, the number of extreme days", ylabel=estimate, title=f"k = {k}", **FULL_RANGE)
