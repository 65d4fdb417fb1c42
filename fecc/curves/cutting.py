"""The keys that choose a study's days and the points of their curves."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from fecc.world.times import ALL_TIME, DATE, Interval, Span


@dataclass(frozen=True)
class DayRange:
    """The days asked for. None leaves that end to the data."""

    start: date | None = None
    end: date | None = None
    months: tuple[int, ...] | None = None

    def bounds(self, first: np.datetime64, last: np.datetime64) -> Interval:
        """Return the first and the last date that are asked for, given those of the data."""
        return np.datetime64(self.start or first).astype(DATE), np.datetime64(self.end or last).astype(DATE)

    def holds(self, days: np.ndarray) -> np.ndarray:
        """Mark the dates that lie within the range and in its months."""
        first, last = self.bounds(*ALL_TIME)
        within = (days >= first) & (days <= last)
        return within & np.isin(days.astype("M8[M]").astype(int) % 12 + 1, self.months) if self.months else within


@dataclass(frozen=True)
class Cutting:
    """How values are cut into days."""

    dates: DayRange = DayRange()
    step: Span | None = None
    max_gap: Span | None = None
    excluded: tuple[date, ...] = ()
    drop_suspects: bool = False
    since_previous_close: bool = False
    not_splits: Mapping[str | None, tuple[date, ...]] = field(default_factory=dict)  # by ticker; under None, for all

    def excludes(self, days: np.ndarray) -> np.ndarray:
        """Mark the dates that `exclude_days` lists."""
        return np.isin(days, np.array(self.excluded, DATE))

    def vouches_for(self, ticker: str, days: np.ndarray) -> np.ndarray:
        """Mark the dates that `not_splits` lists for a ticker."""
        return np.isin(days, np.array(self.not_splits.get(ticker) or self.not_splits.get(None, ()), DATE))
