"""The public functions that read files."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any, Literal, Unpack

import pandas as pd
import xarray as xr

from fecc.building.blocks import build_block, study_curves
from fecc.building.keyword_types import FileKeys, SessionKeys, StudyKeys
from fecc.building.roster import roster_of
from fecc.config.curve_keys import READING_KEYS, CurveKeys, PlaceCurveKeys, PriceCurveKeys
from fecc.config.keywords import DEFAULT_EXCHANGE, curve_keys_of, exchange_key, plain, study_of
from fecc.config.model import STATISTICAL_KEYS, SimulationStudy
from fecc.config.unused import no_effect, unused_keys
from fecc.curves.series_days import Reading
from fecc.download.fetching import fetch_due
from fecc.errors import BadKey, listing, warn
from fecc.notes import Note, warning
from fecc.read.files.patterns import Patterns, all_paths
from fecc.read.observations.reading import read_observations, require_data
from fecc.read.options import Options, Wanted
from fecc.read.prices.bars import read_bars
from fecc.read.prices.market import judge_market
from fecc.results.notes import few_of_each_kind, notes_of
from fecc.world.places import check_coordinates


def _give_warnings(notes: Sequence[dict[str, Any]]) -> None:
    """Give the notes as Python warnings, a few of each kind."""
    for note in few_of_each_kind(notes):
        warn(note["code"], note["text"], note["cure"], note["alike"], note["series"])


def _as_records(notes: Sequence[Note], name: str) -> list[dict[str, Any]]:
    """Return one series' notes for its `attrs`, and give the warnings among them."""
    _give_warnings(
        [note._asdict() | {"series": [name], "who": ""} for note in dict.fromkeys(notes) if note.kind == "warning"]
    )
    return [note._asdict() for note in notes]


def curves_with_warnings(
    keys: PriceCurveKeys | PlaceCurveKeys,
    series: Sequence[Wanted],
    readings: Sequence[Reading],
    given: Collection[str],
    unused: Sequence[str] = (),
) -> xr.Dataset:
    """Return a study's curves, and give their warnings at once, since no report will. `given` names the user's keys."""
    unused = [*unused, *unused_keys(keys, series), *no_effect(sorted(given), "curves alone", "no pairs")]
    curves = study_curves(keys, readings, len(series) - len(readings), [warning("unused-key", text) for text in unused])
    _give_warnings(notes_of(curves, "warning"))
    return curves


def read_curves(
    kind: Literal["prices", "temperature", "series"], *, threads: int = 2, **keys: Unpack[StudyKeys]
) -> xr.Dataset:
    """Read files, or download data, and return the daily curves that a study with these keys would use.

    Args:
        kind: "prices" gives cumulative intraday returns, "temperature" hourly °C, and "series" any other quantity.
        threads: how many price files are read at a time.
        keys: a study's keys, as in docs/configuration.md. Give `files`, or a `source` with `start` and `end`; and
            name the series with `tickers`, `locations` or `region`. Downloads go into the workflow's cache, data/.
            A key that has no effect gives a warning.

    Returns:
        A Dataset like curves.nc, for `extremal_correlation`. Its variable `curve` has the dimensions series, day and
        t. It also records the days that were left out, and `attrs["notes"]` says what was assumed. If no day is
        left, it has none, and a warning says so.

    Raises:
        FeccError: if a key is unknown or invalid, or belongs to the statistics; or if a file cannot be read, or a
            download fails.

    Example:
        >>> import tempfile, numpy as np, pandas as pd
        >>> hours = pd.date_range("2024-01-01", periods=72, freq="h", tz="UTC", name="time")
        >>> table = pd.DataFrame({"North": np.cos(range(72)), "South": np.sin(range(72))}, hours)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     table.to_csv(f"{folder}/wind.csv")
        ...     curves = read_curves("series", files=f"{folder}/wind.csv", locations=["North", "South"], timezone="UTC")
        >>> dict(curves.curve.sizes)
        {'series': 2, 'day': 3, 't': 24}
    """
    if statistical := sorted(STATISTICAL_KEYS & set(keys)):
        raise BadKey(f"read_curves only reads. Pass {listing(statistical)} to extremal_correlation.")
    if "periods" in keys:
        raise BadKey("read_curves only reads. Select the periods' days, and pass them to compare.")
    study = study_of(kind, **keys)
    if isinstance(study, SimulationStudy):
        raise BadKey("A simulation has no files to read. Use simulate_pair.")
    roster = roster_of(study)
    fetch_due(roster.downloads.values(), study.max_days_behind)
    readings = build_block(study, roster, threads=max(threads, 1)).readings
    return curves_with_warnings(study, roster.series, readings, keys)


