"""Known sums and means, written in random layouts, sides, steps and changes of step, and read back.

A case is right if every point of every whole day equals the truth, which is worked out from five-minute pieces.
The user gives only what the file cannot say and fecc cannot ask. Other keys must come from a cure.

    python benchmarks/slots.py [first seed] [cases]
"""

import json
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

import fecc

PLACES = {
    "Europe/Berlin": (52.5, 13.5),
    "America/Chicago": (41.75, -87.75),
    "Asia/Kolkata": (28.5, 77.25),
    "Australia/Sydney": (-33.75, 151.0),
    "America/Havana": (23.0, -82.25),  # its clocks change at midnight, as do the next one's
    "Asia/Beirut": (33.75, 35.75),
}
FIRST_DAYS = ("2021-03-10", "2021-03-24", "2021-03-31", "2021-07-01", "2021-09-29", "2021-10-27", "2021-11-03")
ERA5 = ("old ERA5", "new ERA5", "ERA5 point CSV")
LAYOUTS = (
    *ERA5,
    "table",
    "labelled table",
    "intervals",
    "totals",
    "bounds",
    "cell methods",
    "pandas",
    "xarray",
    "hours 1 to 24",
    "bare UTC",
)
PIECE, DAYS = pd.Timedelta("5min"), 9


class Case(NamedTuple):
    layout: str
    zone: str
    measure: str
    side: str
    start: pd.DatetimeIndex
    end: pd.DatetimeIndex
    values: np.ndarray
    step: str
    spelling: str


def draw(seed: int) -> Case:
    rng = np.random.default_rng(seed)
    layout, zone = LAYOUTS[seed % len(LAYOUTS)], str(rng.choice(list(PLACES)))
    minutes = (
        [60, 60] if layout in (*ERA5, "hours 1 to 24", "bare UTC") else rng.choice([5, 15, 30, 60, 180], 2).tolist()
    )
    if rng.random() < 0.5:
        minutes[1] = minutes[0]
    spelling = str(rng.choice(["UTC", "offset", "bare"]))
    if max(minutes) > 60 and spelling != "UTC":  # three-hourly data keeps to UTC, or else to the clock
        spelling = "UTC"
    change = 180 * int(rng.integers(24, 48))
    offsets = np.r_[np.arange(0, change, minutes[0]), np.arange(change, DAYS * 1440 + 1, minutes[1])]
    edges = pd.Timestamp(str(rng.choice(FIRST_DAYS)), tz="UTC") + pd.to_timedelta(offsets, "min")
    measure = "sum" if layout in (*ERA5, "totals") else str(rng.choice(["sum", "mean"]))
    values = rng.exponential(2, len(edges) - 1).round(2)
    values *= rng.random(len(values)) < (0.5 if measure == "sum" else 1)
    sides = ["start", "middle", "end"] if layout in ("bounds", "xarray") else ["start", "end"]
    side = "end" if layout in (*ERA5, "totals", "hours 1 to 24") else str(rng.choice(sides))
    step = str(rng.choice(["15min", "30min", "1h", "3h", "6h"]))
    return Case(layout, zone, measure, side, edges[:-1], edges[1:], values, step, spelling)


def _stamps(case: Case) -> pd.DatetimeIndex:
    return {"start": case.start, "middle": case.start + (case.end - case.start) / 2, "end": case.end}[case.side]


def _spelled(times: pd.DatetimeIndex, case: Case) -> pd.Index:
    if case.spelling == "UTC":
        return times.strftime("%Y-%m-%dT%H:%MZ")
    return times.tz_convert(case.zone).strftime("%Y-%m-%d %H:%M" + ("%z" if case.spelling == "offset" else ""))


def _dataset(case: Case) -> xr.Dataset:
    time, name, attrs = "time", "q", {"cell_methods": f"area: mean time: {case.measure}"}
    if case.layout == "old ERA5":
        name, attrs = "tp", {"units": "m"}
    elif case.layout == "new ERA5":
        time, name, attrs = "valid_time", "tp", {"units": "m", "GRIB_stepType": "accum"}
    lat, lon = PLACES[case.zone]
    data = xr.Dataset(
        {name: (time, case.values, attrs)}, {time: _stamps(case).tz_convert(None), "lat": lat, "lon": lon}
    )
    data[time].encoding = {"units": "seconds since 2021-01-01"}
    if case.layout in ("bounds", "xarray"):
        data["time_bnds"] = (time, "two"), np.column_stack([case.start.tz_convert(None), case.end.tz_convert(None)])
        data[time].attrs["bounds"] = "time_bnds"
    return data


