"""Run synthetic regions from NetCDF to the report, with the time and the largest job's memory."""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import netCDF4
import numpy as np

DAYS, COLUMNS = 3650, 50
CONFIG = "studies:\n  grid: {kind: temperature, files: grid.nc, region: all, start: 2010-01-02, end: 2019-12-30}\n"


def write_grid(path: Path, cells: int) -> None:
    """Hourly temperatures in ERA5's layout: a daily cycle plus nine heavy-tailed weather systems."""
    rng, hours = np.random.default_rng(0), 24 * (DAYS + 2)
    lat, lon = 45 - 0.25 * np.arange(cells // COLUMNS), -105 + 0.25 * np.arange(COLUMNS)
    centres = [(y, x) for y in (36, 40, 44) for x in (-104, -99, -94)]
    reach = np.array([np.exp(-np.add.outer((lat - y) ** 2, (lon - x) ** 2) / 20) for y, x in centres])
    weather = np.array(
        [np.interp(np.arange(hours) / 24, np.arange(DAYS + 3), rng.standard_t(3, DAYS + 3)) for _ in centres]
    )
    with netCDF4.Dataset(path, "w") as file:
        for name, values in (("valid_time", np.arange(hours)), ("latitude", lat), ("longitude", lon)):
            file.createDimension(name, len(values))
            file.createVariable(name, values.dtype, name)[:] = values
        file["valid_time"].units = "hours since 2010-01-01"
        t2m = file.createVariable("t2m", "f4", tuple(file.dimensions))
        t2m.units = "K"
        for rows in np.array_split(np.arange(hours), 40):
            field = np.tensordot(weather[:, rows].T, reach, 1).clip(-35, 35)
            cycle = 5 * np.sin(2 * np.pi * rows / 24)[:, None, None]
            t2m[rows[0] : rows[-1] + 1] = 285 + cycle + field + rng.normal(0, 0.3, field.shape)


def measure(cells: int, folder: Path, cores: int) -> str:
    folder.mkdir(parents=True)
    write_grid(folder / "grid.nc", cells)
    (folder / "config.yaml").write_text(CONFIG)
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "fecc", "run", "-c", str(cores)], cwd=folder, check=True, stdout=subprocess.DEVNULL
    )
    seconds, pairs = time.perf_counter() - start, cells * (cells - 1) // 2
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024 / 1e9  # the sizes rise, so this run sets it
    report = (folder / "results/grid/report.html").stat().st_size / 1e6
    each = seconds / pairs * 1e6
    return f"| {cells:,} | {pairs:,} | {seconds:.0f} s | {each:.0f} µs | {peak:.2f} GB | {report:.1f} MB |"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cells", nargs="*", type=int, default=[500, 1000, 2000], help=f"multiples of {COLUMNS}")
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--keep", type=Path, help="a new folder in which to keep the runs")
    options = parser.parse_args()
    print("| series | pairs | time | a pair | largest job | report |")
    with tempfile.TemporaryDirectory() as scratch:
        for count in sorted(options.cells):
            print(measure(count, (options.keep or Path(scratch)) / str(count), options.cores), flush=True)
