"""Work out how long the bars are, and where each starts and ends."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from fecc.notes import Note, decided, doubt, warning
from fecc.read.claims import Claim
from fecc.read.prices.fit import SideSigns
from fecc.read.series.parts import Timed
from fecc.world.sessions import Sessions
from fecc.world.times import HOUR, MINUTE, SECOND, SPAN, ZERO, Span, past, run_starts

RARE_DAYS = 0.1  # under this share, days with longer steps do not set the step of all curves
_FEWEST_COARSE_DAYS = 3  # in a row


def bar_size(times: list[np.ndarray]) -> Span:
    """Return the step that the common gaps are all multiples of, or zero if no two stamps share a day."""
    gaps, counts = np.unique(np.concatenate([np.diff(time.view(np.int64)) for time in times]), return_counts=True)
    within_a_day = (gaps > 0) & (gaps.view(SPAN) < 8 * HOUR)
    gaps, counts = gaps[within_a_day], counts[within_a_day]
    common = np.argsort(-counts, kind="stable")
    enough = np.searchsorted(counts[common].cumsum(), 0.6 * counts.sum()) + 1
    size = np.gcd.reduce(gaps[common[:enough]])
    if size.view(SPAN) >= 15 * MINUTE:  # long bars are seldom missing, but a break need not last whole bars
        size = gaps[common[0]]
    return np.timedelta64(int(size), "ns")


def sizes_by_row(time: np.ndarray, session: np.ndarray, size: Span) -> np.ndarray:
    """Give each row the bar size `size`, unless its day plainly has another, as old days in coarser bars do.

    A few days here and there with longer gaps have more likely lost bars.
    """
    gaps, first = np.diff(time, append=time[-1]), run_starts(session)
    counts, sizes = np.diff(first, append=len(time)), np.full(len(first), size)
    usual_gaps = np.add.reduceat(gaps == size, first, dtype=int)
    for day in np.flatnonzero((usual_gaps < 0.1 * counts) & (counts > 5)):
        gap, count = Counter(gaps[first[day] : first[day] + counts[day]]).most_common(1)[0]
        if gap and count > 0.7 * counts[day]:
            sizes[day] = gap
    spells = np.diff(run_starts(sizes), append=len(sizes))
    if np.mean(sizes > size) < RARE_DAYS:
        sizes[(sizes > size) & (np.repeat(spells, spells) < _FEWEST_COARSE_DAYS)] = size
    return np.repeat(sizes, counts)


def is_just_short(time: np.ndarray, size: Span) -> bool:
    """Tell whether the stamps mark each bar's last instant, as 09:30:59.999 does."""
    last_second = past(time[:1000], MINUTE) >= MINUTE - SECOND
    return bool(size >= MINUTE and last_second.mean() > 0.9 and past(time, MINUTE).all())


class Side(NamedTuple):
    """What some bars' stamps were taken to mark, how far their signs support that, and any doubt about it."""

    name: str  # start or end
    support: int
    doubt: Note | None


def settle_side(signs: SideSigns, key: Claim | None, stated: Claim | None, notes: list[Note]) -> Side:
    """Settle whether stamps start or end their bars: by the key, else as the bars show, else as the file states."""
    shown = next((Claim(side, "as the bars show") for side in ("start", "end") if signs.shows(side)), None)
    if (side := key or shown or stated) is None:
        text = "The bars do not show whether a stamp is their start or end; start was assumed. `stamp:` sets it."
        notes.append(decided("stamp", "start", text))
        cause = "Stamps were assumed to start their bars, but there are signs that they end them."
        unclear = doubt("unclear-side", cause, {"they do": {"stamp": "end"}, "not": {"stamp": "start"}})
        is_unclear = signs.lead_of_end > 0 or (signs.end and 2 not in signs.start)
        return Side("start", -signs.lead_of_end, unclear if is_unclear else None)
    other, lead = ("end", signs.lead_of_end) if side.value == "start" else ("start", -signs.lead_of_end)
    notes.append(decided("stamp", side.value, f"Each stamp is its bar's {side.value}, {side.why}."))
    cause = f"Stamps were taken as their bars' {side.value}s, {side.why}, but the bars' hours suggest the opposite."
    return Side(side.value, -lead, warning("other-side", cause, {"stamp": other}) if lead > 1 else None)


def doubted_sides(every: list[Side]) -> set[str]:
    """Return the sides that more tickers doubt than support. The key `stamp` holds for all, so each has a say."""
    doubting = Counter(side.name for side in every if side.doubt)
    supporting = Counter(side.name for side in every if side.support > 0 and not side.doubt)
    return {name for name in doubting if doubting[name] > supporting[name]}


def side_doubts(own: list[Side], doubted: set[str]) -> list[Note]:
    """Return a ticker's doubts about its side, given the sides that the whole study doubts."""
    notes = []
    for side in own:
        if side.doubt and side.name in doubted:
            notes.append(side.doubt)
        elif side.doubt and side.support < -1:
            cause = f"Its stamps were taken as their bars' {side.name}s, as the other tickers' are, but seem not to be."
            notes.append(warning("side-of-one-ticker", cause, afterword="If so, shift them by one bar in its file."))
    return notes


def _span_bars(part: Timed, side: str) -> None:
    """Move `time` to the bars' ends, and add their `start`. A bar never runs into its neighbour."""
    stamps, sizes = part.time, part.values["size"]
    lengths, gaps = sizes.copy(), np.diff(stamps)
    cut = lengths[1:] if side == "end" else lengths[:-1]
    short = (gaps < cut) & (gaps > ZERO)
    cut[short] = gaps[short]  # `cut` is a view, so this shortens `lengths`
    if side == "end":
        part.values["start"] = stamps - lengths
    else:
        part.values["start"] = stamps
        part.time = stamps + lengths


def _across_lunch(part: Timed, sessions: Sessions, side: str, notes: list[Note]) -> None:
    """Move a stamp that day after day stands at the other end of the break, which is the same trading time."""
    lunches = sessions.resume > sessions.pause
    right, wrong = (sessions.pause, sessions.resume) if side == "end" else (sessions.resume, sessions.pause)
    if not lunches.any():
        return
    right, wrong = right[lunches], wrong[lunches]
    first = np.searchsorted(part.time, np.fmin(right, wrong))
    stop = np.searchsorted(part.time, np.fmax(right, wrong), "right")
    alone = stop - first == 1
    moved = part.time[first[alone]] == wrong[alone]
    if moved.sum() > np.count_nonzero(stop > first) / 2:
        part.time = part.time.copy()
        part.time[first[alone][moved]] = right[alone][moved]
        notes.append(Note("assumed", "A bar stamped at the other end of the lunch break was moved across it."))


def place_bars(part: Timed, sessions: Sessions, size: Span, side: str, notes: list[Note]) -> None:
    """Give each bar its size, start and end."""
    _across_lunch(part, sessions, side, notes)
    part.values["size"] = sizes_by_row(part.time, sessions.nearest(part.time), size)
    _span_bars(part, side)
