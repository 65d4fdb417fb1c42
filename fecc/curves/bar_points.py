"""Choose the points of a price curve. They lie where bars end, so that no point lags."""

import numpy as np

from fecc.curves.trading_time import Traded, UsualHours
from fecc.errors import TooCoarse, curable, listing
from fecc.notes import Note, doubt, warning
from fecc.read.prices.bar_edges import RARE_DAYS
from fecc.world.times import MINUTE, ZERO, Span, past, run_starts, span_text


def sizes_that_count(sizes: np.ndarray, traded: Traded, step: Span | None, notes: list[Note]) -> np.ndarray:
    """Return the bars' sizes as far as they set the points. The longer bars of a few days do not, and get a doubt."""
    by_day = sizes[run_starts(traded.session)]
    if not len(by_day):
        return sizes
    usual = np.sort(by_day)[int(len(by_day) * (1 - RARE_DAYS))]
    if (longest := by_day.max()) > max(usual, step or ZERO) and not longest % usual:
        cause = f"On {np.count_nonzero(by_day > usual):,} days the bars are longer than usual: {span_text(longest)}."
        choices = {"all curves should have that step": {"step": span_text(longest)}}
        notes.append(doubt("longer-bars", f"{cause} Their curves stay flat between the bars' ends.", choices))
        return np.minimum(sizes, usual)
    return sizes


def _bar_step(name: str, sizes: np.ndarray, step: Span | None) -> Span:
    """Return the least step that all bars' sizes divide, or zero for ticks. `step` must be a multiple of it."""
    changes = sizes[run_starts(sizes)].view(np.int64)
    bar_step = np.timedelta64(int(np.lcm.reduce(changes[changes > 0])), "ns") if changes.any() else ZERO
    if step and bar_step and step % bar_step:
        cause = f"{name} has bars of {span_text(bar_step)}, and the step must be a multiple of the bars."
        raise curable("step-inside-bars", cause, {"step": None})
    return bar_step


def _every(step: Span, begin: Span, end: Span, phase: Span = ZERO) -> np.ndarray:
    """Return points a step apart and then `end`. The first lies `phase`, or else a step, after `begin`."""
    return np.r_[np.arange(begin + (phase or step), end, step), end]


def _bar_ends(ends: np.ndarray, bar_step: Span, hours: UsualHours) -> np.ndarray:
    """Return the trading times at which bars usually end, before lunch and after it."""
    stretches: list[tuple[Span, Span]] = [(ZERO, hours.morning)]
    if hours.morning < hours.length:
        stretches.append((hours.morning, hours.length))
    halves = []
    for begin, end in stretches:
        phases, counts = np.unique(past(ends[(ends > begin) & (ends < end)] - begin, bar_step), return_counts=True)
        halves.append(_every(bar_step, begin, end, phases[counts.argmax()] if len(phases) else ZERO))
    return np.concatenate(halves)


def curve_points(name: str, sizes: np.ndarray, ends: np.ndarray, step: Span | None, hours: UsualHours) -> np.ndarray:
    """Return the points in trading time: whole steps from the open, unless bars end elsewhere, and then the close."""
    bar_step = _bar_step(name, sizes, step)
    step = step or bar_step or MINUTE
    if step >= hours.length:
        raise TooCoarse(f"{name} is too coarse for daily curves: a step of {span_text(step)} fills the session.")
    plain = _every(step, ZERO, hours.length)
    if not bar_step:
        return plain
    coarsest = ends[sizes == bar_step] if sizes[0] != sizes[-1] else ends
    bar_ends = _bar_ends(coarsest[:: len(coarsest) // 5000 | 1], bar_step, hours)
    if np.isin(plain, bar_ends).all():
        return plain
    return bar_ends[:: -int(step // bar_step)][::-1]  # counted back from the close


def off_grid(traded: Traded, sizes: np.ndarray, point: Span, morning: Span) -> np.ndarray:
    """Return the sessions whose bars mostly end between the points, so that their curves would lag."""
    inner = (traded.end < morning) & (sizes > MINUTE)
    session, lag = traded.session[inner], (traded.end[inner] - point) % sizes[inner]
    is_off = (lag >= MINUTE) & (lag <= sizes[inner] - MINUTE)
    off = np.flatnonzero(2 * np.bincount(session, is_off) > np.bincount(session))
    return off if len(off) < len(run_starts(traded.session)) else off[:0]


def off_grid_warning(off: np.ndarray, kept: np.ndarray) -> Note:
    """Warn of days on another grid. If they all lie at one end of the study, its dates can leave them out."""
    cure = {"end": str(kept[-1])} if off[0] > kept[-1] else {}
    if off[-1] < kept[0]:
        cure = {"start": str(kept[0])}
    cause = f"On {listing(off, 3)} the bars end at other times of day than on the rest, so those days were dropped."
    return warning("other-grid", cause, cure)
