"""The figures of a simulation study."""

from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from fecc.plots.gallery import Figures, new_figure
from fecc.plots.paths import plot_chi
from fecc.plots.style import COLOURS, GREY
from fecc.simulation.models import GRID, basis
from fecc.simulation.replication import angular_samples, chi_examples
from fecc.simulation.tables import beside_bias_tables, beside_phase_shift


def _bias(table: pd.DataFrame, selector: str) -> Figure:
    """Draw the bias and the spread under one way of choosing k, beside the paper's."""
    figure = new_figure(max(4.5, 2.4 * table["alpha"].nunique()), 5)
    columns = figure.subplots(2, table["alpha"].nunique(), sharex=True, sharey="row", squeeze=False).T
    for axes, (alpha, cells) in zip(columns, table.sort_values("rho").groupby("alpha"), strict=True):
        for ax, name in zip(axes, ("abs_bias", "sd"), strict=True):
            for place, (n, line) in enumerate(cells.groupby("n")):
                colour = COLOURS[place % len(COLOURS)]
                ax.plot(line["rho"], line[name], ".-", ms=2, color=colour, label=f"n = {n}")
                ax.plot(line["rho"], line[f"{name}_paper"], "o", ms=3.5, mfc="none", mew=0.6, color=colour)
        axes[0].set_title(f"tail index {alpha:g}")
        axes[1].set_xlabel("true rho")
    columns[0][0].set_ylabel("absolute bias")
    columns[0][1].set_ylabel("standard deviation")
    title = f"{selector}: lines are this run, and circles the paper"
    figure.legend(*columns[0][0].get_legend_handles_labels(), loc="outside upper center", ncols=4, title=title)
    return figure


def _other_models(shift: pd.DataFrame, weights: pd.DataFrame) -> Figure:
    """Draw the mean estimates of the models with a phase shift and with random weights."""
    figure, shift = new_figure(7.2, 3.5), shift.sort_values("rho")
    left, right = figure.subplots(1, 2)
    for name, label, colour in zip(("plain", "shifted"), ("no shift", "Y delayed by 0.3"), COLOURS, strict=False):
        left.plot(shift["rho"], shift[name], ".-", ms=2, color=colour, label=label)
        left.plot(shift["rho"], shift[f"{name}_paper"], "o", ms=3.5, mfc="none", mew=0.6, color=colour)
    left.set(title="phase shift (circles: the paper)", xlabel="true rho before the shift", ylabel="mean estimate")
    left.legend()
    right.plot([0, 1], [0, 1], color=GREY, lw=0.6)
    right.errorbar(weights["rho"], weights["mean"], weights["sd"], fmt="o", ms=3.5, lw=0.6, color=COLOURS[0])
    right.set(title="random weights", xlabel="closed form, sqrt(p_a p_b)", ylabel="mean estimate ± sd")
    return figure


def _angular(seed: int) -> Figure:
    """Draw three samples whose largest curves follow three different shapes."""
    figure = new_figure(7.2, 4.4)
    for term, (axes, sample) in enumerate(
        zip(figure.subplots(2, 3, sharex=True, sharey="row").T, angular_samples(seed), strict=True)
    ):
        axes[0].plot(GRID, basis(3)[term], color=COLOURS[term])
        axes[0].set(title=f"basis function {term + 1}", ylabel="" if term else "value")
        order = (sample**2).mean(axis=1).argsort()
        axes[1].plot(GRID, sample[order[:-5]].T, color="#bbbbbb", lw=0.4)
        axes[1].plot(GRID, sample[order[-5:]].T, color=COLOURS[term], lw=0.7)
        axes[1].plot(GRID, sample[order[-5:]].mean(axis=0), color="black", lw=1.6)
        axes[1].set(title=f"heavy tail on function {term + 1}", xlabel="t", ylabel="" if term else "value")
    return figure


def _chi(seed: int) -> Figure:
    """Draw chi and chi-bar for the example pairs."""
    figure = new_figure(7.2, 4.8)
    for place, (title, paths) in enumerate(chi_examples(seed).items(), 1):
        plot_chi(paths, ax=figure.add_subplot(2, 3, place)).set_title(title, pad=18)
    return figure


def simulation_figures(bias: pd.DataFrame, shift: pd.DataFrame, weights: pd.DataFrame, seed: int) -> Figures:
    """Yield each figure of a simulation study by name, to be drawn when it is wanted."""
    for selector, table in beside_bias_tables(bias).groupby("selector"):
        yield f"bias-{selector}", partial(_bias, table, str(selector))
    yield "other-models", partial(_other_models, beside_phase_shift(shift), weights)
    yield "angular-measures", partial(_angular, seed)
    yield "chi", partial(_chi, seed)
