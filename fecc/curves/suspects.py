"""Run the checks on a series, and tell of what they flag."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from fecc.curves.checks import (
    APART,
    CODE,
    JUMP,
    ROLL,
    SPIKE,
    STUCK,
    contract_rolls,
    far_apart,
    price_jumps,
    price_spikes,
    spikes,
    stuck_values,
)
from fecc.curves.series_days import SeriesDays, Suspect
from fecc.notes import Note, doubt, warning
from fecc.read.prices.bars import Bars
from fecc.world.times import DATE, HOUR, INSTANT, run_starts, usual_spacing

Flags = dict[str, np.ndarray]  # rows by check
Named = tuple[str, Suspect]  # with its series
_MOST_EXAMPLES = 3
_SIGNS = {
    SPIKE: "leap away from their neighbours and back",
    CODE: "look like codes, and lie far from all the rest",
    APART: "lie far from all the rest",
    STUCK: "stay the same for unusually long",
    JUMP: "jump by over 40%, as at a split",
    ROLL: "begin a new contract within a session",
}


def flags_of_values(time: np.ndarray, values: np.ndarray) -> Flags:
    """Return the rows that each check flags, each row once. Codes come first, since they would hide the others."""
    codes = far_apart(values)
    rest = np.delete(np.arange(len(values)), codes) if len(codes) else slice(None)
    others = {
        SPIKE: spikes(time[rest], values[rest]),
        STUCK: stuck_values(values[rest], usual_spacing(time), 18 * HOUR),
    }
    is_code = len(np.unique(values[codes])) <= 3
    return {CODE if is_code else APART: codes} | {
        check: rows if isinstance(rest, slice) else rest[rows] for check, rows in others.items()
    }


def flags_of_prices(bars: Bars, rows: np.ndarray, session: np.ndarray) -> tuple[Flags, np.ndarray]:
    """Return the places among `rows` that each check flags, and those whose open, not their close, is a spike.

    Each day's open is checked too, since the whole curve rests on it.
    """
    first, close = run_starts(session), bars.close[rows]
    logs = np.log(np.insert(close, first, bars.open[rows[first]]))
    opens = first + np.arange(len(first))  # their places in `logs`

    def bars_at(places: np.ndarray) -> np.ndarray:
        return places - np.searchsorted(opens, places)

    false = price_spikes(logs)
    for place in false:
        logs[place] = logs[place - 1]
    flags = {
        SPIKE: np.unique(bars_at(false)),
        STUCK: stuck_values(close, bars.size[-1], 3 * HOUR) if bars.size[-1] else false[:0],
        JUMP: bars_at(np.setdiff1d(price_jumps(logs), [*opens, *false + 1])),
        ROLL: contract_rolls(None if bars.contract is None else bars.contract[rows], session),
    }
    return flags, bars_at(np.intersect1d(false, opens))


def by_day(check: str, days: np.ndarray, clocks: np.ndarray, values: np.ndarray) -> list[Suspect]:
    """Group the values that one check flagged into a suspect for each day, given their days and local times."""
    first = run_starts(days)
    return [
        Suspect(check, days[i], clocks[i], float(values[i]), int(rows))
        for i, rows in zip(first, np.diff(first, append=len(days)), strict=True)
    ]


def on_days(suspects: Sequence[Suspect], days: np.ndarray) -> list[Suspect]:
    """Keep the suspects that lie on these days."""
    return list(compress(suspects, np.isin(np.array([each.day for each in suspects], DATE), days)))


def suspect_table(series: Sequence[SeriesDays]) -> dict[str, tuple]:
    """Return the variables of curves.nc along `suspect`."""
    rows = [(each.name, *suspect) for each in series for suspect in each.suspects]
    columns: dict[str, tuple[Any, str]] = {
        "series": (str, "series with suspect values"),
        "check": (str, "check that flagged them"),
        "day": (INSTANT, "their day"),
        "time": (INSTANT, "local time of the first"),
        "value": (float, "the first value"),
        "rows": (np.int64, "how many there are on that day"),
    }
    variables: dict[str, tuple] = {}
    for i, (name, (kind, text)) in enumerate(columns.items()):
        attrs = {"long_name": text}
        if kind != INSTANT:
            attrs["units"] = "1"
        variables[f"suspect_{name}"] = "suspect", np.array([row[i] for row in rows], kind), attrs
    return variables


def suspects_of(curves: xr.Dataset) -> list[Named]:
    """Read each suspect, with its series' name, back from the variables of `suspect_table`."""
    rows = zip(*(curves[f"suspect_{name}"].values for name in ("series", *Suspect._fields)), strict=True)
    return [(str(name), Suspect(*fields)) for name, *fields in rows]


