"""Score how well trading hours fit a series' stamps. Times are whole seconds here, on any one clock.

`edges` are arrays whose last axis holds a day's open, pause, resume and close, as `Sessions.edges` gives them.
"""

from typing import NamedTuple

import numpy as np

from fecc.world.times import MINUTE, SECOND, Span, run_starts, whole

QUARTER, HALF_HOUR, WHOLE_DAY = 900, 1800, 86_400
_SHIFTS = np.arange(-24, 24) * HALF_HOUR  # by which a day's bars may lie off its session

# Scores run from 0 to 1. A day with one right edge of two has about 0.35.
POOR, GOOD, CONFIRMED, NEARLY_PERFECT = 0.45, 0.6, 0.75, 0.92
_ROUGH_WEIGHT, _EXACT_WEIGHT = 0.8, 0.2  # of the wide and of the narrow look at a day's edges
_EXACT_WIDTH = 300  # seconds that the narrow look takes in, unless a bar is longer
_AUCTION = QUARTER  # rows so soon after a close do not count against it in the wide look

# A day's score is multiplied by each of these that applies.
_NO_NIGHT, _NO_BAR_AT_OPEN, _NO_BAR_AFTER_LUNCH, _PARTLY_IDLE = 0.9, 0.9, 0.5, 0.7

_FULL_INSIDE = 0.7  # share of the usual rows that fills the inside of an edge
_NO_CONTRAST, _CONTRAST_RANGE = 0.6, 0.45  # trading outside an edge over that inside: 0.6 scores 0, and 0.15 scores 1
_RECURRING_SHARE = 0.3  # of the days: a short gap that comes at the same time on so many is a real break
_MOST_MISSING_BARS = 4  # a gap of up to so many bars' length may be mere loss
_FEW_CONFIRMED = 0.2  # share of the days
_BUSY = 0.15  # share of the trading in a day's busiest half hours, from which another one counts as fully busy
_CLEARLY_NEARER = 0.5  # times the distance from the usual day with no shift
_VOLUME_LEAP = 3  # times the volume of the bar before
_MOSTLY, _OFTEN, _NEVER = 0.5, 0.1, 0.02  # shares of the days on which a stamp lies on an edge


class SideSigns(NamedTuple):
    """The independent signs that stamps start their bars, and that they end them. A strong one weighs 2, else 1."""

    start: tuple[int, ...] = ()
    end: tuple[int, ...] = ()

    @classmethod
    def of(cls, weights: list[int]) -> "SideSigns":
        """Sort weights that are positive for the start, and negative for the end."""
        return cls(tuple(each for each in weights if each > 0), tuple(-each for each in weights if each < 0))

    def shows(self, side: str) -> bool:
        """Tell whether two signs agree on this side, one of them strongly, and none disagrees."""
        agreeing, against = (self.start, self.end) if side == "start" else (self.end, self.start)
        return len(agreeing) > 1 and 2 in agreeing and not against

    @property
    def lead_of_end(self) -> int:
        """By how much the signs of end stamps outweigh the others."""
        return sum(self.end) - sum(self.start)


