"""A pair's most extreme days, each in one colour on both sides."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from dataclasses import fields
from typing import Literal, TypedDict, Unpack

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from fecc.errors import BadKey, listing
from fecc.plots.style import COLOURS, GREY, axes_or_new, clock_ticks, labels, plain, quantity_label, styled, with_units
from fecc.stats.conventions import PAIR_DIMS
from fecc.stats.evidence.details import evidence_for, pair_details, pair_of
from fecc.stats.inputs.axes import plain_days
from fecc.stats.inputs.checks import Curves, as_curves, series_place
from fecc.stats.inputs.samples import on_shared_days
from fecc.stats.recipe.choices import Adjust, Center, Extremes, Recipe, Selector

_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))


class RecipeKeys(TypedDict, total=False):
    """The keywords of `extremal_correlation` that decide which days are extreme."""

    center: Center
    adjust: Adjust
    extremes: Extremes
    target_alpha: float | None
    k: Selector | int
    extreme_share: float | None
    shape_only: bool


def draw_extreme_days(axes: Sequence[Axes], details: xr.Dataset, curves: xr.DataArray, centred: bool) -> None:
    """Draw one pair's most extreme days, a series on each of two axes. `curves` gives the quantity and its units."""
    label, factor = quantity_label(curves, centred)
    names = with_units(curves, [details[dim].item() for dim in PAIR_DIMS])
    days, titles = plain_days(details["extreme_day"].values), labels(names, 34)
    for ax, side, title in zip(axes, "ab", titles, strict=True):
        ax.axhline(0, color=GREY, lw=0.5)
        for day, curve, colour, dash in zip(days, details[f"curve_{side}"].values, COLOURS, _DASHES, strict=False):
            ax.plot(
                details["t"].values, curve * factor, color=colour, ls=dash if len(curve) < 100 else "-", label=str(day)
            )
        ax.set(title=title, xlabel="t", ylabel=plain(textwrap.fill(label, 30)))
        if "clock" in details.coords:
            ax.set_xticks(*clock_ticks(details))
            ax.set_xlabel("local time")


@styled()
def plot_extreme_days(
    curves: Curves,
    a: object,
    b: object,
    *,
    estimate: Literal["rho", "rho_stable"] = "rho",
    axes: Sequence[Axes] | None = None,
    **recipe: Unpack[RecipeKeys],
) -> Sequence[Axes]:
    """Draw the centred curves of two series on up to five of their extreme days, each day in one colour.

    Args:
        curves: the curves, in any form that `extremal_correlation` takes. The days that both series have are used.
        a: the name of the first series.
        b: the name of the second series.
        estimate: whose extreme days to show.
        axes: two axes, one for each series; by default those of a new figure.
        **recipe: the keywords of `extremal_correlation` that choose the days, such as `center` and `extremes`.

    Returns:
        The two axes.

    Raises:
        FeccError: for an unknown series or keyword, or if the two share under 20 days.

    Example:
        >>> x = np.random.default_rng(0).standard_t(3, size=(200, 24))
        >>> axes = plot_extreme_days({"a": x, "b": -x}, "a", "b", estimate="rho_stable")
        >>> [ax.get_title() for ax in axes]
        ['a', 'b']
    """
    if unknown := set(recipe) - {field.name for field in fields(Recipe)}:
        raise BadKey(f"plot_extreme_days takes no {listing(sorted(unknown))}.")
    array = as_curves(curves)
    names = array.indexes["series"]
    pair = on_shared_days(array.isel(series=[series_place(names, a, "a"), series_place(names, b, "b")]))
    details = pair_of(evidence_for(pair_details(pair, (np.array([0]), np.array([1])), Recipe(**recipe)), estimate), 0)
    if axes is None:
        figure = axes_or_new(None, (7, 3)).figure
        figure.clear()
        axes = list(figure.subplots(1, 2))
    draw_extreme_days(axes, details, pair, recipe.get("center", "mean") is not None)
    axes[-1].legend(loc="upper left", bbox_to_anchor=(1, 1))
    return axes
