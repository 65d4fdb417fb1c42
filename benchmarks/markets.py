"""Write known curves for random markets, read them with no keys, and follow each cure to the letter.

The markets' hours are written out here and owe nothing to fecc. Only the trading days come from exchange_calendars.
"""

import json
import sys
import tempfile
import warnings
from collections import Counter
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import exchange_calendars
import numpy as np
import pandas as pd

import fecc


class Venue(NamedTuple):
    exchange: str
    zone: str
    hours: str  # the real ones; an open after the close lies on the day before
    extended: str = ""
    needs_session: bool = False  # its real hours are not the calendar's


VENUES = (
    Venue("XNYS", "America/New_York", "09:30 16:00", "04:00 20:00"),
    Venue("XTSE", "America/Toronto", "09:30 16:00", "08:00 17:00"),
    Venue("XLON", "Europe/London", "08:00 16:30", "07:00 17:30"),
    Venue("XETR", "Europe/Berlin", "09:00 17:30", "08:00 22:00"),
    Venue("XWAR", "Europe/Warsaw", "09:00 17:00"),
    Venue("XMOS", "Europe/Moscow", "10:00 18:45", "07:00 23:45"),
    Venue("XBOM", "Asia/Kolkata", "09:15 15:30"),
    Venue("XSAU", "Asia/Riyadh", "10:00 15:00"),
    Venue("XHKG", "Asia/Hong_Kong", "09:30 12:00 13:00 16:00"),
    Venue("XSHG", "Asia/Shanghai", "09:30 11:30 13:00 15:00"),
    Venue("XTKS", "Asia/Tokyo", "09:00 11:30 12:30 15:00"),
    Venue("XTAI", "Asia/Taipei", "09:00 13:30"),
    Venue("XASX", "Australia/Sydney", "10:00 16:00"),
    Venue("CMES", "America/Chicago", "17:00 16:00"),
    Venue("24/7", "UTC", "00:00 24:00"),
    Venue("24/5", "UTC", "00:00 24:00"),
    Venue("24/5", "America/New_York", "17:00 17:00", needs_session=True),  # currencies
    Venue("BVMF", "America/Sao_Paulo", "10:00 17:00", needs_session=True),
    Venue("XBKK", "Asia/Bangkok", "10:00 12:30 14:30 16:30", needs_session=True),
    Venue("XKLS", "Asia/Kuala_Lumpur", "09:00 12:30 14:30 17:00", needs_session=True),
    Venue("XSES", "Asia/Singapore", "09:00 12:00 13:00 17:00", needs_session=True),
)
ABOUT_LOST_DAYS = ("no-days", "lost-days", "lost-extreme-days")  # they say nothing of the clock
CLOCKS = ("local", "bare UTC", "a vendor's zone", "true offsets", "false offsets")


class Case(NamedTuple):
    venue: Venue
    clock: str
    zone: str  # of the stamps as they are written
    side: str
    minutes: int
    first_day: int
    days: int
    extended: bool
    volume: bool
    missing: float
    lacking: str  # "first" or "last": the bar that most days lack
    stub: bool  # a row of one price follows each close


def is_currency(venue: Venue) -> bool:
    return venue.exchange == "24/5" and venue.needs_session


def random_case(rng: np.random.Generator) -> Case:
    venue, clock = VENUES[rng.integers(len(VENUES))], str(rng.choice(CLOCKS))
    vendor = str(rng.choice(["America/New_York", "America/Chicago", "Europe/Paris", "Europe/Athens"]))
    if venue.zone == "UTC" and clock == "a vendor's zone":  # nothing in such bars could show it
        clock = "bare UTC"
    zone = {"bare UTC": "UTC", "true offsets": "UTC", "a vendor's zone": vendor}.get(clock, venue.zone)
    side, minutes = str(rng.choice(["start", "end"])), int(rng.choice([1, 5, 15, 30, 60]))
    first_day, days = int(rng.integers(5, 190)), int(rng.choice([5, 20, 40]))
    is_whole = np.diff(in_minutes(venue.hours)).sum() % minutes == 0  # else a bar mixes regular and later trading
    extended = bool(venue.extended and is_whole) and rng.random() < 0.5
    volume, missing = rng.random() < 0.7, float(rng.choice([0, 0.03, 0.1]))
    lacking, stub = str(rng.choice(["", "", "", "first", "last"])), bool(rng.random() < 0.15 and side == "start")
    if is_currency(venue) and clock == "a vendor's zone" and rng.random() < 0.5:
        zone = "America/New_York+7"
    return Case(venue, clock, zone, side, minutes, first_day, days, extended, volume, missing, lacking, stub)


