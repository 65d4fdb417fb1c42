"""The picture of the pairs whose sign changes with the season."""

from functools import partial

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from fecc.plots.gallery import Figures, new_figure
from fecc.plots.style import COLOURS, GREY, labels
from fecc.results.findings import Findings

MOST_SHOWN = 12


def changing_pairs(found: Findings) -> xr.Dataset | None:
    """Return the pairs whose sign changes, the widest swing first; or None if there is none."""
    result = found.analyses.get("seasons")
    if result is None or not result["sign_changes"].any():
        return None
    changing = result.isel(pair=result["sign_changes"].values)
    return changing.isel(pair=np.argsort(-np.ptp(changing["rho_stable"].values, axis=0), kind="stable"))


def _figure(changing: xr.Dataset) -> Figure:
    """Draw each pair's estimate in both seasons, with their intervals."""
    names = [f"{a} and {b}" for a, b in zip(changing["series_a"].values, changing["series_b"].values, strict=True)]
    figure, rows = new_figure(6, 1.3 + 0.3 * len(names)), np.arange(len(names))
    ax = figure.subplots()
    for season, colour, marker in zip(changing["season"].values, COLOURS[1::-1], "os", strict=True):
        own = changing.sel(season=season)
        ax.hlines(rows, own["rho_stable_lower"], own["rho_stable_upper"], color=colour)
        ax.plot(own["rho_stable"], rows, marker, color=colour, label=season)
    ax.axvline(0, color=GREY, lw=0.5)
    ax.set(xlim=(-1.05, 1.05), ylim=(len(names) - 0.5, -0.5), xlabel="rho_stable, with its 95% interval")
    ax.set_yticks(rows, labels(names, 44))
    figure.legend(loc="outside upper center", ncols=2)
    return figure


def figures(found: Findings) -> Figures:
    """Yield the picture of the first few pairs whose sign changes, if there are any."""
    if (changing := changing_pairs(found)) is not None:
        yield "seasons", partial(_figure, changing.isel(pair=slice(MOST_SHOWN)))
