"""Estimate each pair on the days that both of its series have.

Pairs with the same days share one centring of each series. Sets of days that are equally long go through the kernels
together, since a call from Python costs more than a pair's own work.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

import numpy as np

from fecc.errors import TooFewDays
from fecc.stats.conventions import MIN_DAYS, Pairs, Values
from fecc.stats.inputs.samples import Selection, distinct_rows
from fecc.stats.kernels.execution import in_order

# An estimate gets the rows to take, the pairs among them, and a number of threads. It gives values by (..., pair).
Estimate = Callable[[Selection, Pairs, int], Values]
_BATCH_DAYS = 120_000  # of all rows together; with hourly curves, 23 MB


def _calendars(present: np.ndarray, pairs: Pairs) -> tuple[np.ndarray, np.ndarray]:
    """Return the distinct sets of shared days as packed bits, and which of them each pair has."""
    patterns, pattern_of = distinct_rows(np.packbits(present, axis=1))
    couples, couple_of = np.unique(pattern_of[pairs[0]] * len(patterns) + pattern_of[pairs[1]], return_inverse=True)
    first, second = np.divmod(couples, len(patterns))
    calendars, calendar_of = distinct_rows(patterns[first] & patterns[second])
    return calendars, calendar_of[couple_of]


def _lengths(calendars: np.ndarray, parts: Sequence[int]) -> np.ndarray:
    """Return the number of days (calendar, part). `parts` gives the lengths of consecutive stretches of all days."""
    part_of = np.repeat(np.arange(len(parts)), parts)
    masks = (np.packbits(part_of == part) for part in range(len(parts)))
    return np.column_stack([np.bitwise_count(calendars & mask).sum(axis=1, dtype=np.int32) for mask in masks])


def _batch(calendars: np.ndarray, calendar_of: np.ndarray, pairs: Pairs, places: np.ndarray) -> tuple[Selection, Pairs]:
    """Return the rows that the pairs at these places need, and those pairs among the rows."""
    used, calendar = np.unique(calendar_of[places], return_inverse=True)
    width = max(pairs[0][places].max(), pairs[1][places].max()) + 1
    rows, row_of = np.unique([calendar * width + side[places] for side in pairs], return_inverse=True)
    days = np.nonzero(np.unpackbits(calendars[used], axis=1))[1].reshape(len(used), -1)
    a, b = row_of.reshape(2, -1)
    return Selection(rows % width, rows // width, days), (a, b)


def _batched_places(calendar_of: np.ndarray, lengths: np.ndarray) -> Iterator[np.ndarray]:
    """Yield the pairs of each batch. A calendar is never split, and one with too few days is passed over."""
    _, length_of = np.unique(lengths, axis=0, return_inverse=True)
    order = np.lexsort((calendar_of, length_of[calendar_of]))
    batch: list[np.ndarray] = []
    for places in np.split(order, np.flatnonzero(np.diff(calendar_of[order])) + 1):
        calendar = calendar_of[places[0]]
        if lengths[calendar].min() < MIN_DAYS:
            continue
        if batch:
            is_full = 2 * sum(map(len, [*batch, places])) * int(lengths[calendar].sum()) > _BATCH_DAYS
            if is_full or length_of[calendar] != length_of[calendar_of[batch[0][0]]]:
                yield np.concatenate(batch)
                batch = []
        batch.append(places)
    if batch:
        yield np.concatenate(batch)


def rows_needed(present: np.ndarray, pairs: Pairs) -> int:
    """Return how many times a series must be centred for these pairs: once for each set of days that it is used on."""
    calendar_of = _calendars(present, pairs)[1]
    return len(np.unique([calendar_of * len(present) + side for side in pairs]))


def empty_like(values: np.ndarray, count: int) -> np.ndarray:
    """Return values of this type and leading shape for `count` empty pairs: NaN, or 0 for a count."""
    return np.full((*values.shape[:-1], count), np.nan if values.dtype.kind == "f" else 0, values.dtype)


def empty_out(found: Values, chosen: np.ndarray) -> Values:
    """Empty the chosen pairs in each of these values by (..., pair), and return the values."""
    for values in found.values():
        values[..., chosen] = empty_like(values, 1)
    return found


def empty_values(names: Iterable[str], shape: int | tuple[int, ...]) -> Values:
    """Return these variables as they stay when no pair can be estimated: NaN, 0 for a count, or false."""
    types = {"k": np.int64, "stable_days": np.int32, "light_tail": np.bool_}
    return {name: np.zeros(shape, types[name]) if name in types else np.full(shape, np.nan) for name in names}


def set_diagonal(found: Values, pairs: Pairs) -> None:
    """Set each correlation of a series with itself to exactly 1, and its p-value to 0. NaN stays."""
    for name, values in found.items():
        if name == "link_p" or (name.startswith("rho") and name != "rho_chance"):
            values[(pairs[0] == pairs[1]) & ~np.isnan(values)] = 0.0 if name == "link_p" else 1.0


def by_pairs(
    present: np.ndarray, pairs: Pairs, estimate: Estimate, threads: int = 1, parts: Sequence[int] = ()
) -> tuple[Values, np.ndarray]:
    """Return the estimates by (..., pair), and the number of shared days by (part, pair).

    `present` tells by (series, day) which curves there are. If the days fall into periods, `parts` gives their lengths.
    A pair with too few days in any part is empty. If all pairs are, there are no estimates.
    """
    series, days = present.shape
    count = len(pairs[0])
    parts = parts or [days]
    if present.all() and min(parts) >= MIN_DAYS:
        everything = Selection(np.arange(series), np.zeros(series, np.int64), np.arange(days)[np.newaxis])
        return estimate(everything, pairs, threads), np.repeat(np.array(parts, np.int32)[:, np.newaxis], count, axis=1)
    if not days:
        return {}, np.zeros((len(parts), count), np.int32)

    calendars, calendar_of = _calendars(present, pairs)
    lengths = _lengths(calendars, parts)
    batches = list(_batched_places(calendar_of, lengths))
    at_once = threads if len(batches) > 4 * threads else 1

    def work(places: np.ndarray) -> Values:
        return estimate(*_batch(calendars, calendar_of, pairs, places), threads // at_once)

    found: Values = {}
    for places, part in zip(batches, in_order((partial(work, each) for each in batches), at_once), strict=True):
        for name, values in part.items():
            if name not in found:
                found[name] = empty_like(values, count)
            found[name][..., places] = values
    return found, lengths[calendar_of].T


def require_a_pair(pair_days: np.ndarray) -> None:
    """Raise FeccError if not one of these pairs has enough days."""
    if pair_days.size and pair_days.max() < MIN_DAYS:
        raise TooFewDays(
            f"Too few days: no pair shares more than {pair_days.max()}, and the method needs at least {MIN_DAYS}."
        )