def extreme_among(days: np.ndarray, norms: np.ndarray, k: int) -> np.ndarray:
    """Give the `k` days with the largest norms. A day that the series lacks has NaN, and is none of them."""
    return days[np.argsort(-norms, kind="stable")[: min(k, np.count_nonzero(~np.isnan(norms)))]]


def incidents_of(suspects: Sequence[Named]) -> list[list[Named]]:
    """Group suspects into incidents: those of one check that are linked by a series, or by a day or a code."""
    leaders: dict[tuple, tuple] = {}

    def leader(node: tuple) -> tuple:
        while (above := leaders.setdefault(node, node)) != node:
            leaders[node] = leaders[above]
            node = above
        return node

    for name, suspect in suspects:
        cause = suspect.value if suspect.check == CODE else suspect.day
        leaders[leader((suspect.check, name))] = leader((suspect.check, "cause", cause))
    incidents = defaultdict(list)
    for name, suspect in suspects:
        incidents[leader((suspect.check, name))].append((name, suspect))
    return list(incidents.values())


def names_in(incident: Sequence[Named]) -> list[str]:
    """List the series that an incident touches, each once."""
    return list(dict.fromkeys(name for name, _ in incident))


def _as_written(value: float) -> float:
    """Return a value as a user would write it in a config, without the noise of its last digits."""
    rounded = float(f"{value:.12g}")
    return int(rounded) if rounded.is_integer() else rounded


def suspect_warning(
    incident: Sequence[Named], extreme: Mapping[str, np.ndarray], dropped: bool, missing: Sequence[str | float]
) -> Note:
    """Warn of one incident. Values on one of their series' `extreme` days are named first.

    `missing` has the codes that the study lists already, which a cure must keep.
    """
    series, check = len(names_in(incident)), incident[0][1].check

    def example(name: str, suspect: Suspect) -> str:
        text = f"{suspect.value:.6g} at {pd.Timestamp(suspect.time):%Y-%m-%d %H:%M}"
        if series > 1:
            text += f" in {name}"
        if dropped:
            return text
        return f"{text} ({'on' if suspect.day in extreme[name] else 'not on'} one of its extreme days)"

    first = sorted(incident, key=lambda named: named[1].day not in extreme[named[0]])[:_MOST_EXAMPLES]
    rows = sum(each.rows for _, each in incident)
    together = f" in {series:,} series" if series > 1 else ""
    more = f" There are {rows:,} in all." if rows > len(first) else ""
    cause = f"Suspect values{together} {_SIGNS[check]}: {'; '.join(example(*named) for named in first)}.{more}"
    if dropped:
        return warning("suspect-values", f"{cause} They were dropped.")
    if check == CODE:
        codes = list(dict.fromkeys(_as_written(each.value) for _, each in incident))
        return doubt("suspect-values", cause, {"that stands for a missing value": {"missing": [*missing, *codes]}})
    return doubt("suspect-values", cause, {"they are false": {"suspect": "drop"}}, "Or use `exclude_days:`.")


def _days_at_stake(series: Sequence[SeriesDays], shared: np.ndarray) -> np.ndarray:
    """Find the study's days, and those that it may have lost only because suspects were dropped."""
    if not any(each.drops_suspects and each.suspects for each in series):
        return shared
    days_of_each = [
        np.union1d(member.kept_days, np.array([suspect.day for suspect in member.suspects], DATE)) for member in series
    ]
    days, counts = np.unique(np.concatenate(days_of_each), return_counts=True)
    return days[counts == len(series)]


def _extreme_days(series: SeriesDays, days: np.ndarray) -> np.ndarray:
    """Find the series' extreme days among those of the study's `days` that it has."""
    kept = series.kept_days
    if series.norms is None:
        return kept[:0]
    used = np.isin(kept, days)
    return extreme_among(kept[used], series.norms[used], math.isqrt(used.sum()))


def with_warnings(series: Sequence[SeriesDays], days: np.ndarray, pairwise: bool) -> list[SeriesDays]:
    """Keep only the suspects that bear on the study's `days`, and warn of them.

    Here a day counts as extreme by its distance from the series' mean curve.
    """
    flagged = {each.name: replace(each, notes=list(each.notes)) for each in series if each.suspects}
    if not pairwise:
        at_stake = _days_at_stake(series, days)
        for member in flagged.values():
            member.suspects = on_days(member.suspects, at_stake)
    extreme = {name: _extreme_days(each, days) for name, each in flagged.items()}
    for incident in incidents_of([(name, suspect) for name, each in flagged.items() for suspect in each.suspects]):
        note = suspect_warning(incident, extreme, series[0].drops_suspects, flagged[incident[0][0]].missing)
        for name in names_in(incident):
            flagged[name].notes.append(note)
    return [flagged.get(each.name, each) for each in series]
