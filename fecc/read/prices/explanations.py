"""Search for the calendar and the zone that best explain a series' stamps."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fecc.errors import FeccError
from fecc.read.claims import Claim
from fecc.read.prices.fit import QUARTER, WHOLE_DAY, SideSigns, Trace, day_scores, displaced, past_nearest, side_signs
from fecc.world.exchanges import COMMON_MARKETS, ROUND_THE_CLOCK, all_exchanges
from fecc.world.sessions import CURRENCIES, Market, Sessions
from fecc.world.times import DAY, SECOND, Span, whole
from fecc.world.zones import FIXED_ZONES, VENDOR_ZONES, offsets_on

_MOST_CALENDARS = 24  # each takes a while to build
_FIRST_CALENDARS = 5  # no more are built if one of these leaves no doubt
_PER_DAY = 0.03  # what a holiday with bars costs an explanation, or a trading day with none
_DAYS_PER_CHANCE_LOSS = 120  # a longer file lacks some days by chance, so there each costs less
_MOST_EXPLANATIONS, _MOST_ROWS = 32, 40_000
_SHORTLIST_MARGIN = 0.12  # how far below the best rough score an explanation is still tried
_AS_GOOD_MARGIN = 0.02  # how far below the best fit another is still offered
_MOSTLY_EMPTY = 12_000  # idle seconds, from which a session is not worth scoring
_NEEDS_NO_OTHER_HOURS = 0.9  # a day with this score is not tried on extended hours

# Bonuses to the score, for what is likely before the bars are seen.
_COMMON_MARKET, _NAMED_EXCHANGE, _DEFAULT_EXCHANGE = 0.02, 0.1, 0.015
_ZONE_AS_READ, _MARKET_ZONE, _UTC, _VENDOR_ZONE = 0.08, 0.055, 0.045, 0.02


@dataclass
class Pool:
    """A series' bars whose stamps are on one clock. `clock` is None where they carry their zone."""

    source: str
    time: np.ndarray
    wall: np.ndarray  # the stamps as they are written
    volume: np.ndarray
    size: Span  # zero for ticks
    clock: Claim | None
    has_skipped: bool = False  # some stamps name a time that this clock skipped

    def sample(self) -> "Pool":
        """Return the bars of whole fortnights, evenly spread, and few enough to keep for every ticker of a study."""
        fortnight = whole(self.time - self.time[0], 14 * DAY)
        rows = fortnight % -(-len(self.time) // _MOST_ROWS) == 0
        return replace(self, time=self.time[rows], wall=self.wall[rows], volume=self.volume[rows])

    @cached_property
    def as_read(self) -> Trace:
        """The trace of the bars at the instants that their stamps were read as."""
        return Trace(self.time, self.volume, self.size)

    @cached_property
    def as_written(self) -> Trace:
        """The trace of the bars at their stamps as written, in no zone."""
        order = np.argsort(self.wall, kind="stable")
        return Trace(self.wall[order], self.volume[order], self.size)


class Explanation(NamedTuple):
    """A market whose hours the bars may keep, with a zone that their stamps may be in."""

    market: Market
    zone: str | None = None  # of the stamps as they are written; None keeps them as they were read


class Fit(NamedTuple):
    """How well one explanation fits the bars, and what it shows of them."""

    explanation: Explanation
    side: SideSigns
    scores: np.ndarray  # of the full trading days that have bars
    idle: float  # the seconds of a usual session with no bars
    odd_days: np.ndarray  # whose bars lie half hours off
    closed_with_bars: int  # days
    open_without: int

    @property
    def score(self) -> float:
        """The mean of the days' scores."""
        return float(self.scores.mean())

    @property
    def wrong_days(self) -> int:
        """The number of days on which the calendar and the bars disagree."""
        return self.closed_with_bars + self.open_without

    @property
    def median_score(self) -> float:
        """The score of a usual day, which a few odd days do not move."""
        return float(np.median(self.scores))


def _on_clock(edges: np.ndarray, sessions: Sessions, zone: str | None) -> np.ndarray:
    """Move edges from UTC to the clock of a zone, if one is given."""
    return edges if zone is None else edges + offsets_on(sessions.day, zone)[:, np.newaxis]


def _wrong_days(trace: Trace, edges: np.ndarray) -> tuple[int, int]:
    """Count the closed days that have bars, and the empty sessions that lie beside one with bars."""
    busy = trace.has_bars(edges)
    after = edges[:-1][np.diff(edges[:, 0]) > 1.5 * WHOLE_DAY] + WHOLE_DAY
    before = edges[1:][np.diff(edges[:, 0]) > 2.5 * WHOLE_DAY] - WHOLE_DAY
    closed = np.concatenate([after, before])
    closed_with_bars = trace.idle(closed) < (closed[:, 3] - closed[:, 0]) / 2
    busy = np.trim_zeros(busy)
    empty_beside_busy = ~busy[1:-1] & (busy[:-2] | busy[2:])
    return int(closed_with_bars.sum()), int(empty_beside_busy.sum())


def fit_of(pool: Pool, explanation: Explanation) -> Fit:
    """Score an explanation on the real calendar. A day is judged by the hours that suit it best."""
    market, zone = explanation
    trace = pool.as_read if zone is None else pool.as_written
    sessions = market.sessions(pool.time[0], pool.time[-1])
    kept = _on_clock(market.kept_hours(sessions), sessions, zone)
    days = trace.has_bars(kept[0])
    if (days & ~sessions.shortened).any():
        days &= ~sessions.shortened
    if not days.any():
        return Fit(explanation, SideSigns(), np.zeros(1), WHOLE_DAY, sessions.day[:0], 0, 0)
    edges = kept[:, days]
    some_days = edges[:, :: days.sum() // 20 + 1] + trace.size // 2  # half a bar later favours neither side
    shown = day_scores(trace, some_days).mean(axis=1).argmax()  # which hours the bars keep: regular, or other
    side = side_signs(trace, edges[::-1] if shown and market.exchange in ROUND_THE_CLOCK else edges)
    if side.lead_of_end > 1:
        edges = edges + trace.size
    scores = day_scores(trace, edges[0])
    if (poor := scores < _NEEDS_NO_OTHER_HOURS).any():
        scores[poor] = day_scores(trace, edges[:, poor]).max(axis=0)
    odd = displaced(trace, edges[0], scores) | displaced(trace, edges[shown], scores)
    idle = float(np.median(trace.idle(edges[0])))
    return Fit(explanation, side, scores, idle, sessions.day[days][odd], *_wrong_days(trace, kept[0]))


def _zone_bonus(explanation: Explanation) -> float:
    """Return the bonus for how often stamps are written in the explanation's zone."""
    market, zone = explanation
    if zone is None:
        return _ZONE_AS_READ
    if zone == "UTC":
        return _UTC
    if zone == str(market.zone):
        return _MARKET_ZONE
    return _VENDOR_ZONE if zone in VENDOR_ZONES else 0


def _plausibility(explanation: Explanation, study: Market) -> float:
    """Return a small bonus, which decides between explanations that the bars cannot tell apart."""
    exchange = explanation.market.exchange
    bonus = _COMMON_MARKET if exchange in COMMON_MARKETS else 0
    if exchange == study.exchange:
        bonus += _NAMED_EXCHANGE if study.is_named else _DEFAULT_EXCHANGE
    return bonus + _zone_bonus(explanation)


def _zones(pool: Pool, market: Market, days: np.ndarray, may_shift: bool) -> list[str]:
    """Return the zones that the stamps may be written in. Of those that agree on these days, the likeliest serves."""
    zones = [str(market.zone)]
    if market.exchange not in ROUND_THE_CLOCK or market.hours:  # else no edge shows a zone
        zones += [*VENDOR_ZONES, *FIXED_ZONES] if pool.clock else ["UTC", "America/New_York"]
        if pool.clock and may_shift and "/" in zones[0]:
            zones += [f"{market.zone}{hours:+d}" for hours in range(-9, 10) if hours]
    by_offsets = {offsets_on(days, zone).tobytes(): zone for zone in reversed(zones)}
    return list(by_offsets.values())


def _rough_scores(trace: Trace, edges: np.ndarray) -> np.ndarray:
    """Score edges whose axes are zones, kept hours and days, with the better side. Mostly empty sessions get 0."""
    busy = trace.has_bars(edges[:, 0])
    filled = busy & (trace.idle(edges[:, 0]) < _MOSTLY_EMPTY)
    likely = filled.sum(axis=1) > busy.sum(axis=1) / 2
    scores = np.zeros(len(edges))
    if likely.any():
        by_day = day_scores(trace, np.stack([edges[likely], edges[likely] + trace.size])).max(axis=2)
        scores[likely] = by_day.mean(axis=2, where=busy[likely]).max(axis=0)
    return scores


def _some_days(pool: Pool, odd_days: np.ndarray) -> np.ndarray:
    """Return a dozen dates spread over the bars and a few odd ones, each with the day before and the day after."""
    days = np.unique(pool.time[:: len(pool.time) // 3000 + 1].astype("M8[D]"))
    return np.unique(np.r_[days[:: len(days) // 12 + 1], odd_days[1:3]] + np.arange(-1, 2)[:, np.newaxis])


def _scores_by_zone(pool: Pool, market: Market, days: np.ndarray, may_shift: bool) -> dict[Explanation, float]:
    """Score a market's usual hours on these days, for each zone that the stamps may be in."""
    sessions = market.usual_sessions(days)
    kept = market.kept_hours(sessions)
    zones = _zones(pool, market, days, may_shift)
    rough = _rough_scores(pool.as_written, np.stack([_on_clock(kept, sessions, zone) for zone in zones]))
    scores = {Explanation(market, zone): score for zone, score in zip(zones, rough, strict=True)}
    if pool.clock is None:
        scores[Explanation(market)] = _rough_scores(pool.as_read, kept[np.newaxis])[0]
    return scores


def shortlist(pool: Pool, study: Market, odd_days: np.ndarray) -> list[Explanation]:
    """Return the few explanations that are worth a real calendar, judged on some days by the usual hours alone."""
    days = _some_days(pool, odd_days)
    scores: dict[Explanation, float] = {}
    others = [Market(name) for name in all_exchanges() if name != study.exchange]
    for market in dict.fromkeys([study, replace(study, hours=None), *others]):
        scores |= _scores_by_zone(pool, market, days, market.exchange == study.exchange)
    ranked = [(score + _plausibility(each, study), each) for each, score in scores.items() if score]
    ranked.sort(key=lambda pair: -pair[0])
    near = [each for rank, each in ranked if rank > ranked[0][0] - _SHORTLIST_MARGIN]
    markets = list(dict.fromkeys(each.market for each in near))[:_MOST_CALENDARS]
    return [each for each in near if each.market in markets][:_MOST_EXPLANATIONS]


def _leaves_no_doubt(fit: Fit) -> bool:
    """Tell whether a common market has all the holidays right, and all half days. Small ones often share theirs."""
    has_its_half_days = all(fit.scores[1:-1] > fit.median_score / 2)
    return not fit.wrong_days and has_its_half_days and fit.explanation.market.exchange in COMMON_MARKETS


def best_fits(pool: Pool, study: Market, explanations: list[Explanation]) -> list[Fit]:
    """Return the best fit, and then those that the bars support about as well."""
    fits: list[Fit] = []
    for explanation in explanations:
        if len({fit.explanation.market for fit in fits}) >= _FIRST_CALENDARS and any(map(_leaves_no_doubt, fits)):
            break
        with suppress(FeccError):  # a calendar that does not cover these years
            fits.append(fit_of(pool, explanation))
    days = (pool.time[-1] - pool.time[0]) / SECOND / WHOLE_DAY
    leniency = max(days / _DAYS_PER_CHANCE_LOSS, 1)

    def support(fit: Fit) -> float:
        return fit.score - _PER_DAY * fit.wrong_days / leniency

    fits.sort(key=lambda fit: -support(fit) - _plausibility(fit.explanation, study))
    return [fit for fit in fits if support(fit) > support(fits[0]) - _AS_GOOD_MARGIN]


def weekend_zones(pool: Pool) -> list[str | None]:
    """Return the zones in which bars that fill five whole days rest as currencies do. None is the clock as read.

    The list is empty for any other bars. The likeliest zone comes first.
    """
    firsts, lasts = pool.as_written.firsts, pool.as_written.lasts
    gaps = np.r_[firsts[1:], firsts[0] + 7 * WHOLE_DAY] - lasts - pool.as_written.size  # one week's ends count too
    is_weekend = np.abs(gaps - 2 * WHOLE_DAY) < WHOLE_DAY / 4
    if not is_weekend.any() or is_weekend.sum() < 0.4 * np.count_nonzero(gaps >= 3 * QUARTER):
        return []
    near = (lasts[is_weekend] // WHOLE_DAY).astype("M8[D]")
    mondays = np.busday_offset(near, 0, "forward", "Mon")
    fridays, mondays = mondays - 3, np.union1d(mondays - 7, mondays)
    closes, opens = CURRENCIES.usual_sessions(fridays).edges[:, 3], CURRENCIES.usual_sessions(mondays).edges[:, 0]

    def score(zone: str | None) -> float:
        trace = pool.as_read if zone is None else pool.as_written
        begins, ends = opens + offsets_on(mondays - 1, zone or "UTC"), closes + offsets_on(fridays, zone or "UTC")
        inward = np.r_[past_nearest(trace.firsts, begins), -past_nearest(trace.lasts + trace.size, ends)]
        moves = np.r_[np.ones(len(trace.firsts)), -np.ones(len(trace.lasts))] * trace.size  # if stamps end their bars
        return max(np.count_nonzero((each >= 0) & (each <= QUARTER)) for each in (inward, inward - moves)) / len(closes)

    scores = {zone: score(zone) for zone in (None, "UTC", "America/New_York+7", *VENDOR_ZONES, *FIXED_ZONES)}
    return [zone for zone, found in scores.items() if found >= max(scores.values()) - 0.2]