def _recur(stamps: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Tell for each of these rows whether such rows share its time of day on many other days."""
    _, clock, counts = np.unique(stamps[rows] % WHOLE_DAY, return_inverse=True, return_counts=True)
    days = len(run_starts(stamps // WHOLE_DAY))
    return counts[clock] >= max(_RECURRING_SHARE * days, min(days, 3))


def _mean_spacing(gaps: np.ndarray, size: int) -> float:
    """Return the usual seconds between stamps, leaving out nights and the longest tenth of the other gaps."""
    some = gaps[:: len(gaps) // 2000 | 1]
    some = np.sort(np.r_[some[(some > 0) & (some < 8 * HALF_HOUR)], size])
    return max(some[: len(some) * 9 // 10 + 1].mean(), size)


class Trace:
    """When a series has bars, and how much they trade. `firsts` and `lasts` bound its stretches with no long gap."""

    def __init__(self, time: np.ndarray, volume: np.ndarray, size: Span) -> None:
        if not size:  # ticks come in bursts, so they count by the minute
            first = run_starts(whole(time, MINUTE))
            time, volume, size = whole(time[first], MINUTE) * MINUTE, np.add.reduceat(volume, first), MINUTE
        self.stamps, self.size = whole(time, SECOND), max(int(size // SECOND), 1)
        self.traded = np.r_[0, np.fmax(volume, 0).cumsum()]
        gaps = np.diff(self.stamps)
        self.spacing = _mean_spacing(gaps, self.size)
        thinness = self.spacing - self.size  # thin trading blurs an edge, so it is looked for more widely
        self.width = int(np.ceil(max(HALF_HOUR, 4 * thinness) / self.size)) * self.size
        breaks = np.flatnonzero(gaps >= self.size + max(QUARTER, 10 * thinness))
        is_long = gaps[breaks] > _MOST_MISSING_BARS * self.size
        breaks = breaks[is_long | _recur(self.stamps, breaks)]
        self.firsts, self.lasts = self.stamps[np.r_[0, breaks + 1]], self.stamps[np.r_[breaks, -1]]

    def between(self, begin: np.ndarray, end: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the rows and the volume from each begin, up to but not including its end."""
        first, stop = np.searchsorted(self.stamps, begin), np.searchsorted(self.stamps, np.maximum(begin, end))
        return stop - first, self.traded[stop] - self.traded[first]

    def has_bars(self, edges: np.ndarray) -> np.ndarray:
        """Tell for each day whether any stamp lies between its open and its close."""
        return self.between(edges[..., 0], edges[..., 3])[0] > 0

    def idle(self, edges: np.ndarray) -> np.ndarray:
        """Return each day's seconds of trading that no stretch of bars covers, if stamps are the bars' starts."""
        borders = np.column_stack([self.firsts, self.lasts + self.size]).ravel()
        busy_so_far = np.r_[0, np.diff(borders)[::2].cumsum()]
        busy = np.interp(edges, borders, np.repeat(busy_so_far, 2)[1:-1])
        return np.diff(edges - busy)[..., ::2].sum(axis=-1)


def _step(trace: Trace, inside: tuple[np.ndarray, ...], outside: tuple[np.ndarray, ...], width: int) -> np.ndarray:
    """Score an edge from 0 to 1. It gets 1 if bars fill its inside, and rows or volume fall away outside it."""
    rows, volume = trace.between(*inside)
    outer_rows, outer_volume = trace.between(*outside)
    fullness = np.minimum(rows * trace.spacing / (_FULL_INSIDE * width), 1)
    share_outside = np.minimum(outer_rows / np.maximum(rows, 1), (outer_volume + 1e-9) / (volume + 1e-9))
    contrast = np.clip((_NO_CONTRAST - share_outside) / _CONTRAST_RANGE, 0, 1)
    return fullness * contrast


def _steps(trace: Trace, edges: np.ndarray, width: int, auction: int) -> np.ndarray:
    """Return the mean score of each day's edges. Rows within `auction` after a close do not count against it."""
    opens, pause, resume, close = np.moveaxis(edges, -1, 0)
    night = WHOLE_DAY - (close - opens)
    has_lunch = resume > pause
    # The first row has the edges of the night, and the second those of lunch, or of the night again.
    begins = np.stack([opens, np.where(has_lunch, resume, opens)]) - trace.size + 1
    ends = np.stack([close, pause])
    rest = np.stack([night, np.where(has_lunch, resume - pause, night)]) - trace.size + 1
    rises = _step(trace, (begins, begins + width), (begins - np.minimum(width, rest), begins), width)
    falls = _step(trace, (ends - width, ends), (ends + auction, ends + np.minimum(auction + width, rest)), width)
    return (rises + falls).mean(axis=0) / 2 * np.where(night > 0, 1, _NO_NIGHT)


def day_scores(trace: Trace, edges: np.ndarray) -> np.ndarray:
    """Score each day from 0 to 1 by how well its trading begins and ends at its edges, if stamps are bars' starts."""
    rough = _steps(trace, edges, trace.width, _AUCTION)
    exact = _steps(trace, edges, max(trace.size, _EXACT_WIDTH), 0)
    if trace.size >= HALF_HOUR:  # long bars hide an edge, even a whole lunch break, unless one begins on it
        begins = edges[..., ::2]
        is_missed = trace.between(begins, begins + 1)[0] == 0
        has_lunch = edges[..., 2] > edges[..., 1]
        at_open = np.where(is_missed[..., 0], _NO_BAR_AT_OPEN, 1)
        after_lunch = np.where(is_missed[..., 1] & has_lunch, _NO_BAR_AFTER_LUNCH, 1)
        exact *= at_open * after_lunch
    is_filled = trace.idle(edges) < max(trace.width, 1.5 * trace.size)
    return (_ROUGH_WEIGHT * rough + _EXACT_WEIGHT * exact) * np.where(is_filled, 1, _PARTLY_IDLE)


def _activity(trace: Trace, edges: np.ndarray) -> np.ndarray:
    """Tell from 0 to 1 how busy each half hour is, in the 24 hours around each day's session."""
    begins = edges[:, :1] + (edges[:, 3:] - edges[:, :1]) // (2 * HALF_HOUR) * HALF_HOUR + _SHIFTS
    rows, volume = trace.between(begins, begins + HALF_HOUR)
    trading = np.where(volume.any(axis=1, keepdims=True), volume, rows)
    return np.minimum(trading / (_BUSY * np.sort(trading)[:, -4:].mean(axis=1, keepdims=True) + 1e-9), 1)


def _is_usual_day_shifted(trace: Trace, edges: np.ndarray, usual: np.ndarray) -> np.ndarray:
    """Tell for each day whether it is far more like the `usual` days when shifted. One odd hour makes no shift."""
    own, pattern = _activity(trace, edges), np.median(_activity(trace, usual), axis=0)
    apart = np.array([np.abs(own - np.roll(pattern, shift)).sum(axis=1) for shift in range(len(_SHIFTS))])
    return apart[1:].min(axis=0) < _CLEARLY_NEARER * apart[0]


def displaced(trace: Trace, edges: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """Mark the days that fit badly where they are, and well some half hours away."""
    found = scores < POOR
    if np.mean(scores > CONFIRMED) < _FEW_CONFIRMED:
        # The hours may be a chosen part of the day, beside which anything can happen.
        found &= trace.idle(edges) > 0
    if found.any():
        shifts = _SHIFTS[np.abs(_SHIFTS) >= trace.width]
        moved = day_scores(trace, edges[found] + shifts[:, np.newaxis, np.newaxis])
        found[found] = moved.max(axis=0, initial=0) > NEARLY_PERFECT
    if 0 < found.mean() < 0.5:
        usual = edges[~found & (scores >= np.median(scores[~found]))]
        found[found] = _is_usual_day_shifted(trace, edges[found], usual)
    return found


def past_nearest(stamps: np.ndarray, marks: np.ndarray) -> np.ndarray:
    """Return how far each stamp lies past the nearest mark."""
    return stamps - marks[np.searchsorted((marks[1:] + marks[:-1]) // 2, stamps)]


def _edge_sign(inward: np.ndarray, trace: Trace, days: int) -> int:
    """Weigh how far the outer stamps lie inside an edge: 2 or 1 if they lie on it, -1 if never, and else 0.

    A stamp that lies inside says little, since the bar before it may be missing; and in thin trading, nothing.
    Nor does an edge that few of the `days` come near, since those may be odd ones.
    """
    near = inward[(inward > -trace.size) & (inward <= _MOST_MISSING_BARS * trace.size)]
    if len(near) <= _OFTEN * min(days, len(trace.firsts)):
        return 0
    if (on_edge := np.mean(near <= 0)) >= _OFTEN:
        return 2 if on_edge >= _MOSTLY else 1
    return -1 if on_edge < _NEVER and trace.spacing < 1.5 * trace.size else 0


def _volume_leaning(trace: Trace, opens: np.ndarray) -> int:
    """Return 1 if the volume leaps at the stamp of the open, -1 if it leaps a bar later, and 0 if neither is clear."""
    earlier_rows, _ = trace.between(opens - 4 * max(HALF_HOUR, trace.size), opens - trace.size + 1)
    if not earlier_rows.any():
        return 0
    stamps = opens + trace.size * np.arange(-1, 2)[:, np.newaxis]
    before, at, after = trace.between(stamps - trace.size + 1, stamps + 1)[1].sum(axis=1) + 1
    leap_at_open, leap_after = at / before, after / at
    if leap_at_open > max(_VOLUME_LEAP, 2 * leap_after) and at > after / 2:
        return 1
    return -1 if leap_after > _VOLUME_LEAP else 0


def _outer_sign(stamps: np.ndarray, marks: np.ndarray, trace: Trace) -> int:
    """Weigh the first stamps against the opens of the hours that the bars may keep, or else against round times."""
    if sign := max((_edge_sign(past_nearest(stamps, opens), trace, len(opens)) for opens in marks), key=abs):
        return sign
    is_early = (past_nearest(stamps, marks[0]) <= trace.size - HALF_HOUR) & (trace.size < HALF_HOUR)
    # Extended hours begin and end on a round time.
    sign = _edge_sign(stamps[is_early] % HALF_HOUR, trace, marks.shape[1])
    return 0 if sign == 1 else sign  # some stamps lie on one by chance


def side_signs(trace: Trace, kept: np.ndarray) -> SideSigns:
    """Return what each edge of the day, and the volume, show of the stamps' side.

    `kept` has the edges of the regular hours, and then of any other hours that this market's bars often keep.
    """
    edges = kept[0]
    at_open = _outer_sign(trace.firsts, kept[..., 0], trace)
    at_close = _outer_sign(-trace.lasts[::-1], -kept[:, ::-1, 3], trace)  # with time running backwards
    if at_close == 1 and at_open > 0 and trace.spacing >= 1.5 * trace.size:
        at_close = 0  # a thin ticker has a row for the closing auction on some days
    for_start = [at_open, -at_close, 2 * _volume_leaning(trace, edges[:, 0])]
    of_day = SideSigns.of(for_start)
    if len(lunches := edges[edges[:, 2] > edges[:, 1]]):
        for_start.append(_edge_sign(past_nearest(trace.firsts, lunches[:, 2]), trace, len(lunches)))
        for_start.append(-_edge_sign(-past_nearest(trace.lasts, lunches[:, 1]), trace, len(lunches)))
    # Some vendors stamp the bar at the lunch break on its other side, so the break cannot undo what the day shows.
    return of_day if of_day.shows("start") or of_day.shows("end") else SideSigns.of(for_start)
