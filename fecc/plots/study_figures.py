"""Which figures a data study gets, and how each is laid out."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from fecc.errors import FeccError
from fecc.plots.extreme_days import draw_extreme_days
from fecc.plots.gallery import Figures, new_figure
from fecc.plots.maps import plot_map
from fecc.plots.matrix import clustered_order, matrix_size, plot_matrix
from fecc.plots.paths import draw_by_k, draw_by_lag, plot_chi, plot_hill
from fecc.plots.scatter import draw_by_distance, plot_comparison
from fecc.plots.style import labels, quantity_label
from fecc.results.findings import Findings, with_interval
from fecc.slugs import slug
from fecc.stats.evidence.details import evidence_for, pair_of
from fecc.stats.evidence.flags import holds_zero
from fecc.stats.labels import ESTIMATES
from fecc.world.places import distance_km

_PANELS = 12
_MOST_PAIR_FIGURES = 36


def _matrices(found: Findings) -> Figures:
    order = clustered_order(found.correlation["rho_stable"].values) if found.large else slice(None)
    for name in ESTIMATES:
        figure = new_figure(*matrix_size(found.names))
        ax = plot_matrix(found.correlation.isel(series_a=order, series_b=order), estimate=name, ax=figure.subplots())
        if found.large:
            ax.set_xlabel(f"{len(found.names):,} series, clustered by rho_stable")
        yield f"matrix-{name}", figure


def _changes(found: Findings, change: xr.Dataset) -> Figures:
    order = clustered_order(found.correlation["rho_stable"].values) if found.large else slice(None)
    names = labels(change["period"].values, 40)
    for place, name in enumerate(names):
        own = change.isel(period=place, series_a=order, series_b=order)
        for stem, estimate, title in (("period", "rho_stable", name), ("change", "change", f"{name} less {names[0]}"))[
            : 1 + bool(place)
        ]:
            figure = new_figure(*matrix_size(found.names))
            plot_matrix(own, estimate=estimate, ax=figure.subplots())
            figure.suptitle(title)
            yield f"{stem}-{place + 1}", figure


def _hill_plots(found: Findings) -> Figures:
    rows = np.arange(len(found.names))
    if found.large:
        rows = np.argsort(found.margins["alpha"].values)[np.linspace(0, len(rows) - 1, _PANELS).astype(int)]
    pages = np.split(rows, range(_PANELS, len(rows), _PANELS))
    for number, page in enumerate(pages, 1):
        across = 2 if len(page) in (2, 4) else 3
        down = -(-len(page) // across)
        figure = new_figure(7.2, 0.4 + 1.9 * down)
        for place, row in enumerate(page):
            ax = plot_hill(found.margins.isel(series=row), ax=figure.add_subplot(down, across, place + 1))
            ax.set_ylabel("" if place % across else ax.get_ylabel())
        yield "hill" + f"-{number}" * (len(pages) > 1), figure


def _comparison(found: Findings) -> Figure:
    figure = new_figure(7.2, 2.7)
    for ax, name in zip(figure.subplots(1, 3), ("rho_stable", "rho_last", "rho_all"), strict=True):
        plot_comparison(found.correlation["rho"], found.correlation[name], ax=ax)
    return figure


def _reference(found: Findings, wish: str | dict[str, float] | None) -> int:
    lat, lon = found.curves["lat"].values, found.curves["lon"].values
    if isinstance(wish, str):
        if wish not in found.names:
            raise FeccError(f"reference: the cell {wish} holds no data. Choose another.")
        return found.names.index(wish)
    if wish and wish.get("lat") is not None:
        return int(distance_km(wish["lat"], wish["lon"], lat, lon).argmin())
    return len(lat) // 2 if np.ptp(lon) > 180 else int(distance_km(lat.mean(), lon.mean(), lat, lon).argmin())


def _geography(found: Findings, wish: str | dict[str, float] | None) -> Figures:
    result, cells = found.correlation, "region" in found.settings
    reference = _reference(found, wish) if cells or wish else 0
    for name in ("alpha", *ESTIMATES):
        figure, mark = new_figure(6, 4.6), None if name == "alpha" else found.names[reference]
        ax = figure.subplots(
            subplot_kw={"title": f"{name} with {labels([mark], 44)[0]} (star)" if mark else "tail index"}
        )
        values = result["alpha"].copy(data=result[name].values[reference]).rename(name) if mark else result["alpha"]
        plot_map(values, cells=cells, mark=mark, muted=holds_zero(result, name)[reference] if mark else False, ax=ax)
        yield f"map-{name}", figure
    if len(found.names) > 4:
        (a, b), lat, lon = found.pairs, result["lat"].values, result["lon"].values
        figure, km = new_figure(7.2, 3), distance_km(lat[a], lon[a], lat[b], lon[b])
        for ax, name in zip(figure.subplots(1, 2), ESTIMATES, strict=True):
            draw_by_distance(ax, km, found.by_pair(name), name)
        yield "distance", figure


def _pair(found: Findings, pair: int) -> Figure:
    """A row for each estimate: its days in both series, and its path over k."""
    at, figure = found.at(*found.detailed[pair]), Figure((9, 8.2))  # a fixed layout halves the time
    axes = figure.subplots(
        3, 3, gridspec_kw={"left": 0.07, "right": 0.99, "top": 0.88, "bottom": 0.07, "wspace": 0.32, "hspace": 0.75}
    )
    axis = quantity_label(found.curves["curve"], found.settings["center"] is not None)
    for row, name, k in zip(axes, ESTIMATES, (at["k"], found.stable_k), strict=False):
        details = pair_of(evidence_for(found.diagnostics, name), pair)
        draw_extreme_days(row[:2], details, axis)
        row[0].legend(
            loc="lower left",
            bbox_to_anchor=(0, 1.13),
            ncols=5,
            columnspacing=1,
            title=with_interval(at, name),
            alignment="left",
        )
        draw_by_k(row[2], details, name, int(k), at[name])
    plot_chi(details, ax=axes[2, 0])
    draw_by_lag(axes[2, 1], details)
    axes[2, 2].remove()
    return figure


def _pairs(found: Findings) -> Figures:
    chosen = np.arange(len(found.detailed))
    if found.large or len(chosen) > _MOST_PAIR_FIGURES:
        order = np.argsort([found.correlation["rho"].values[pair] for pair in found.detailed], kind="stable")
        chosen = np.union1d(order[: _PANELS // 2], order[-_PANELS // 2 :])
    for pair in chosen.tolist():
        a, b = (slug(found.names[row]) for row in found.detailed[pair])
        yield f"pair-{pair + 1:02}-{a}-{b}".replace(" ", "_"), _pair(found, pair)


def study_figures(found: Findings, reference: str | dict[str, float] | None = None) -> Figures:
    yield from _matrices(found)
    if found.change is not None:
        yield from _changes(found, found.change)
    yield from _hill_plots(found)
    yield "comparison", _comparison(found)
    if "lat" in found.curves.coords:
        yield from _geography(found, reference)
    yield from _pairs(found)
