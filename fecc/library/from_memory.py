"""The public functions that build curves from data in memory, by the same steps as from files."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from datetime import tzinfo
from typing import Any, Literal, TypeAlias, Unpack

import pandas as pd
import xarray as xr

from fecc.config.curve_keys import PlaceCurveKeys, PriceCurveKeys
from fecc.config.keywords import DEFAULT_EXCHANGE, exchange_key, plain, zone_name
from fecc.config.loading import Model, curve_keys_of
from fecc.config.model import RUN_KEYS, STATISTICAL_KEYS
from fecc.config.unused import unused_curve_keys
from fecc.curves.returns import ticker_reading
from fecc.curves.series_days import Cutting, Reading, empty_reading
from fecc.errors import FeccError, listing
from fecc.library.held import Held, held_in, parts_of, unused_for, unused_in_frames
from fecc.library.keys import DailyKeys, Locations, ReturnKeys
from fecc.library.placing import Zones, locations_of, placed_series, unused_in_placing
from fecc.library.telling import told_curves, unused_in_curves
from fecc.read.faults import Empty
from fecc.read.grids.opening import is_temperature
from fecc.read.grids.times import with_bounds
from fecc.read.inventory import listed_tickers
from fecc.read.memory.frames import frames_in, picked, table_of
from fecc.read.observations.settling import observations_of
from fecc.read.options import Wanted, conditions_of
from fecc.read.prices.bars import bars_of, price_part
from fecc.read.series.selection import TableIndex
from fecc.read.units import unit_in
from fecc.study.building import instants_needed, place_readings
from fecc.world.sessions import Market

InMemory: TypeAlias = pd.DataFrame | pd.Series | xr.DataArray | xr.Dataset | Mapping[Any, Any]
_ONLY_FOR_FILES = {"kind", "files", "source", "region", "header_row", "encoding", "block_size", "reference", "periods"}


def _checked(model: type[Model], keys: Mapping[str, Any], **arguments: Any) -> Model:
    """Check the user's `keys` with the function's named `arguments`. The keys of a run are left for a warning."""
    if statistical := sorted(STATISTICAL_KEYS & set(keys)):
        raise FeccError(f"This only builds curves. Pass {listing(statistical)} to extremal_correlation.")
    if unused := sorted(_ONLY_FOR_FILES & set(keys)):
        raise FeccError(f"Data in memory takes no {listing(unused)}.")
    for_curves = {name: value for name, value in keys.items() if name not in RUN_KEYS}
    return curve_keys_of(model, **for_curves, **arguments)


def _where(keys: dict[str, Any]) -> dict[str, str]:
    """Take the key `where` out of `keys`, since it acts before the series are found."""
    return conditions_of(plain(keys.pop("where", None)))


def _if_any(locations: Locations | None) -> Any:
    """Return `locations` as a config would hold them, or None if they are an empty list or dict."""
    listed = plain(locations)
    if isinstance(listed, list | dict) and not listed:
        return None
    return listed


def _holds_temperature(source: Held) -> bool:
    """Tell whether the data is an array with both the name and the unit of a temperature."""
    if not source.layout:
        return False
    array = source.layout.data
    return bool(is_temperature(str(array.name)) and unit_in(str(array.attrs.get("units"))))


def _kind(held: Collection[Held], units: object) -> str:
    """Return the kind temperature if `units` says so, or if the name and unit of every array do; else series."""
    if unit_in(str(units)) or all(map(_holds_temperature, held)):
        return "temperature"
    return "series"


def _one_variable(data: xr.Dataset, variable: str | None) -> xr.DataArray | dict[Any, xr.DataArray]:
    """Return the chosen variable; or all variables as the series, if each runs along time alone."""
    bounds = {time.attrs.get("bounds") or time.encoding.get("bounds") for time in data.coords.values()}
    arrays = {name: with_bounds(data, array) for name, array in data.items() if name not in bounds}
    temperatures = [name for name in arrays if is_temperature(str(name))]
    names = [variable] if variable else (temperatures or list(arrays))
    if len(names) == 1 and names[0] in arrays:
        return arrays[names[0]]
    if not variable and all(each.ndim == 1 for each in arrays.values()):
        return arrays
    raise FeccError(f"Choose one of the variables {listing(data)}, as in dataset[name].")


def daily_curves(
    data: InMemory,
    *,
    kind: Literal["temperature", "series"] | None = None,
    timezone: Zones = None,
    locations: Locations | None = None,
    **keys: Unpack[DailyKeys],
) -> xr.Dataset:
    """Cut time-stamped values in memory into a curve for each series and local day.

    Args:
        data: a DataFrame with a column for each series, a dict of Series or of DataArrays, a Dataset, or a DataArray
            with a time dimension, whose other dimensions become the series. A lazy array is read in blocks.
        kind: "temperature" gives hourly °C, and "series" keeps the step and the unit. By default it is temperature
            if `units` is K, C or F, or if the array is named like t2m and has such a unit.
        timezone: the zone of the days, for all series or in a dict by name. It is also that of a bare pandas index;
            bare times in xarray are UTC. By default it comes from an array's coordinates, else from the index.
        locations: `lat`, `lon` and other keys by name, as in a study; or a DataFrame with a row for each name.
            As in a study, a location's zone or coordinates set its days, even if there is one `timezone` for all.
        keys: a study's keys, such as `start`, `months`, `step`, `units`, `stamp` or `suspect`. One that has no
            effect on this data gives a warning. `days="pairwise"` keeps the days of any series, with NaN for the rest.

    Returns:
        A Dataset like that of `read_curves`, for `extremal_correlation`. Its variable `curve` has the dimensions
        series, day and t, and `attrs["notes"]` says what was assumed.

    Raises:
        FeccError: if the data has no time stamps or none of these forms; if `locations` or `timezone` names a series
            that it lacks; or if a key is unknown or invalid, or belongs to files or to the statistics.

    Example:
        >>> import numpy as np, pandas as pd
        >>> hours = pd.date_range("2024-01-01", periods=48, freq="h", tz="Europe/Paris")
        >>> curves = daily_curves(pd.DataFrame({"a": np.cos(range(48)), "b": np.sin(range(48))}, hours))
        >>> dict(curves.curve.sizes)
        {'series': 2, 'day': 2, 't': 24}
    """
    given: dict[str, Any] = dict(keys)
    if isinstance(data, xr.Dataset):
        data = _one_variable(data, given.pop("variable", None))
    if kind not in (None, "temperature", "series"):
        raise FeccError(f"kind must be temperature or series, not {kind!r}. For prices, use return_curves.")
    held = held_in(picked(data, _where(given)))
    checked = _checked(
        PlaceCurveKeys, given, kind=kind or _kind(held, given.get("units")), locations=_if_any(locations)
    )
    places = locations_of(checked, held)
    placed = placed_series(held, checked, places, timezone)
    wanted = [each.wanted for each in placed]
    observed = (
        observations_of(one_series, [part], checked.kind == "temperature")
        for one_series, part in zip(wanted, parts_of(held, placed, checked), strict=True)
    )
    series = list(place_readings(wanted, observed, checked.cutting()))
    unused = [
        *unused_curve_keys(checked),
        *unused_in_curves(given),
        *unused_for(held, checked, places),
        *unused_in_placing(held, places, timezone),
    ]
    return told_curves(checked, series, len(wanted) - len(series), unused)


def _chosen_tickers(keys: PriceCurveKeys, available: Collection[str]) -> list[str]:
    """Return the tickers that the key `tickers` asks for, which must all be `available`."""
    if keys.tickers == "all":
        return list(available)
    names = keys.tickers if isinstance(keys.tickers, list) else listed_tickers(keys.tickers)
    if unknown := [name for name in names if name not in available]:
        raise FeccError(f"The prices have no ticker {listing(unknown)}, only {listing(available)}.")
    return names


def _returns_of(frame: pd.DataFrame, wanted: Wanted, market: Market, cutting: Cutting) -> Reading:
    """Return one ticker's curves, or an empty series if its table holds no prices."""
    name = wanted.name
    try:
        index = TableIndex(table_of(frame, f"the ticker {name}"), wanted.options, [name])
        part = price_part(index, wanted, name)
    except Empty as absence:
        return empty_reading(name, str(absence))
    return ticker_reading(bars_of(wanted, [part], market, instants_needed(cutting)), market, cutting)


