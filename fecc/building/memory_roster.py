"""Find the series in data in memory, and describe them as a study's roster describes those in files."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from fecc.config.curve_keys import PlaceCurveKeys, PriceCurveKeys
from fecc.errors import BadData, FeccError, NotFound, listing, reworded
from fecc.names import squeezed
from fecc.notes import warning
from fecc.read.faults import Undated
from fecc.read.files.archives import Member
from fecc.read.grids.opening import is_temperature, open_grid, series_variables
from fecc.read.grids.times import CARRIED_ZONE
from fecc.read.inventory import listed_tickers
from fecc.read.memory import as_numbers, grid_member, label_text, series_names, table_member
from fecc.read.options import Options, Wanted, told_apart
from fecc.read.prices.columns import PRICE_WORDS
from fecc.read.series.selection import TableIndex
from fecc.read.stamps.assembling import zone_column
from fecc.read.tables.cell_kinds import usual_kind
from fecc.read.tables.roles import given_column
from fecc.world.zone_names import zone_name

Zones = Mapping[str | None, str | None]  # of the days, by the series' name; under None, that for all series
_COLUMNS_AT_ONCE, _VALUES_AT_ONCE = 100, 8_000_000
_MIDNIGHT_UTC = "The data has no coordinates, so its days begin at midnight UTC. `timezone` sets their zone."


def _require_unique(names: Iterable[str]) -> None:
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise BadData(f"Series names must be unique, but these repeat: {listing(repeated)}.")


def _require_among(names: Collection[str], asked: Iterable[str], what: str = "series") -> None:
    if unknown := sorted(set(asked) - set(names)):
        raise NotFound(f"The data has no {what} {listing(unknown)}, only {listing(names)}.")


def _in(member: Member, wanted: Wanted, is_sole: bool = False, **changes: Any) -> Wanted:
    """Point a series at data in memory. With `is_sole`, that holds no other series."""
    return replace(wanted, files=(member,), sole_files=frozenset([member] if is_sole else []), **changes)


def _index_of(member: Member, options: Options, names: list[str]) -> TableIndex:
    """Return a frame's table with the roles of its columns, or raise an error if it is empty or has no stamps."""
    if isinstance(member.data, FeccError):
        raise member.data
    try:
        return TableIndex(member.data, options, names)
    except Undated as error:
        raise reworded(error, f"The data needs its stamps as the index, or in a column. {error}") from None


def _columns_of(frame: pd.DataFrame, index: TableIndex) -> dict[int, str]:
    """Return the labels of a frame's own columns by their places, but for the stamps, their zone and `where`."""
    table, first = index.table, len(index.table.labels) - frame.shape[1]
    taken = {*index.time, *(given_column(table, label, "where") for label in index.options.where)}
    if (zones := zone_column(table, index.options)) is not None and usual_kind(table.sample[zones]) != "number":
        taken.add(zones)
    return {i - first: table.labels[i] for i in range(first, len(table.labels)) if i not in taken}


def _by_columns(frame: pd.DataFrame, columns: dict[int, str], series: Iterable[Wanted]) -> Iterator[Wanted]:
    """Yield a series for each column. Tables of a few columns each are quicker to search than one of thousands."""
    others, places, waiting = [i for i in range(frame.shape[1]) if i not in columns], list(columns), iter(series)
    for start in range(0, len(places), _COLUMNS_AT_ONCE):
        chosen = places[start : start + _COLUMNS_AT_ONCE]
        member = replace(table_member(frame.iloc[:, others + chosen], "the data"), kind="columns")
        yield from (_in(member, wanted) for _, wanted in zip(chosen, waiting, strict=False))


def _in_frame(frame: pd.DataFrame, keys: PlaceCurveKeys) -> list[Wanted]:
    """Return the series of a DataFrame: its columns if it has one for each, or else as a study finds them in a file."""
    _require_unique(map(label_text, frame))
    is_indexed = frame.index.dtype.kind == "M" or isinstance(frame.index, pd.PeriodIndex)
    if is_indexed and (frame.index.name is None or str(frame.index.name) in map(label_text, frame)):
        frame = frame.rename_axis("time index")
    member, listed = table_member(frame, "the data"), list(keys.locations or ())
    timing: Mapping[str, Any] = {"time": str(frame.index.name)} if is_indexed else keys.options().columns
    index = _index_of(member, replace(keys.options(), columns=timing), listed)
    columns = _columns_of(frame, index)
    texts = [
        label for label in columns.values() if usual_kind(index.table.sample[index.table.labels.index(label)]) == "text"
    ]
    is_wide = not texts and len(index.time) == 1 and set(listed) <= set(columns.values())
    if is_wide and (is_indexed or not timing):
        series = (keys.wanted(name) for name in columns.values())
        plain: dict[str, Any] = {"columns": timing, "variable": None, "where": keys.where}
        return list(
            _by_columns(frame, columns, (replace(each, options=replace(each.options, **plain)) for each in series))
        )
    if not listed and index.groups and (len(index.labels) == 1 or keys.options().value_column):
        listed = list(index.groups[0])
    if not listed and texts:
        raise BadData(
            f"The column {texts[0]} holds text. If it names the series, use pivot, or list them in `locations`."
        )
    series_asked = told_apart([keys.wanted(name) for name in listed or columns.values()])
    return [_in(member, each, is_sole=len(listed) == 1 and bool(texts)) for each in series_asked]


