"""The types of the public functions' keywords, so that an editor can complete and check them.

They mirror the config's model, which checks the values; a test keeps the two alike. docs/configuration.md says what
each key means.
"""

from collections.abc import Collection, Mapping, Sequence
from datetime import date, time, timedelta, tzinfo
from os import PathLike
from typing import Any, Literal, Required, TypeAlias, TypedDict

import numpy as np
import pandas as pd

from fecc.read.files.patterns import Patterns

Day = str | date | np.datetime64
Span = str | timedelta | np.timedelta64
Zone = str | tzinfo
Locations: TypeAlias = Mapping[Any, Any] | Collection[Any] | pd.DataFrame | str | PathLike[str]
Tickers = Collection[str] | str | PathLike[str]


class SessionKeys(TypedDict, total=False):
    """The trading hours of each day."""

    open: Required[str | time]
    close: Required[str | time]
    lunch: Sequence[str | time] | None
    timezone: Zone | None


class _ValueKeys(TypedDict, total=False):
    """The keys that say what stamps and values mean, in a file or in memory."""

    stamp: Literal["start", "end", "tick"] | None
    columns: Mapping[str, str | int]
    units: str | None
    variable: str | None
    date_order: Literal["dmy", "mdy", "ymd"] | None
    decimal: Literal[".", ","] | None
    stamp_timezone: Zone | None
    time_format: str | None
    text_values: Mapping[str, float]
    missing: Sequence[str | float] | str | float | None
    scale: float | None
    accumulated: bool | None
    ignore_offsets: bool | None
    aggregate: Literal["sample", "mean", "sum"] | None
    where: Mapping[str, str | float | None]


class FileKeys(_ValueKeys, total=False):
    """The keys of `read_prices` and `read_series`, which say how files are read."""

    timezone: Zone | None
    header_row: int | None
    encoding: str | None


class DailyKeys(_ValueKeys, total=False):
    """The keys of `daily_curves`, which also choose the days and the points of their curves."""

    start: Day | None
    end: Day | None
    months: Collection[int] | None
    step: Span | None
    max_gap: Span | None
    exclude_days: Collection[Day] | Day | None
    days: Literal["shared", "pairwise"]
    suspect: Literal["keep", "drop"]


class ReturnKeys(DailyKeys, total=False):
    """The keys of `return_curves`."""

    tickers: Tickers
    session: SessionKeys | None
    since: Literal["open", "previous-close"]
    not_splits: Collection[Day] | Day | Mapping[str, Collection[Day] | Day] | None


class StudyKeys(ReturnKeys, FileKeys, total=False):
    """The keys of `read_curves`: all those of a study that shape its curves."""

    source: Literal["files", "alpaca", "era5", "open-meteo"]
    max_days_behind: int
    files: Patterns | Mapping[str, Patterns] | None
    exchange: str
    locations: Locations | None
    region: Mapping[str, float] | Literal["all"] | None
