"""Write known values in random layouts of energy and air-quality files, read them back, and follow each cure.

The files are written with pandas alone. Most span a clock change, and all have columns that must not be used.
"""

import json
import sys
import tempfile
import warnings
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import fecc

LAYOUTS = ("interval", "interval of the clock", "period number", "hours across", "local and UTC", "plain")
NAMES = ["Alder", "Birch"]
ZONES = {"Europe/Berlin": "CET/CEST", "Europe/London": "GMT/BST", "America/New_York": "", "Asia/Tokyo": ""}
FIRST_DAYS = ("2023-03-08", "2023-06-10", "2023-10-16")
DATE_FORMS = ("%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%d-%b-%Y")
DAYS = 24
WANTED = "wanted"  # the label of the right rows, where a file has others too


class Case(NamedTuple):
    layout: str
    study: dict[str, Any]
    truth: pd.DataFrame  # a column a series, by the start of each period


def one_of(rng: np.random.Generator, choices: Any) -> Any:
    return list(choices)[rng.integers(len(choices))]


def known_values(rng: np.random.Generator, zone: str, minutes: int) -> pd.DataFrame:
    first = pd.Timestamp(one_of(rng, FIRST_DAYS))
    ends = [day.tz_localize(zone) for day in (first, first + pd.Timedelta(days=DAYS))]
    starts = pd.date_range(*ends, freq=f"{minutes}min", inclusive="left")
    cycle = 20 * np.sin(starts.hour.to_numpy() / 24 * 2 * np.pi)
    return pd.DataFrame({name: (100 + cycle + rng.normal(0, 5, len(starts))).round(1) for name in NAMES}, starts)


