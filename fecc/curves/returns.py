"""Cut bars into curves of cumulative intraday returns, one for each full session."""

from datetime import tzinfo
from typing import NamedTuple

import numpy as np

from fecc.curves.bar_points import curve_points, off_grid, off_grid_warning, sizes_that_count
from fecc.curves.checks import JUMP, ROLL, SPIKE, STUCK
from fecc.curves.cutting import Cutting, DayRange
from fecc.curves.losses import with_extremes
from fecc.curves.nights import (
    closing_rows,
    from_previous_close,
    look_like_splits,
    overnight_moves,
    refuse_session_over_night,
    with_nights,
)
from fecc.curves.series_days import (
    CLOSED,
    EXCLUDED,
    GAP,
    KEPT,
    NO_DATA,
    OTHER_HOURS,
    SUSPECT,
    Reading,
    SeriesDays,
    Suspect,
    covering,
)
from fecc.curves.suspects import by_day, flags_of_prices, on_days
from fecc.curves.trading_time import Traded, UsualHours, hours_kept, regular_bars
from fecc.notes import Note, count_dropped
from fecc.read.prices.bars import Bars
from fecc.world.sessions import Market, Sessions
from fecc.world.times import ALL_TIME, HOUR, MINUTE, ZERO, Span, run_ends, run_starts, whole
from fecc.world.zones import local_days, wall_times

MAX_GAP = HOUR
_APART = 2 * 86_400 * 10**9  # keeps the sessions' trading times apart on one line


class _Sound(NamedTuple):
    """A ticker's bars in the sessions that may get a curve, with what checking them found."""

    unchecked: Traded
    traded: Traded  # without the suspects that are to be dropped
    closing: np.ndarray  # the row of each session's last price, or -1
    suspects: list[Suspect]
    notes: list[Note]


def _mark_gaps(reason: np.ndarray, traded: Traded, lengths: np.ndarray, max_gap: Span) -> np.ndarray:
    """Set KEPT or GAP for each session that has bars, and return the longest gap of each that got GAP."""
    if not len(first := run_starts(traded.session)):
        return traded.start
    waits = traded.start - np.roll(traded.end, 1)
    waits[first] = traded.start[first]
    at_end = lengths[traded.session[first]] - traded.end[run_ends(first, len(waits))]
    longest = np.maximum(np.maximum.reduceat(waits, first), at_end)
    reason[traded.session[first]] = np.where(longest > max_gap, GAP, KEPT)
    return longest[longest > max_gap]


def _gapless_days(sessions: Sessions, traded: Traded, lengths: np.ndarray, max_gap: Span) -> np.ndarray:
    """Return the dates of the sessions that have bars and no gap longer than `max_gap`."""
    reason = np.full(len(sessions.day), NO_DATA)
    _mark_gaps(reason, traded, lengths, max_gap)
    return sessions.day[reason == KEPT]


def _log_returns(bars: Bars, sessions: Sessions, traded: Traded, t: np.ndarray, morning: Span) -> np.ndarray:
    """Return for each session and point the log of the last known price over the session's first."""
    first = run_starts(traded.session)[:, np.newaxis]
    keys = traded.session * _APART + traded.end.view(np.int64)
    at_pause = np.flatnonzero(traded.end == morning)
    # An afternoon tick at the very end of lunch is not yet known at the morning's last point.
    keys[at_pause] += bars.start[traded.row[at_pause]] > sessions.pause[traded.session[at_pause]]
    known = np.searchsorted(keys, traded.session[first] * _APART + t.view(np.int64), side="right") - 1
    values = np.log(bars.close[traded.row[known]]) - np.log(bars.open[traded.row[first]])
    values[known < first] = 0.0
    return values


def _holidays(start: np.ndarray, sessions: Sessions, zone: tzinfo, dates: DayRange) -> np.ndarray:
    """Return the dates on which bars start although the exchange was closed."""
    after, before = np.searchsorted(
        start, [np.r_[ALL_TIME[0], sessions.close + 9 * HOUR], np.r_[sessions.open - 9 * HOUR, ALL_TIME[1]]]
    )
    far = np.concatenate([start[:0], *(start[a:b] for a, b in zip(after, before, strict=True) if a < b)])
    holidays = np.setdiff1d(local_days(far[run_starts(whole(far, 15 * MINUTE))], zone), sessions.day)
    return holidays[dates.holds(holidays)]


