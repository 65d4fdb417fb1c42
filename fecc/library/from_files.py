"""The readers as plain functions."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import xarray as xr

from fecc.config.keywords import DEFAULT_EXCHANGE, exchange_key, plain
from fecc.config.loading import study_of
from fecc.config.model import READING_KEYS, STATISTICAL_KEYS, SimulationStudy
from fecc.config.unused import unused_in_reading, unused_keys
from fecc.download.fetching import fetch
from fecc.download.receipts import receipt_path
from fecc.errors import FeccError, listing, warn
from fecc.library.telling import told_curves, unused_in_curves
from fecc.read.files.patterns import Patterns, all_paths
from fecc.read.observations.reading import read_observations, require_data
from fecc.read.options import Options, Wanted
from fecc.read.prices.bars import read_bars
from fecc.study.building import build_block
from fecc.study.roster import roster_of
from fecc.study.unused_in_files import unused_in_files
from fecc.world.places import check_coordinates


def read_curves(kind: str, *, threads: int = 2, **keys: Any) -> xr.Dataset:
    """Daily curves as in curves.nc, from the keys of a study, such as `files`, `tickers` or `locations`.

    With a `source`, data is downloaded into the workflow's cache, data/. `threads` price files are read at a time.
    Raises FeccError for bad keys or files. Warns of keys that have no effect, and if no day is left.
    """
    if statistical := sorted(STATISTICAL_KEYS & set(keys)):
        raise FeccError(f"read_curves only reads. Pass {listing(statistical)} to extremal_correlation.")
    if "periods" in keys:
        raise FeccError("read_curves only reads. Select the periods' days, and pass them to compare.")
    study = study_of(kind, **keys)
    if isinstance(study, SimulationStudy):
        raise FeccError("A simulation has no files to read. Use simulate_pair.")
    roster = roster_of(study)
    for download in dict.fromkeys(roster.downloads.values()):
        if not (receipt := receipt_path(download)).exists():
            fetch(download, receipt)
    block = build_block(study, roster, threads=max(threads, 1))
    unused = unused_keys(study) + unused_in_files(roster.series) + unused_in_curves(keys)
    return told_curves(study, block.series, block.empty_cells, unused)


def _options(kind: str, keys: Mapping[str, Any]) -> Options:
    if unknown := sorted(set(keys) - set(READING_KEYS)):
        raise FeccError(
            f"This reads whole files, and takes no {listing(unknown)}. Its keys are {listing(READING_KEYS, 30)}. "
            "read_curves takes a study's other keys."
        )
    options = Options(**plain(keys))
    for text in unused_in_reading(kind, options):
        warn(text)
    return options


def _wanted(files: Patterns, name: str, **place: Any) -> Wanted:
    paths = all_paths(files)
    return Wanted(name, tuple(paths), frozenset(paths), **place)


def read_prices(
    files: Patterns,
    ticker: str = "the ticker",
    *,
    exchange: str = DEFAULT_EXCHANGE,
    session: Mapping[str, Any] | None = None,
    **options: Any,
) -> pd.DataFrame:
    """One ticker's bars: `start`, `end`, `open` and `close`, in UTC. `attrs["notes"]` says what was assumed.

    `options` are a study's reading keys, such as `timezone`, `stamp` and `columns`.
    """
    market = study_of("prices", files=".", session=session, **exchange_key(exchange)).market()
    ticker = str(ticker)
    (bars,) = read_bars([_wanted(files, ticker, options=_options("prices", options))], [ticker], market)
    times = {name: pd.to_datetime(getattr(bars, name), utc=True) for name in ("start", "end")}
    table = pd.DataFrame(times | {"open": bars.open, "close": bars.close})
    table.attrs["notes"] = [note._asdict() for note in bars.notes]
    return table


def read_series(
    files: Patterns,
    name: str = "the series",
    *,
    lat: float | None = None,
    lon: float | None = None,
    temperature: bool = True,
    **options: Any,
) -> pd.Series:
    """One place's values by UTC time, from tables or grids. Temperatures come in °C.

    `options` are a study's reading keys, such as `units`. `attrs` holds the units and the notes.
    """
    if lat is not None and lon is not None:
        check_coordinates(lat, lon)
    elif lat is not None or lon is not None:
        warn("One of `lat` and `lon` has no effect without the other. Give both.")
        lat = lon = None
    reading = _options("temperature" if temperature else "series", options)
    wanted = _wanted(files, str(name), lat=lat, lon=lon, options=reading)
    for text in unused_in_files([wanted]):
        warn(text)
    (observed,) = read_observations([wanted], [wanted.name], temperature)
    require_data(observed)
    series = pd.Series(observed.value, pd.to_datetime(observed.time, utc=True), name=name)
    series.attrs = {"units": observed.units, "notes": [note._asdict() for note in observed.notes]}
    return series
