"""How long the bars are, and whether their stamps mark the start or the end."""

from collections import Counter

import numpy as np

from fecc.world.sessions import Sessions
from fecc.world.times import DAY, HOUR, MINUTE, SECOND, ZERO, Span, past, run_ends, run_starts

_ROUND = 30 * MINUTE


def bar_size(times: list[np.ndarray]) -> Span:
    """The step that the common gaps are all multiples of; zero if no two stamps share a day."""
    gaps = np.concatenate([np.diff(time) for time in times])
    gaps, counts = np.unique(gaps[(gaps > ZERO) & (gaps < 8 * HOUR)].view(np.int64), return_counts=True)
    common = np.argsort(-counts, kind="stable")
    enough = np.searchsorted(counts[common].cumsum(), 0.6 * counts.sum()) + 1
    return np.timedelta64(int(np.gcd.reduce(gaps[common[:enough]])), "ns")


def sizes_by_row(time: np.ndarray, session: np.ndarray, size: Span) -> np.ndarray:
    """`size`, but for days that plainly have another, as where a vendor keeps older days in coarser bars."""
    sizes, gaps, first = np.full(len(time), size), np.diff(time, append=time[-1]), run_starts(session)
    counts = np.diff(first, append=len(time))
    for day in np.flatnonzero((np.add.reduceat(gaps == size, first, dtype=int) < 0.1 * counts) & (counts > 5)):
        rows = slice(first[day], first[day] + counts[day])
        gap, count = Counter(gaps[rows]).most_common(1)[0]
        if gap and count > 0.7 * counts[day]:
            sizes[rows] = gap
    return sizes


def is_just_short(time: np.ndarray, size: Span) -> bool:
    """Stamps such as 09:30:59.999, which mark a bar's last instant."""
    last_second = past(time[:1000], MINUTE) >= MINUTE - SECOND
    return bool(size >= MINUTE and last_second.mean() > 0.9 and past(time, MINUTE).all())


def _edge_vote(edges: np.ndarray, size: Span) -> int:
    """1 if days begin on a round time, -1 if one bar after it. `edges` count inward from the session's edge."""
    counts = Counter(edges)
    usual, count = counts.most_common(1)[0]

    def is_round(edge: Span) -> bool:
        return bool(edge == ZERO or (edge < ZERO and size < _ROUND and not edge % _ROUND))

    if count < 0.3 * len(edges):
        return 0
    if is_round(usual):
        return 1
    return -1 if is_round(usual - size) and counts[usual - size] <= 0.1 * count else 0


def _volume_vote(since_open: np.ndarray, volume: np.ndarray, size: Span) -> int:
    """Trading leaps at the open, so the first regular bar stands out from the one before it."""
    if not (since_open < ZERO).any():
        return 0
    before, at, after = (np.nansum(volume[since_open == bars * size]) + 1 for bars in (-1, 0, 1))
    if at / before > 3 and at / before > 2 * after / at and at > after / 2:
        return 1
    return -1 if after / at > 3 and after / at > 2 * min(at / before, 1.5) else 0


def stamp_side(sessions: Sessions, time: np.ndarray, volume: np.ndarray, sizes: np.ndarray) -> str | None:
    """ "start", "end", or None where the bars do not show it."""
    size, session = np.timedelta64(int(np.median(sizes.view(np.int64))), "ns"), sessions.nearest(time)
    since_open = time - sessions.open[session]
    rows = (sizes == size) & ~sessions.shortened[session] & (since_open > -DAY // 2) & (since_open < DAY)
    if not rows.any():
        return None
    time, session, since_open = time[rows], session[rows], since_open[rows]
    first = run_starts(session)
    last = run_ends(first, len(time))
    score = _edge_vote(since_open[first], size) - _edge_vote(sessions.close[session[last]] - time[last], size)
    score += 2 * _volume_vote(since_open, volume[rows], size)
    return "start" if score > 0 else "end" if score < 0 else None
