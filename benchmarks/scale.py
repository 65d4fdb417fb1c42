"""Run synthetic regions from NetCDF to the report, with the time and the largest job's memory."""

import argparse
import json
import shutil
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import netCDF4
import numpy as np
from runs import timed_run


class Case(NamedTuple):
    rows: int
    columns: int
    days: int
    keys: dict[str, Any]


CASES = {
    "wide": Case(50, 100, 365, {}),
    "long": Case(40, 50, 3650, {}),
    "continent": Case(100, 130, 3650, {"pair_table": False}),
    "reference-small": Case(100, 250, 365, {"pairs": "reference"}),
    "reference": Case(250, 400, 365, {"pairs": "reference"}),
}


def write_grid(path: Path, case: Case) -> None:
    """Hourly temperatures in ERA5's layout: a daily cycle plus nine heavy-tailed weather systems."""
    rng, hours = np.random.default_rng(0), 24 * (case.days + 2)
    step = 0.25 if case.columns < 200 else 0.1
    lat, lon = 48 - step * np.arange(case.rows), -115 + step * np.arange(case.columns)
    centres = [(y, x) for y in np.quantile(lat, [0.1, 0.5, 0.9]) for x in np.quantile(lon, [0.1, 0.5, 0.9])]
    footprints = np.array([np.exp(-np.add.outer((lat - y) ** 2, (lon - x) ** 2) / 20) for y, x in centres])
    weather = np.array(
        [np.interp(np.arange(hours) / 24, np.arange(case.days + 3), rng.standard_t(3, case.days + 3)) for _ in centres]
    )
    with netCDF4.Dataset(path, "w") as file:
        for name, values in (("valid_time", np.arange(hours)), ("latitude", lat), ("longitude", lon)):
            file.createDimension(name, len(values))
            file.createVariable(name, values.dtype, name)[:] = values
        file["valid_time"].units = "hours since 2010-01-01"
        t2m = file.createVariable("t2m", "f4", tuple(file.dimensions))
        t2m.units = "K"
        # Small pieces, since Linux counts the peak memory of this process toward that of the runs that it starts.
        for rows in np.array_split(np.arange(hours), hours * footprints[0].size // 5_000_000 + 1):
            field = np.tensordot(weather[:, rows].T, footprints, 1).clip(-35, 35)
            cycle = 5 * np.sin(2 * np.pi * rows / 24)[:, None, None]
            t2m[rows[0] : rows[-1] + 1] = 285 + cycle + field + 0.3 * rng.standard_normal(field.shape, np.float32)


def write_config(folder: Path, case: Case) -> None:
    study = {"kind": "temperature", "files": "grid.nc", "region": "all", "start": "2010-01-02"}
    study["end"] = str(np.datetime64("2010-01-01") + case.days)
    (folder / "config.yaml").write_text(json.dumps({"studies": {"grid": study | case.keys}}))


def prepare(folder: Path, case: Case) -> None:
    folder.mkdir(parents=True)
    write_grid(folder / "grid.nc", case)
    write_config(folder, case)


def measure(case: Case, folder: Path) -> str:
    prepare(folder, case)
    run, results = timed_run(folder), folder / "results" / "grid"
    cells = [
        f"{case.rows * case.columns:,} × {case.days:,}",
        ", ".join(f"`{key}: {str(value).lower()}`" for key, value in case.keys.items()),
        f"{run.seconds:.0f} s",
        f"{run.largest_job:.2f} GB",
        f"{sum(path.stat().st_size for path in results.rglob('*')) / 1e9:.1f} GB",
        f"{(results / 'report.html').stat().st_size / 1e6:.1f} MB",
    ]
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=list(CASES), help=f"of {', '.join(CASES)}")
    parser.add_argument("--keep", type=Path, help="a new folder in which to keep the runs")
    options = parser.parse_args()
    print("| series × days | keys | time | largest job | results | report |")
    with tempfile.TemporaryDirectory() as scratch:
        root = (options.keep or Path(scratch)).resolve()
        prepare(root / "warm", Case(2, 2, 60, {}))  # so that no compiling is timed
        timed_run(root / "warm")
        for name in options.cases:
            print(measure(CASES[name], root / name), flush=True)
            if not options.keep:
                shutil.rmtree(root / name)