def _whole_files(files: Patterns, name: str, kind: str, keys: Mapping[str, Any], **place: Any) -> Wanted:
    """Describe the one series that all of `files` hold, and warn of the keys that have no effect on it."""
    if unknown := sorted(set(keys) - set(READING_KEYS)):
        raise BadKey(
            f"This reads whole files, and takes no {listing(unknown)}. Its keys are {listing(READING_KEYS, 30)}. "
            "read_curves takes a study's other keys."
        )
    paths = all_paths(files)
    wanted = Wanted(name, tuple(paths), frozenset(paths), options=Options(**plain(keys)), **place)
    for text in unused_keys(CurveKeys.model_construct(kind=kind, **vars(wanted.options)), [wanted]):
        warn("unused-key", text)
    return wanted


def read_prices(
    files: Patterns,
    ticker: str = "the ticker",
    *,
    exchange: str = DEFAULT_EXCHANGE,
    session: SessionKeys | None = None,
    **options: Unpack[FileKeys],
) -> pd.DataFrame:
    """Read one ticker's price bars from files, without cutting them into days.

    Args:
        files: a path, a folder, a glob, or a list of them.
        ticker: the ticker to pick from files that hold several. Otherwise it only names the series in messages.
        exchange: the code of the exchange, such as XLON. Its sessions help to find the zone and the meaning of the
            stamps. If it is left out, XNYS is taken as a guess.
        session: trading hours in place of the exchange's, such as {"open": "09:00", "close": "17:30"}.
        options: a study's keys for reading files, such as `timezone`, `stamp` and `columns`.

    Returns:
        A DataFrame with a row for each bar: its `start` and `end` in UTC, and its `open` and `close` prices.
        `attrs["notes"]` says what was assumed, and which rows were left out.

    Raises:
        FeccError: if a key is unknown or invalid, or if the files cannot be read or hold no prices of the ticker.

    Example:
        >>> import tempfile, pandas as pd
        >>> starts = pd.date_range("2024-04-01 09:30", periods=78, freq="5min", tz="America/New_York", name="time")
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     pd.DataFrame({"close": range(100, 178)}, starts).to_csv(f"{folder}/ABC.csv")
        ...     bars = read_prices(f"{folder}/ABC.csv", stamp="start")
        >>> print(bars["end"][0], bars["close"][0])
        2024-04-01 13:35:00+00:00 100.0
    """
    market = curve_keys_of(PriceCurveKeys, kind="prices", session=session, **exchange_key(exchange)).market()
    ticker = str(ticker)
    (bars,) = read_bars([_whole_files(files, ticker, "prices", options)], [ticker], market)
    times = {name: pd.to_datetime(getattr(bars, name), utc=True) for name in ("start", "end")}
    table = pd.DataFrame(times | {"open": bars.open, "close": bars.close})
    table.attrs["notes"] = _as_records(bars.notes + judge_market([bars.evidence], market)[ticker], ticker)
    return table


def read_series(
    files: Patterns,
    name: str = "the series",
    *,
    lat: float | None = None,
    lon: float | None = None,
    temperature: bool = True,
    **options: Unpack[FileKeys],
) -> pd.Series:
    """Read one place's values from tables or grids, without cutting them into days.

    Args:
        files: a path, a folder, a glob, or a list of them.
        name: the series to pick from files that hold several. It also names the result.
        lat: the place's latitude, in degrees north. With `lon`, it picks the nearest cell of a grid, and gives the
            zone of stamps that are in local time.
        lon: the place's longitude, in degrees east.
        temperature: True to look for a temperature and convert it to °C; False to read any quantity in its own unit.
        options: a study's keys for reading files, such as `units`, `variable` and `timezone`.

    Returns:
        A Series of the values, indexed by time in UTC. `attrs["units"]` holds the unit, and `attrs["notes"]` says
        what was assumed, and which rows were left out.

    Raises:
        FeccError: if a key or a coordinate is invalid, or if the files cannot be read or hold no values of the series.

    Example:
        >>> import tempfile, pandas as pd
        >>> hours = pd.date_range("2024-07-01", periods=3, freq="h", tz="UTC", name="time")
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     pd.DataFrame({"temperature": [50, 59, 68]}, hours).to_csv(f"{folder}/station.csv")
        ...     series = read_series(f"{folder}/station.csv", units="F")
        >>> series.round(1).tolist(), series.attrs["units"]
        ([10.0, 15.0, 20.0], '°C')
    """
    if lat is not None and lon is not None:
        check_coordinates(lat, lon)
    elif lat is not None or lon is not None:
        warn("unused-key", "One of `lat` and `lon` has no effect without the other. Give both.")
        lat = lon = None
    wanted = _whole_files(files, str(name), "temperature" if temperature else "series", options, lat=lat, lon=lon)
    (observed,) = read_observations([wanted], [wanted.name], temperature)
    require_data(observed)
    series = pd.Series(observed.value, pd.to_datetime(observed.time, utc=True), name=name)
    series.attrs = {"units": observed.units, "notes": _as_records(observed.notes, wanted.name)}
    return series
