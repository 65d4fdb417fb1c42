"""One series' curves, and why its other days have none."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from fecc.notes import Note
from fecc.world.times import ALL_TIME, DATE, NO_TIME, SPAN, Interval, Span

KEPT, NO_DATA, GAP, EDGE, SHORTENED, OTHER_HOURS, CLOSED, EXCLUDED, SUSPECT = range(9)
REASONS = (
    "kept",
    "no data",
    "a gap longer than max_gap",
    "the data starts or ends within the day",
    "early close or late open",
    "a session with other hours than the rest",
    "holiday or weekend: the exchange was closed",
    "listed in exclude_days",
    "a suspect jump or a contract roll",
)
_NO_DAYS, _NO_SPANS = np.empty(0, DATE), np.empty(0, SPAN)


@dataclass(frozen=True)
class Period:
    """The days asked for. None leaves that end to the data."""

    start: date | None = None
    end: date | None = None
    months: tuple[int, ...] | None = None

    def bounds(self, first: np.datetime64, last: np.datetime64) -> Interval:
        """Return the first and the last date that are asked for, given those of the data."""
        return np.datetime64(self.start or first).astype(DATE), np.datetime64(self.end or last).astype(DATE)

    def holds(self, days: np.ndarray) -> np.ndarray:
        """Mark the dates that lie within the period and in its months."""
        first, last = self.bounds(*ALL_TIME)
        return (days >= first) & (days <= last) & np.isin(pd.DatetimeIndex(days).month, self.months or range(1, 13))


@dataclass(frozen=True)
class Cutting:
    """How values are cut into days."""

    period: Period = Period()
    step: Span | None = None
    max_gap: Span | None = None
    excluded: tuple[date, ...] = ()
    drop_suspects: bool = False

    def excludes(self, days: np.ndarray) -> np.ndarray:
        """Mark the dates that `exclude_days` lists."""
        return np.isin(days, np.array(self.excluded, DATE))


class Suspect(NamedTuple):
    """The values that one check flagged on one day."""

    check: str
    day: np.datetime64
    time: np.datetime64  # of the first, on the local clock
    value: float
    rows: int


@dataclass
class SeriesDays:
    """One series' curves, with what became of each of its days and what was noted on the way."""

    name: str
    days: np.ndarray  # dates, in order
    reason: np.ndarray  # for each of `days`, KEPT or why not
    values: np.ndarray  # (kept day, t)
    t: np.ndarray  # each point's time from the start of the day or session
    clock: np.ndarray  # each point's time on the local clock
    units: str
    zone: str
    covers: str  # the span of the data, for messages
    notes: list[Note] = field(default_factory=list)
    lat: float | None = None
    lon: float | None = None
    place: tuple[float, float] | None = None  # the grid cell or station
    last_whole: np.datetime64 = NO_TIME  # the last date that the data reaches the end of
    suspects: list[Suspect] = field(default_factory=list)
    drops_suspects: bool = False
    norms: np.ndarray | None = None  # if it has suspects: each kept day's squared distance from the mean curve
    sessions: np.ndarray | None = None  # for prices: the dates of all sessions, asked for or not
    gaps: np.ndarray = field(default_factory=lambda: _NO_SPANS)  # the longest of each day that a gap cost it
    extreme_days: np.ndarray = field(default_factory=lambda: _NO_DAYS)  # kept, or lost to a gap
    extreme_sizes: np.ndarray = field(default_factory=lambda: np.empty(0))  # their norms over the least of them
    why_empty: str = ""  # for a series with no data at all
    aggregate: str = "sample"  # or each point is the "mean" or the "sum" over the step that it starts

    def values_at(self, t: np.ndarray) -> np.ndarray:
        """Give the curves at some of their points. Sums and means take in the points that are passed over."""
        places = np.searchsorted(self.t, t)
        if self.aggregate == "sample" or len(t) == len(self.t):
            return self.values[:, places]
        sums = np.add.reduceat(self.values, places, axis=1)
        return sums if self.aggregate == "sum" else sums / np.diff(places, append=len(self.t))

    @property
    def kept_count(self) -> int:
        """The number of days that have a curve."""
        return int(np.count_nonzero(self.reason == KEPT))


def empty_series(name: str, why: str) -> SeriesDays:
    """Stand in for a series with no data, so that all such series can be named together."""
    nothing = np.empty(0, np.int8)
    return SeriesDays(name, _NO_DAYS, nothing, np.empty((0, 0)), _NO_SPANS, _NO_SPANS, "", "", "", why_empty=why)


@dataclass
class Block:
    """Some of a study's series, with the files that they came from."""

    series: list[SeriesDays]
    empty_cells: int
    files: list[str]


def covering(first: np.datetime64, last: np.datetime64) -> str:
    """Say from which date to which the data runs."""
    return f"{first.astype(DATE)} to {last.astype(DATE)}"