def stamp_columns(rng: np.random.Generator, layout: str, starts: pd.DatetimeIndex) -> dict[str, Any]:
    step, form = starts[1] - starts[0], one_of(rng, DATE_FORMS)
    ends, dates = starts + step, starts.strftime(form)
    if layout == "interval":
        pair = ZONES[str(starts.tz)]
        style = one_of(rng, ["bare", "offsets", "UTC", *filter(None, [pair])])
        if style == "offsets":
            return {"Interval": [f"{a.isoformat()}/{b.isoformat()}" for a, b in zip(starts, ends, strict=True)]}
        if style == "UTC":
            starts, ends = starts.tz_convert("UTC"), ends.tz_convert("UTC")
        after = "" if style == "bare" else f" ({style})"
        last = one_of(rng, [f"{form} %H:%M", "%H:%M"])
        return {"MTU": starts.strftime(f"{form} %H:%M") + one_of(rng, [" - ", " to "]) + ends.strftime(last) + after}
    if layout == "interval of the clock":
        return {"Date": dates, "Hours": starts.strftime("%H:%M") + one_of(rng, [" - ", "-"]) + ends.strftime("%H:%M")}
    if layout in ("period number", "hours across"):
        label = one_of(rng, ["Period", "SETTLEMENT_PERIOD", "Trading interval"])
        return {"Date": dates, label: (starts - starts.normalize()) // step + 1}
    if layout == "local and UTC":
        utc = starts.tz_convert("UTC")
        standard = utc + min(start.utcoffset() for start in starts) - pd.Timedelta(hours=1)
        word = one_of(rng, ["GMT", "UTC"])
        columns = {"Date Local": standard.strftime(form), "Time Local": standard.strftime("%H:%M")}
        columns |= {f"Date {word}": utc.strftime(form), f"Time {word}": utc.strftime("%H:%M")}
        return {label: columns[label] for label in rng.permutation(list(columns))}
    return {"time": starts.strftime("%Y-%m-%d %H:%M%z")}


def long_rows(rng: np.random.Generator, layout: str, truth: pd.DataFrame) -> pd.DataFrame:
    """A row a series and period. Half of the files also hold the rows of another quantity."""
    stamps = stamp_columns(rng, layout, pd.DatetimeIndex(truth.index))
    site = one_of(rng, ["station", "Site", "Area"])
    rows = pd.concat(pd.DataFrame({site: name, **stamps, "value": truth[name].to_numpy()}) for name in NAMES)
    if rng.random() < 0.5:
        label = one_of(rng, ["parameter", "Pollutant", "kind"])
        other = rows.assign(value=(rows["value"] * one_of(rng, [0.1, 1.05, 3])).round(1))
        both = [rows.assign(**{label: WANTED}), other.assign(**{label: one_of(rng, ["other", ""])})]
        rows = pd.concat(both[:: one_of(rng, [1, -1])])
    return rows


def across(rng: np.random.Generator, rows: pd.DataFrame, minutes: int) -> pd.DataFrame:
    period = rows.columns[2]
    wide = rows.pivot(index=[c for c in rows if c not in (period, "value")], columns=period, values="value")
    styles = {
        "number": lambda n: f"{n}",
        "prefix": lambda n: f"H{n:02}",
        "start": lambda n: "{:02}:{:02}".format(*divmod((n - 1) * minutes, 60)),
        "end": lambda n: "{:02}:{:02}".format(*divmod(n * minutes, 60)),
    }
    label, has_flags = styles[one_of(rng, styles)], rng.random() < 0.5
    columns = {}
    for number in wide.columns[:: one_of(rng, [1, 1, -1])]:
        columns[label(number)] = wide[number]
        if has_flags:
            columns[f"V{number:02}"] = pd.Series(rng.choice(["V", "N"], len(wide)), wide.index)
    return pd.DataFrame(columns).reset_index()


def written(seed: int, folder: Path) -> Case:
    rng, layout = np.random.default_rng(seed), LAYOUTS[seed % len(LAYOUTS)]
    zone, minutes = one_of(rng, ZONES), one_of(rng, [60, 60, 30, 15])
    truth = known_values(rng, zone, minutes)
    rows = long_rows(rng, layout, truth)
    if layout == "hours across":
        rows = across(rng, rows, minutes)
    rows["quality"] = rng.choice(["good", "estimated", "checked"], len(rows), p=[0.7, 0.2, 0.1])
    rows["method"] = rng.choice([11, 12], len(rows))
    separator, decimal = one_of(rng, [",.", ";,", "\t."])
    rows.to_csv(folder / "data.csv", sep=separator, decimal=decimal, index=False)
    study = {"kind": "series", "files": str(folder / "data.csv"), "locations": NAMES, "timezone": zone}
    return Case(layout, study | {"columns": {"value": "value"}}, truth)


def is_right(curves: Any, truth: pd.DataFrame) -> bool:
    """Whether all days are there, and each point at the start of a period has that period's value."""
    midnights = pd.DatetimeIndex(curves.day.values).tz_localize(truth.index.tz)
    is_whole = (midnights + pd.Timedelta(hours=24)).hour == 0  # the other days are cut or stretched to fit
    hours = curves.t.values[curves.t.values < 24]
    instants = [midnight + pd.Timedelta(hours=hour) for midnight in midnights[is_whole] for hour in hours]
    read = (curves.curve.sel(series=name, t=hours).transpose("day", "t").values[is_whole] for name in NAMES)
    return len(midnights) >= DAYS - 1 and all(
        np.allclose(values.ravel(), truth[name].reindex(instants), atol=1e-3)
        for name, values in zip(NAMES, read, strict=True)
    )


def outcome(case: Case) -> str:
    """Where a fault offers a choice of rows, the user knows which are wanted."""
    study = case.study
    for cures in range(3):
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                curves = fecc.read_curves(**study)
        except fecc.FeccError as error:
            offered = [each for each in (error.cure, *error.alike) if each]
            fitting = [each for each in offered if "where" not in each or WANTED in each["where"].values()]
            if not fitting:
                return f"refused: {error}"
            study = study | fitting[0]
            continue
        if is_right(curves, case.truth):
            return "right after a cure" if cures else "right at once"
        warned = any(note["kind"] == "warning" for note in json.loads(curves.attrs["notes"]))
        return "wrong with a warning" if warned else "wrong in silence"
    return "refused: the cures do not end"


def main(count: int) -> None:
    tally: Counter[tuple[str, str]] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(count):
            case = written(seed, Path(folder))
            if not (result := outcome(case)).startswith("right"):
                print(seed, case.layout, result)
            tally[case.layout, result.split(":")[0]] += 1
    print(pd.Series(tally).unstack(fill_value=0).to_string())


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 300)