@cache
def full_days(exchange: str) -> pd.DatetimeIndex:
    calendar = exchange_calendars.get_calendar(exchange, start="2023-01-01", end="2023-12-31")
    return calendar.sessions.difference(calendar.early_closes).difference(calendar.late_opens)


def in_minutes(hours: str) -> list[int]:
    clocks = [60 * int(clock[:2]) + int(clock[3:]) for clock in hours.split()]
    return [clocks[0] - 1440, *clocks[1:]] if clocks[0] >= clocks[-1] else clocks


def bars_of_a_day(case: Case) -> pd.DataFrame:
    """Return each bar's start and end in minutes. Bars count from the open, and the last may be short."""
    edges, size = in_minutes(case.venue.hours), case.minutes
    stretches = [(begin, end, True) for begin, end in zip(edges[::2], edges[1::2], strict=True)]
    if case.extended:
        early, late = in_minutes(case.venue.extended)
        early = edges[0] - (edges[0] - early) // size * size
        stretches = [(early, edges[0], False), *stretches, (edges[-1], late, False)]
    rows = [(at, min(at + size, end), regular) for begin, end, regular in stretches for at in range(begin, end, size)]
    return pd.DataFrame(rows, columns=["start", "end", "regular"])


def write(case: Case, rng: np.random.Generator, path: Path) -> pd.DataFrame:
    """Write the bars, and return the true curves, a row for each day."""
    days = full_days(case.venue.exchange)[case.first_day :][: case.days]
    bars = pd.DataFrame({"day": days}).merge(bars_of_a_day(case), how="cross")
    price = 100 * np.exp(rng.normal(0, 1e-3, len(bars) + 1).cumsum())
    bars = bars.assign(open=price[:-1], close=price[1:], kept=rng.random(len(bars)) >= case.missing)
    opens_stretch = (bars["day"] + pd.to_timedelta(bars["start"], "min")).diff() > pd.Timedelta(hours=3)
    is_outer = {"first": opens_stretch.mask(bars.index == 0, True), "last": opens_stretch.shift(-1, fill_value=True)}
    if case.lacking:
        bars["kept"] &= ~(is_outer[case.lacking] & (rng.random(len(bars)) < 0.9))
    if case.stub:
        stubs = bars[is_outer["last"]].assign(start=bars["end"], open=bars["close"], regular=False).dropna(subset="day")
        bars = pd.concat([bars, stubs]).sort_index(kind="stable").reset_index(drop=True)
    bars["volume"] = (rng.lognormal(8, 0.5, len(bars)) * np.where(bars["regular"], 1, 0.04)).round()
    wall = bars["day"] + pd.to_timedelta(bars["start"] + case.minutes * (case.side == "end"), "min")
    zone, _, ahead = case.zone.partition("+")
    stamps = wall.dt.tz_localize(case.venue.zone).dt.tz_convert(zone).dt.tz_localize(None)
    stamps = (stamps + pd.Timedelta(hours=int(ahead or 0))).astype(str)
    bars["time"] = stamps + "+00:00" if "offsets" in case.clock else stamps
    bars[bars["kept"]].to_csv(
        path, columns=["time", "open", "close", *(["volume"] if case.volume else [])], index=False
    )
    regular = bars[bars["regular"]]
    opens, closes = (
        regular.assign(price=regular[name].where(regular["kept"])).pivot(index="day", columns="start", values="price")
        for name in ("open", "close")
    )
    return np.log(closes.ffill(axis=1).div(opens.bfill(axis=1).iloc[:, 0], axis=0)).fillna(0)


def right_keys(case: Case) -> dict[str, Any]:
    keys: dict[str, Any] = {"exchange": case.venue.exchange}
    if case.missing or case.lacking:
        keys["max_gap"] = "5h"
    if case.clock == "false offsets":
        keys["ignore_offsets"] = True
    elif case.clock in ("bare UTC", "a vendor's zone"):
        keys["timezone"] = case.zone
    if case.venue.needs_session:
        opens, *lunch, close = case.venue.hours.split()
        keys["session"] = {"open": opens, "close": close, "timezone": case.venue.zone}
        if lunch:
            keys["session"]["lunch"] = lunch
    return keys


