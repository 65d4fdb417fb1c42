"""Run the checks on a series, and tell of what they flag."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress, groupby
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from fecc.curves.checks import (
    CODE,
    JUMP,
    ROLL,
    SPIKE,
    STUCK,
    contract_rolls,
    lone_spikes,
    price_jumps,
    price_spikes,
    repeated_codes,
    stuck_runs,
)
from fecc.curves.series_days import KEPT, SeriesDays, Suspect
from fecc.errors import listing
from fecc.notes import Note
from fecc.read.prices.bars import Bars
from fecc.world.times import DATE, HOUR, INSTANT, run_starts, usual_spacing

SUSPECT_MARK = "Suspect values"  # begins each of their warnings
Flags = dict[str, np.ndarray]  # rows by check
_MOST_EXAMPLES = 3


def flags_of_values(time: np.ndarray, values: np.ndarray) -> Flags:
    """A row is flagged once. Codes come first, since they would hide the others."""
    codes = repeated_codes(values)
    rest = np.delete(np.arange(len(values)), codes) if len(codes) else slice(None)
    others = {
        SPIKE: lone_spikes(time[rest], values[rest]),
        STUCK: stuck_runs(values[rest], usual_spacing(time), 18 * HOUR),
    }
    return {CODE: codes} | {check: rows if isinstance(rest, slice) else rest[rows] for check, rows in others.items()}


def flags_of_prices(bars: Bars, rows: np.ndarray, session: np.ndarray) -> tuple[Flags, np.ndarray]:
    """Places among the regular bars `rows`, and the places whose open, and not whose close, is a spike.

    Each day's open is checked too, since the whole curve rests on it.
    """
    first, close = run_starts(session), bars.close[rows]
    logs, opens = np.log(np.insert(close, first, bars.open[rows[first]])), first + np.arange(len(first))

    def bars_at(places: np.ndarray) -> np.ndarray:
        return places - np.searchsorted(opens, places)

    spikes = price_spikes(logs)
    logs[spikes] = logs[spikes - 1]
    flags = {
        SPIKE: np.unique(bars_at(spikes)),
        STUCK: stuck_runs(close, bars.size[-1], 3 * HOUR) if bars.size[-1] else spikes[:0],
        JUMP: bars_at(np.setdiff1d(price_jumps(logs), [*opens, *spikes + 1])),
        ROLL: contract_rolls(None if bars.contract is None else bars.contract[rows], session),
    }
    return flags, bars_at(np.intersect1d(spikes, opens))


def by_day(check: str, days: np.ndarray, clocks: np.ndarray, values: np.ndarray) -> list[Suspect]:
    """One check's flagged values, given each one's day and local time."""
    first = run_starts(days)
    return [
        Suspect(check, days[i], clocks[i], float(values[i]), int(rows))
        for i, rows in zip(first, np.diff(first, append=len(days)), strict=True)
    ]


def on_days(suspects: Sequence[Suspect], days: np.ndarray) -> list[Suspect]:
    return list(compress(suspects, np.isin(np.array([each.day for each in suspects], DATE), days)))


def suspect_table(series: Sequence[SeriesDays]) -> dict[str, tuple]:
    """The variables of curves.nc along `suspect`."""
    held = [(each.name, *suspect) for each in series for suspect in each.suspects]
    columns: dict[str, tuple[Any, str]] = {
        "series": (str, "series with suspect values"),
        "check": (str, "check that flagged them"),
        "day": (INSTANT, "their day"),
        "time": (INSTANT, "local time of the first"),
        "value": (float, "the first value"),
        "rows": (np.int64, "how many there are on that day"),
    }
    return {
        f"suspect_{name}": (
            "suspect",
            np.array([row[i] for row in held], kind),
            {"long_name": text} | ({} if kind == INSTANT else {"units": "1"}),
        )
        for i, (name, (kind, text)) in enumerate(columns.items())
    }


def suspects_of(curves: xr.Dataset) -> list[tuple[str, Suspect]]:
    """Each with its series, from the variables of `suspect_table`."""
    rows = zip(*(curves[f"suspect_{name}"].values for name in ("series", *Suspect._fields)), strict=True)
    return [(str(name), Suspect(*fields)) for name, *fields in rows]


def extreme_among(days: np.ndarray, norms: np.ndarray, k: int) -> np.ndarray:
    return days[np.argsort(-norms, kind="stable")[:k]]


def suspect_warning(suspects: Sequence[Suspect], extreme: np.ndarray, dropped: bool) -> str:
    """For one series and one check. Those on `extreme` days are named first."""

    def example(each: Suspect) -> str:
        among = (
            "" if dropped else " (among its extreme days)" if each.day in extreme else " (not among its extreme days)"
        )
        return f"{each.value:.10g} at {pd.Timestamp(each.time):%Y-%m-%d %H:%M}{among}"

    first, rows = (
        sorted(suspects, key=lambda each: each.day not in extreme)[:_MOST_EXAMPLES],
        sum(each.rows for each in suspects),
    )
    codes = listing(dict.fromkeys(f"{each.value:.10g}" for each in suspects))
    cure = (
        f"If that stands for a missing value, set `missing: [{codes}]`."
        if suspects[0].check == CODE
        else "If it is false, set `suspect: drop` or `exclude_days:`."
    )
    more = f", {rows:,} values in all" if rows > len(first) else ""
    return f"{SUSPECT_MARK}, {suspects[0].check}: {'; '.join(map(example, first))}{more}. " + (
        "They were dropped." if dropped else cure
    )


def with_norms(series: SeriesDays, dropped: bool) -> SeriesDays:
    """Keep what the warnings need of the values, which are no longer at hand when a large study is joined."""
    if series.suspects and len(series.values):
        series.norms = np.square(series.values - series.values.mean(axis=0)).sum(axis=1)
    series.drops_suspects = dropped
    return series


def _days_at_stake(series: Sequence[SeriesDays], shared: np.ndarray) -> np.ndarray:
    """Find the study's days, and those that it may have lost only because suspects were dropped."""
    if not any(each.drops_suspects and each.suspects for each in series):
        return shared
    held = [
        np.union1d(each.days[each.reason == KEPT], np.array([suspect.day for suspect in each.suspects], DATE))
        for each in series
    ]
    days, counts = np.unique(np.concatenate(held), return_counts=True)
    return days[counts == len(series)]


def _warned(series: SeriesDays, shared: np.ndarray, at_stake: np.ndarray) -> SeriesDays:
    suspects, extreme = on_days(series.suspects, at_stake), shared[:0]
    if series.norms is not None:
        norms = series.norms[np.searchsorted(series.days[series.reason == KEPT], shared)]
        extreme = extreme_among(shared, norms, math.isqrt(len(shared)))
    warnings = [
        Note("warning", suspect_warning(list(group), extreme, series.drops_suspects))
        for _, group in groupby(suspects, lambda each: each.check)
    ]
    return replace(series, suspects=suspects, notes=[*series.notes, *warnings])


def with_warnings(series: Sequence[SeriesDays], shared: np.ndarray) -> list[SeriesDays]:
    """Keep only the suspects that bear on the `shared` days, and warn of them.

    Here a day counts as extreme by its distance from the series' mean curve.
    """
    at_stake = _days_at_stake(series, shared)
    return [_warned(each, shared, at_stake) if each.suspects else each for each in series]
