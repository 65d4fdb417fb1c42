"""Time 5,000 series of 200 days with no analysis, and then with one more after another. The runs take turns."""

import argparse
import shutil
import statistics
import tempfile
from pathlib import Path
from typing import Any

from runs import Run, timed_run
from scale import Case, prepare, write_config

WIDE, TINY = Case(50, 100, 200, {}), Case(2, 2, 60, {})
ADDED: dict[str, dict[str, Any]] = {
    "the matrices alone": {"groups": False, "events": False},
    "and groups": {"events": False},
    "and events": {},
    "and one scenario": {"scenarios": {"heat": {"given": "total", "weights": "mean"}}},
}


def fresh_run(folder: Path, case: Case) -> Run:
    shutil.rmtree(folder / "results", ignore_errors=True)
    write_config(folder, case)
    return timed_run(folder)


def main(rounds: int, scratch: Path) -> None:
    prepare(scratch / "warm", TINY)
    prepare(scratch / "wide", WIDE)
    fresh_run(scratch / "warm", TINY)  # so that no compiling is timed
    runs: dict[str, list[Run]] = {name: [] for name in ADDED}
    for _ in range(rounds):
        for name, keys in ADDED.items():
            runs[name].append(fresh_run(scratch / "wide", WIDE._replace(keys=keys)))
    print("| study | median time | each round | ÷ the row above | largest job |")
    above = next(iter(runs.values()))
    for name, own in runs.items():
        seconds = [run.seconds for run in own]
        ratio = statistics.median(run.seconds / other.seconds for run, other in zip(own, above, strict=True))
        each, largest = ", ".join(f"{value:.0f}" for value in seconds), max(run.largest_job for run in own)
        print(f"| {name} | {statistics.median(seconds):.0f} s | {each} | {ratio:.2f} | {largest:.2f} GB |")
        above = own
    print(f"The last report has {(scratch / 'wide/results/grid/report.html').stat().st_size / 1e6:.2f} MB.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    with tempfile.TemporaryDirectory() as folder:
        main(parser.parse_args().rounds, Path(folder))