def chosen(told: dict[str, Any], venue: Venue) -> dict[str, Any]:
    """Return the cure that a message leads with. Asked to choose a market, the user names their own.

    For currencies, the user wants the day that begins at 17:00.
    """
    cure, alike = told["cure"], [each for each in told["alike"] if "exchange" in each]
    own = [each for each in alike if each["exchange"] == venue.exchange and ("session" in each) == is_currency(venue)]
    if cure:
        return dict(own[0] if own and is_currency(venue) else cure)
    if told["code"] in ("wrong-market", "unconfirmed-market"):
        return dict(own[0]) if own else {"exchange": venue.exchange}
    return {}


def read(path: Path, keys: dict[str, Any], venue: Venue) -> tuple[Any, list[dict[str, Any]]]:
    """Return the curves, or None after a stop, and the cure of each warning or of the stop."""
    try:
        with warnings.catch_warnings(action="ignore"):
            curves = fecc.read_curves("prices", files=path, tickers=["A"], **keys)
    except fecc.FeccError as error:
        return None, [chosen({"code": error.code, "cure": error.cure, "alike": error.alike}, venue)]
    notes = [note for note in json.loads(curves.attrs["notes"]) if note["kind"] == "warning"]
    return curves, [chosen(note, venue) for note in notes if note["code"] not in ABOUT_LOST_DAYS]


def is_right(curves: Any, truth: pd.DataFrame) -> bool:
    """Return whether most days are there, each under its date and with every point right.

    A study may leave out the first or the last bar, as it is told to if the days lack that one. Or it may take
    in the stub, which repeats the last point.
    """
    days, values = pd.DatetimeIndex(curves.day.values), curves.curve.values[0]
    if len(days) < 0.6 * len(truth) or not days.isin(truth.index).all():
        return False
    known = truth.loc[days].to_numpy()
    parts = (
        [known]
        if values.shape == known.shape
        else [known[:, :-1], known[:, 1:] - known[:, :1], np.c_[known, known[:, -1]]]
    )
    return any(part.shape == values.shape and np.allclose(values, part, atol=1e-9) for part in parts)


def ending(curves: Any, cures: list[dict[str, Any]], truth: pd.DataFrame) -> str:
    if curves is None or not curves.sizes["day"]:  # a run stops if no day is left
        return "stopped"
    if is_right(curves, truth):
        return "right"
    return "wrong, with a warning" if cures else "wrong, with no warning"


def follow(path: Path, truth: pd.DataFrame, venue: Venue) -> tuple[str, dict[str, Any]]:
    """Return how the advice ends, and with which keys."""
    keys: dict[str, Any] = {}
    tried: list[dict[str, Any]] = []
    while keys not in tried and len(tried) < 6:
        tried.append(keys)
        curves, cures = read(path, keys, venue)
        if new := [cure for cure in cures if not cure.items() <= keys.items()]:
            keys = {key: value for key, value in (keys | new[0]).items() if value is not None}
        else:
            return ending(curves, cures, truth), keys
    return "loop", keys


def trial(seed: int, folder: Path) -> tuple[Case, str, str, dict[str, Any]]:
    """Return a case, how it ends with no keys and with the right ones, and the keys that the advice led to."""
    rng, path = np.random.default_rng(seed), folder / "A.csv"
    truth = write(case := random_case(rng), rng, path)
    curves, cures = read(path, right_keys(case), case.venue)
    with_keys = ending(curves, cures, truth)
    outcome, keys = follow(path, truth, case.venue)
    return case, outcome, with_keys, keys


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:]) if sys.argv[1:] else (80_000, 500)  # tune on seeds from 40,000
    tally: Counter[tuple[str, str]] = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        for seed in range(first, first + count):
            case, outcome, with_keys, keys = trial(seed, Path(scratch))
            tally.update([("no keys", outcome), ("right keys", with_keys)])
            if (outcome, with_keys) != ("right", "right"):
                print(seed, case.venue.exchange, *case[1:], "|", outcome, keys, "|", with_keys, flush=True)
    for (start, outcome), times in sorted(tally.items()):
        print(f"{start}: {outcome}: {times} of {count}")
