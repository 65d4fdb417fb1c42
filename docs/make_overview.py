"""Draws docs/overview.png from the results of the demo's flights, which `make run` must have made."""

from io import BytesIO
from pathlib import Path

import matplotlib as mpl
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

import fecc

HERE = Path(__file__).parent


def draw_total(ax: Axes, scenario: xr.Dataset) -> None:
    """Draw what the total is expected to do, beside what it usually does."""
    total, colour = scenario.sel(series="total"), "#d55e00"
    ax.fill_between(total["t"], total["lower"], total["upper"], color=colour, alpha=0.18, lw=0, label="80% band")
    ax.plot(total["t"], total["expected"], color=colour, label="expected")
    ax.plot(total["t"], total["usual"], color="#444444", ls="--", label="usual")
    ax.set_xticks(range(0, 24, 6), [f"{hour:02}:00" for hour in range(0, 24, 6)])
    ax.set_title(f"on a day when {scenario['level']:.0f} flights wait at {scenario['given'].item()}", loc="left")
    ax.set_ylabel("flights waiting at all three airports")
    ax.legend(loc="upper left", frameon=False)
    ax.spines[["top", "right"]].set_visible(False)


def main() -> None:
    study = fecc.open_study(HERE.parent / "results" / "flights")
    mpl.rcParams.update({"font.size": 8, "axes.titlesize": 8})
    figure = Figure((11.5, 3.1), dpi=130, layout="constrained")
    parts = figure.subfigures(1, 3, width_ratios=[1, 1.25, 0.9], wspace=0.04)
    titles = ("1. Who goes to extremes together", "2. The worst events", "3. What to expect when one is hit")
    for part, title in zip(parts, titles, strict=True):
        part.suptitle(title, fontsize=11, weight="bold")
    fecc.plot_matrix(study.correlation["rho_stable"], ax=parts[0].subplots())
    fecc.plot_events(study.events, ax=parts[1].subplots()).set_title("", loc="left")
    draw_total(parts[2].subplots(), study.scenarios.isel(scenario=0))
    figure.savefig(drawn := BytesIO())
    Image.open(drawn).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(HERE / "overview.png")


if __name__ == "__main__":
    main()
