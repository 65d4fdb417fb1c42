"""Stop at bars that are in another zone, or of another exchange, and say what fits them."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import tzinfo
from typing import NamedTuple

import numpy as np

from fecc.errors import Curable, FeccError, listing
from fecc.notes import Note
from fecc.read.claims import GUESSED, STATED, Claim
from fecc.read.prices.session_fit import Misfit, displaced_days, misfit, volume_around_open
from fecc.read.series.parts import Timed, pooled
from fecc.read.tables.statements import offset_text
from fecc.world.exchanges import MAJOR_EXCHANGES, exchange_zone, regular_hours
from fecc.world.sessions import Hours, Market, Sessions, hours_text
from fecc.world.times import DATE, DAY, HOUR, MINUTE, ZERO, Interval, Span, clock_text, past, span_text
from fecc.world.zones import first_instants, wall_times, zone_named

_VENDOR_ZONES = (
    "UTC",
    "America/New_York",
    "America/Chicago",
    "America/Denver",
    "America/Los_Angeles",
    "Europe/London",
    "Europe/Paris",
    "Europe/Athens",
    "Asia/Kolkata",
    "Asia/Shanghai",
    "Asia/Tokyo",
    "Australia/Sydney",
)


class Pool(NamedTuple):
    """A series' bars whose stamps are on one clock; `clock` is None where they carry their zone."""

    source: str
    time: np.ndarray
    volume: np.ndarray
    clock: Claim | None

    @property
    def guessed(self) -> bool:
        return self.clock is not None and self.clock.weight == GUESSED


def pooled_by_clock(parts: Sequence[Timed], clocks: Sequence[Claim | None], period: Interval) -> Iterator[Pool]:
    for clock in dict.fromkeys(clocks):
        alike = [part for part, own in zip(parts, clocks, strict=True) if own == clock]
        time, volume = pooled(alike, "volume")
        first, stop = np.searchsorted(time, period)
        if stop > first:
            yield Pool(listing((part.source for part in alike), 2), time[first:stop], volume[first:stop], clock)


def _keeps_hours(first: np.ndarray, last: np.ndarray, hours: tuple[Span, Span], size: Span) -> bool:
    """Whether most days' first and last stamps, on a local clock, lie at this open and close."""
    (opens, closes), slack = hours, max(size, 2 * MINUTE)
    return bool(
        np.mean(
            (first >= opens - 2 * MINUTE)
            & (first <= opens + slack)
            & (last >= closes - slack)
            & (last <= closes + 10 * MINUTE)
        )
        > 0.6
    )


