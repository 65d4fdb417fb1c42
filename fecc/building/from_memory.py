"""The public functions that build curves from data in memory, by the same steps as from files."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from datetime import tzinfo
from typing import Any, Literal, TypeAlias, Unpack

import pandas as pd
import xarray as xr

from fecc.building.blocks import read_alone
from fecc.building.from_files import curves_with_warnings
from fecc.building.keyword_types import DailyKeys, Locations, ReturnKeys
from fecc.building.memory_roster import Zones, place_roster, ticker_roster
from fecc.config.curve_keys import Location, PlaceCurveKeys, PriceCurveKeys
from fecc.config.keywords import DEFAULT_EXCHANGE, Model, curve_keys_of, exchange_key, plain
from fecc.config.model import RUN_KEYS, STATISTICAL_KEYS
from fecc.config.unused import no_effect
from fecc.errors import BadKey, listing
from fecc.read.grids.opening import is_temperature
from fecc.read.units import unit_in
from fecc.world.zone_names import zone_name, zone_named

InMemory: TypeAlias = pd.DataFrame | pd.Series | xr.DataArray | xr.Dataset | Mapping[Any, Any]
_ONLY_FOR_FILES = {"kind", "files", "source", "region", "header_row", "encoding", "block_size", "reference", "periods"}
_ONLY_FOR_FILES |= {"max_days_behind"}


def _checked(model: type[Model], keys: Mapping[str, Any], **arguments: Any) -> Model:
    """Check the user's `keys` with the function's named `arguments`. The keys of a run are left for a warning."""
    if statistical := sorted(STATISTICAL_KEYS & set(keys)):
        raise BadKey(f"This only builds curves. Pass {listing(statistical)} to extremal_correlation.")
    if unused := sorted(_ONLY_FOR_FILES & set(keys)):
        raise BadKey(f"Data in memory takes no {listing(unused)}.")
    for_curves = {name: value for name, value in keys.items() if name not in RUN_KEYS}
    return curve_keys_of(model, **for_curves, **arguments)


def _holds_temperature(data: Any, variable: str | None) -> bool:
    """Tell whether the data is an array, or several, with both the name and the unit of a temperature."""
    if isinstance(data, xr.Dataset):
        return any(_holds_temperature(each, None) for name, each in data.items() if variable in (None, name))
    if isinstance(data, Mapping):
        return all(_holds_temperature(each, variable) for each in data.values())
    is_array = isinstance(data, xr.DataArray)
    return is_array and is_temperature(str(data.name)) and bool(unit_in(str(data.attrs.get("units"))))


def _zones(timezone: object) -> Zones:
    """Return the zones of the days by the series' names, and under None the zone for all."""
    if not isinstance(timezone, Mapping | str | tzinfo | None):
        raise BadKey("timezone must be a zone such as Europe/Paris, or a dict with a zone for each name.")
    given: Mapping = (
        {str(name): zone for name, zone in timezone.items()} if isinstance(timezone, Mapping) else {None: timezone}
    )
    zones = {name: zone_name(zone) for name, zone in given.items()}
    for zone in filter(None, zones.values()):
        zone_named(zone)
    return zones


def _overruled(places: Mapping[str, Location], zones: Zones, names: Collection[str], are_grids: bool) -> list[str]:
    """Tell of a zone that another overrules, and of locations that say nothing."""
    located = {name for name, place in places.items() if place.timezone or place.lat is not None}
    holds = {
        "all located": zones.get(None) and are_grids and located.issuperset(names),
        "zone by name": any(
            place.timezone and zones.get(name, place.timezone) != place.timezone for name, place in places.items()
        ),
        "name alone": Location() in places.values() and len(places) < len(names),
    }
    return list(no_effect(["timezone", "locations"], *(situation for situation, is_so in holds.items() if is_so)))


def daily_curves(
    data: InMemory,
    *,
    kind: Literal["temperature", "series"] | None = None,
    timezone: str | tzinfo | Mapping[Any, str | tzinfo] | None = None,
    locations: Locations | None = None,
    **keys: Unpack[DailyKeys],
) -> xr.Dataset:
    """Cut time-stamped values in memory into a curve for each series and local day.

    Args:
        data: a DataFrame with a column for each series, a dict of Series or of DataArrays, a Dataset, or a DataArray
            with a time dimension, whose other dimensions become the series. A lazy array is read a part at a time.
            Any other DataFrame, or a dict of them, is read as the same table would be from a file.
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
    if kind not in (None, "temperature", "series"):
        raise BadKey(f"kind must be temperature or series, not {kind!r}. For prices, use return_curves.")
    if kind is None:
        is_temperature_data = unit_in(str(keys.get("units"))) or _holds_temperature(data, keys.get("variable"))
        kind = "temperature" if is_temperature_data else "series"
    listed, zones = plain(locations), _zones(timezone)
    checked = _checked(
        PlaceCurveKeys, keys, kind=kind, locations=None if isinstance(listed, list | dict) and not listed else listed
    )
    series = place_roster(data, checked, zones)
    names, are_grids = [each.name for each in series], all(each.cell is not None for each in series)
    unused = _overruled(checked.locations or {}, zones, names, are_grids)
    return curves_with_warnings(checked, series, read_alone(checked, series, names), keys, unused)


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
            `since="previous-close"` lets each curve begin with the night's move, where the default is the open.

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
    checked = _checked(PriceCurveKeys, keys, kind="prices", timezone=zone_name(timezone), **exchange_key(exchange))
    series = ticker_roster(prices, checked)
    return curves_with_warnings(checked, series, read_alone(checked, series, [each.name for each in series]), keys)
