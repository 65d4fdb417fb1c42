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
import zipfile
from pathlib import Path

import xarray as xr
from samples import fecc_command, write_config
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
STUDIES = {
    "de0193e": {"points": _POINTS, "region": _REGION, "keyless": _KEYLESS, "funds": _FUNDS},
    "b407f35": {
        "points": _POINTS,
        "region": _REGION | {"pairs": "reference", "reference": {"lat": 40.5, "lon": -105}},
        "keyless": _KEYLESS,
        "funds": _FUNDS | {"end": "2021-10-20", "periods": _HALVES},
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
    ]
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
    return {name: [*result.variables, *result.attrs] for name, result in results.items()}


def commands(folder):
    """Each command's flags, as its help lists them."""
    names = re.findall(r"^    (\w+)  ", fecc_command(folder, "--help"), re.MULTILINE)
    return {name: sorted(set(re.findall(r"--[\w-]+", fecc_command(folder, name, "--help")))) for name in names}


def _run_studies(commit, folder):
    with StandIn() as service:
        addresses = dict.fromkeys(("CDSAPI_URL", "FECC_OPEN_METEO_URL", "FECC_ALPACA_URL"), service.url)
        write_config(folder, **STUDIES[commit])
        fecc_command(folder, "run", "config.yaml", *TARGETS.get(commit, []), env=os.environ | KEYS | addresses)
        service.shutdown()


def pin(commit, folder):
    _run_studies(commit, folder)
    results = sorted(path for path in folder.glob("results/*/*") if path.suffix in (".nc", ".csv"))
    with zipfile.ZipFile(HERE / f"{commit}.zip", "w", zipfile.ZIP_LZMA) as archive:
        for path in [folder / "config.yaml", *sorted(folder.glob("data/**/*.*")), *results]:
            if path.is_file():
                archive.write(path, path.relative_to(folder))
    written = [path for path in folder.glob("results/**/*.*") if "logs" not in path.parts]
    surface = {
        "functions": {name: parameters(getattr(fecc, name)) for name in fecc.__all__ if name != "FeccError"},
        "commands": commands(folder),
        "library": library_results(),
        "schema": json.loads(fecc_command(folder, "schema"))["$defs"],
        "files": sorted(path.relative_to(folder).as_posix() for path in written),
        "results": {path.relative_to(folder).as_posix(): layout(path) for path in results},
    }
    (HERE / f"{commit}.json").write_text(json.dumps(surface) + "\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        pin(sys.argv[1], Path(scratch))