def return_curves(
    prices: InMemory,
    *,
    exchange: str = DEFAULT_EXCHANGE,
    timezone: str | tzinfo | None = None,
    **keys: Unpack[ReturnKeys],
) -> xr.Dataset:
    """Turn price bars in memory into a curve of cumulative log returns for each ticker and trading day.

    Args:
        prices: a DataFrame with a column of prices for each ticker; one with two levels of columns, as yfinance
            gives; a long one with a column or index level of symbols; or a dict of DataFrames or Series.
        exchange: the code of the exchange whose sessions are the days, such as XLON. If it is left out, XNYS is
            taken as a guess, and a warning comes if the bars do not bear it out.
        timezone: the zone of an index that names none; by default the exchange's.
        keys: a study's keys, such as `tickers`, `session`, `start`, `step`, `stamp`, `days` or `suspect`.

    Returns:
        A Dataset like that of `read_curves`, for `extremal_correlation`. Its variable `curve` has the dimensions
        series, day and t, and `attrs["notes"]` says what was assumed.

    Raises:
        FeccError: if the prices have no time stamps or none of these forms; if `tickers` names one that they lack;
            or if a key is unknown or invalid, or belongs to files or to the statistics.

    Example:
        >>> import numpy as np, pandas as pd
        >>> starts = pd.date_range("2024-04-01 09:30", periods=78, freq="5min", tz="America/New_York")
        >>> prices = pd.DataFrame({"UP": np.linspace(100, 102, 78), "DOWN": np.linspace(50, 49, 78)}, starts)
        >>> curves = return_curves(prices, exchange="XNYS", stamp="start")
        >>> curves.curve.isel(day=0, t=-1).round(2).values.tolist()  # each ticker's return at the close
        [0.02, -0.02]
    """
    given: dict[str, Any] = dict(keys)
    prices = picked(prices, _where(given))
    checked = _checked(PriceCurveKeys, given, kind="prices", timezone=zone_name(timezone), **exchange_key(exchange))
    frames = frames_in(prices)
    market, cutting = checked.market(), checked.cutting()
    series = []
    for name in _chosen_tickers(checked, frames):
        wanted = Wanted(name, sole_files=frozenset([name]), options=checked.options())
        series.append(_returns_of(frames[name], wanted, market, cutting))
    unused = unused_curve_keys(checked) + unused_in_curves(given) + unused_in_frames(list(frames.values()), checked)
    return told_curves(checked, series, 0, unused)
