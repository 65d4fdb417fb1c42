"""A pair's most extreme days, each in one colour on both sides."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from fecc.errors import FeccError, listing
from fecc.plots.style import COLOURS, GREY, axes_or_new, clock_ticks, labels, plain, quantity_label, styled, with_units
from fecc.stats.evidence.details import evidence_for, pair_details, pair_of
from fecc.stats.inputs import Curves, as_curves, series_place
from fecc.stats.labels import PAIR_DIMS
from fecc.stats.recipe.choices import Recipe
from fecc.stats.samples import on_shared_days

_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))


def draw_extreme_days(axes: Sequence[Axes], details: xr.Dataset, curves: xr.DataArray, centred: bool) -> None:
    """Draw one pair's most extreme days, a series on each of two axes. `curves` gives the quantity and its units."""
    axis, names = quantity_label(curves, centred), with_units(curves, [details[dim].item() for dim in PAIR_DIMS])
    days, titles = details["extreme_day"].values, labels(names, 34)
    days = days.astype("M8[D]") if days.dtype.kind == "M" else days
    for ax, side, title in zip(axes, "ab", titles, strict=True):
        ax.axhline(0, color=GREY, lw=0.5)
        for day, curve, colour, dash in zip(days, details[f"curve_{side}"].values, COLOURS, _DASHES, strict=False):
            ax.plot(
                details["t"].values, curve * axis[1], color=colour, ls=dash if len(curve) < 100 else "-", label=str(day)
            )
        ax.set(title=title, xlabel="t", ylabel=plain(axis[0]))
        if "clock" in details.coords:
            ax.set_xticks(*clock_ticks(details))
            ax.set_xlabel("local time")


@styled()
def plot_extreme_days(
    curves: Curves,
    a: object,
    b: object,
    *,
    estimate: str = "rho",
    axes: Sequence[Axes] | None = None,
    **recipe: Any,
) -> Sequence[Axes]:
    """The centred curves of series a and b on up to five of the extreme days of `estimate`.

    `recipe` is as for `extremal_correlation`.
    """
    if unknown := set(recipe) - {field.name for field in fields(Recipe)}:
        raise FeccError(f"plot_extreme_days takes no {listing(sorted(unknown))}.")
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
