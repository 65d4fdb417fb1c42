"""Find a stretch of the session that has no bars day after day, as where a calendar's hours are wrong."""

from datetime import tzinfo

import numpy as np

from fecc.curves.trading_time import Traded, UsualHours
from fecc.errors import Curable
from fecc.notes import Note
from fecc.read.prices.bars import Bars
from fecc.world.sessions import Hours, Market, hours_text
from fecc.world.times import DAY, MINUTE, SECOND, SPAN, ZERO, Span, clock_text, past, run_ends, run_starts
from fecc.world.zones import wall_times

_SHORTEST = 15 * MINUTE


def _usual(pairs: np.ndarray, days: int) -> list[tuple[Span, Span, int]]:
    """The stretches (from, to) that recur on many days, with their counts."""
    found, counts = np.unique(pairs.view(np.int64), axis=0, return_counts=True)
    enough = (counts >= max(3, 0.8 * days)) | (counts >= max(20, 0.1 * days))
    return [(begin, end, count) for (begin, end), count in zip(found[enough].view(SPAN), counts[enough], strict=True)]


def _bars_lunch(bars: Bars, traded: Traded, zone: tzinfo, days: int) -> tuple[Span, ...]:
    """The break that the bars themselves take, on the local clock."""
    first = run_starts(traded.session)
    breaks = np.flatnonzero(bars.start[1:] - bars.end[:-1] >= _SHORTEST)
    day = np.searchsorted(traded.row[first], breaks, "right") - 1
    breaks = breaks[(day >= 0) & (breaks < traded.row[run_ends(first, len(traded.row))][day])]
    clocks = np.column_stack([past(wall_times(edge, zone), DAY) for edge in (bars.end[breaks], bars.start[breaks + 1])])
    return next((found[:2] for found in _usual(clocks, days)), ())


def check_empty_hours(bars: Bars, traded: Traded, hours: UsualHours, market: Market, max_gap: Span) -> list[Note]:
    """An error where the stretch would drop nearly all days, and else a warning."""
    first = run_starts(traded.session)
    inner = np.setdiff1d(np.flatnonzero(traded.start[1:] - traded.end[:-1] >= _SHORTEST) + 1, first)
    begins = np.r_[np.full(len(first), ZERO), traded.end[inner - 1], traded.end[run_ends(first, len(traded.row))]]
    ends = np.r_[traded.start[first], traded.start[inner], np.full(len(first), hours.length)]
    if not (usual := _usual(np.column_stack([begins, ends])[ends - begins >= _SHORTEST], len(first))):
        return []
    opens = next((end for begin, end, _ in usual if not begin), ZERO)
    closes = next((begin for begin, end, _ in usual if end == hours.length), hours.length)
    zone = market.hours.timezone if market.hours else None
    own = Hours(hours.clock(opens), hours.clock(closes), _bars_lunch(bars, traded, market.zone, len(first)), zone)
    begin, end, count = max(usual, key=lambda stretch: stretch[1] - stretch[0])
    text = (
        f"The bars and the calendar of {market.exchange} differ: "
        f"on {count:,} of {len(first):,} days there are no bars from {clock_text(hours.clock(begin + SECOND))} to "
        f"{clock_text(hours.clock(end))}."
    )
    cure = f"The bars' own hours are `session: {hours_text(own)}`."
    if count < 0.8 * len(first):
        return [Note("warning", f"{text} If the hours changed, keep to one side with `start:` and `end:`.")]
    if end - begin > max_gap:
        raise Curable(f"{bars.name}: {text} {cure}", session=hours_text(own))
    return [Note("warning", f"{text} The curves are flat there. {cure}")]
