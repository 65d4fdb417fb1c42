"""Find the hours that bars really keep, where they differ from a calendar's or no calendar has them."""

from typing import NamedTuple

import numpy as np

from fecc.read.claims import GUESSED
from fecc.read.prices.explanations import Pool
from fecc.read.prices.fit import QUARTER
from fecc.world.sessions import Hours, Market, Sessions
from fecc.world.times import DATE, DAY, MINUTE, SECOND, ZERO, Span, clock_text, past, whole
from fecc.world.zone_names import zone_name, zone_named
from fecc.world.zones import VENDOR_ZONES, wall_times

_MARGIN = 65  # minutes before the open, in which the real open may lie
_HALF_HOUR = 30 * MINUTE
_USUALLY = 0.3  # share of the days on which a time of day has bars, if the market is then open


class EmptyHours(NamedTuple):
    """A stretch of the session that has no bars day after day, with the keys that cure it."""

    cause: str
    cure: dict[str, object]  # empty if the study's `session` is already the best that one break allows
    lost: Span  # the longest stretch, if nearly all days lack it


def _stretches(marked: np.ndarray) -> list[list[int]]:
    """Return where each marked stretch of at least a quarter of an hour begins and ends, in minutes."""
    found = np.flatnonzero(np.diff(np.r_[False, marked, False])).reshape(-1, 2)
    return found[found[:, 1] - found[:, 0] >= 15].tolist()


def _lasting(empty: np.ndarray) -> np.ndarray:
    """Return the minutes that are empty on more days in a row than thin trading explains."""
    chance = np.clip(np.quantile(empty[:, _MARGIN:].mean(axis=0), 0.4), 0.01, 0.99)
    streak = min(len(empty), max(10, int(np.log(1e-7) / np.log(chance))))
    if chance**streak > 2e-5:
        return np.zeros(empty.shape[1], bool)
    counts = np.r_[np.zeros_like(empty[:1]), empty].cumsum(axis=0, dtype=np.int32)
    lasting = (counts[streak:] - counts[:-streak] == streak).any(axis=0)
    # Hours change for a season at a time. Where bars come and go from day to day, trading is thin or bars are lost.
    lasting &= np.count_nonzero(empty[1:] != empty[:-1], axis=0) <= 1 + len(empty) / 40
    for begin, stop in _stretches(lasting):
        flanks = empty[:, np.r_[max(begin - 10, 0) : begin, stop : min(stop + 10, len(lasting))]]
        if begin > _MARGIN and stop < len(lasting) and flanks.mean() > 0.5:  # trading thins out, and does not stop
            lasting[begin:stop] = False
    return lasting


def _hours_of(lasting: np.ndarray, zero: Span, market: Market) -> Hours:
    """Return the hours between the empty stretches, with the longest break. A short tail is after-hours trading."""
    busy = np.flatnonzero(np.diff(np.r_[True, lasting, True])).reshape(-1, 2).tolist()
    while len(busy) > 1:
        tail, gap_before = busy[-1][1] - busy[-1][0], busy[-1][0] - busy[-2][1]
        if tail > min(30, gap_before):
            break
        busy.pop()
    busy = [stretch for stretch in busy if stretch[1] > _MARGIN]
    opens = max(busy[0][0], _MARGIN) if market.hours or not busy[0][0] else busy[0][0]
    breaks = [(one[1], other[0]) for one, other in zip(busy, busy[1:], strict=False)]
    lunch = max(breaks, key=lambda pair: pair[1] - pair[0], default=())
    clocks = [(zero + minute * MINUTE) % DAY for minute in (opens, busy[-1][1], *lunch)]
    return Hours(clocks[0], clocks[1], tuple(clocks[2:]), market.hours.timezone if market.hours else None)


