"""Check that bars fall in an exchange's hours. Bars read in the wrong zone would give plausible, wrong curves."""

import numpy as np

from fecc.world.sessions import Sessions
from fecc.world.zones import DAY, HOUR, MINUTE

_SHIFTS = np.array(sorted(range(-720, 720, 30), key=abs))
_US_EXTENDED = (-330, 630)  # 04:00 to 20:00, in minutes from the open


def _best_shift(weight: np.ndarray, first: int, last: int, fit: float, gain: float) -> int:
    """The shift, in minutes, under which the weight clearly fits a window better than it does as it is."""
    if last - first >= 1380 or not weight.sum() > 0:
        return 0
    window = np.arange(first, last + 1)
    inside = weight[(window + _SHIFTS[:, np.newaxis]) % 1440].sum(axis=1) / weight.sum()
    best = int(np.argmax(inside > inside.max() - 1e-9))
    return int(_SHIFTS[best]) if inside[best] >= fit and inside[best] - inside[0] > gain else 0


def _displaced_day(sessions: Sessions, session: np.ndarray, time: np.ndarray, size: int) -> tuple[int, int] | None:
    """A day whose bars span a whole session, but some half hours off."""
    first = np.flatnonzero(np.diff(session, prepend=-1))
    days, slack = session[first], min(size, 10 * MINUTE) + 2 * MINUTE
    late, over = time[first] - sessions.open[days], time[np.r_[first[1:], len(time)] - 1] - sessions.close[days]
    shift = np.round(late / (HOUR // 2)).astype(np.int64) * (HOUR // 2)
    off = (np.abs(shift) > size) & (np.abs(late - shift) <= slack) & (np.abs(over - shift) <= slack)
    off &= np.diff(first, append=len(time)) > 10
    return (int(shift[off][0] // MINUTE), int(sessions.day[days[off][0]])) if off.any() else None


def misfit(
    sessions: Sessions, time: np.ndarray, volume: np.ndarray | None, size: int, in_new_york: bool
) -> tuple[int, int] | None:
    """By how many minutes the bars are late, and a day on which they are; None if they fit."""
    session = sessions.nearest(time)
    near = np.abs(time - (sessions.open + (sessions.close - sessions.open) // 2)[session]) <= DAY // 2
    near &= ~sessions.shortened[session]
    if not near.any():
        return None
    time, session = time[near], session[near]
    volume = None if volume is None else np.nan_to_num(volume[near]).clip(0)
    minute, slack = (time - sessions.open[session]) // MINUTE % 1440, max(size // MINUTE - 1, 0)
    # Summer and winter go apart, since a file with no clock change fits in only one of them.
    opening = sessions.open % DAY
    for season in np.unique(opening[session[np.flatnonzero(np.diff(session, prepend=-1))]]):
        rows = (opening == season)[session]
        days = session[rows]
        if np.count_nonzero(np.diff(days)) < 2 and not rows.all():
            continue
        length = int((sessions.close - sessions.open)[days[len(days) // 2]] // MINUTE)
        counts = np.bincount(minute[rows], minlength=1440)
        shift = _best_shift(counts, -slack, length + slack, 0.9, 0.05)
        if not shift and volume is not None:
            shift = _best_shift(np.bincount(minute[rows], volume[rows], 1440), -slack, length + slack, 0.7, 0.1)
        if not shift and in_new_york:
            shift = _best_shift(counts, *_US_EXTENDED, 0.99, 0.04)
        if shift:
            return shift, int(sessions.day[days[0]])
    return _displaced_day(sessions, session, time, size)


def trades_through_open(sessions: Sessions, time: np.ndarray, volume: np.ndarray) -> bool:
    """Whether the hours before the open are as busy as those after it, as in another exchange's session."""
    edges = np.searchsorted(time, sessions.open + np.array([[-HOUR], [0], [HOUR]]))
    before, after = np.diff(np.r_[0, np.nancumsum(volume)][edges], axis=0).sum(axis=1)
    return bool(before > 0.4 * after > 0)
