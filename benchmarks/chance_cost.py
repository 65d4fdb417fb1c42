"""Time fecc.extremal_correlation beside an earlier commit, on the same synthetic curves."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from kernel import SHAPES
from runs import ROOT, checked_out

BEFORE, ROUNDS = "72804b5", 9
# Each version waits in its own process, so that the two can take turns.
WORKER = """
import sys, time
import pandas as pd, xarray as xr, fecc
from kernel import sample_curves
for line in sys.stdin:
    if line.strip():
        *shape, dated = map(int, line.split())
        curves = xr.DataArray(sample_curves(*shape), dims=("series", "day", "t"))
        if dated:
            curves["day"] = pd.date_range("1921-01-01", periods=shape[1])
    start = time.perf_counter()
    fecc.extremal_correlation(curves, threads=2)
    print(time.perf_counter() - start, flush=True)
"""


def started(source: Path) -> subprocess.Popen:
    environment = os.environ | {"PYTHONPATH": f"{source}{os.pathsep}{ROOT / 'benchmarks'}"}
    command = [sys.executable, "-P", "-c", WORKER]
    return subprocess.Popen(command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def seconds(worker: subprocess.Popen, line: str = "") -> float:
    """Time one call. A line with a shape gives the worker new curves first."""
    assert worker.stdin and worker.stdout
    print(line, file=worker.stdin, flush=True)
    return float(worker.stdout.readline())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        old = Path(sys.argv[1]) if sys.argv[1:] else checked_out(BEFORE, Path(scratch))
        with started(old) as before, started(ROOT) as now:
            print("| series × days × points | with dates | without |")
            for shape in SHAPES:
                ratios = []
                for dated in (1, 0):
                    for worker in (before, now):
                        seconds(worker, " ".join(map(str, (*shape, dated))))
                    ratios.append(np.median([seconds(now) / seconds(before) for _ in range(ROUNDS)]))
                print("| {} × {:,} × {} | {:.2f} | {:.2f} |".format(*shape, *ratios), flush=True)
