"""Draws docs/idea.png: the extreme days of three synthetic pairs, and the values that fecc gives for them."""

from io import BytesIO
from pathlib import Path

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from numpy.typing import NDArray
from PIL import Image

import fecc

DAYS = 3650
DAYS_SHOWN = 5
HOURS = np.arange(24)
COLOURS = {"X": "#0072b2", "Y": "#d55e00"}


def random_curves(random: np.random.Generator) -> NDArray[np.float64]:
    """Return smooth daily curves of size 1, each with a different shape."""
    waves = np.sin(np.outer([1, 2, 3, 4], np.pi * (HOURS + 0.5) / 24))
    curves = random.normal(size=(DAYS, len(waves))) @ waves
    return np.asarray(curves / np.sqrt((curves**2).mean(axis=1, keepdims=True)))


def draw_pair(ax: Axes, title: str, pair: dict[str, NDArray[np.float64]]) -> None:
    """Draw the pair's most extreme days side by side, under its estimate."""
    result: xr.Dataset = fecc.extremal_correlation(pair).sel(series_a="X", series_b="Y")
    centred = {name: curves - curves.mean(axis=0) for name, curves in pair.items()}
    ranks = [np.linalg.norm(curves, axis=1).argsort().argsort() for curves in centred.values()]
    extreme_days = np.argsort(-np.maximum(*ranks), kind="stable")[:DAYS_SHOWN]
    for position, day in enumerate(extreme_days):
        for name, curves in centred.items():
            ax.plot(position + HOURS / 27, curves[day], color=COLOURS[name], label=f"series {name}")
    ax.axhline(0, color="0.8", linewidth=0.8, zorder=0)
    ax.set_xticks(np.arange(DAYS_SHOWN) + 0.43, [f"day {day + 1}" for day in extreme_days])
    ax.set_yticks([])
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    ax.set_title(title, loc="left", fontweight="bold")
    ax.set_title(f"rho_stable = {result.rho_stable:.2f}, rho = {result.rho:.2f}".replace("-", "−"), loc="right")


def main() -> None:
    """Write the picture beside this script."""
    random = np.random.default_rng(1)
    sizes = 1 + random.pareto(4, size=(DAYS, 1))
    x, unrelated_shapes, noise = (sizes * random_curves(random) for _ in range(3))
    partners = {
        "Near 1: the same curve": x + 0.25 * noise,
        "Near 0: unrelated shapes": unrelated_shapes,
        "Near −1: mirrored curves": -x + 0.25 * noise,
    }
    figure = Figure(figsize=(8.5, 6), layout=ConstrainedLayoutEngine(hspace=0.12))
    axes = figure.subplots(len(partners))
    for ax, (title, y) in zip(axes, partners.items(), strict=True):
        draw_pair(ax, title, {"X": x, "Y": y})
    figure.legend(handles=axes[0].lines[:2], loc="outside lower right", ncols=2, frameon=False)
    figure.supxlabel(
        f"Synthetic data: each pair's {DAYS_SHOWN} most extreme days of {DAYS:,}", x=0.01, ha="left", size=10
    )
    drawn = BytesIO()
    figure.savefig(drawn, dpi=130)
    with_few_colours = Image.open(drawn).convert("RGB").quantize(128)  # keeps the file small
    with_few_colours.save(Path(__file__).with_name("idea.png"), optimize=True)


if __name__ == "__main__":
    main()
