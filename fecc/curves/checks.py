"""Check for values that may be false. Each check gives the rows that it flags, and changes nothing."""

import re
from collections.abc import Iterable
from itertools import chain

import numpy as np

from fecc.world.times import DATE, Span, run_starts, usual_spacing

SPIKE, CODE, STUCK, JUMP, ROLL = "lone spike", "repeated code", "stuck run", "jump", "contract roll"
APART = "far apart"
_SAMPLE = 4000  # values are enough to tell what is usual
_LONGEST_RUN = 4  # values in a row that may be one spike
_NONE = np.empty(0, np.int64)


def _some(values: np.ndarray) -> np.ndarray:
    """Return an evenly spread sample of the values."""
    return values[:: len(values) // _SAMPLE | 1]


def _is_intermittent(values: np.ndarray) -> bool:
    """Tell whether a series rests at one end of its range and leaves it in bursts, as rain and sunshine do."""
    some = _some(values)
    return bool(max(np.mean(some == some.min()), np.mean(some == some.max())) > 0.1)


def _reverting(values: np.ndarray, least: float) -> list[range]:
    """Return the short runs of rows that leap away by more than `least`, stay that far, and come straight back."""
    steps, runs = np.diff(values), [range(0)]
    leaps = np.flatnonzero(np.abs(steps) > least)
    for place, before in enumerate(leaps):
        for last in leaps[place + 1 : place + 1 + _LONGEST_RUN]:
            away = np.abs(values[before + 1 : last + 1] - values[before])
            is_back = abs(values[last + 1] - values[before]) < 0.3 * away.min()
            if last - before <= _LONGEST_RUN and away.min() > least and is_back and before >= runs[-1].stop:
                runs.append(range(before + 1, last + 1))
    return runs[1:]


def _rows_of(runs: Iterable[range]) -> np.ndarray:
    return np.fromiter(chain.from_iterable(runs), np.int64)


def _leap_size(steps: np.ndarray) -> float:
    """Return the step from which a change is a leap: 5 times the steps that just one in a hundred passes."""
    large, very_large = np.quantile(np.abs(_some(steps)), [0.9, 0.99])
    return 5 * min(very_large, 4 * large) or np.inf


def leap_rows(values: np.ndarray) -> np.ndarray:
    """Return the rows at which a series arrives by a leap, whether or not it comes back."""
    if len(values) < 100 or _is_intermittent(values):
        return _NONE
    steps = np.diff(values)
    return np.flatnonzero(np.abs(steps) > _leap_size(steps)) + 1


def _wild_bursts(values: np.ndarray) -> np.ndarray:
    """Return the rows of an intermittent series that lie 50 times as far from its rest as its fifth largest burst."""
    bursts = np.abs(values - np.median(_some(values)))
    if np.count_nonzero(bursts) < 20:
        return _NONE
    return np.flatnonzero(bursts > 50 * np.partition(bursts, -5)[-5])


def _dropouts(values: np.ndarray) -> list[range]:
    """Return the runs in which an intermittent series leaps to its rest and back, though it moves smoothly."""
    rest, steps = values.min(), np.diff(values)
    moving = steps[(values[1:] > rest) & (values[:-1] > rest)]
    least = 3 * np.quantile(np.abs(moving), 0.95) if len(moving) > 100 else np.inf
    return [run for run in _reverting(values, least) if (values[run] == rest).all()]


def _usual_leap(time: np.ndarray, steps: np.ndarray, spikes: np.ndarray, least: float) -> float:
    """Return the largest leap that lasts, if there are such on three days or more, as in power prices. Else 0."""
    lasting = np.setdiff1d(np.flatnonzero(np.abs(steps) > least), np.r_[spikes - 1, spikes])
    lasting = lasting[time[lasting + 1] - time[lasting] <= 3 * usual_spacing(time)]
    return np.abs(steps[lasting]).max() if len(run_starts(time[lasting].astype(DATE))) >= 3 else 0.0


def spikes(time: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Return the rows of short runs that leap from both their neighbours, by far more than is usual for the series."""
    if len(values) < 100:
        return _NONE
    if _is_intermittent(values):
        return np.union1d(_wild_bursts(values), _rows_of(_dropouts(values)))
    steps = np.diff(values)
    if not (runs := _reverting(values, least := _leap_size(steps))):
        return _NONE
    lone = [run for run in runs if len(run) == 1]
    brief = lone if len(runs) - len(lone) >= 5 else runs  # many longer runs are the way that the series moves
    usual, spacing = _usual_leap(time, steps, _rows_of(brief), least), usual_spacing(time)
    runs = [run for run in runs if abs(steps[run.start - 1]) > 3 * usual]
    return _rows_of(run for run in runs if time[run.stop] - time[run.start - 1] <= (5 + len(run)) * spacing)


def _is_spiky(values: np.ndarray) -> bool:
    """Tell whether many different values lie far above the bulk of a series, as the peaks of power prices do."""
    low, high = np.quantile(_some(values), [0.01, 0.99])
    return len(np.unique(values[values > high + 3 * (high - low)])) >= 5


def _is_nines(value: float) -> bool:
    """Tell whether a value is a row of nines, such as 999 or -99.9."""
    return bool(re.fullmatch(r"-?99+\.[09]+", str(float(value))))


def _above_the_rest(values: np.ndarray) -> np.ndarray:
    """Return the rows of the highest values, if a wide gap parts them from all the others.

    The gap must be wider the more the values look like real extremes: a few of them, or the peaks of a spiky series.
    """
    levels = np.unique(values[values >= np.median(_some(values))])
    spans = levels[:-1] - values.min()
    for place in np.flatnonzero((np.diff(levels) > 0.5 * spans) & (spans > 0)):
        is_above = values > levels[place]
        rest, top = values[~is_above], levels[place + 1 :]
        is_code = len(top) <= 3 and is_above.sum() >= 2 * len(top)
        is_beyond_peaks = top[0] - levels[place] > 10 * spans[place]
        is_plain = is_beyond_peaks or (not _is_spiky(rest) and (is_code or is_above.sum() >= 24))
        is_burst = not is_code and (_is_intermittent(rest) or len(run_starts(is_above)) >= 10)
        if len(np.unique(rest)) >= 10 and (_is_nines(top[0]) or (is_plain and not is_burst)):
            return np.flatnonzero(is_above)
    return _NONE


def far_apart(values: np.ndarray) -> np.ndarray:
    """Return the rows at either end that lie far beyond all the others, as codes and values of the wrong sign do."""
    return np.union1d(_above_the_rest(values), _above_the_rest(-values))


def stuck_values(values: np.ndarray, step: Span, least: Span) -> np.ndarray:
    """Return the repeats of a value that stays for `least`, and 8 times as long as one value in a hundred stays.

    A series may rest at the end of its range, as rain does at zero.
    """
    if np.count_nonzero((values[7:] == values[:-7]) & (values[4:-3] == values[:-7])) == 0:
        return _NONE
    first = run_starts(values)
    lengths, levels = np.diff(first, append=len(values)), values[first]
    moving = np.ones(len(first), bool)
    for end in (levels.min(), levels.max()):
        moving &= (levels != end) | (end != 0 and np.count_nonzero(levels == end) < 3)
    if not len(long := np.flatnonzero(moving & (lengths >= 8))):
        return _NONE
    rare_length = np.quantile(lengths[moving], 0.99, method="lower")
    long = long[(lengths[long] * step >= least) & (lengths[long] > 8 * rare_length)]
    return np.concatenate([_NONE, *(np.arange(first[i] + 1, first[i] + lengths[i]) for i in long)])


def price_spikes(logs: np.ndarray) -> np.ndarray:
    """Return the rows whose log price lies over 2% from both neighbours, and 10 times the usual step around it.

    Measuring against the steps nearby lets the real leaps of a crash pass.
    """
    steps = np.abs(np.diff(logs))

    def stands_out(run: range) -> bool:
        around = np.r_[steps[max(run.start - 21, 0) : run.start - 1], steps[run.stop : run.stop + 20]]
        return len(around) > 0 and steps[run.start - 1] > 10 * np.quantile(around, 0.9)

    return _rows_of(filter(stands_out, _reverting(logs, 0.02)))


def price_jumps(logs: np.ndarray) -> np.ndarray:
    """Return the rows at which the price steps by over 40%, as it does at a split."""
    return np.flatnonzero(np.abs(np.diff(logs)) > np.log(1.4)) + 1


def contract_rolls(contract: np.ndarray | None, session: np.ndarray) -> np.ndarray:
    """Return the first row of each new contract within a session, since the step to it is no return."""
    if contract is None:
        return _NONE
    rows = np.flatnonzero(np.abs(np.diff(contract)) > 0) + 1
    return rows[session[rows] == session[rows - 1]]
