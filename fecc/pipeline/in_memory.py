"""Curves from data that is already in memory, by the same steps as from files."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import timedelta, tzinfo
from typing import Any

import xarray as xr

from fecc.config.loading import study_of
from fecc.config.model import STATISTICAL_KEYS, Location, PlaceStudy
from fecc.curves.joining import joined
from fecc.curves.returns import session_curves
from fecc.errors import FeccError, listing
from fecc.notes import Note
from fecc.pipeline.building import QUANTITIES, days_of_places, reach_of
from fecc.read.claims import USUAL, Claim
from fecc.read.grids.opening import is_temperature
from fecc.read.memory.arrays import array_parts, layout_of
from fecc.read.memory.frames import frames_in, series_in, series_part, table_of
from fecc.read.observations.reading import observations_of
from fecc.read.options import Wanted
from fecc.read.prices.bars import bars_of, price_part
from fecc.read.series.parts import Part
from fecc.read.series.selection import TableIndex
from fecc.read.tables.statements import offset_text
from fecc.read.units import temperature_unit, unit_in

_ONLY_FOR_FILES = {"files", "source", "region", "header_row", "encoding", "block_size", "reference", "periods"}
Zones = str | tzinfo | Mapping[str, str | tzinfo] | None


def _study(kind: str, keys: Mapping[str, Any], **more: Any) -> Any:
    if statistical := sorted(STATISTICAL_KEYS & set(keys)):
        raise FeccError(f"This only builds curves. Pass {listing(statistical)} to extremal_correlation.")
    if unused := sorted(_ONLY_FOR_FILES & set(keys)):
        raise FeccError(f"Data in memory takes no {listing(unused)}.")
    return study_of(kind, files=".", **keys, **more)


def _zone_name(zone: str | tzinfo | None) -> str | None:
    """pandas may hold a zone of any of several libraries."""
    if zone is None or isinstance(zone, str):
        return zone
    offset = zone.utcoffset(None)
    named = getattr(zone, "key", None) or getattr(zone, "zone", None) or re.sub(r".*zoneinfo/|\'\)$", "", str(zone))
    return named if offset is None else offset_text(offset / timedelta(hours=1)) if offset else "UTC"


def _kind(name: object, stated: object, given: object) -> str:
    """Temperature if `units` says so, or the data's own name and unit do."""
    return "temperature" if unit_in(str(given)) or (is_temperature(str(name)) and unit_in(str(stated))) else "series"


def _locations(study: PlaceStudy, names: Iterable[str], locations: Any, timezone: Zones) -> dict[str, Location]:
    """The user's own keys for some of the series."""
    zones = {str(name): _zone_name(zone) for name, zone in timezone.items()} if isinstance(timezone, Mapping) else {}
    if not (locations or zones):
        return {}
    placed = study_of(study.kind, files=".", timezone="UTC", locations=locations).locations if locations else {}
    if unknown := sorted({*placed, *zones} - set(names)):
        raise FeccError(f"The data has no series {listing(unknown)}, only {listing(names)}.")
    return placed | {
        name: placed.get(name, Location()).model_copy(update={"timezone": zone}) for name, zone in zones.items()
    }


def _from_pandas(
    data: object, kind: str | None, timezone: Zones, locations: Any, keys: dict[str, Any]
) -> tuple[PlaceStudy, list[Wanted], Iterator[Part]]:
    series, shared_zone = series_in(data), None if isinstance(timezone, Mapping) else _zone_name(timezone)
    study = _study(kind or _kind(None, None, keys.get("units")), keys, region="all", timezone=shared_zone)
    places, wanted = _locations(study, series, locations, timezone), []
    for name, own in series.items():
        place = places.get(name, Location())
        each = Wanted(name, lat=place.lat, lon=place.lon, timezone=place.timezone, options=study.options(place))
        wanted.append(
            each if each.day_zone else replace(each, timezone=_zone_name(getattr(own.index, "tz", None)) or "UTC")
        )

    def parts() -> Iterator[Part]:
        for each, own in zip(wanted, series.values(), strict=True):
            part = series_part(own, each)
            if study.kind == "temperature" and "units" in part.claims:
                part.claims["units"] = part.claims["units"]._replace(value=temperature_unit(part.claims["units"].value))
            if each.timezone == "UTC" and each.name not in places and part.stamps.bare:
                part.claims["timezone"] = Claim("UTC", "so that each day begins at their own midnight", USUAL)
            yield part

    return study, wanted, parts()


