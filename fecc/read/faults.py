"""Faults that may or may not stop the reading."""

import numpy as np

from fecc.errors import FeccError


class Absent(FeccError):
    """A file, or a part of one, lacks the data. That is an error only if no other has it."""


class Elsewhere(Absent):
    """The part holds other series or other places."""


def is_many(bad: int | np.integer, total: int) -> bool:
    """More than a few: the fault is then in how the file is read, and not in some of its rows."""
    return bool(bad > max(3, 0.1 * total) or 0 < bad == total)


class Lacking(Absent):
    """The part holds the series, but not the quantity."""


class Empty(Absent):
    """The part has no rows or no values. A study may go on without a series whose parts are all so."""


class Valueless(Empty):
    """The part has the series' column, but nothing in it."""
