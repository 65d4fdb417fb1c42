"""Which figures a data study gets, and how each is laid out."""

from functools import partial

import numpy as np
from matplotlib.figure import Figure

from fecc.analyses import part
from fecc.analyses.groups.ordering import ordered_matrix
from fecc.plots.coverage import coverage_figure
from fecc.plots.gallery import Figures, new_figure, new_panels
from fecc.plots.maps import plot_map
from fecc.plots.paths import plot_hill
from fecc.plots.scatter import draw_by_distance, draw_comparison
from fecc.plots.style import GREY, key_to, labels
from fecc.report.pair_sheet import PairSheet
from fecc.results.findings import Findings
from fecc.slugs import slug
from fecc.stats.conventions import ESTIMATES
from fecc.stats.evidence.verdicts import NO_LINK, NOT_FIRM, UNTOLD, marks

_PANELS = 12
_MOST_PAIR_FIGURES = 36


def _matrices(found: Findings) -> Figures:
    """Yield the matrix of each estimate."""
    for estimate in ESTIMATES:
        yield f"matrix-{estimate}", partial(ordered_matrix, found, found.correlation, estimate)


def _hill_page(found: Findings, rows: np.ndarray) -> Figure:
    """Draw the Hill plots of these series, side by side."""
    across = 2 if len(rows) in (2, 4) else min(3, len(rows))
    axes = new_panels(-(-len(rows) // across), across, (1.75, 1.15), (0.42, 0.45)).ravel()
    for place, row in enumerate(rows):
        ax = plot_hill(found.margins.isel(series=row), ax=axes[place])
        ax.set_ylabel("" if place % across else ax.get_ylabel())
    for ax in axes[len(rows) :]:
        ax.remove()
    return axes[0].figure


def _hill_plots(found: Findings) -> Figures:
    """Yield pages of Hill plots. A large study gets one page, from its heaviest tail to its lightest."""
    rows = np.arange(len(found.names))
    if found.large:
        alpha = found.margins["alpha"].values
        rows = np.argsort(alpha)[np.linspace(0, np.isfinite(alpha).sum() - 1, _PANELS).astype(int)]
    pages = np.split(rows, range(_PANELS, len(rows), _PANELS))
    for number, page in enumerate(pages, 1):
        name = f"hill-{number}" if len(pages) > 1 else "hill"
        yield name, partial(_hill_page, found, page)


def _comparison(found: Findings) -> Figure:
    """Draw rho against three other measures."""
    (axes,) = new_panels(1, 3, (1.75, 1.75), (0.12, 0.45))
    for ax, name in zip(axes, ("rho_stable", "rho_last", "rho_all"), strict=True):
        draw_comparison(ax, (name, found.sample[name]), ("rho", found.sample["rho"]))
    return axes[0].figure


def _map(found: Findings, name: str) -> Figure:
    """Draw the map of the tail indexes, or of one estimate with the reference."""
    figure, alpha = new_figure(6, 4.6), found.correlation["alpha"]
    if name == "alpha":
        plot_map(alpha, cells=found.is_region, ax=figure.subplots(subplot_kw={"title": "tail index"}))
        return figure
    star, row = found.names[found.reference], found.correlation.isel(series_a=found.row_of(found.reference))
    ax = figure.subplots(subplot_kw={"title": f"{name} with {labels([star], 44)[0]} (star)"})
    values, mark = alpha.copy(data=row[name].values).rename(name), marks(row).values
    looks = {"muted": mark == NO_LINK, "hatched": mark == UNTOLD, "spotted": mark == NOT_FIRM}
    plot_map(values, cells=found.is_region, mark=star, ax=ax, **looks)
    ax.set_xlabel("\n".join(key_to(mark)), fontsize=7, color=GREY, loc="right")
    return figure


def _by_distance(found: Findings) -> Figure:
    """Draw both estimates against the distance between the places."""
    (axes,), km = new_panels(1, 2, (2.9, 2.2), (0.12, 0.45)), found.km(found.sample["a"], found.sample["b"])
    for ax, name in zip(axes, ESTIMATES, strict=True):
        draw_by_distance(ax, km, found.sample[name], found.sample["rho_chance"], name)
    return axes[0].figure


def _geography(found: Findings) -> Figures:
    """Yield the maps, and for over four places the figure of distances."""
    for name in ("alpha", *ESTIMATES):
        yield f"map-{name}", partial(_map, found, name)
    if len(found.names) > 4:
        yield "distance", partial(_by_distance, found)


def _pairs(found: Findings) -> Figures:
    """Yield a sheet for each pair that has evidence, or among many for those with the highest and lowest rho."""
    chosen, sheet = np.arange(len(found.detailed)), PairSheet(found)
    if found.large or len(chosen) > _MOST_PAIR_FIGURES:
        order = np.argsort(found.detailed_values["rho"], kind="stable")
        chosen = np.union1d(order[: _PANELS // 2], order[-_PANELS // 2 :])
    for pair in chosen.tolist():
        a, b = (slug(found.names[row]) for row in found.detailed[pair])
        yield f"pair-{pair + 1:02}-{a}-{b}".replace(" ", "_"), partial(sheet.draw, pair)


def study_figures(found: Findings, with_pairs: bool = True) -> Figures:
    """Yield each figure of a study by name, to be drawn when it is wanted."""
    if found.has_matrix:
        yield from _matrices(found)
    for name in found.analyses:
        yield from part(name, "figures").figures(found)
    yield from _hill_plots(found)
    yield "comparison", partial(_comparison, found)
    if found.is_dated:
        yield "coverage", partial(coverage_figure, found.curves)
    if found.is_located:
        yield from _geography(found)
    if with_pairs:
        yield from _pairs(found)
