"""Curves from data that is already in memory, by the same steps as from files."""

from collections.abc import Collection, Mapping
from datetime import tzinfo
from typing import Any

import xarray as xr

from fecc.config.keywords import DEFAULT_EXCHANGE, exchange_key, plain, zone_name
from fecc.config.loading import study_of
from fecc.config.model import STATISTICAL_KEYS
from fecc.config.unused import unused_keys
from fecc.curves.returns import session_curves
from fecc.curves.series_days import empty_series
from fecc.errors import FeccError, listing
from fecc.library.held import Held, held_in, parts_of, unused_for, unused_in_frames
from fecc.library.placing import Zones, locations_of, placed_series, unused_in_placing
from fecc.library.telling import told_curves, unused_in_curves
from fecc.read.faults import Empty
from fecc.read.grids.opening import is_temperature
from fecc.read.grids.times import with_bounds
from fecc.read.memory.frames import frames_in, picked, table_of
from fecc.read.observations.settling import observations_of
from fecc.read.options import Wanted, conditions_of
from fecc.read.prices.bars import bars_of, price_part
from fecc.read.series.selection import TableIndex
from fecc.read.units import unit_in
from fecc.study.building import days_of_places, instants_needed
from fecc.study.roster import tickers_of

_ONLY_FOR_FILES = {"kind", "files", "source", "region", "header_row", "encoding", "block_size", "reference", "periods"}


def _study(kind: str, keys: Mapping[str, Any], **more: Any) -> Any:
    if statistical := sorted(STATISTICAL_KEYS & set(keys)):
        raise FeccError(f"This only builds curves. Pass {listing(statistical)} to extremal_correlation.")
    if unused := sorted(_ONLY_FOR_FILES & set(keys)):
        raise FeccError(f"Data in memory takes no {listing(unused)}.")
    return study_of(kind, files=".", **keys, **more)


def _where(keys: dict[str, Any]) -> dict[str, str]:
    """Take the key `where` out of `keys`, since it acts before the series are found."""
    return conditions_of(plain(keys.pop("where", None)))


def _kind(held: Collection[Held], units: object) -> str:
    """Temperature if `units` says so, or the name and unit of every array do."""
    arrays_say_so = all(
        each.layout and is_temperature(str(each.layout.data.name)) and unit_in(str(each.layout.data.attrs.get("units")))
        for each in held
    )
    return "temperature" if unit_in(str(units)) or arrays_say_so else "series"


def _one_variable(data: xr.Dataset, variable: str | None) -> xr.DataArray | dict[Any, xr.DataArray]:
    """The chosen variable; or if each runs along time alone, all of them as the series."""
    bounds = {time.attrs.get("bounds") or time.encoding.get("bounds") for time in data.coords.values()}
    arrays = {name: with_bounds(data, array) for name, array in data.items() if name not in bounds}
    names = [variable] if variable else [name for name in arrays if is_temperature(str(name))] or list(arrays)
    if len(names) == 1 and names[0] in arrays:
        return arrays[names[0]]
    if not variable and all(each.ndim == 1 for each in arrays.values()):
        return arrays
    raise FeccError(f"Choose one of the variables {listing(data)}, as in dataset[name].")


def daily_curves(
    data: Any, *, kind: str | None = None, timezone: Zones = None, locations: Any = None, **keys: Any
) -> xr.Dataset:
    """Daily curves, as `read_curves` returns them, from time-stamped values in memory.

    Args:
        data: a DataFrame with a column for each series, a dict of Series or of DataArrays, or a DataArray with a
            time dimension, whose other dimensions become the series. A lazy array is read in blocks.
        kind: "temperature" gives hourly °C, and "series" keeps the step and the unit. By default it is temperature
            if `units` is K, C or F, or if the array is named like t2m and has such a unit.
        timezone: the zone of the days, for all series or in a dict by name. It is also that of a bare pandas index;
            bare times in xarray are UTC. By default it comes from an array's coordinates, else from the index.
        locations: `lat`, `lon` and other keys by name, as in a study; or a DataFrame with a row for each name.
            As in a study, a location's zone or coordinates set its days, even if there is one `timezone` for all.
        keys: a study's keys, such as `start`, `months`, `step`, `units`, `stamp` or `suspect`. One that has no
            effect on this data gives a warning. `days="pairwise"` keeps the days of any series, with NaN for the rest.

    >>> import numpy as np, pandas as pd
    >>> hours = pd.date_range("2024-01-01", periods=48, freq="h", tz="Europe/Paris")
    >>> daily_curves(pd.DataFrame({"a": np.cos(range(48)), "b": np.sin(range(48))}, hours)).curve.shape
    (2, 2, 24)
    """
    if isinstance(data, xr.Dataset):
        data = _one_variable(data, keys.pop("variable", None))
    if kind not in (None, "temperature", "series"):
        raise FeccError(f"kind must be temperature or series, not {kind!r}. For prices, use return_curves.")
    held = held_in(picked(data, _where(keys)))
    study = _study(kind or _kind(held, keys.get("units")), keys, region="all")
    places = locations_of(study, [name for each in held for name in each.names], locations)
    placed = placed_series(held, study, places, timezone)
    wanted, parts = [each.wanted for each in placed], parts_of(held, placed, study)
    observed = (
        observations_of(each, [part], study.kind == "temperature") for each, part in zip(wanted, parts, strict=True)
    )
    series = days_of_places(wanted, observed, study.cutting())
    unused = [
        *unused_keys(study.model_copy(update={"locations": places})),
        *unused_in_curves(keys),
        *unused_for(held, study, places),
        *unused_in_placing(held, places, timezone),
    ]
    return told_curves(study, series, len(wanted) - len(series), unused)


def return_curves(
    prices: Any, *, exchange: str = DEFAULT_EXCHANGE, timezone: str | tzinfo | None = None, **keys: Any
) -> xr.Dataset:
    """Curves of cumulative intraday returns, as `read_curves` returns them, from bars in memory.

    Args:
        prices: a DataFrame with a column of prices for each ticker; one with two levels of columns, as yfinance
            gives; a long one with a column or index level of symbols; or a dict of DataFrames or Series.
        exchange: whose sessions they are. Left out, it is a guess, and a warning comes if the bars do not bear it out.
        timezone: the zone of a bare index; by default the exchange's.
        keys: a study's keys, such as `tickers`, `session`, `start`, `step`, `stamp`, `days` or `suspect`.
    """
    prices = picked(prices, _where(keys))
    study = _study("prices", keys, timezone=zone_name(timezone), **exchange_key(exchange))
    frames = frames_in(prices)
    names = list(frames) if study.tickers == "all" else tickers_of(study)
    if unknown := [name for name in names if name not in frames]:
        raise FeccError(f"The prices have no ticker {listing(unknown)}, only {listing(frames)}.")
    market, cutting, series = study.market(), study.cutting(), []
    for name in names:
        wanted = Wanted(name, sole_files=frozenset([name]), options=study.options())
        try:
            index = TableIndex(table_of(frames[name], f"the ticker {name}"), wanted.options, [name])
            part = price_part(index, wanted, name)
        except Empty as absence:
            series.append(empty_series(name, str(absence)))
            continue
        series.append(session_curves(bars_of(wanted, [part], market, instants_needed(cutting)), market, cutting))
    unused = unused_keys(study) + unused_in_curves(keys) + unused_in_frames(list(frames.values()), study)
    return told_curves(study, series, 0, unused)
