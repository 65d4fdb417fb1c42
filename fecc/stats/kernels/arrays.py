"""The groups of arrays that the kernels take."""

from typing import NamedTuple

import numpy as np

LAST_DATE = 2**62


class Centered(NamedTuple):
    """Curves with what is needed to centre them, and the norms of the centred curves."""

    raw: np.ndarray  # (series, day, t), with `mean` still in it
    mean: np.ndarray  # (series, t)
    sign: float  # the side of each curve that is kept, or 0 for both
    norm: np.ndarray  # (series, day)
    order: np.ndarray  # (series, place): days from the largest norm down

    def followed_by(self, other: "Centered") -> "Centered":
        """Return these series and then those of `other`, which must have as many days."""
        raw, mean, norm, order = (
            np.concatenate([getattr(self, name), getattr(other, name)]) for name in ("raw", "mean", "norm", "order")
        )
        return Centered(raw, mean, self.sign, norm, order)

    def largest(self, of: np.ndarray, count: int) -> np.ndarray:
        """Return the values of an array (series, day) on each series' `count` days with the largest norms."""
        return of.take(self.order[:, :count] + of.shape[1] * np.arange(len(of))[:, np.newaxis])


class Tops(NamedTuple):
    """Each series' largest values in descending order. A row ends in one spare value."""

    values: np.ndarray
    logs: np.ndarray
    days: np.ndarray


class Couples(NamedTuple):
    """Pairs of series, with the factors (pair, side) that bring the two to one scale."""

    a: np.ndarray
    b: np.ndarray
    lift: np.ndarray

    def take(self, rows: slice | np.ndarray) -> "Couples":
        """Return the pairs in these rows."""
        lift = self.lift[rows] if isinstance(rows, slice) else self.lift.take(rows, axis=0)  # ten times as fast
        return Couples(self.a[rows], self.b[rows], lift)


class Timeline(NamedTuple):
    """The dates of the days, and the rule that groups neighbouring extreme days into spells."""

    date: np.ndarray  # (calendar, day), counted from the first
    calendar: np.ndarray  # of each series
    gap: int  # extreme days at most this far apart are one spell
    longest: int  # a spell is cut when it has lasted this long


class Peaks(NamedTuple):
    """Each series' days that may be extreme for a pair, in time order. Packed close, they stay in the cache."""

    start: np.ndarray  # where each series begins in the others
    date: np.ndarray
    day: np.ndarray
    size: np.ndarray
    norm: np.ndarray
    curve: np.ndarray  # (peak, t), centred


class Terms(NamedTuple):
    """Lists of extreme days, each divided by its R. A list is in time order, and ends with LAST_DATE."""

    first: np.ndarray  # where each list begins in the others
    date: np.ndarray
    cross: np.ndarray  # <x, y>
    square: np.ndarray  # of the smaller curve's norm; that of the larger is 1


class Partners(NamedTuple):
    """The weight with which two days are paired for the chance level. A stratum is the days of one kind in one week.

    Two days of one kind, but not of one stratum, weigh the sum of what both give to their kind. Any two days also weigh
    the sum of what both give to all, which only lone days do. A day with itself loses `same_day`.
    """

    calendar: np.ndarray  # (series): which set of dates it has
    stratum: np.ndarray  # (calendar, day)
    kind: np.ndarray  # (stratum)
    to_kind: np.ndarray  # (calendar, stratum)
    to_all: np.ndarray  # (calendar, stratum)
    same_day: np.ndarray  # (calendar, stratum)
    has_lone_days: np.ndarray  # (calendar)


class Stock(NamedTuple):
    """Each series' peaks, which are its largest days in falling order, and running sums of its days by slot.

    The slots are each kind of day, then all days, and then each stratum. A kind, and all days, take two rows of `sums`:
    the plain sum, and the sum weighted by what each day gives. A row of `curve` or `sums` holds a rescaled curve, its
    squared size and a count. They are float32, since the time goes into fetching them.
    """

    start: np.ndarray  # where each series' peaks begin
    least: np.ndarray  # (series): the size from which a day is a peak
    day: np.ndarray
    stratum: np.ndarray
    size: np.ndarray
    curve: np.ndarray
    below: np.ndarray  # (peak, 3): the rows for its kind, for all days and for its stratum, less it and larger peaks
    top: np.ndarray  # (series, slot): the row with all days
    first_row: np.ndarray  # (series): where its rows begin
    sums: np.ndarray