def _exchanges_that_fit(pool: Pool, market: Market, size: Span) -> list[str]:
    """The other exchanges whose regular hours the bars keep. Guessed stamps may be on any exchange's clock."""
    breaks = np.flatnonzero(np.diff(pool.time) > 6 * HOUR)
    edges, day = [pool.time[np.r_[0, breaks + 1]], pool.time[np.r_[breaks, -1]]], pool.time[len(pool.time) // 2]

    def fits(exchange: str) -> bool:
        zone = market.zone if pool.guessed else exchange_zone(exchange)
        first, last = (past(wall_times(edge, zone), DAY) for edge in edges)
        return _keeps_hours(first, last, regular_hours(exchange, day), size)

    if len(breaks) < 2 or size > 30 * MINUTE or fits(market.exchange):
        return []
    return list(filter(fits, MAJOR_EXCHANGES))


def _shared_hours(other: str, market: Market, day: np.datetime64) -> Hours | None:
    """The hours that two exchanges share all year, on the market's clock."""
    year = day.astype("M8[Y]").astype(DATE) + np.arange(0, 365, 7)
    theirs = [
        past(wall_times(first_instants(year + clock, exchange_zone(other)), market.zone), DAY)
        for clock in regular_hours(other, day)
    ]
    opens, closes = regular_hours(market.exchange, day)
    opens, closes = max(opens, theirs[0].max()), min(closes, theirs[1].min())
    return Hours(opens, closes, timezone=str(market.zone)) if opens < closes and (theirs[0] < theirs[1]).all() else None


def _check_exchange(pool: Pool, market: Market, size: Span, leaps_at_open: bool) -> None:
    if leaps_at_open or not (others := _exchanges_that_fit(pool, market, size)):
        return
    day = pool.time[0]
    own = Hours(*regular_hours(market.exchange, day))
    opens, closes = regular_hours(others[0], day)
    if pool.guessed and market.exchange != Market().exchange and own.open <= opens and closes <= own.close:
        return  # more likely the old hours of the exchange that the user named
    text = (
        f"{pool.source}: the bars keep the hours of {' or '.join(others)} ({clock_text(opens)} to "
        f"{clock_text(closes)}), not those of {market.exchange}. Set `exchange: {others[0]}`."
    )
    if pool.guessed:
        text += f" If they do trade on {market.exchange}, set `session: {hours_text(own)}`."
    elif shared := _shared_hours(others[0], market, day):
        text += (
            " A study has one exchange. To compare across both, set the hours that they share: `session: "
            f"{hours_text(shared)}`."
        )
    else:
        text += " A study has one exchange, and these two share no hours."
    raise Curable(text, exchange=others[0])


def _zone_that_fits(
    pool: Pool, clock: tzinfo, sessions: Sessions, size: Span, late: Span, in_new_york: bool
) -> str | None:
    """Among the zones that explain the shift, the one that puts the most rows in their sessions."""
    wall, scores = wall_times(pool.time, clock), {}
    offset = (wall[0] - pool.time[0] + late + 12 * HOUR) % DAY - 12 * HOUR
    for name in (
        *_VENDOR_ZONES,
        *(offset_text(hours) for hours in offset / HOUR + np.array([0, -1, 1]) if abs(hours) < 15),
    ):
        time = np.sort(first_instants(wall, zone_named(name)))
        if abs((time[0] - pool.time[0] + late + 12 * HOUR) % DAY - 12 * HOUR) <= HOUR and not misfit(
            sessions, time, pool.volume, size, in_new_york
        ):
            scores[name] = (
                np.searchsorted(time, sessions.close) - np.searchsorted(time, sessions.open - size, "right")
            ).sum()
    return max(scores, key=scores.__getitem__, default=None)


def _check_zone(pool: Pool, market: Market, sessions: Sessions, size: Span) -> None:
    in_new_york = str(market.zone) == "America/New_York"
    # Volume is weaker evidence than the hours, so it does not overrule a zone that is known.
    if (found := misfit(sessions, pool.time, pool.volume if pool.guessed else None, size, in_new_york)) is None:
        return
    text = (
        f"{pool.source}: the bars do not fit the hours of {market.exchange}. On {found.day} they run about "
        f"{span_text(abs(found.late))} {'late' if found.late > ZERO else 'early'}."
    )
    if pool.clock is None:
        raise FeccError(
            f"{text} These stamps carry a zone, so the file may lack the regular session. Check `exchange:`, or "
            "give the hours in `session:`."
        )
    zone = _zone_that_fits(pool, pool.clock.value, sessions, size, found.late, in_new_york)
    is_set = pool.clock.why.startswith("as `")
    key = (
        pool.clock.why.split("`")[1].rstrip(":")
        if is_set
        else "stamp_timezone"
        if pool.clock.weight == STATED
        else "timezone"
    )
    cure = (
        f"{'Correct' if is_set else 'Set'} `{key}:`, the zone of the file's stamps"
        + f": `{key}: {zone}` fits" * bool(zone)
    )
    raise Curable(
        f"{text} {cure}. If the zone is right, the exchange or its hours are not.", **({key: zone} if zone else {})
    )


def check_hours(pools: Iterable[Pool], market: Market, sessions: Sessions, size: Span, notes: list[Note]) -> np.ndarray:
    """Raise if the bars belong elsewhere, and return the odd days that do. The user's own hours are not checked."""
    odd: list[Misfit] = []
    round_the_clock = np.median((sessions.close - sessions.open) / HOUR) > 20
    for pool in () if market.hours or round_the_clock else pools:
        before, after = volume_around_open(sessions, pool.time, pool.volume)
        _check_exchange(pool, market, size, leaps_at_open=0 < before < 0.1 * after)
        _check_zone(pool, market, sessions, size)
        odd += displaced_days(sessions, pool.time, size)
        if size < HOUR and pool.guessed and before > 0.4 * after > 0:
            notes.append(
                Note("warning", f"Volume is high before {market.exchange} opens. Check `exchange:` and `timezone:`.")
            )
    if odd:
        text = (
            f"On {listing((each.day for each in odd), 4)} the bars lie {span_text(abs(odd[0].late))} off the "
            "session, so they were dropped."
        )
        notes.append(Note("warning", text))
    return np.array([each.day for each in odd], DATE)