def _table(case: Case) -> pd.DataFrame:
    if case.layout == "ERA5 point CSV":
        lat, lon = PLACES[case.zone]
        return pd.DataFrame(
            {"valid_time": case.end.tz_convert(None), "tp": case.values, "latitude": lat, "longitude": lon}
        )
    if case.layout == "intervals":
        start, end = (times.strftime("%Y-%m-%dT%H:%MZ") for times in (case.start, case.end))
        return pd.DataFrame({"time": start + "/" + end, "value": case.values})
    if case.layout == "hours 1 to 24":
        return pd.DataFrame({"date": case.start.date, "hour": case.start.hour + 1, "value": case.values})
    if case.layout == "bare UTC":
        return pd.DataFrame({"time": _stamps(case).tz_convert(None), "value": case.values})
    values = pd.Series(case.values)
    if case.layout == "totals":
        values = values.groupby(case.start.date).cumsum().round(2)
    label = f"interval {case.side}" if case.layout == "labelled table" else "time"
    return pd.DataFrame({label: _spelled(_stamps(case), case), "value": values})


def _read(case: Case, folder: Path, keys: dict[str, Any]) -> xr.Dataset:
    if case.layout == "pandas":
        return fecc.daily_curves(pd.DataFrame({"A": case.values}, _stamps(case).tz_convert(case.zone)), **keys)
    if case.layout == "xarray":
        return fecc.daily_curves(_dataset(case), **keys)
    if case.layout in ("old ERA5", "new ERA5", "bounds", "cell methods"):
        _dataset(case).to_netcdf(path := folder / "a.nc")
    else:
        _table(case).to_csv(path := folder / "a.csv", index=False)
    return fecc.read_curves("series", files=path, locations={"A": list(PLACES[case.zone])}, **keys)


def _is_right(case: Case, curves: xr.Dataset) -> bool:
    counts = np.asarray((case.end - case.start) // PIECE)
    pieces = np.repeat(case.values / counts if case.measure == "sum" else case.values, counts)
    pieces = np.r_[pieces, np.full(288, np.nan)]  # a misread day may lie beyond the data, at either end
    dates = pd.DatetimeIndex(curves.day.values)
    firsts = (dates.tz_localize(case.zone, np.ones(len(dates), bool), "shift_forward") - case.start[0]) // PIECE
    days = pieces[np.add.outer(firsts.values, np.arange(288))].reshape(
        len(firsts), -1, pd.Timedelta(case.step) // PIECE
    )
    truth = days.sum(axis=2) if case.measure == "sum" else days.mean(axis=2)
    return len(firsts) >= DAYS - 2 and np.allclose(curves.curve.values[0], truth, rtol=1e-6, atol=1e-9)


def outcome(seed: int, folder: Path) -> str:
    """Return "right", "cured", "wrong" or "refused". Of the cures on offer, the user takes those that are true."""
    case = draw(seed)
    true = {"aggregate": case.measure, "stamp": case.side, "accumulated": case.layout == "totals"}
    if case.layout in ("hours 1 to 24", "bare UTC"):
        true |= {"timezone": "UTC", "stamp_timezone": "UTC"}
    keys: dict[str, Any] = {"step": case.step}
    if case.layout in ("table", "labelled table", "intervals", "pandas", "hours 1 to 24", "bare UTC"):
        keys["aggregate"] = case.measure
    if case.layout in ("table", "pandas", "bare UTC") and case.side == "end":
        keys["stamp"] = "end"

    def is_false_removal(cure: dict[str, Any]) -> bool:
        return cure.get("stamp", "") is None and case.side == "end"

    for attempt in range(4):
        try:
            curves = _read(case, folder, keys)
            if _is_right(case, curves):
                return "cured" if attempt else "right"
            told, failure = json.loads(curves.attrs["notes"]), "wrong"
        except fecc.FeccError as error:
            told, failure = [{"cure": error.cure, "alike": error.alike}], "refused"
        for cure in (cure for each in told for cure in (each["cure"], *each["alike"])):
            if all(value is None or true.get(key) == value for key, value in cure.items()) and not is_false_removal(
                cure
            ):
                keys = {key: value for key, value in (keys | cure).items() if value is not None}
    return failure


def main(first: int = 52_000, cases: int = 1300) -> None:
    with tempfile.TemporaryDirectory() as folder:
        outcomes = [outcome(seed, Path(folder)) for seed in range(first, first + cases)]
    for place, layout in enumerate(LAYOUTS):
        print(f"{layout:16}", dict(Counter(outcomes[(place - first) % len(LAYOUTS) :: len(LAYOUTS)])))
    print(f"{'all':16}", dict(Counter(outcomes)))
    print("failed seeds:", [seed for seed, each in enumerate(outcomes, first) if each in ("wrong", "refused")])


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
