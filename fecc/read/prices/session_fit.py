"""Check that bars fall in an exchange's hours. Bars read in the wrong zone would give plausible, wrong curves."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fecc.read.faults import is_many
from fecc.world.sessions import Sessions
from fecc.world.times import DAY, HOUR, MINUTE, ZERO, Span, past, run_ends, run_starts, whole

_SHIFTS = np.array(sorted(range(-720, 720, 30), key=abs))
_US_EXTENDED = (-330, 630)  # 04:00 to 20:00, in minutes from the open


class Misfit(NamedTuple):
    late: Span
    day: np.datetime64  # one on which the bars are that late


def _best_shift(weight: np.ndarray, first: int, last: int, fit: float, gain: float) -> int:
    """The shift, in minutes, under which the weight clearly fits a window better than it does as it is."""
    if last - first >= 1380 or not weight.sum() > 0:
        return 0
    window = np.arange(first, last + 1)
    inside = weight[(window + _SHIFTS[:, np.newaxis]) % 1440].sum(axis=1) / weight.sum()
    best = int(np.argmax(inside > inside.max() - 1e-9))
    return int(_SHIFTS[best]) if inside[best] >= fit and inside[best] - inside[0] > gain else 0


def displaced_days(sessions: Sessions, time: np.ndarray, size: Span) -> list[Misfit]:
    """The days whose bars fill a whole session, but some half hours off. A thin day with one late bar is none."""
    if _all_within(sessions, time):
        return []
    session = sessions.nearest(time)
    first = run_starts(session)
    days, last, slack = session[first], run_ends(first, len(time)), min(size, 10 * MINUTE) + 2 * MINUTE
    late, over = time[first] - sessions.open[days], time[last] - sessions.close[days]
    shift = np.round(late / (HOUR // 2)).astype(np.int64) * (HOUR // 2)
    off = (np.abs(shift) > size) & (np.abs(late - shift) <= slack) & (np.abs(over - shift) <= slack)
    outside = (
        np.searchsorted(time, sessions.open[days]) - first + last + 1 - np.searchsorted(time, sessions.close[days])
    )
    dense = outside / (last - first + 1) > 0.5 * np.abs(shift) / (sessions.close - sessions.open)[days]
    return [
        Misfit(shift[i], sessions.day[days[i]])
        for i in np.flatnonzero(off & dense & (last - first >= 10) & ~sessions.shortened[days])
    ]


def _shift_of(minute: np.ndarray, volume: np.ndarray | None, window: tuple[int, int], in_new_york: bool) -> int:
    """`minute` and `window` count from the open."""
    counts = np.bincount(minute, minlength=1440)
    shift = _best_shift(counts, *window, 0.9, 0.05)
    if not shift and volume is not None:
        shift = _best_shift(np.bincount(minute, np.nan_to_num(volume).clip(0), 1440), *window, 0.7, 0.1)
    if not shift and in_new_york:
        shift = _best_shift(counts, *_US_EXTENDED, 0.99, 0.04)
    return shift


def _seasons(sessions: Sessions, session: np.ndarray) -> Iterator[np.ndarray]:
    """The rows of summer and of winter, since a file with no clock change fits in only one of them."""
    opening = past(sessions.open, DAY)
    for season in np.unique(opening[session[run_starts(session)]]):
        rows = (opening == season)[session]
        if rows.all() or len(run_starts(session[rows])) > 2:
            yield rows


def _all_within(sessions: Sessions, time: np.ndarray) -> bool:
    """Whether no bar lies in the hours around a full session, as in most files."""
    middle = sessions.open + (sessions.close - sessions.open) // 2
    before, after = (
        np.searchsorted(time, [middle - DAY // 2, sessions.open]),
        np.searchsorted(time, [sessions.close, middle + DAY // 2], "right"),
    )
    return not ((np.diff(before, axis=0) + np.diff(after, axis=0))[0] * ~sessions.shortened).any()


def misfit(
    sessions: Sessions, time: np.ndarray, volume: np.ndarray | None, size: Span, in_new_york: bool
) -> Misfit | None:
    """None if the bars fit."""
    if _all_within(sessions, time):
        return None
    session, lengths = sessions.nearest(time), sessions.close - sessions.open
    near = (np.abs(time - (sessions.open + lengths // 2)[session]) <= DAY // 2) & ~sessions.shortened[session]
    if not near.any():
        return None
    if not near.all():
        time, session, volume = time[near], session[near], None if volume is None else volume[near]
    minute, slack = whole(time - sessions.open[session], MINUTE) % 1440, max(int(size // MINUTE) - 1, 0)
    for rows in _seasons(sessions, session):
        days = session[rows]
        window = -slack, int(lengths[days[len(days) // 2]] // MINUTE) + slack
        if shift := _shift_of(minute[rows], None if volume is None else volume[rows], window, in_new_york):
            return Misfit(shift * MINUTE, sessions.day[days[0]])
    displaced = displaced_days(sessions, time, size)
    return displaced[0] if is_many(len(displaced), len(run_starts(session))) else None


def volume_around_open(sessions: Sessions, time: np.ndarray, volume: np.ndarray) -> tuple[float, float]:
    """The volume in the hour before the open, and in the hour after it."""
    edges = np.searchsorted(time, sessions.open + np.array([[-HOUR], [ZERO], [HOUR]]))
    if (edges[0] == edges[1]).all():
        return 0.0, 0.0
    before, after = np.diff(np.r_[0, np.nancumsum(volume)][edges], axis=0).sum(axis=1)
    return before, after