def _from_xarray(
    data: xr.DataArray, kind: str | None, timezone: Zones, locations: Any, keys: dict[str, Any]
) -> tuple[PlaceStudy, list[Wanted], Iterator[Part]]:
    layout, unit = layout_of(data), data.attrs.get("units")
    study = _study(kind or _kind(data.name, unit, keys.get("units")), keys, region="all")
    places, options, wanted = _locations(study, layout.names, locations, timezone), study.options(), []
    own_zone = next((_zone_name(index.tz) for index in data.indexes.values() if getattr(index, "tz", None)), None)
    for name, spot in zip(layout.names, layout.places, strict=True):
        place = places.get(name)
        lat, lon = (place.lat, place.lon) if place and place.lat is not None else spot or (None, None)
        zone = (place and place.timezone) or (None if isinstance(timezone, Mapping) else _zone_name(timezone))
        if not zone and lat is None:
            zone = own_zone or "UTC"
        wanted.append(
            Wanted(
                name,
                lat=lat,
                lon=lon,
                timezone=zone,
                options=study.options(place) if place else options,
                is_cell=layout.is_grid,
            )
        )
    if not (timezone or own_zone or locations or all(layout.places)):
        layout.notes.append(
            Note(
                "warning", "The data has no coordinates, so its days begin at midnight UTC. `timezone` sets their zone."
            )
        )
    unit = temperature_unit(unit) if unit and study.kind == "temperature" else unit
    return study, wanted, array_parts(layout, reach_of(study.cutting()), unit)


def _one_variable(data: xr.Dataset, variable: str | None) -> xr.DataArray | dict[Any, xr.DataArray]:
    """The chosen variable; or if each runs along time alone, all of them as the series."""
    names = [variable] if variable else [name for name in data if is_temperature(str(name))] or list(data)
    if len(names) == 1 and names[0] in data:
        return data[names[0]]
    if not variable and all(own.ndim == 1 for own in data.values()):
        return data.to_dataarray("series")
    raise FeccError(f"Choose one of the variables {listing(data)}, as in dataset[name].")


def daily_curves(
    data: Any, *, kind: str | None = None, timezone: Zones = None, locations: Any = None, **keys: Any
) -> xr.Dataset:
    """Daily curves, as `read_curves` returns them, from time-stamped values in memory.

    Args:
        data: a DataFrame with a column for each series, a dict of Series, or a DataArray with a time dimension,
            whose other dimensions become the series. A lazy array is read in blocks.
        kind: "temperature" gives hourly °C, and "series" keeps the step and the unit. By default it is temperature
            if `units` is K, C or F, or if the array is named like t2m and has such a unit.
        timezone: the zone of the days, for all series or in a dict by name. It is also that of a bare pandas index;
            bare times in xarray are UTC. By default it comes from the coordinates, else from the index.
        locations: `lat`, `lon` and other keys by name, as in a study.
        keys: a study's keys, such as `start`, `months`, `step`, `units`, `stamp` or `suspect`.

    >>> import numpy as np, pandas as pd
    >>> hours = pd.date_range("2024-01-01", periods=48, freq="h", tz="Europe/Paris")
    >>> daily_curves(pd.DataFrame({"a": np.cos(range(48)), "b": np.sin(range(48))}, hours)).curve.shape
    (2, 2, 24)
    """
    if isinstance(data, xr.Dataset):
        data = _one_variable(data, keys.pop("variable", None))
    if kind not in (None, "temperature", "series"):
        raise FeccError(f"kind must be temperature or series, not {kind!r}. For prices, use return_curves.")
    study, wanted, parts = (_from_xarray if isinstance(data, xr.DataArray) else _from_pandas)(
        data, kind, timezone, locations, keys
    )
    observed = (
        observations_of(each, [part], study.kind == "temperature") for each, part in zip(wanted, parts, strict=True)
    )
    series = days_of_places(wanted, observed, study.cutting())
    return joined(series, QUANTITIES[study.kind], len(wanted) - len(series))


def return_curves(
    prices: Any, *, exchange: str = "XNYS", timezone: str | tzinfo | None = None, **keys: Any
) -> xr.Dataset:
    """Curves of cumulative intraday returns, as `read_curves` returns them, from bars in memory.

    Args:
        prices: a DataFrame with a column of prices for each ticker; one with two levels of columns, as yfinance
            gives; a long one with a column or index level of symbols; or a dict of DataFrames or Series.
        exchange: whose sessions they are.
        timezone: the zone of a bare index; by default the exchange's.
        keys: a study's keys, such as `tickers`, `session`, `start`, `step`, `stamp` or `suspect`.
    """
    study, frames = _study("prices", keys, exchange=exchange, timezone=_zone_name(timezone)), frames_in(prices)
    names = study.tickers if isinstance(study.tickers, list) else list(frames)
    if unknown := [name for name in names if name not in frames]:
        raise FeccError(f"The prices have no ticker {listing(unknown)}, only {listing(frames)}.")
    market, cutting, series = study.market(), study.cutting(), []
    for name in names:
        wanted = Wanted(name, own=frozenset([name]), options=study.options())
        part = price_part(
            TableIndex(table_of(frames[name], f"the ticker {name}"), wanted.options, [name]), wanted, name
        )
        series.append(session_curves(bars_of(wanted, [part], market, reach_of(cutting)), market, cutting))
    return joined(series, QUANTITIES["prices"], 0)
