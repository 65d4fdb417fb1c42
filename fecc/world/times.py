"""Instants are datetime64[ns] in UTC, dates are datetime64[D], and spans are timedelta64[ns]."""

from collections.abc import Collection

import numpy as np

INSTANT, DATE, SPAN = "M8[ns]", "M8[D]", "m8[ns]"
ZERO = np.timedelta64(0, "ns")
SECOND = np.timedelta64(10**9, "ns")
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
EPOCH = np.datetime64(0, "ns")
NO_TIME = np.datetime64("NaT", "ns")
ALL_TIME = np.datetime64("1800-01-01", "ns"), np.datetime64("2200-01-01", "ns")
_MONTHS = (
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
)

Span = np.timedelta64
Interval = tuple[np.datetime64, np.datetime64]


def is_possible(times: np.ndarray) -> np.ndarray:
    """Tell which times, of any unit, lie within ALL_TIME. Others may not fit into an instant."""
    days = times.astype(DATE)
    return (days >= ALL_TIME[0].astype(DATE)) & (days < ALL_TIME[1].astype(DATE))


def whole(values: np.ndarray, unit: Span) -> np.ndarray:
    """Count the whole units in spans, or since 1970 in instants. NumPy divides integers several times as fast."""
    return values.view(np.int64) // int(unit // np.timedelta64(1, "ns"))


def past(values: np.ndarray, unit: Span) -> np.ndarray:
    """Return how far each instant or span lies past a whole unit."""
    return values.view(SPAN) - whole(values, unit) * unit


def run_starts(values: np.ndarray) -> np.ndarray:
    """Return the row at which each stretch of equal neighbours begins.

    >>> run_starts(np.array([4, 4, 7, 4])).tolist()
    [0, 2, 3]
    """
    values = values.view(np.int64) if values.dtype.kind in "mM" else values  # faster, and NaT equals itself
    starts = np.ones(len(values), bool)
    np.not_equal(values[1:], values[:-1], out=starts[1:])
    return np.flatnonzero(starts)


def run_ends(starts: np.ndarray, rows: int) -> np.ndarray:
    """Return the last row of each stretch, given the stretches' first rows and the number of rows."""
    return np.append(starts[1:], rows)[: len(starts)] - 1


def usual_spacing(time: np.ndarray) -> Span:
    """Return the most common time between neighbours, or zero if there are none."""
    gaps = np.diff(time.view(np.int64))
    if len(gaps) and gaps[0] > 0 and np.count_nonzero(gaps == gaps[0]) > len(gaps) / 2:
        return gaps.view(SPAN)[0]
    gaps, counts = np.unique(gaps[gaps > 0], return_counts=True)
    return gaps.view(SPAN)[counts.argmax()] if len(gaps) else ZERO


def span_text(span: Span) -> str:
    """Write a duration as a config does, such as 15min."""
    for unit, size in (("h", HOUR), ("min", MINUTE)):
        if not span % size:
            return f"{span // size}{unit}"
    return f"{span / SECOND:g}s"


def instant_text(instant: np.datetime64) -> str:
    """Write an instant to the second, in UTC."""
    return f"{instant.astype('M8[s]')} UTC".replace("T", " ", 1)


def clock_text(since_midnight: Span) -> str:
    """Write a time of day as HH:MM."""
    return f"{since_midnight % DAY // HOUR:02}:{since_midnight % HOUR // MINUTE:02}"


def months_text(months: Collection[int]) -> str:
    """Name some months, as a range if they follow each other.

    >>> months_text([11, 12, 1, 2]), months_text([4, 10])
    ('November to February', 'April, October')
    """
    firsts = [month for month in set(months) if (month - 2) % 12 + 1 not in months]
    if len(firsts) != 1 or len(set(months)) < 3:
        return ", ".join(_MONTHS[month - 1] for month in dict.fromkeys(months))
    return f"{_MONTHS[firsts[0] - 1]} to {_MONTHS[(firsts[0] + len(set(months)) - 2) % 12]}"
