"""The points of a price curve. They lie where bars end, so that no point lags."""

import numpy as np

from fecc.curves.trading_time import UsualHours
from fecc.errors import FeccError, curable
from fecc.world.times import MINUTE, ZERO, Span, past, run_starts, span_text


def _own_step(name: str, sizes: np.ndarray, step: Span | None) -> Span:
    """The least step that all bars' sizes divide; zero for ticks."""
    changes = sizes[run_starts(sizes)].view(np.int64)
    own = np.timedelta64(int(np.lcm.reduce(changes[changes > 0])), "ns") if changes.any() else ZERO
    if step and own and step % own:
        cause = f"{name} has bars of {span_text(own)}, and the step must be a multiple of the bars."
        raise curable("step-inside-bars", cause, {"step": None})
    return own


def _every(step: Span, begin: Span, end: Span, phase: Span = ZERO) -> np.ndarray:
    return np.r_[np.arange(begin + (phase or step), end, step), end]


def _bar_ends(ends: np.ndarray, own: Span, hours: UsualHours) -> np.ndarray:
    """Where bars usually end, before lunch and after it."""
    halves = []
    for begin, end in ((ZERO, hours.morning), (hours.morning, hours.length))[: 1 + (hours.morning < hours.length)]:
        phases, counts = np.unique(past(ends[(ends > begin) & (ends < end)] - begin, own), return_counts=True)
        halves.append(_every(own, begin, end, phases[counts.argmax()] if len(phases) else ZERO))
    return np.concatenate(halves)


def curve_points(name: str, sizes: np.ndarray, ends: np.ndarray, step: Span | None, hours: UsualHours) -> np.ndarray:
    """In trading time: whole steps from the open, unless the bars end elsewhere. The last point is the close."""
    own = _own_step(name, sizes, step)
    step = step or own or MINUTE
    if step >= hours.length:
        raise FeccError(f"{name} is too coarse for daily curves: a step of {span_text(step)} fills the session.")
    plain = _every(step, ZERO, hours.length)
    if not own:
        return plain
    coarsest = ends[sizes == own] if sizes[0] != sizes[-1] else ends
    true = _bar_ends(coarsest[:: len(coarsest) // 5000 | 1], own, hours)
    return plain if np.isin(plain, true).all() else true[:: -int(step // own)][::-1]
