"""How long the bars are, and whether their stamps mark the start or the end."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from fecc.notes import Note, decided
from fecc.read.claims import Claim
from fecc.read.series.parts import Timed, pooled
from fecc.world.sessions import Sessions
from fecc.world.times import DAY, HOUR, MINUTE, SECOND, SPAN, ZERO, Span, past, run_starts

_ROUND = 30 * MINUTE
_MANY_DAYS = 15


def bar_size(times: list[np.ndarray]) -> Span:
    """The step that the common gaps are all multiples of; zero if no two stamps share a day."""
    gaps, counts = np.unique(np.concatenate([np.diff(time.view(np.int64)) for time in times]), return_counts=True)
    within_a_day = (gaps > 0) & (gaps.view(SPAN) < 8 * HOUR)
    gaps, counts = gaps[within_a_day], counts[within_a_day]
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


def _volume_vote(time: np.ndarray, volume: np.ndarray, opens: np.ndarray, size: Span) -> int:
    """Trading leaps at the open, so the first regular bar stands out from the one before it."""
    stamps = opens + size * np.arange(-1, 2)[:, np.newaxis]
    rows = np.searchsorted(time, stamps).clip(max=len(time) - 1)
    before, at, after = np.nansum(np.where(time[rows] == stamps, volume[rows], 0), axis=1) + 1
    if at / before > 3 and at / before > 2 * after / at and at > after / 2:
        return 1
    return -1 if after / at > 3 and after / at > 2 * min(at / before, 1.5) else 0


def _stamp_side(sessions: Sessions, parts: Sequence[Timed]) -> str | None:
    """ "start", "end", or None where the bars do not show it. The full sessions with the usual size of bar count."""
    time, volume, sizes = pooled(parts, "volume", "size")
    borders = sessions.borders(time)
    first = np.maximum(borders[:-1], np.searchsorted(time, sessions.open - DAY // 2, "right"))
    stop = np.minimum(borders[1:], np.searchsorted(time, sessions.open + DAY))
    if not len(days := np.flatnonzero((stop > first) & ~sessions.shortened)):
        return None
    kinds, kind = np.unique(sizes[first[days]], return_inverse=True)
    usual = np.bincount(kind, (stop - first)[days]).argmax()
    size, days = kinds[usual], days[kind == usual]
    opening, closing = time[first[days]] - sessions.open[days], sessions.close[days] - time[stop[days] - 1]
    score = _edge_vote(opening, size) - _edge_vote(closing, size)
    if (opening < ZERO).any():
        score += 2 * _volume_vote(time, volume, sessions.open[days], size)
    return "start" if score > 0 else "end" if score < 0 else None


def _settle_side(shown: str | None, key: Claim | None, stated: Claim | None, notes: list[Note]) -> str:
    side = key or (Claim(shown, "as the bars show") if shown else stated)
    if side is None:
        text = "The bars do not show whether a stamp is their start or end; start was assumed. `stamp:` sets it."
        notes.append(decided("stamp", "start", text))
        return "start"
    if key and shown and shown != key.value:
        notes.append(Note("warning", f"`stamp: {key.value}` was followed, but the bars' hours suggest the opposite."))
    notes.append(decided("stamp", side.value, f"Each stamp is its bar's {side.value}, {side.why}."))
    return side.value


def _span_bars(part: Timed, side: str) -> None:
    """Move `time` to the bars' ends, and add their `start`. A bar never reaches into its neighbour."""
    stamps, sizes = part.time, part.values["size"]
    lengths, gaps = sizes.copy(), np.diff(stamps)
    cut = lengths[1:] if side == "end" else lengths[:-1]
    if (short := (gaps < cut) & (gaps > ZERO)).any():
        cut[short] = gaps[short]
    part.values["start"], part.time = (stamps - lengths, stamps) if side == "end" else (stamps, stamps + lengths)


def place_bars(
    parts: Sequence[Timed], sessions: Sessions, size: Span, key: Claim | None, stated: Claim | None, notes: list[Note]
) -> None:
    """Give each bar its size, start and end. The side of the stamps is settled once, from all the parts.

    Only a part with many days that plainly show the other side, as from another vendor, keeps its own.
    """
    for part in parts:
        own = bar_size([part.time]) if len(part.time) > 100 and len(parts) > 1 else ZERO
        part.values["size"] = sizes_by_row(part.time, sessions.nearest(part.time), own or size)
    last_instants = [part for part in parts if is_just_short(part.time, size)]
    for part in last_instants:
        part.time = part.time - past(part.time, MINUTE) + MINUTE
        _span_bars(part, _settle_side("end", key, stated, notes))
    if not (others := [part for part in parts if not any(part is each for each in last_instants)]):
        return
    long = [part for part in others if len(others) > 1 and len(run_starts(sessions.nearest(part.time))) >= _MANY_DAYS]
    own_sides = {id(part): side for part in long if (side := _stamp_side(sessions, [part]))}
    if len(set(own_sides.values())) > 1 and not key:
        notes.append(
            Note("warning", "Some files stamp a bar's start and others its end, so each was read in its own way.")
        )
    shown = _stamp_side(sessions, others)
    for part in others:
        _span_bars(part, _settle_side(own_sides.get(id(part), shown), key, stated, notes))