def _rests(wall: np.ndarray, size: Span) -> np.ndarray:
    """Return the times of day at which the two longest daily rests of half an hour or more begin and end."""
    step = max(size, MINUTE)
    phase = np.sort(past(wall, step))[len(wall) // 2] if size == step else ZERO
    days = np.bincount(np.unique(whole(wall - phase, step)) % (DAY // step))
    busy = np.flatnonzero(days >= _USUALLY * days.max()) * step + phase
    rests = np.column_stack([busy + step, np.r_[busy[1:], busy[0] + DAY]])
    rests = rests[np.argsort(rests[:, 0] - rests[:, 1])[:2]]
    return rests[rests[:, 1] - rests[:, 0] >= _HALF_HOUR]


def own_market(pool: Pool) -> Market | None:
    """Return a market with no holidays and with just the hours that the bars keep, or None if they have no night."""
    if pool.clock:
        clocks = {None if pool.clock.weight == GUESSED else zone_name(pool.clock.value): pool.wall}
    else:
        clocks = {zone: wall_times(pool.time, zone_named(zone)) for zone in VENDOR_ZONES}
    zone = min(clocks, key=lambda zone: len(np.unique(whole(past(clocks[zone], DAY), _HALF_HOUR))))  # the steadiest
    rests = _rests(clocks[zone], pool.size)
    if not len(rests) or rests[0, 1] - rests[0, 0] < 4 * _HALF_HOUR:
        return None
    if rests[0, 1] % _HALF_HOUR and not (rests[0, 1] - pool.size) % _HALF_HOUR and pool.size < 15 * MINUTE:
        rests -= pool.size  # markets open on a round time, so the stamps end their bars
    (close, opens), *lunch = rests % DAY
    closing_days = (clocks[zone] + (close - past(clocks[zone], DAY)) % DAY - MINUTE).astype(DATE)
    exchange = "24/5" if np.is_busday(closing_days).mean() > 0.95 else "24/7"
    return Market(exchange, Hours(opens, close, tuple(*lunch), zone))


def _empty_minutes(start: np.ndarray, end: np.ndarray, opens: np.ndarray, minutes: np.ndarray) -> np.ndarray:
    """Return, for each day and each minute from its open, whether it lies in a gap of a quarter of an hour or more."""
    breaks = np.flatnonzero(start[1:] - end[:-1] >= QUARTER * SECOND)
    borders = whole(np.column_stack([start[np.r_[0, breaks + 1]], end[np.r_[breaks, -1]]]).ravel(), SECOND)
    ends = np.searchsorted(borders, opens[:, np.newaxis] + 60 * minutes[[_MARGIN, -1]] + 30, "right")
    if ((ends[:, 0] == ends[:, 1]) & (ends[:, 0] % 2 == 1)).all():  # as in most files, no session has a gap
        return np.zeros((1, len(minutes)), bool)
    return np.searchsorted(borders, opens[:, np.newaxis] + 60 * minutes + 30, "right") % 2 == 0


def _usual_days(edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the opens of the days with the usual hours, and which minutes trade, from the margin on."""
    kinds, kind = np.unique(edges - edges[:, :1], axis=0, return_inverse=True)
    usual = np.bincount(kind.ravel()).argmax()
    minutes = np.arange(-_MARGIN, kinds[usual, 3] // 60)
    return edges[kind.ravel() == usual, 0], np.searchsorted(kinds[usual], 60 * minutes, "right") % 2 == 1


def empty_hours(start: np.ndarray, end: np.ndarray, sessions: Sessions, market: Market) -> EmptyHours | None:
    """Find the longest stretch that lacks bars day after day, judged by the full sessions with the usual hours."""
    full = (np.searchsorted(start, sessions.close) > np.searchsorted(end, sessions.open, "right")) & ~sessions.shortened
    if full.sum() < 3:
        return None
    opens, trading = _usual_days(sessions.edges[full])
    empty = _empty_minutes(start, end, opens, np.arange(len(trading)) - _MARGIN)
    lasting = _lasting(empty)
    if not (stretches := _stretches(lasting & trading)) or lasting[trading].all():
        return None
    begin, stop = max(stretches, key=lambda pair: pair[1] - pair[0])
    zero = past(wall_times((opens[:1] * SECOND).view("M8[ns]"), market.zone), DAY)[0] - _MARGIN * MINUTE
    hours = _hours_of(lasting, zero, market)
    count = empty[:, begin:stop].all(axis=1).sum()
    return EmptyHours(
        f"The bars and the calendar of {market.exchange} differ: on {count:,} of {len(opens):,} days there are no "
        f"bars from {clock_text(zero + begin * MINUTE)} to {clock_text(zero + stop * MINUTE)}.",
        {} if market.hours and hours.keys() == market.hours.keys() else {"session": hours.keys()},
        (stop - begin) * MINUTE if count >= 0.8 * len(opens) else ZERO,
    )