def _with_holidays(days: np.ndarray, reason: np.ndarray, holidays: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Insert the holidays among the days, with CLOSED as their reason."""
    places = np.searchsorted(days, holidays)
    return np.insert(days, places, holidays), np.insert(reason, places, CLOSED)


def _sessions_for(bars: Bars, market: Market, dates: DayRange) -> tuple[Sessions, np.ndarray]:
    """Return the sessions that span the bars and the study's dates, and mark those that are asked for."""
    # A session that begins the evening before is dated by its close.
    around = market.sessions(bars.start[0], bars.end[-1])
    outer = bars.start[[0, -1]]
    nearest = around.nearest(outer)
    inside = (outer >= around.open[nearest]) & (outer < around.close[nearest])
    first, last = dates.bounds(*np.where(inside, around.day[nearest], local_days(outer, market.zone)))
    sessions = market.sessions(min(bars.start[0], first), max(bars.end[-1], last))
    return sessions, dates.holds(sessions.day) & (sessions.day >= first) & (sessions.day <= last)


def _checked(
    bars: Bars, traded: Traded, sessions: Sessions, zone: tzinfo, reason: np.ndarray, drop: bool
) -> tuple[np.ndarray, list[Suspect]]:
    """Return the rows of the prices to drop, and the suspects. If suspects are dropped, a jump takes its whole day."""
    flagged, opens = flags_of_prices(bars, traded.row, traded.session)
    suspects = []
    for check, places in flagged.items():
        if len(places):
            rows, is_open = traded.row[places], np.isin(places, opens) & (check == SPIKE)
            time = np.where(
                is_open, np.maximum(bars.start[rows], sessions.open[traded.session[places]]), bars.end[rows]
            )
            price = np.where(is_open, bars.open[rows], bars.close[rows])
            suspects += by_day(check, sessions.day[traded.session[places]], wall_times(time, zone), price)
    if not (drop and suspects):
        return traded.row[:0], suspects
    reason[traded.session[np.r_[flagged[JUMP], flagged[ROLL]]]] = SUSPECT
    return traded.row[np.r_[flagged[SPIKE], flagged[STUCK]]], suspects


def _sound_bars(
    bars: Bars, market: Market, cutting: Cutting, sessions: Sessions, asked: np.ndarray, reason: np.ndarray
) -> _Sound:
    """Check the bars of the sessions that may get a curve, and find every session's close."""
    notes = list(bars.notes)
    usable = asked & (reason == NO_DATA)
    regular = regular_bars(bars, sessions, asked, usable, notes)
    wanted = regular.where(usable[regular.session])
    false_rows, suspects = _checked(bars, wanted, sessions, market.zone, reason, cutting.drop_suspects)
    sound = wanted
    if len(false_rows) or (reason == SUSPECT).any():
        regular = regular.where(~np.isin(regular.row, false_rows))
        sound = wanted.where((reason[wanted.session] != SUSPECT) & ~np.isin(wanted.row, false_rows))
    count_dropped(notes, "suspect values", len(wanted.row) - len(sound.row))
    closing = closing_rows(bars, regular, market, sessions, cutting.max_gap or MAX_GAP)
    return _Sound(wanted, sound, closing, suspects, notes)


def _gappy_curves(
    bars: Bars, sessions: Sessions, gappy: Traded, closing: np.ndarray, t: np.ndarray, morning: Span
) -> np.ndarray:
    """Return the curves of the days with a gap, as far as they are known. `t` begins at 0 if they hold the night."""
    returns = _log_returns(bars, sessions, gappy, t[t > ZERO], morning)
    if t[0] > ZERO:
        return returns
    moves, _ = overnight_moves(bars, gappy, closing)
    return from_previous_close(returns, np.where(np.isnan(moves) | look_like_splits(moves), 0.0, moves))


def _cut(
    bars: Bars,
    market: Market,
    cutting: Cutting,
    sessions: Sessions,
    asked: np.ndarray,
    hours: UsualHours,
    reason: np.ndarray,
) -> SeriesDays:
    """Return a ticker's curve for each full session with these hours, and why its other days have none."""
    max_gap, lengths = cutting.max_gap or MAX_GAP, hours.length - market.weekend_within(sessions)
    reason[np.isin(sessions.day, bars.odd_days)] = OTHER_HOURS
    reason[cutting.excludes(sessions.day)] = EXCLUDED
    sound = _sound_bars(bars, market, cutting, sessions, asked, reason)
    gaps = _mark_gaps(reason, sound.traded, lengths, max_gap)
    kept = sound.traded.where((reason == KEPT)[sound.traded.session])

    sizes = sizes_that_count(bars.size[kept.row], kept, cutting.step, sound.notes)
    t = curve_points(bars.name, sizes, kept.end, cutting.step, hours)
    if len(off := off_grid(kept, sizes, t[0], hours.morning)):
        reason[off] = OTHER_HOURS
        kept = kept.where(reason[kept.session] == KEPT)
        sound.notes.append(off_grid_warning(sessions.day[off], sessions.day[reason == KEPT]))
    holidays = _holidays(bars.start, sessions, market.zone, cutting.dates)
    series = SeriesDays(
        bars.name,
        *_with_holidays(sessions.day[asked], reason[asked], holidays),
        _log_returns(bars, sessions, kept, t, hours.morning),
        t,
        hours.clock(t),
        "1",
        str(market.zone),
        covering(bars.start[0], bars.end[-1]),
        sound.notes,
        drops_suspects=cutting.drop_suspects,
        max_gap=max_gap,
    )
    if sound.suspects:
        series.suspects = on_days(sound.suspects, _gapless_days(sessions, sound.unchecked, lengths, max_gap))
    series.sessions, series.hours = sessions.day, (hours.morning, hours.length)
    series.last_whole = sessions.day[max(np.searchsorted(sessions.close, bars.end[-1] + max_gap, "right") - 1, 0)]
    series = with_nights(series, *overnight_moves(bars, kept, sound.closing), hours.opens, cutting)
    gappy = sound.traded.where((reason == GAP)[sound.traded.session])
    return with_extremes(series, _gappy_curves(bars, sessions, gappy, sound.closing, series.t, hours.morning), gaps)


def ticker_reading(bars: Bars, market: Market, cutting: Cutting) -> Reading:
    """Return a ticker's curves for each of the hours that its exchange has kept, and its evidence of the market."""
    sessions, asked = _sessions_for(bars, market, cutting.dates)
    refuse_session_over_night(bars, market, sessions)
    kept = hours_kept(sessions, asked, market.zone)
    return Reading([_cut(bars, market, cutting, sessions, asked, *each) for each in kept], bars.evidence)
