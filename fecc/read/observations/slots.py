"""Find the slot for which each value stands: from what the file says, or else from the row's neighbours."""

from itertools import pairwise

import numpy as np

from fecc.notes import Note, decided, doubt, warning
from fecc.read.claims import Claim, given
from fecc.read.options import Wanted
from fecc.read.series.parts import Part, stated
from fecc.world.times import DAY, HOUR, ZERO, run_starts, span_text, usual_spacing

_STEADY_GAPS = 12  # so many equal gaps in a row are a step, and not rows that are missing


def steps_in_force(time: np.ndarray) -> np.ndarray:
    """Give, for each gap between ordered times, the step that the series keeps there."""
    gaps = np.diff(time)
    starts = run_starts(gaps)
    steady = starts[(np.diff(starts, append=len(gaps)) >= _STEADY_GAPS) & (gaps[starts] <= DAY // 2)]
    steps = np.full(len(gaps), gaps[steady[0]] if len(steady) else usual_spacing(time))
    for old, new in pairwise(steady):
        if gaps[old] != gaps[new]:
            # Rows may be missing near the change, but only the finer step can make a gap below the coarser.
            finer = old + np.flatnonzero(gaps[old : new + 1] < max(gaps[old], gaps[new]))
            steps[finer[0] if gaps[new] < gaps[old] else finer[-1] + 1 :] = gaps[new]
    return steps


def lengths_by_neighbours(time: np.ndarray, ending: bool) -> np.ndarray:
    """Let each of two or more ordered times last to the next, or from the one before. Across a gap it lasts a step."""
    gaps, steps = np.diff(time), steps_in_force(time)
    lengths = np.where(gaps < steps + steps // 2, gaps, steps)
    return np.concatenate([steps[:1], lengths] if ending else [lengths, steps[-1:]])


def lengths_of(part: Part, ending: bool, parts: list[Part]) -> np.ndarray:
    """Give the length of each row's slot. A part with a single stamp takes the step of all `parts`."""
    wall = part.stamps.wall
    if part.stamps.length is not None:
        return part.stamps.length
    if ending and "length" in part.claims and not ZERO < usual_spacing(wall) < part.claims["length"].value:
        return np.broadcast_to(part.claims["length"].value, len(wall))
    gaps = np.diff(wall)
    if len(gaps) and gaps[0] > ZERO and (gaps == gaps[0]).all():
        return np.broadcast_to(gaps[0], len(wall))
    time = np.unique(wall[~np.isnat(wall) & ~np.isnan(part.values["value"])])
    if len(time) < 2:
        return np.broadcast_to(usual_spacing(np.sort(np.concatenate([each.stamps.wall for each in parts]))), len(wall))
    return lengths_by_neighbours(time, ending)[np.searchsorted(time, wall).clip(max=len(time) - 1)]


def elapsed(length: np.ndarray, wall: np.ndarray, time: np.ndarray) -> np.ndarray:
    """Give the real length of slots that start at `wall`: six hours by the clock may last five, or seven."""
    if not (length > HOUR).any():
        return length
    order, length = np.argsort(time), length.copy()
    rows = order[:-1]
    adjoins = (length[rows] > HOUR) & (np.diff(wall[order]) == length[rows])
    length[rows[adjoins]] = np.diff(time[order])[adjoins]
    return length


def settle_side(wanted: Wanted, parts: list[Part], notes: list[Note]) -> Claim | None:
    """Settle whether stamps end their slot: once for the series, from all its files."""
    side, measure = given("stamp", wanted.options.stamp) or stated(parts, "stamp"), stated(parts, "measure")
    if all(part.stamps.length is not None for part in parts):
        if wanted.options.stamp:
            notes.append(
                warning("unused-stamp", "`stamp` has no effect on rows that name their time slot.", {"stamp": None})
            )
        return Claim("start", "as the rows name their time slots")
    if side and side.value == "end":
        text = f"Each stamp ends its time slot, {side.why}, so values were moved to its start."
        notes.append(decided("stamp", "end", text))
    elif not side and measure and measure.value != "instant":
        cause = f"Each value is a {measure.value} over a time slot, {measure.why}. Stamps were taken to start it."
        notes.append(
            doubt("unknown-side", cause, {"they end it": {"stamp": "end"}, "they start it": {"stamp": "start"}})
        )
    return side


def settle_aggregate(wanted: Wanted, measure: Claim | None, notes: list[Note]) -> str:
    """Settle how values become a curve's points: by the key, or else as sums or means if the file holds those."""
    if measure and measure.value not in ("sum", "mean"):
        measure = None
    aggregate = given("aggregate", wanted.options.aggregate) or measure
    if aggregate and aggregate.value != "sample":
        text = f"Each point is the {aggregate.value} over the step that it starts, {aggregate.why}."
        notes.append(decided("aggregate", aggregate.value, text))
    return aggregate.value if aggregate else "sample"


def changes_of_step(time: np.ndarray, is_settled: bool) -> list[Note]:
    """Note a step that changes partway. It is a warning unless it is known what the values are."""
    steps = steps_in_force(time)
    changes = run_starts(steps)[1:]
    if not len(changes):
        return []
    old, new, day = span_text(steps[0]), span_text(steps[changes[0]]), time[changes[0]].astype("M8[m]")
    more = f", and {len(changes) - 1} more times" if len(changes) > 1 else ""
    cause = f"The step changes from {old} to {new} at {day} UTC{more}."
    if is_settled:
        return [Note("assumed", cause, code="step-changes")]
    choices = {
        "the values are prices, power or other means": {"aggregate": "mean"},
        "they are amounts, such as rain or energy": {"aggregate": "sum"},
        "they are instants": {"aggregate": "sample"},
    }
    return [doubt("step-changes", cause, choices)]
