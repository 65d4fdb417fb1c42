"""The panel of lags on a pair's sheet."""

import xarray as xr
from matplotlib.axes import Axes

from fecc.plots.paths import FULL_RANGE, draw_with_band
from fecc.plots.style import CHANCE_LINE, COLOURS, GREY, labels


def draw_by_lag(ax: Axes, details: xr.Dataset) -> None:
    """Draw rho_stable against the lag, with its band and its chance level."""
    ax.axhline(0, color=GREY, lw=0.5)
    draw_with_band(ax, details["lag"].values, details, "rho_stable_by_lag", COLOURS[0])
    ax.plot(details["lag"].values, details["rho_chance_by_lag"].values, **CHANCE_LINE)
    (later,) = labels([details["series_b"].item()], 16)
    ax.set(xlabel=f"{details.attrs['lag_unit']} by which {later} is later", ylabel="rho_stable", **FULL_RANGE)