def _in_grid(data: xr.DataArray | xr.Dataset, keys: PlaceCurveKeys, name: str | None = None) -> list[Wanted]:
    """Return the series of an array: all its cells, or those nearest to `locations` if these name none of them."""
    member, options = grid_member(data, f"the series {name}" if name else "the data"), keys.options()
    plain: dict[str, Any] = {
        "variable": options.variable if isinstance(data, xr.Dataset) else None,
        "where": options.where,
    }
    with open_grid(member, plain["variable"], False, options.where) as grid:
        names, (lats, lons) = series_names(grid, options.where), grid.centres
    if name and len(names) > 1:
        raise BadData(f"{name} holds {len(names):,} series. Select one, or pass the DataArray by itself.")
    if not name and keys.locations and set(names).isdisjoint(keys.locations):
        member = replace(member, kind="dataset")
        return [_in(member, keys.wanted(each)) for each in keys.locations]
    series = []
    for place, (label, cell) in enumerate(zip([name] if name else names, np.ndindex(lats.shape), strict=True)):
        if not place % max(1, _VALUES_AT_ONCE // grid.time.size):  # a lazy array is loaded a part at a time
            member = replace(member)
        wanted = keys.wanted(label)
        if wanted.lat is None and not np.isnan(lats[cell]):
            wanted = replace(wanted, lat=float(lats[cell]), lon=float(lons[cell]))
        is_cell = len(grid.place_dims) > 1 and not name
        series.append(_in(member, wanted, cell=cell, is_cell=is_cell, options=replace(wanted.options, **plain)))
    return series


def arrays_in(data: xr.Dataset, variable: str | None) -> dict[str | None, xr.Dataset]:
    """Return a Dataset with the one variable to study, under None; or by name, each variable that is a series."""
    variables = series_variables(data)
    chosen = [name for name in variables if is_temperature(name)] or variables
    if variable or len(chosen) == 1:
        return {None: data if variable else data.drop_vars(set(variables) - set(chosen))}
    if not variables or any(data[name].ndim > 1 for name in variables):
        raise BadData(f"Choose one of the variables {listing(data)}, as in dataset[name].")
    return {name: data.drop_vars(set(variables) - {name}) for name in variables}


def _named_series(name: str | None, data: Any, keys: PlaceCurveKeys) -> list[Wanted]:
    """Return the series of one pandas or xarray object. With a `name`, it is that one series."""
    if isinstance(data, xr.DataArray | xr.Dataset):
        return _in_grid(data, keys, name)
    if isinstance(data, pd.Series) and not (name and data.empty):
        if name and keys.locations:
            own = {name: keys.locations[name]} if name in keys.locations else None
            keys = keys.model_copy(update={"locations": own})
        return _in_frame(data.to_frame(name or data.name or 0), keys)
    if isinstance(data, pd.DataFrame | pd.Series) and name:
        return [_in(table_member(pd.DataFrame(data), f"the series {name}"), keys.wanted(name), is_sole=True)]
    if isinstance(data, pd.DataFrame):
        return _in_frame(data, keys)
    raise BadData(
        "The data must be a DataFrame with a column for each series, a dict of Series, or a DataArray with a time "
        "dimension. Arrays of the shape (day, t) are curves already, and go straight to extremal_correlation."
    )


def _carried_zone(member: Member) -> str | None:
    """Return the zone that the stamps of data in memory carry, or None."""
    if isinstance(member.data, xr.Dataset):
        return next(
            (each.attrs[CARRIED_ZONE] for each in member.data.coords.values() if CARRIED_ZONE in each.attrs), None
        )
    columns = getattr(member.data, "columns", ())
    return next((zone_name(each.type.tz) for each in columns if getattr(each.type, "tz", None)), None)


def _with_day_zone(wanted: Wanted, keys: PlaceCurveKeys, zones: Zones, carried: str | None, is_grid: bool) -> Wanted:
    """Set a series' days by the first of: its own zone or location, the zone for all, its place, its stamps' zone."""
    wanted = replace(wanted, timezone=zones.get(wanted.name) or wanted.timezone)
    is_located = wanted.name in (keys.locations or ()) and keys.wanted(wanted.name).is_placed
    if not is_grid:
        wanted = replace(wanted, options=replace(wanted.options, timezone=zones.get(None)))
    elif not is_located:
        wanted = replace(wanted, timezone=wanted.timezone or zones.get(None))
    if wanted.day_zone:
        return wanted
    if carried and not wanted.options.ignore_offsets:
        return replace(wanted, timezone=carried)
    wanted = replace(wanted, timezone="UTC", why_zone="so that the days are those of the stamps themselves")
    if is_grid:
        return replace(wanted, notes=(warning("days-in-utc", _MIDNIGHT_UTC),))
    return replace(wanted, follows_stamps=True)


def place_roster(data: Any, keys: PlaceCurveKeys, zones: Zones) -> list[Wanted]:
    """Return the series in anything that `daily_curves` takes."""
    named: Iterable[tuple[str | None, Any]] = [(None, data)]
    if isinstance(data, xr.Dataset):
        named = arrays_in(data, keys.variable).items()
    elif isinstance(data, Mapping) and data:
        named = [(label_text(name), each) for name, each in data.items()]
    series = [wanted for name, each in named for wanted in _named_series(name, each, keys)]
    _require_unique(each.name for each in series)
    _require_among([each.name for each in series], [*filter(None, zones), *(keys.locations or ())])
    members: set[Any] = {each.files[0] for each in series}
    traits = {member: (_carried_zone(member), isinstance(member.data, xr.Dataset)) for member in members}
    return [_with_day_zone(each, keys, zones, *traits[each.files[0]]) for each in series]


def _as_frame(prices: Any, label: object) -> pd.DataFrame:
    """Return prices as a DataFrame. A lone column of them gets the `label`."""
    if isinstance(prices, xr.DataArray) and prices.ndim <= 2:
        time_first = sorted(prices.dims, key=lambda dim: prices[dim].dtype.kind != "M")
        prices = as_numbers(prices).transpose(*time_first).to_pandas()
    if isinstance(prices, pd.Series):
        return prices.to_frame("close" if isinstance(prices.index, pd.MultiIndex) else label or prices.name)
    if not isinstance(prices, pd.DataFrame):
        raise BadData("prices must be a DataFrame, or a dict with a DataFrame or a Series for each ticker.")
    return prices


def _ticker_level(frame: pd.DataFrame) -> int:
    """Return the level of a frame's columns that names the tickers, and not the open, the close and so on."""
    fields = [PRICE_WORDS.intersection(squeezed(str(label)) for label in level) for level in frame.columns.levels]
    return int(np.argmin(list(map(len, fields))))


def _one_ticker(name: str, prices: Any) -> Member:
    """Return the bars that a dict has for one ticker."""
    frame = _as_frame(prices, "close")
    if isinstance(frame.columns, pd.MultiIndex):
        if len(tickers := frame.columns.unique(level := _ticker_level(frame))) > 1:
            raise BadData(f"The bars of {name} hold several tickers: {listing(tickers)}.")
        frame = frame.droplevel(level, axis=1)
    return table_member(frame, f"the ticker {name}")


def ticker_roster(prices: Any, keys: PriceCurveKeys) -> list[Wanted]:
    """Return the tickers in anything that `return_curves` takes, or those that the key `tickers` picks."""
    options, asked = keys.options(), []
    if keys.tickers != "all":
        asked = keys.tickers if isinstance(keys.tickers, list) else listed_tickers(keys.tickers)
    if not isinstance(prices, Mapping) or not prices:
        frame = _as_frame(prices, None)
        if isinstance(frame.columns, pd.MultiIndex):
            level = _ticker_level(frame)
            prices = {name: frame.xs(name, axis=1, level=level) for name in frame.columns.unique(level)}
        else:
            _require_unique(map(label_text, frame))
            member, labels = table_member(frame, "the prices"), list(map(label_text, frame))
            has_bars = not {"close", "price"}.isdisjoint(map(squeezed, labels))
            index = _index_of(member, options, [] if has_bars else labels)
            columns = _columns_of(frame, index)
            if has_bars or index.groups or set(asked) - set(labels):
                names = asked or (list(index.groups[0]) if index.groups else ["the ticker"])
                return [_in(member, Wanted(name, options=options), len(names) == 1) for name in names]
            others = [place for place in range(frame.shape[1]) if place not in columns]
            prices = {name: frame.iloc[:, others].assign(close=frame.iloc[:, i].array) for i, name in columns.items()}
    _require_unique(map(label_text, prices))
    by_name = {label_text(name): bars for name, bars in prices.items()}
    _require_among(by_name, asked, "ticker")
    return [_in(_one_ticker(name, by_name[name]), Wanted(name, options=options), True) for name in asked or by_name]
