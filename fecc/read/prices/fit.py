"""Score how well trading hours fit a series' stamps. Times are whole seconds here, on any one clock.

`edges` are arrays whose last axis holds a day's open, pause, resume and close, as `Sessions.edges` gives them.
"""

import numpy as np

from fecc.world.times import MINUTE, SECOND, Span, run_starts, whole

QUARTER, HALF_HOUR, WHOLE_DAY = 900, 1800, 86_400
PERHAPS_END = "perhaps end"  # the little that the bars show points to end stamps
_SHIFTS = np.arange(-24, 24) * HALF_HOUR


def _recur(stamps: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Return which of these rows share their time of day with such rows on many other days."""
    _, clock, counts = np.unique(stamps[rows] % WHOLE_DAY, return_inverse=True, return_counts=True)
    days = len(run_starts(stamps // WHOLE_DAY))
    return counts[clock] >= max(0.3 * days, min(days, 3))


class Trace:
    """When there are bars, and how much they trade. A run is a stretch of bars with no long gap."""

    def __init__(self, time: np.ndarray, volume: np.ndarray, size: Span) -> None:
        if not size:  # ticks come in bursts, so they count by the minute
            first = run_starts(whole(time, MINUTE))
            time, volume, size = whole(time[first], MINUTE) * MINUTE, np.add.reduceat(volume, first), MINUTE
        self.stamps, self.size = whole(time, SECOND), max(int(size // SECOND), 1)
        self.traded = np.r_[0, np.fmax(volume, 0).cumsum()]
        gaps = np.diff(self.stamps)
        some = gaps[:: len(gaps) // 2000 | 1]
        some = np.sort(np.r_[some[(some > 0) & (some < 8 * HALF_HOUR)], self.size])
        self.spacing = max(some[: len(some) * 9 // 10 + 1].mean(), self.size)
        thinness = self.spacing - self.size  # thin trading blurs an edge, so it is looked for more widely
        self.width = int(np.ceil(max(HALF_HOUR, 4 * thinness) / self.size)) * self.size
        breaks = np.flatnonzero(gaps >= self.size + max(QUARTER, 10 * thinness))
        breaks = breaks[(gaps[breaks] > 4 * self.size) | _recur(self.stamps, breaks)]  # else some bars are missing
        self.firsts, self.lasts = self.stamps[np.r_[0, breaks + 1]], self.stamps[np.r_[breaks, -1]]

    def between(self, begin: np.ndarray, end: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the rows and the volume from each begin, up to but not including its end."""
        first, stop = np.searchsorted(self.stamps, begin), np.searchsorted(self.stamps, np.maximum(begin, end))
        return stop - first, self.traded[stop] - self.traded[first]

    def has_bars(self, edges: np.ndarray) -> np.ndarray:
        return self.between(edges[..., 0], edges[..., 3])[0] > 0

    def idle(self, edges: np.ndarray) -> np.ndarray:
        """Return each day's trading time that no run covers, if stamps are the bars' starts."""
        borders = np.column_stack([self.firsts, self.lasts + self.size]).ravel()
        busy = np.interp(edges, borders, np.repeat(np.r_[0, np.diff(borders)[::2].cumsum()], 2)[1:-1])
        return np.diff(edges - busy)[..., ::2].sum(axis=-1)


def _step(trace: Trace, inside: tuple[np.ndarray, ...], outside: tuple[np.ndarray, ...], width: int) -> np.ndarray:
    """Return 1 where bars fill the inside of an edge, and rows or volume fall away outside it."""
    (rows, volume), (outer_rows, outer_volume) = trace.between(*inside), trace.between(*outside)
    left = np.minimum(outer_rows / np.maximum(rows, 1), (outer_volume + 1e-9) / (volume + 1e-9))
    return np.minimum(rows * trace.spacing / (0.7 * width), 1) * np.clip((0.6 - left) / 0.45, 0, 1)


def _steps(trace: Trace, edges: np.ndarray, width: int, auction: int) -> np.ndarray:
    """Return the mean step at each day's edges. Rows within `auction` after a close do not count against it."""
    opens, pause, resume, close = np.moveaxis(edges, -1, 0)
    night, has_lunch = WHOLE_DAY - (close - opens), resume > pause
    begins = np.stack([opens, np.where(has_lunch, resume, opens)]) - trace.size + 1
    ends, rest = np.stack([close, pause]), np.stack([night, np.where(has_lunch, resume - pause, night)])
    rest = rest - trace.size + 1
    rises = _step(trace, (begins, begins + width), (begins - np.minimum(width, rest), begins), width)
    falls = _step(trace, (ends - width, ends), (ends + auction, ends + np.minimum(auction + width, rest)), width)
    return (rises + falls).mean(axis=0) / 2 * np.where(night > 0, 1, 0.9)  # a day with no night has no edge to show


def day_scores(trace: Trace, edges: np.ndarray) -> np.ndarray:
    """Return 1 for a day whose trading begins and ends at its edges, down to 0, if stamps are the bars' starts."""
    rough, exact = _steps(trace, edges, trace.width, QUARTER), _steps(trace, edges, max(trace.size, 300), 0)
    if trace.size >= HALF_HOUR:  # long bars hide an edge, even a whole lunch break, unless one begins on it
        begins = edges[..., ::2]
        is_missed = trace.between(begins, begins + 1)[0] == 0
        exact *= np.where(is_missed[..., 0], 0.9, 1) * np.where(
            is_missed[..., 1] & (edges[..., 2] > edges[..., 1]), 0.5, 1
        )
    return (0.8 * rough + 0.2 * exact) * np.where(trace.idle(edges) < max(trace.width, 1.5 * trace.size), 1, 0.7)


def displaced(trace: Trace, edges: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """Return which days fit badly where they are, and well some half hours away."""
    found, shifts = scores < 0.45, _SHIFTS[np.abs(_SHIFTS) >= trace.width]
    if np.mean(scores > 0.75) < 0.2:  # the hours may be a chosen part of the day, beside which anything can happen
        found &= trace.idle(edges) > 0
    if found.any():
        moved = day_scores(trace, edges[found] + shifts[:, np.newaxis, np.newaxis])
        found[found] = moved.max(axis=0, initial=0) > 0.92
    return found


def _offsets(stamps: np.ndarray, marks: np.ndarray) -> np.ndarray:
    """Return how far each stamp lies past the nearest mark."""
    return stamps - marks[np.searchsorted((marks[1:] + marks[:-1]) // 2, stamps)]


def _leanings(inward: np.ndarray, size: int) -> np.ndarray:
    """Return 2 for a run's outer stamp on an edge, and -1 for one a bar inside, which may also be a missing bar."""
    return np.select([(inward > -size) & (inward <= 0), (inward > 0) & (inward <= size)], [2, -1])


def _volume_leaning(trace: Trace, opens: np.ndarray) -> int:
    """Trading leaps at the open, so the first regular bar stands out from the one before it."""
    stamps = opens + trace.size * np.arange(-1, 2)[:, np.newaxis]
    before, at, after = trace.between(stamps - trace.size + 1, stamps + 1)[1].sum(axis=1) + 1
    if not trace.between(opens - 4 * max(HALF_HOUR, trace.size), opens - trace.size + 1)[0].any():
        return 0
    if at / before > 3 and at / before > 2 * after / at and at > after / 2:
        return 1
    return -1 if after / at > 3 and after / at > 2 * min(at / before, 1.5) else 0


def stamp_side(trace: Trace, edges: np.ndarray, outer: np.ndarray) -> str | None:
    """Return "start", "end", PERHAPS_END, or None with no evidence. `outer` are the hours that the bars keep."""
    size, lunches = trace.size, edges[edges[:, 2] > edges[:, 1]]
    early, late = _offsets(trace.firsts, outer[:, 0]), -_offsets(trace.lasts, outer[:, 3])
    if size < HALF_HOUR:  # extended hours begin and end on a round time
        early = np.where(early <= -HALF_HOUR + size, trace.firsts % HALF_HOUR, early)
        late = np.where(late <= -HALF_HOUR + size, -trace.lasts % HALF_HOUR, late)
    votes = [_leanings(early, size), -_leanings(late, size)]
    if len(lunches):
        votes.append(_leanings(_offsets(trace.firsts, lunches[:, 2]), size) / 2)
        votes.append(-_leanings(-_offsets(trace.lasts, lunches[:, 1]), size) / 2)
    cast = np.concatenate([*votes, [6 * len(edges) * _volume_leaning(trace, edges[:, 0])]])
    if abs(cast.sum()) < max(0.2 * np.abs(cast).sum(), min(len(edges) + 1, 3)):
        is_endless = (edges[:, 3] - edges[:, 0] >= WHOLE_DAY).any()  # so only the file's two ends can vote
        return PERHAPS_END if is_endless and cast.sum() < 0 and cast.max() <= 0 else None
    return "start" if cast.sum() > 0 else "end"
