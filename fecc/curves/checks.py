"""Check for values that may be false. Each check gives the rows that it flags, and changes nothing."""

import re

import numpy as np

from fecc.world.times import DATE, Span, run_starts, usual_spacing

SPIKE, CODE, STUCK, JUMP, ROLL = "lone spike", "repeated code", "stuck run", "jump", "contract roll"
_SAMPLE = 4000  # values are enough to tell what is usual
_NONE = np.empty(0, np.int64)


def _some(values: np.ndarray) -> np.ndarray:
    """Return an evenly spread sample of the values."""
    return values[:: len(values) // _SAMPLE | 1]


def _is_intermittent(values: np.ndarray) -> bool:
    """Tell whether a series rests at one end of its range and leaves it in bursts, as rain and sunshine do."""
    some = _some(values)
    return bool(max(np.mean(some == some.min()), np.mean(some == some.max())) > 0.1)


def _reverting(steps: np.ndarray, least: float) -> np.ndarray:
    """Return the rows that leap by more than `least`, and come back at the next."""
    rows = np.flatnonzero(np.abs(steps[:-1]) > least)
    out, back = steps[rows], steps[rows + 1]
    return rows[(np.abs(back) > least) & (np.abs(out + back) < 0.3 * np.abs(out))] + 1


def _leap_size(steps: np.ndarray) -> float:
    """Return the step from which a change is a leap: 5 times the steps that just one in a hundred passes."""
    sizes = np.abs(_some(steps))
    return 5 * min(np.quantile(sizes, 0.99), 4 * np.quantile(sizes, 0.9)) or np.inf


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


def _usual_leap(time: np.ndarray, steps: np.ndarray, spikes: np.ndarray, least: float) -> float:
    """Return the largest leap that lasts, if there are such on three days or more, as in power prices. Else 0."""
    lasting = np.setdiff1d(np.flatnonzero(np.abs(steps) > least), np.r_[spikes - 1, spikes])
    lasting = lasting[time[lasting + 1] - time[lasting] <= 3 * usual_spacing(time)]
    return np.abs(steps[lasting]).max() if len(run_starts(time[lasting].astype(DATE))) >= 3 else 0.0


def lone_spikes(time: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Return the rows that leap from both their neighbours, and by far more than is usual for this series."""
    if len(values) < 100:
        return _NONE
    if _is_intermittent(values):
        return _wild_bursts(values)
    steps = np.diff(values)
    least = _leap_size(steps)
    if not len(rows := _reverting(steps, least)):
        return rows
    rows = rows[np.abs(steps[rows - 1]) > 3 * _usual_leap(time, steps, rows, least)]
    return rows[time[rows + 1] - time[rows - 1] <= 6 * usual_spacing(time)]


def _is_spiky(values: np.ndarray) -> bool:
    """Tell whether many different values lie far above the bulk of a series, as the peaks of power prices do."""
    low, high = np.quantile(_some(values), [0.01, 0.99])
    return len(np.unique(values[values > high + 3 * (high - low)])) >= 5


def _is_nines(value: float) -> bool:
    """Tell whether a value is a row of nines, such as 999 or -99.9."""
    return bool(re.fullmatch(r"-?99+\.[09]+", str(float(value))))


def repeated_codes(values: np.ndarray) -> np.ndarray:
    """Return the rows of up to three values at either end that repeat, and lie far beyond all the others.

    A spiky series may well end at a cap, so there only a row of nines, or a far greater distance, marks a code.
    """
    flagged = _NONE
    for sign in (1, -1):
        end = values.max() if sign > 0 else values.min()
        if np.count_nonzero(values == end) < 2 and not _is_nines(end):
            continue
        is_spiky = _is_spiky(sign * values)
        levels, counts = np.unique(sign * values, return_counts=True)
        for codes in range(3, 0, -1):
            rest, top = levels[:-codes], levels[-codes:]
            far = 10 if is_spiky and not _is_nines(top[0]) else 0.5  # times the range of the rest
            if (
                len(rest) >= 10
                and top[0] - rest[-1] > far * np.ptp(rest)
                and counts[-codes:].sum() < len(values) / 2
                and (codes == 1 or counts[-codes:].min() > 1)
            ):
                flagged = np.union1d(flagged, np.flatnonzero(sign * values >= top[0]))
                break
    return flagged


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
    steps = np.diff(logs)
    rows = _reverting(steps, 0.02)
    around = [np.abs(np.r_[steps[max(row - 21, 0) : row - 1], steps[row + 1 : row + 21]]) for row in rows]
    usual = np.array([np.quantile(each, 0.9) if len(each) else np.inf for each in around])
    return rows[np.abs(steps[rows - 1]) > 10 * usual]


def price_jumps(logs: np.ndarray) -> np.ndarray:
    """Return the rows at which the price steps by over 40%, as it does at a split."""
    return np.flatnonzero(np.abs(np.diff(logs)) > np.log(1.4)) + 1


def contract_rolls(contract: np.ndarray | None, session: np.ndarray) -> np.ndarray:
    """Return the first row of each new contract within a session, since the step to it is no return."""
    if contract is None:
        return _NONE
    rows = np.flatnonzero(np.abs(np.diff(contract)) > 0) + 1
    return rows[session[rows] == session[rows - 1]]
