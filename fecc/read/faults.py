"""Faults that may or may not stop the reading."""

from collections.abc import Iterable

import numpy as np

from fecc.errors import NoData, NotFound, NotReadable, UnreadableStamps

WAY_OUT = (
    "Or load the file with `pandas.read_csv`, make its index the stamps with `pandas.to_datetime` or "
    "`pandas.date_range`, and then pass it to `fecc.daily_curves` or save it as CSV."
)


class Absent(NotFound):
    """A file, or a part of one, lacks the data. That is an error only if no other has it."""


class UnknownFormat(NotReadable, Absent):
    """The part is in a format or a shape that fecc does not read."""


class Empty(NoData, Absent):
    """The part has no rows or no values. A study may go on without a series whose parts are all so."""


class Undated(UnreadableStamps, Absent):
    """The part is a table, but none of its columns holds stamps."""


class Elsewhere(Absent):
    """The part holds other series or other places."""


class Valueless(Empty):
    """The part has the series' column, but nothing in it."""


class Lacking(Absent):
    """The part holds the series, but not the quantity."""


# The further the reading of a part got, the likelier it is to be the part that the user meant.
_LEAST_TELLING_FIRST = (UnknownFormat, Empty, Undated, Absent, Elsewhere, Valueless, Lacking)


def most_telling(absences: Iterable[Absent]) -> Absent:
    """Return the absence whose kind best explains why no data was found. Among equals, return the first."""
    return max(absences, key=lambda absence: _LEAST_TELLING_FIRST.index(type(absence)))


def is_many(bad: int | np.integer, total: int) -> bool:
    """Tell whether so many rows are bad that the fault lies in how the file is read, and not in those rows."""
    return bool(bad > max(3, 0.1 * total) or 0 < bad == total)
