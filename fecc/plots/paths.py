"""Estimates drawn against their threshold."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from fecc.plots.style import CHANCE_LINE, COLOURS, GREY, axes_or_new, labels, log_axis, styled
from fecc.stats.evidence.chi import chi
from fecc.stats.inputs import holds_curves
from fecc.stats.margins import fit_margins

_FULL_RANGE: dict[str, Any] = {"ylim": (-1.05, 1.05), "yticks": [-1, 0, 1]}


def _legend_above(ax: Axes) -> None:
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, borderaxespad=0, columnspacing=1, handlelength=1.4)


def _with_band(ax: Axes, x: np.ndarray, data: xr.Dataset, name: str, colour: str) -> None:
    if f"{name}_lower" in data:
        ax.fill_between(x, data[f"{name}_lower"].values, data[f"{name}_upper"].values, color=colour, alpha=0.18, lw=0)
    ax.plot(x, data[name].values, color=colour, label=name.replace("_", "-"))


def _hill_paths(ax: Axes, paths: xr.Dataset) -> Axes:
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
    """The Hill path with its 95% band, from `hill_path`, or from one series of `fit_margins` with the chosen k.

    Given curves, or several series, it draws a path for each.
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
    _with_band(ax, path["k"].values, path, "hill", COLOURS[0])
    top = 1.4 * max(path["hill"].quantile(0.9).item(), float(path.get("alpha", 0)))  # the first few k are wild
    ax.set(xlabel="k, the number of largest days", ylabel="Hill estimate", ylim=(0, top), title=title)
    return ax


@styled()
def plot_chi(paths: Any, *, ax: Axes | None = None) -> Axes:
    """chi and chi-bar with their 95% bands, from `chi` or from the curves of two series."""
    return draw_chi(axes_or_new(ax), chi(paths) if holds_curves(paths) else paths.sortby("q"))


def draw_chi(ax: Axes, paths: xr.Dataset) -> Axes:
    ax.axhline(0, color=GREY, lw=0.5)
    for name, colour in zip(("chi", "chi_bar"), COLOURS, strict=False):
        _with_band(ax, paths["q"].values, paths, name, colour)
    ax.set(xlabel="quantile level q", ylabel="chi and chi-bar of the norms", **_FULL_RANGE)
    _legend_above(ax)
    return ax


def draw_by_k(ax: Axes, details: xr.Dataset, estimate: str, k: int, value: float) -> None:
    """An estimate's path over k, with a dot at the k that was used. That of rho_stable has a band."""
    name, path_k = f"{estimate}_by_k", details["path_k"].values
    ax.axhline(0, color=GREY, lw=0.5)
    _with_band(ax, path_k, details, name, COLOURS[0])
    if estimate == "rho_stable":
        ax.legend(handles=ax.plot(path_k, details["rho_chance_by_k"].values, **CHANCE_LINE), loc="lower left")
    ax.plot(k, value, "o", color=COLOURS[1], ms=4, zorder=3)
    log_axis(ax.xaxis)
    ax.set(xlabel="k, the number of extreme days", ylabel=estimate, title=f"k = {k}", **_FULL_RANGE)


def draw_by_lag(ax: Axes, details: xr.Dataset) -> None:
    ax.axhline(0, color=GREY, lw=0.5)
    _with_band(ax, details["lag"].values, details, "rho_stable_by_lag", COLOURS[0])
    ax.plot(details["lag"].values, details["rho_chance_by_lag"].values, **CHANCE_LINE)
    (later,) = labels([details["series_b"].item()], 16)
    ax.set(xlabel=f"{details.attrs['lag_unit']} by which {later} is later", ylabel="rho_stable", **_FULL_RANGE)
