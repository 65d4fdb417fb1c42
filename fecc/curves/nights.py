"""The move from one session's close to the next one's open, and curves of returns that begin with it."""

from dataclasses import replace

import numpy as np

from fecc.curves.cutting import Cutting
from fecc.curves.series_days import KEPT, NO_CLOSE, SPLIT, SeriesDays
from fecc.curves.trading_time import Traded
from fecc.errors import curable, listing
from fecc.notes import Note, doubt
from fecc.read.prices.bars import Bars
from fecc.world.sessions import Market, Sessions, sessions_around
from fecc.world.times import HOUR, MINUTE, ZERO, Span, run_ends, run_starts

# The usual ratios of a split, each with how far the night's own move may take it, as a log. Any larger ratio is a split
# too. Those of 4 to 3 and less are left out, since real nights often move that far.
_SPLITS = {1.5: 0.06, 2: 0.1, 2.5: 0.06, 3: 0.1, 4: 0.1}
_ALWAYS_A_SPLIT = 4.4
_LARGE_NIGHT = 1.22  # as a ratio; a split of 5 to 4 lies just beyond it
# Shares trade for up to four hours after the close, and from five and a half before the open.
_AFTER_HOURS, _BEFORE_HOURS = 270 * MINUTE, 6 * HOUR


def refuse_session_over_night(bars: Bars, market: Market, sessions: Sessions) -> None:
    """Raise FeccError if the user's hours span the night, although neither the exchange nor the bars trade in it."""
    if market.hours is None:
        return
    usual = sessions_around(market.exchange, bars.start[0], bars.end[-1])
    dusk, dawn = usual.close[:-1] + _AFTER_HOURS, usual.open[1:] - _BEFORE_HOURS
    is_weeknight = (dusk < dawn) & (np.diff(usual.day) == 1) & (dusk > bars.start[0]) & (dawn < bars.end[-1])
    dusk, dawn = dusk[is_weeknight], dawn[is_weeknight]
    session = sessions.nearest(dusk)
    is_spanned = (sessions.open[session] <= dusk) & (sessions.close[session] >= dawn)
    is_quiet = np.searchsorted(bars.start, dusk) == np.searchsorted(bars.start, dawn)
    if len(dusk) and np.mean(is_spanned & is_quiet) > 0.9:
        cause = (
            f"`session` runs through the night, in which {market.exchange} is shut and {bars.name} has no bars. Such "
            "a session would miss the moves over weekends and holidays, and may miss every night's."
        )
        raise curable("session-over-night", cause, {"since": "previous-close", "session": None})


def closing_rows(bars: Bars, regular: Traded, market: Market, sessions: Sessions, max_gap: Span) -> np.ndarray:
    """Return for each session the row of its last `regular` bar, or -1 if that ends too long before the close."""
    closes, last = market.real_closes(sessions), np.full(len(sessions.day), -1)
    if (closes < sessions.close).any():
        ends = closes[regular.session]
        regular = regular.where((bars.start[regular.row] < ends) | (bars.end[regular.row] <= ends))
    if len(regular.row):
        places = run_ends(run_starts(regular.session), len(regular.row))
        session, rows = regular.session[places], regular.row[places]
        last[session] = np.where(closes[session] - bars.end[rows] <= max_gap, rows, -1)
    last[np.isin(sessions.day, bars.odd_days)] = -1
    return last


def overnight_moves(bars: Bars, traded: Traded, closing: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return for each session of `traded` its log return since the previous close, and whether its contract is new.

    The return is NaN if that close is not known. It is zero for a new contract, whose price is on another footing.
    """
    first = run_starts(traded.session)
    opening, previous = traded.row[first], np.r_[-1, closing][traded.session[first]]
    moves = np.where(previous < 0, np.nan, np.log(bars.open[opening]) - np.log(bars.close[previous]))
    is_rolled = np.zeros(len(first), bool)
    if bars.contract is not None:
        is_rolled = (previous >= 0) & (np.abs(bars.contract[opening] - bars.contract[previous]) > 0)
    return np.where(is_rolled, 0.0, moves), is_rolled


def look_like_splits(moves: np.ndarray) -> np.ndarray:
    """Mark the log returns that lie near that of a usual split or reverse split."""
    sizes = np.abs(moves)
    is_near = [np.abs(sizes - np.log(ratio)) < leeway for ratio, leeway in _SPLITS.items()]
    return np.any(is_near, axis=0) | (sizes > np.log(_ALWAYS_A_SPLIT))


def _night_in_words(day: np.datetime64, move: float) -> str:
    ratio = f"1 to {np.exp(move):.2f}" if move > 0 else f"{np.exp(-move):.2f} to 1"
    return f"On {day} the price opened at {np.exp(move):.1%} of the previous close, which is a ratio of {ratio}."


def _split_warning(name: str, day: np.datetime64, move: float, cutting: Cutting) -> Note:
    """Warn that a day was dropped. The cure keeps what `not_splits` lists already."""
    listed = {ticker: list(map(str, days)) for ticker, days in cutting.not_splits.items()}
    own = {name: [*listed.get(name, ()), str(day)]}
    cure = {"not_splits": [*listed[None], str(day)] if None in listed else listed | own}
    kind = "reverse split" if move > 0 else "split"
    cause = f"{_night_in_words(day, move)} That looks like a {kind}, so the day was dropped."
    return doubt("split", cause, {"the move was real": cure})


def _large_night_warning(day: np.datetime64, move: float, cutting: Cutting) -> Note:
    cause = f"{_night_in_words(day, move)} It was kept as a real move."
    cure = {"exclude_days": [*map(str, cutting.excluded), str(day)]}
    return doubt("large-night", cause, {"it was a split or a spin-off": cure})


def with_nights(
    series: SeriesDays, moves: np.ndarray, is_rolled: np.ndarray, opens: Span, cutting: Cutting
) -> SeriesDays:
    """Give each of a ticker's curves its night, which is unknown at a split. With the key, the curves begin with it."""
    days = series.kept_days
    is_doubted = ~cutting.vouches_for(series.name, days)
    is_split = look_like_splits(moves) & is_doubted
    overnight = np.where(is_split, np.nan, moves)
    if not cutting.since_previous_close:
        return replace(series, overnight=overnight)
    notes = [
        *series.notes,
        *(_split_warning(series.name, days[i], moves[i], cutting) for i in np.flatnonzero(is_split)),
    ]
    is_large = (np.abs(moves) > np.log(_LARGE_NIGHT)) & is_doubted & ~is_split
    notes += [_large_night_warning(days[i], moves[i], cutting) for i in np.flatnonzero(is_large)]
    if is_rolled.any():
        text = f"The contract changed in the night before {listing(days[is_rolled], 4)}, which was taken as no move."
        notes.append(Note("assumed", text, code="roll-at-night"))
    reason, stays = series.reason.copy(), ~np.isnan(overnight)
    reason[reason == KEPT] = np.select([is_split, ~stays], [SPLIT, NO_CLOSE], KEPT)
    return replace(
        series,
        reason=reason,
        values=from_previous_close(series.values[stays], moves[stays]),
        overnight=moves[stays],
        t=np.r_[ZERO, series.t],
        clock=np.r_[opens, series.clock],
        notes=notes,
    )


def from_previous_close(returns: np.ndarray, moves: np.ndarray) -> np.ndarray:
    """Turn returns since the open into those since the previous close, with a first point at the open."""
    return np.insert(returns, 0, 0.0, axis=1) + moves[:, np.newaxis]
