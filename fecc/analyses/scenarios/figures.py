"""Pictures of a scenario: each series' expected curve with its band, or for a region a map."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fecc.analyses.scenarios.statistics.expectation import total_of
from fecc.analyses.scenarios.statistics.peaks import by_effect, has_total, place_of_given, worst_points
from fecc.analyses.scenarios.stored import as_given, each_of
from fecc.analyses.scenarios.wording import as_curve
from fecc.errors import BadData
from fecc.plots.gallery import Figures, new_figure
from fecc.plots.maps import MOST_NAMED, draw_values
from fecc.plots.style import COLOURS, axes_or_new, clock_ticks, labels, plain, quantity_label, styled, with_units
from fecc.results.findings import Findings
from fecc.slugs import slug
from fecc.stats.inputs.checks import Curves, as_curves, series_place

EXPECTED, USUAL, REAL = COLOURS[1], "#444444", "#7fb2d4"
_MOST_PANELS, _REAL_DAYS = 12, 3


def real_days(result: xr.Dataset) -> np.ndarray:
    """Return a few of the days that were at least as bad, those nearest to the level."""
    return np.sort(result["day"].values[-_REAL_DAYS:])


def real_curves(result: xr.Dataset, curves: xr.DataArray, shown: Sequence[int]) -> np.ndarray:
    """Return what some series did on the real days, as (series, day, t)."""
    if not result.sizes["day"]:
        return np.empty((len(shown), 0, result.sizes["t"]))
    some = xr.concat([curves.sel(day=[day]) for day in real_days(result)], "day")
    if has_total(result):
        return np.r_[some.values, total_of(some, result["weight"].values[:-1]).values][shown]
    return some.values[shown]


def _draw_series(ax: Axes, result: xr.Dataset, series: int, real: np.ndarray) -> None:
    _, factor = quantity_label(as_curve(result), centred=False)
    own, t = result.isel(series=series), result["t"].values
    ax.fill_between(t, factor * own["lower"], factor * own["upper"], color=EXPECTED, alpha=0.18, lw=0, label="80% band")
    for place, curve in enumerate(real):
        ax.plot(t, factor * curve, color=REAL, lw=0.7, label=None if place else "real days at least as bad")
    ax.plot(t, factor * own["usual"], color=USUAL, ls="--", label="usual")
    ax.plot(t, factor * own["expected"], color=EXPECTED, lw=1.6, label="expected")
    (name,) = labels(with_units(result["expected"], [own["series"].item()]), 28)
    ax.set(title=f"{name}, given" if series == place_of_given(result) else name, xlabel="t")
    if "clock" in result.coords:
        ax.set_xticks(*clock_ticks(result))
        ax.set_xlabel("local time")


def _draw_panels(figure: Figure, result: xr.Dataset, shown: Sequence[int], real: np.ndarray) -> list[Axes]:
    """Draw a panel for each series, and a key for all."""
    across = min(3, len(shown))
    axes = [figure.add_subplot(-(-len(shown) // across), across, place + 1) for place in range(len(shown))]
    for place, (ax, series, own) in enumerate(zip(axes, shown, real, strict=True)):
        _draw_series(ax, result, series, own)
        if place < len(shown) - across:
            ax.set_xlabel("")
    figure.supylabel(plain(quantity_label(as_curve(result), centred=False)[0]), fontsize=8)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=min(4, across + 1))
    return axes


def _size(panels: int) -> tuple[float, float]:
    return 0.6 + 2.4 * min(3, panels), 0.7 + 1.9 * -(-panels // 3)


def _draw_map(ax: Axes, result: xr.Dataset, cells: bool) -> None:
    """Draw each place's expected value at its worst point, and a star at the given one."""
    places = result.isel(series=slice(-1)) if has_total(result) else result
    worst = result["expected"].values[np.arange(result.sizes["series"]), worst_points(result)][: places.sizes["series"]]
    unit = places["series_units"].values[0]
    label = f"expected at its worst point{'' if unit == '1' else f' ({unit})'}"
    given = place_of_given(result)
    star = given if given < places.sizes["series"] else None
    scale = {"cmap": "YlOrRd" if result["side"].item() == "high" else "YlGnBu_r"}
    draw_values(ax, places["days"].copy(data=worst).rename(plain(label)), cells, scale, star)


@styled()
def plot_scenario(
    result: xr.Dataset, curves: Curves | None = None, *, series: Sequence[object] | None = None
) -> list[Axes]:
    """Draw each series' expected curve with its band, and its usual curve. Over 24 places get a map instead.

    Args:
        result: what `scenario` returns, or one scenario of scenarios.nc.
        curves: the curves that it was made from. With them, a few real days that were at least as bad are drawn too.
        series: the names of the series to draw. By default they are the given one, any total and then the most
            affected, up to twelve in all.

    Returns:
        The axes of a new figure, one for each series or one for the map.

    Raises:
        FeccError: if `result` is not one scenario, a series is unknown, or the curves are not the scenario's.

    Example:
        >>> import fecc
        >>> x, noise = np.random.default_rng(0).normal(size=(2, 1000, 6))
        >>> curves = {"a": x, "b": x + noise}
        >>> [ax.get_title() for ax in plot_scenario(fecc.scenario(curves, "a", weights="sum"), curves)]
        ['a, given', 'total', 'b']
    """
    if not isinstance(result, xr.Dataset) or "expected" not in result or result["expected"].dims != ("series", "t"):
        raise BadData("plot_scenario needs what scenario returns, or one scenario, as in .sel(scenario=name).")
    result = as_given(result)
    if series is None and "lat" in result.coords and result.sizes["series"] > MOST_NAMED + has_total(result):
        _draw_map(ax := axes_or_new(None, (6, 4.6)), result, cells=True)
        return [ax]
    shown = by_effect(result)[:_MOST_PANELS].tolist()
    if series is not None:
        names = [series] if isinstance(series, str) else series
        shown = [series_place(result.indexes["series"], name, "series") for name in names]
    real = np.empty((len(shown), 0, 0)) if curves is None else real_curves(result, _own_curves(result, curves), shown)
    figure = axes_or_new(None, _size(len(shown))).get_figure(root=True)
    assert figure is not None
    figure.clear()
    return _draw_panels(figure, result, shown, real)


def _own_curves(result: xr.Dataset, curves: Curves) -> xr.DataArray:
    """Return the curves of a scenario's series in its order, or raise FeccError if they lack any, or its days."""
    names = result["series"].values[: result.sizes["series"] - has_total(result)]
    try:
        return as_curves(curves).sel(series=names.tolist(), day=result["day"].values, t=result["t"].values)
    except KeyError:
        raise BadData("These are not the curves that the scenario was made from.") from None


def _figure(found: Findings, name: str, result: xr.Dataset) -> Figure:
    if found.is_mapped:
        figure = new_figure(6, 4.6)
        _draw_map(figure.subplots(subplot_kw={"title": labels([name], 60)[0]}), result, found.is_region)
        return figure
    shown = by_effect(result)[:_MOST_PANELS].tolist()
    figure = new_figure(*_size(len(shown)))
    _draw_panels(figure, result, shown, real_curves(result, found.curves["curve"], shown))
    return figure


def figures(found: Findings) -> Figures:
    """Yield a picture of each scenario."""
    for number, (name, result) in enumerate(each_of(found.analyses["scenarios"]).items(), 1):
        yield f"scenario-{number}-{slug(name)}".replace(" ", "_"), partial(_figure, found, name, result)
