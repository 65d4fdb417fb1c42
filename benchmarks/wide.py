"""Time 5,000 series of 200 days, with and without groups, beside an earlier commit. The three take turns."""

import argparse
import shutil
import statistics
import tempfile
from pathlib import Path

from runs import ROOT, Run, checked_out, timed_run
from scale import Case, prepare, write_config

BEFORE = "b407f35"  # it had no chance level, no firm links and no groups
WIDE, TINY = Case(50, 100, 200, {}), Case(2, 2, 60, {})


def fresh_run(folder: Path, case: Case, source: Path) -> Run:
    shutil.rmtree(folder / "results", ignore_errors=True)
    write_config(folder, case)
    return timed_run(folder, source)


def main(rounds: int, scratch: Path) -> None:
    before = checked_out(BEFORE, scratch)
    versions = {BEFORE: (before, {}), "`groups: false`": (ROOT, {"groups": False}), "with groups": (ROOT, {})}
    prepare(scratch / "warm", TINY)
    prepare(scratch / "wide", WIDE)
    for source in (before, ROOT):  # so that no compiling is timed
        fresh_run(scratch / "warm", TINY, source)
    runs: dict[str, list[Run]] = {name: [] for name in versions}
    for _ in range(rounds):
        for name, (source, keys) in versions.items():
            runs[name].append(fresh_run(scratch / "wide", WIDE._replace(keys=keys), source))
    print("| version | median time | each round | ÷ the row above | largest job |")
    above = runs[BEFORE]
    for name, own in runs.items():
        seconds = [run.seconds for run in own]
        ratio = statistics.median(run.seconds / other.seconds for run, other in zip(own, above, strict=True))
        each, largest = ", ".join(f"{value:.0f}" for value in seconds), max(run.largest_job for run in own)
        print(f"| {name} | {statistics.median(seconds):.0f} s | {each} | {ratio:.2f} | {largest:.2f} GB |")
        above = own


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    with tempfile.TemporaryDirectory() as folder:
        main(parser.parse_args().rounds, Path(folder))
