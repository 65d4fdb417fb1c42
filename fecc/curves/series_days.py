"""One series' curves, and why its other days have none."""

from dataclasses import dataclass, field
from datetime import date

import numpy as np

from fecc.notes import Note

KEPT, NO_DATA, GAP, EDGE, SHORTENED, OTHER_HOURS, CLOSED = range(7)
REASONS = (
    "kept",
    "no data",
    "a gap longer than max_gap",
    "the data starts or ends within the day",
    "early close or late open",
    "a session with other hours than the rest",
    "holiday or weekend: the exchange was closed",
)


@dataclass(frozen=True)
class Period:
    """The days asked for. None leaves that end to the data."""

    start: date | None = None
    end: date | None = None
    months: tuple[int, ...] | None = None

    def bounds(self, first: int, last: int) -> tuple[int, int]:
        """The first and last day, counted from 1970, given those of the data."""
        start, end = (
            None if day is None else int(np.datetime64(day, "D").astype(int)) for day in (self.start, self.end)
        )
        return first if start is None else start, last if end is None else end

    def holds(self, days: np.ndarray) -> np.ndarray:
        first, last = self.bounds(-(2**40), 2**40)
        month = days.astype("M8[D]").astype("M8[M]").astype(int) % 12 + 1
        return (days >= first) & (days <= last) & np.isin(month, self.months or range(1, 13))


@dataclass
class SeriesDays:
    name: str
    days: np.ndarray  # counted from 1970, in order
    reason: np.ndarray  # for each of `days`, KEPT or why not
    values: np.ndarray  # (kept day, t)
    t: np.ndarray  # each point's nanoseconds from the start of the day or session
    clock: np.ndarray  # each point's nanoseconds on the local clock
    units: str
    zone: str
    covers: str  # the span of the data, for messages
    notes: list[Note] = field(default_factory=list)
    lat: float | None = None
    lon: float | None = None
    place: tuple[float, float] | None = None  # the grid cell or station


@dataclass
class Block:
    """Some of a study's series, with the files that they came from."""

    series: list[SeriesDays]
    empty_cells: int
    files: list[str]


def covering(first: int, last: int) -> str:
    return " to ".join(str(np.datetime64(int(instant), "ns").astype("M8[D]")) for instant in (first, last))
