"""One series' curves, and why its other days have none."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from fecc.notes import Note
from fecc.read.prices.market import Evidence
from fecc.world.times import DATE, NO_TIME, SPAN, Span

KEPT, NO_DATA, GAP, EDGE, SHORTENED, OTHER_HOURS, CLOSED, EXCLUDED, SUSPECT, NO_CLOSE, SPLIT = range(11)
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
    "the previous close is not known",
    "the night looks like a split",
)
_NO_DAYS, _NO_SPANS = np.empty(0, DATE), np.empty(0, SPAN)


class Suspect(NamedTuple):
    """The values that one check flagged on one day."""

    check: str
    day: np.datetime64
    time: np.datetime64  # of the first, on the local clock
    value: float  # a code stands as the file has it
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
    label: str = ""  # of the column or the variable that was read there
    last_whole: np.datetime64 = NO_TIME  # the last date that the data reaches the end of
    suspects: list[Suspect] = field(default_factory=list)
    drops_suspects: bool = False
    missing: tuple[str | float, ...] = ()  # the codes that its key `missing` lists
    norms: np.ndarray | None = None  # if it has suspects: each kept day's squared distance from the mean curve
    sessions: np.ndarray | None = None  # for prices: the dates of all sessions, asked for or not
    overnight: np.ndarray | None = None  # for prices: each kept day's log return from the previous close to the open
    hours: tuple[Span, ...] = ()  # for prices: the lengths of the morning and of all trading
    max_gap: Span | None = None  # the longest gap that a day was allowed
    gaps: np.ndarray = field(default_factory=lambda: _NO_SPANS)  # the longest of each day that a gap cost it
    extreme_days: np.ndarray = field(default_factory=lambda: _NO_DAYS)  # kept, or lost to a gap
    extreme_sizes: np.ndarray = field(default_factory=lambda: np.empty(0))  # their norms over the least of them
    offset_by_key: str = ""  # the zone, other than UTC, that the study's `timezone` gave a location's stamps
    why_empty: str = ""  # for a series with no data at all
    aggregate: str = "sample"  # or each point is the "mean" or the "sum" over the step that it starts

    def values_at(self, t: np.ndarray) -> np.ndarray:
        """Give the curves at some of their points. Sums and means take in the points that are passed over."""
        places = np.searchsorted(self.t, t)
        if self.aggregate == "sample" or len(t) == len(self.t):
            return self.values[:, places]
        sums = np.add.reduceat(self.values, places, axis=1)
        return sums if self.aggregate == "sum" else sums / np.diff(places, append=len(self.t))

    def outline(self) -> "SeriesDays":
        """Return the series without its values."""
        return replace(self, values=np.empty(0))

    @property
    def kept_days(self) -> np.ndarray:
        """The dates that have a curve."""
        return self.days[self.reason == KEPT]

    @property
    def kept_count(self) -> int:
        """The number of days that have a curve."""
        return int(np.count_nonzero(self.reason == KEPT))


class Leaps(NamedTuple):
    """The leaps of one series: when each ends, at which value, and whether it goes up."""

    time: np.ndarray
    value: np.ndarray
    is_up: np.ndarray


@dataclass
class Reading:
    """What one series gives when it is read alone: its curves, and its evidence for the choices of the whole study."""

    cuts: list[SeriesDays]  # one; or for a ticker, one for each of the hours that its exchange has kept
    market: Evidence | None = None
    leaps: Leaps | None = None
    recut: Callable[[np.ndarray], SeriesDays] | None = None  # if it has spikes: takes the times of the real ones

    def outline(self) -> "Reading":
        """Return the reading without its values, which is all that the choices need."""
        return replace(self, cuts=[each.outline() for each in self.cuts], recut=None)


def empty_reading(name: str, why: str) -> Reading:
    """Stand in for a series with no data, so that all such series can be named together."""
    nothing = np.empty(0, np.int8), np.empty((0, 0))
    return Reading([SeriesDays(name, _NO_DAYS, *nothing, _NO_SPANS, _NO_SPANS, "", "", "", why_empty=why)])


@dataclass
class Block:
    """The readings of some of a study's series, with the files that they came from."""

    readings: list[Reading]
    empty_cells: int
    files: list[str]
    checksums: dict[str, str] = field(default_factory=dict)  # of those files that may be gone when blocks are joined


def covering(first: np.datetime64, last: np.datetime64) -> str:
    """Say from which date to which the data runs."""
    return f"{first.astype(DATE)} to {last.astype(DATE)}"
