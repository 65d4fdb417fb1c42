"""Record a release: what it offers, and a synthetic working folder that it made.

Give the release its studies in `STUDIES`. Then run this with that release first on the path, from the project's root:

    git worktree add ../release COMMIT
    PYTHONPATH=../release:tests python -P tests/released/pin.py COMMIT
"""

import inspect
import json
import os
import re
import sys
import tempfile
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from samples import bars, fecc_command, heavy_curves, weather, write_config
from stand_in import KEYS, StandIn

import fecc

HERE = Path(__file__).resolve().parent
_PERIOD = {"start": "2021-05-12", "end": "2021-06-12", "bootstrap": 20}
_PLACES = {"North": {"lat": 40.585, "lon": -105.084}, "South": {"lat": 30.267, "lon": -97.743}}
_BOX = {"north": 40.5, "west": -105.25, "south": 40.25, "east": -105}
_POINTS = {"kind": "temperature", "source": "era5", "locations": _PLACES, **_PERIOD}
_REGION = {"kind": "temperature", "source": "era5", "region": _BOX, **_PERIOD}
_KEYLESS = {"kind": "temperature", "source": "open-meteo", "locations": _PLACES, **_PERIOD}
_FUNDS = {"kind": "prices", "source": "alpaca", "tickers": ["AAA", "BBB"], "step": "30min", **_PERIOD}
_HALVES = {"early": {"end": "2021-07-31"}, "late": {"start": "2021-08-01"}}
LATE, GROUPED = "data/late.csv", "data/grouped.csv"
STUDIES = {
    "de0193e": {"points": _POINTS, "region": _REGION, "keyless": _KEYLESS, "funds": _FUNDS},
    "b407f35": {
        "points": _POINTS,
        "region": _REGION | {"pairs": "reference", "reference": {"lat": 40.5, "lon": -105}},
        "keyless": _KEYLESS,
        "funds": _FUNDS | {"end": "2021-10-20", "periods": _HALVES},
    },
    "72804b5": {
        "rain": _POINTS | {"kind": "series", "variable": "precipitation"},
        "wind": _KEYLESS | {"kind": "series", "variable": "wind_speed"},
        "late": {"kind": "series", "files": LATE, "timezone": "UTC", "locations": ["A", "B", "C"], "days": "pairwise"}
        | {"periods": _HALVES, "bootstrap": 20, "figures": "main"},
    },
    "0f3dfae": {
        "funds": _FUNDS,
        "grouped": {"kind": "series", "files": GROUPED, "timezone": "UTC", "locations": list("ABCDEF"), "step": "4h"}
        | {"periods": _HALVES, "bootstrap": 20, "figures": "main", "groups": 0.6},
    },
}
# What to make, where not everything. A study that only shows that its cache opens stops at its curves, to save time.
TARGETS = {
    "b407f35": [
        "results/points/curves.nc",
        "results/region/report.html",
        "results/region/correlation.csv",
        "results/keyless/curves.nc",
        "results/funds/report.html",
        "results/funds/change.csv",
    ],
    "72804b5": [
        "results/rain/curves.nc",
        "results/wind/curves.nc",
        "results/late/report.html",
        "results/late/correlation.csv",
        "results/late/change.csv",
    ],
    "0f3dfae": [
        "results/funds/curves.nc",
        "results/grouped/report.html",
        "results/grouped/correlation.csv",
        "results/grouped/change.csv",
        "results/grouped/figures",
    ],
}


def parameters(function):
    """Each parameter's name, kind and default."""
    return [[p.name, p.kind.name, repr(p.default)] for p in inspect.signature(function).parameters.values()]


def layout(file):
    """A result's variables with their dimensions, and its attributes; or a table's columns."""
    if file.suffix == ".csv":
        return {"columns": file.read_text("utf-8").split("\n")[0].split(",")}
    result = xr.load_dataset(file)
    return {"variables": {name: list(v.dims) for name, v in result.variables.items()}, "attrs": list(result.attrs)}


def library_results():
    """The variables that each estimator returns."""
    curves = fecc.simulate_pair(100, 0.5).curves
    norms = fecc.fit_margins(curves).norm
    results = {
        "extremal_correlation": fecc.extremal_correlation(curves, bootstrap=10),
        "fit_margins": fecc.fit_margins(curves),
        "hill_path": fecc.hill_path(norms[0]),
        "chi": fecc.chi(*norms),
    }
    if "compare" in fecc.__all__:  # the first release had neither
        results["compare"] = fecc.compare(curves[:, :50], curves[:, 50:])
        results["lagged_correlation"] = fecc.lagged_correlation(curves)
    if "find_groups" in fecc.__all__:
        results["find_groups"] = fecc.find_groups(curves)
    return {name: [*result.variables, *result.attrs] for name, result in results.items()}


def library_warnings():
    """The public fields of the warnings that the library gives, by what is wrong with the curves."""
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({name: weather(days=1100, seed=seed) for seed, name in enumerate("AB")})
    seasonal = fecc.daily_curves(frame.add(12 * np.cos(np.arange(len(frame)) / 1395), axis=0))
    apart, uneven = heavy_curves(rng, 3, 300), heavy_curves(rng, 3, 300)
    apart[0, :150] = apart[1, 140:] = uneven[0, 120:] = np.nan
    found = {}
    for name, curves in {"short": apart[2:, :60], "apart": apart, "uneven": uneven, "season": seasonal}.items():
        with warnings.catch_warnings(record=True, action="always") as caught:
            fecc.extremal_correlation(np.r_[curves, -curves] if len(curves) == 1 else curves)
        told = [each.message for each in caught if each.category is fecc.FeccWarning]
        found[name] = [[each.code, each.cure, list(each.alike), list(each.series)] for each in told]
    return found


