"""A small study from its files to its figures, by `fecc run` and by `run_study`."""

import argparse
import os
import shutil
import statistics
import tempfile
from pathlib import Path

import yaml
from runs import ROOT, timed_library, timed_run

SHARED = ROOT.parent / "shared"

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("config", nargs="?", type=Path, default=SHARED / "reference" / "sectors.yaml")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--figures", choices=["all", "main", "none"], default="all")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder, cache = Path(scratch, "work"), {"NUMBA_CACHE_DIR": os.path.join(scratch, "kernels")}
        folder.mkdir()
        Path(scratch, "shared").symlink_to(SHARED)
        studies = yaml.safe_load(options.config.read_text("utf-8"))["studies"]
        config = {"studies": {name: study | {"figures": options.figures} for name, study in studies.items()}}
        (folder / "config.yaml").write_text(yaml.safe_dump(config), "utf-8")
        first, rounds = timed_run(folder, **cache), []
        for _ in range(options.repeats):
            shutil.rmtree(folder / "results")
            whole, idle = timed_run(folder, **cache), timed_run(folder, **cache)
            library = timed_library(folder, **cache)
            rounds.append((idle.seconds, whole.to_report, whole.seconds, library, library / whole.seconds))
    nothing, report, everything, library, ratio = map(statistics.median, zip(*rounds, strict=True))
    print(
        "| nothing to do | to the report | whole run | run_study and save | ÷ whole run | first run, with compiling |"
    )
    cells = [*(f"{seconds:.1f} s" for seconds in (nothing, report, everything, library)), f"{ratio:.2f}"]
    print(f"| {' | '.join(cells)} | {first.seconds:.0f} s |")
    print("ratios:", *(f"{each[4]:.2f}" for each in rounds))
