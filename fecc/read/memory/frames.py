"""Read series and bars from pandas objects."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import xarray as xr

from fecc.errors import FeccError, listing, reworded
from fecc.read.claims import Claim
from fecc.read.faults import Empty
from fecc.read.grids.levels import at_level, matching
from fecc.read.memory.arrays import as_numbers
from fecc.read.names import is_time_label, squeezed
from fecc.read.options import Wanted
from fecc.read.series.parts import Part, claims_of
from fecc.read.series.selection import TableIndex
from fecc.read.stamps.spellings import uniform_stamps
from fecc.read.tables.table import Table
from fecc.world.times import INSTANT

_SYMBOLS = ("symbol", "ticker")
_FIELDS = {"open", "high", "low", "close", "adjclose", "volume", "price", "last"}


def _column(values: pd.Series | pd.Index) -> pa.ChunkedArray:
    """Convert a pandas column to Arrow, as text if its cells are of mixed types."""
    if isinstance(values.dtype, pd.PeriodDtype):
        values = pd.PeriodIndex(values).to_timestamp()
    try:
        return pa.chunked_array(
            [pa.array(values.astype(object) if values.dtype == "category" else values, from_pandas=True)]
        )
    except pa.ArrowException:  # cells of mixed types
        return pa.chunked_array([[None if pd.isna(cell) else str(cell) for cell in values]], pa.string())


def table_of(frame: pd.DataFrame, source: str) -> Table:
    """Turn a DataFrame into a table whose first column is its index."""
    if frame.empty:
        raise Empty(f"{source} is empty.")
    columns = [_column(frame.index), *(_column(values) for _, values in frame.items())]
    return Table(source, "", ["time", *map(str, frame.columns)], columns)


def by_time(frame: pd.DataFrame) -> pd.DataFrame:
    """Return the frame with its stamps as the index, if they were in a column."""
    if not pd.api.types.is_numeric_dtype(frame.index) or is_time_label(str(frame.index.name)):
        return frame
    dated = [label for label, values in frame.items() if values.dtype.kind == "M"]
    if not dated:
        dated = [label for label in frame if is_time_label(str(label))]
    if len(dated) != 1:
        raise FeccError("The data needs its stamps as the index. Use set_index, and pandas.to_datetime if need be.")
    return frame.set_index(dated[0])


def picked(data: Any, where: Mapping[str, str]) -> Any:
    """Keep the rows of a DataFrame, less the columns that chose them, or the level of an array, that `where` picks."""
    if not where:
        return data
    if isinstance(data, Mapping):
        return {name: picked(each, where) for name, each in data.items()}
    if isinstance(data, xr.DataArray):
        data = at_level(data, where, "The data")
        return data.squeeze([name for name in where if data.sizes.get(name) == 1], drop=True)
    for column, value in where.items():
        if not isinstance(data, pd.DataFrame) or column not in data:
            raise FeccError(f"`where` names {column}, but the data has no such column.")
        rows = matching(data[column].to_numpy(), value)
        if not rows.any():
            raise FeccError(f"`where` asks for {column} {value!r}, but the data has {listing(data[column].unique())}.")
        data = data[rows].drop(columns=column)
    return data


def _unique(named: Iterable[tuple[object, Any]]) -> dict[str, Any]:
    """Return the data by name, with each name as text. Raise an error if a name repeats."""
    pairs = [(" ".join(map(str, name)) if isinstance(name, tuple) else str(name), data) for name, data in named]
    if repeated := [name for name, count in Counter(name for name, _ in pairs).items() if count > 1]:
        raise FeccError(f"Series names must be unique, but these repeat: {listing(repeated)}.")
    return dict(pairs)


def series_in(data: object) -> dict[str, pd.Series | xr.DataArray]:
    """Return each series by name, from a wide DataFrame, a Series, or a dict of Series and DataArrays."""
    if isinstance(data, pd.Series):
        data = data.to_frame()
    if isinstance(data, pd.DataFrame):
        if isinstance(data.index, pd.MultiIndex):
            raise FeccError("The data needs a column for each series, and only stamps in its index. Use unstack.")
        if not len(data.columns):
            raise FeccError("The data is empty: it has no columns.")
        return _unique(by_time(data).items())
    if isinstance(data, Mapping) and data:
        held = _unique(data.items())
        if all(isinstance(each, pd.Series | xr.DataArray) for each in held.values()):
            return {
                name: by_time(series.to_frame("value"))["value"] if isinstance(series, pd.Series) else series
                for name, series in held.items()
            }
    raise FeccError(
        "The data must be a DataFrame with a column for each series, a dict of Series, or a DataArray with a time "
        "dimension. Arrays of the shape (day, t) are curves already, and go straight to extremal_correlation."
    )


def series_part(series: pd.Series, wanted: Wanted) -> Part:
    """Turn a Series into a part, which has no rows if the Series has no values."""
    frame = series.to_frame("value")
    nothing = Part(f"the series {wanted.name}", uniform_stamps(np.empty(0, INSTANT), ""), {"value": np.empty(0)})
    if series.isna().all():
        return nothing
    index = TableIndex(table_of(frame, f"the series {wanted.name}"), replace(wanted.options, where={}), [])
    try:
        values = index.numbers(1)
    except FeccError as error:
        raise reworded(error, f"{error} If the column names the series, use pivot.") from None
    if np.isnan(values).all():
        return nothing
    unit = series.attrs.get("units")
    return Part(
        index.table.source,
        index.stamps,
        {"value": values},
        list(index.stamps.notes[1:]),
        claims_of(units=Claim(unit, "as its attrs say") if unit else None),
    )


def _fields_among(labels: Iterable[object]) -> int:
    """Count the labels that name a field of a bar, such as its open or its volume."""
    return len(_FIELDS.intersection(squeezed(str(label)) for label in labels))


def _split_rows(frame: pd.DataFrame) -> dict[str, pd.DataFrame] | None:
    """Split a long table by the tickers in a column or in a level of its index. Return None if it has none."""
    if isinstance(frame.index, pd.MultiIndex):
        level = next((i for i, labels in enumerate(frame.index.levels) if labels.dtype.kind != "M"), 0)
        return _unique((name, rows.droplevel(level)) for name, rows in frame.groupby(level=level, sort=False))
    column = next((label for label in frame if squeezed(str(label)) in _SYMBOLS), None)
    if column is None:
        return None
    return _unique((name, by_time(rows.drop(columns=column))) for name, rows in frame.groupby(column, sort=False))


def _as_pandas(prices: Any) -> Any:
    """Convert a DataArray of up to two dimensions to pandas, with time as its index. Leave all else as it is."""
    if not isinstance(prices, xr.DataArray) or prices.ndim > 2:
        return prices
    time_first = sorted(prices.dims, key=lambda dim: prices[dim].dtype.kind != "M")
    return as_numbers(prices).transpose(*time_first).to_pandas()


def frames_in(prices: Any) -> dict[str, pd.DataFrame]:
    """Return each ticker's bars, indexed by their stamps."""
    prices = _as_pandas(prices)
    if isinstance(prices, Mapping):
        prices = {name: _as_pandas(bars) for name, bars in prices.items()}
        if prices and all(isinstance(bars, pd.DataFrame | pd.Series) for bars in prices.values()):
            return _unique((name, _one_ticker(name, bars)) for name, bars in prices.items())
    if not isinstance(prices, pd.DataFrame | pd.Series):
        raise FeccError("prices must be a DataFrame, or a dict with a DataFrame or a Series for each ticker.")
    if isinstance(prices, pd.Series):
        prices = prices.to_frame("close" if isinstance(prices.index, pd.MultiIndex) else prices.name)
    if isinstance(prices.columns, pd.MultiIndex):
        level = min(range(prices.columns.nlevels), key=lambda i: _fields_among(prices.columns.get_level_values(i)))
        return _unique((name, prices.xs(name, axis=1, level=level)) for name in prices.columns.unique(level))
    if frames := _split_rows(prices):
        return frames
    if {"close", "price"} & {squeezed(str(label)) for label in prices}:
        return {"the ticker": by_time(prices)}
    return {name: closes.to_frame("close") for name, closes in series_in(prices).items()}


def _one_ticker(name: object, bars: pd.DataFrame | pd.Series) -> pd.DataFrame:
    """Return the bars of one ticker, indexed by their stamps. Raise an error if they hold several."""
    if isinstance(bars, pd.Series):
        return by_time(bars.to_frame("close"))
    if len(frames := frames_in(bars)) > 1:
        raise FeccError(f"The bars of {name} have no column `close`, or hold several tickers: {listing(frames)}.")
    return next(iter(frames.values()))
