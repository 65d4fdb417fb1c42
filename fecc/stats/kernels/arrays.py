"""The groups of arrays that the kernels take."""

from typing import NamedTuple

import numpy as np


class Centered(NamedTuple):
    raw: np.ndarray  # (series, day, t), with `mean` still in it
    mean: np.ndarray  # (series, t)
    sign: float  # the side of each curve that is kept, or 0 for both
    norm: np.ndarray  # (series, day)
    order: np.ndarray  # (series, place): days from the largest norm down

    def largest(self, of: np.ndarray, count: int) -> np.ndarray:
        """The values of (series, day) on each series' `count` largest days."""
        return np.take_along_axis(of, self.order[:, :count], axis=1)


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
        return Couples(self.a[rows], self.b[rows], self.lift[rows])
