"""Time whole runs of this checkout."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]


class Run(NamedTuple):
    seconds: float
    largest_job: float  # GB
    to_report: float  # seconds


def timed_run(folder: Path, **variables: str) -> Run:
    """Run the folder's config.yaml on two cores, and return its times and its memory."""
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": ""} | variables
    os.sync()  # what an earlier run wrote must not slow this one
    command, start = [sys.executable, "-m", "fecc", "run", "-c", "2"], time.time()
    process = subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"The run in {folder} failed.")
    reported = max(path.stat().st_mtime for path in folder.glob("results/*/report.html"))
    return Run(time.time() - start, usage.ru_maxrss * 1024 / 1e9, reported - start)


def timed_library(folder: Path, **variables: str) -> float:
    """Return the seconds that a new process takes to run the folder's config.yaml by `run_study`, and to save it."""
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": ""} | variables
    command, start = [sys.executable, "-c", "import fecc; fecc.run_study('config.yaml').save('saved')"], time.time()
    subprocess.run(command, cwd=folder, env=environment, check=True)
    return time.time() - start