def commands(folder):
    """Each command's flags, as its help lists them."""
    names = re.findall(r"^    (\w+)  ", fecc_command(folder, "--help"), re.MULTILINE)
    return {name: sorted(set(re.findall(r"--[\w-]+", fecc_command(folder, name, "--help")))) for name in names}


def _faulty_studies(folder):
    """Studies that end in an error or a warning with a cure, by what is wrong with them."""

    def study(name, table, kind="series", **keys):
        table.to_csv(folder / f"{name}.csv", index=False)
        series = {"tickers": ["A"]} if kind == "prices" else {"locations": ["A"]}
        return {"kind": kind, "files": str(folder / f"{name}.csv"), **series, **keys}

    warmth = weather(days=30).tz_localize(None)
    hourly = pd.DataFrame({"time": warmth.index, "A": warmth.values})
    ambiguous = hourly[:24].assign(time=hourly.time[:24].dt.strftime("%d/%m/%Y %H:%M"))
    days = pd.bdate_range("2024-04-02", periods=30).strftime("%Y-%m-%d")
    return {
        "no zone": study("bare", hourly),
        "no unit": study("mild", hourly.assign(A=hourly.A + 20), "temperature", timezone="UTC"),
        "tenths": study("tenths", hourly.assign(A=10 * hourly.A), "temperature", timezone="UTC", units="C"),
        "day or month first": study("dates", ambiguous, timezone="UTC"),
        "running totals": study("totals", hourly.assign(A=hourly.A.cumsum()), timezone="UTC"),
        "another exchange": study("london", bars(days, first="08:00", count=102), "prices"),
        "a mistyped key": study("bare", hourly, timezone="UTC", stepp="1h"),
    }


def faults(folder):
    """The code and the cures of each faulty study's error, or else of its warnings."""
    found = {}
    for name, study in _faulty_studies(folder).items():
        try:
            with warnings.catch_warnings(action="ignore"):
                told = [note for note in json.loads(fecc.read_curves(**study).notes) if note["kind"] == "warning"]
        except fecc.FeccError as error:
            told = [{"kind": "error", "code": error.code, "cure": error.cure, "alike": list(error.alike)}]
        found[name] = [{field: each[field] for field in ("kind", "code", "cure", "alike")} for each in told]
    return found


def _write_late_starts(path):
    """Three series, of which one begins late and one has a gap."""
    table = pd.DataFrame({name: weather("2021-06-01", 120, seed=seed) for seed, name in enumerate("ABC")})
    table.loc[:"2021-06-20", "B"] = table.loc["2021-08-10":"2021-08-14", "C"] = None
    path.parent.mkdir()
    table.rename_axis("time").to_csv(path)


def _write_groups(path):
    """Six series: a group of three, a group of two, and one alone."""
    own = {name: weather("2021-01-01", 400, seed=10 + seed) for seed, name in enumerate("ABCDEF")}
    shared = [weather("2021-01-01", 400, seed=seed) for seed in (0, 0, 0, 1, 1, 2)]
    table = pd.DataFrame({name: each + own[name] / 5 for name, each in zip(own, shared, strict=True)})
    path.parent.mkdir()
    table[::4].round(1).rename_axis("time").to_csv(path)


def _run_studies(commit, folder):
    for path, write in {LATE: _write_late_starts, GROUPED: _write_groups}.items():
        if any(study.get("files") == path for study in STUDIES[commit].values()):
            write(folder / path)
    with StandIn() as service:
        addresses = dict.fromkeys(("CDSAPI_URL", "FECC_OPEN_METEO_URL", "FECC_ALPACA_URL"), service.url)
        write_config(folder, **STUDIES[commit])
        fecc_command(folder, "run", "config.yaml", *TARGETS.get(commit, []), env=os.environ | KEYS | addresses)
        service.shutdown()


def pin(commit, folder):
    _run_studies(commit, folder)
    results = sorted(path for path in folder.glob("results/*/*") if path.suffix in (".nc", ".csv"))
    texts = sorted(folder.glob("results/*/*.txt"))
    with zipfile.ZipFile(HERE / f"{commit}.zip", "w", zipfile.ZIP_LZMA) as archive:
        for path in [folder / "config.yaml", *sorted(folder.glob("data/**/*.*")), *results, *texts]:
            if path.is_file():
                archive.write(path, path.relative_to(folder))
    written = [path for path in folder.glob("results/**/*.*") if "logs" not in path.parts]
    surface = {
        "functions": {name: parameters(getattr(fecc, name)) for name in fecc.__all__ if name.islower()},
        "commands": commands(folder),
        "library": library_results(),
        "schema": json.loads(fecc_command(folder, "schema"))["$defs"],
        "files": sorted(path.relative_to(folder).as_posix() for path in written),
        "faults": faults(folder),
        "warnings": library_warnings(),
        "exports": fecc.__all__,
        "results": {path.relative_to(folder).as_posix(): layout(path) for path in results},
    }
    (HERE / f"{commit}.json").write_text(json.dumps(surface) + "\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        pin(sys.argv[1], Path(scratch))
