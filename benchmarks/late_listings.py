"""Run synthetic tickers with their own listing dates, from five years of five-minute bars to the report."""

import argparse
import json
import sys
import tempfile
from pathlib import Path

import exchange_calendars
import numpy as np
import pyarrow as pa
import pyarrow.csv
from runs import timed_run

BARS_A_DAY = 78
LIMIT_GB = 2


def write_tickers(folder: Path, count: int) -> None:
    """Write a CSV file for each ticker. All but a fifth are listed late, a tenth are delisted, and all have halts."""
    rng = np.random.default_rng(0)
    days = exchange_calendars.get_calendar("XNYS", start="2019-01-02", end="2023-12-29").sessions.to_numpy("M8[s]")
    time = days[:, np.newaxis] + np.timedelta64(570, "m") + np.timedelta64(5, "m") * np.arange(BARS_A_DAY)

    def moves() -> np.ndarray:
        return 5e-4 * np.abs(rng.standard_t(3, (len(days), 1))).clip(0.3, 15) * rng.standard_normal(time.shape)

    market = moves()
    for number in range(count):
        prices = (500 * np.exp(np.cumsum(np.r_[0, (rng.uniform() * market + moves()).ravel()]))).round(3)
        traded = np.ones(time.shape, bool)
        if number % 5:
            traded[: rng.integers(len(days) - 30)] = False
        if number % 10 == 5:
            traded[rng.integers(200, len(days)) :] = False
        traded[rng.integers(len(days), size=3), 30:50] = False
        table = pa.table({"time": time.ravel(), "open": prices[:-1], "close": prices[1:]})
        pyarrow.csv.write_csv(table.filter(traded.ravel()), folder / f"SYN{number:03}.csv")


def measure(folder: Path, count: int) -> None:
    (folder / "bars").mkdir(parents=True)
    write_tickers(folder / "bars", count)
    study = {"kind": "prices", "files": "bars/{name}.csv", "days": "pairwise"}
    (folder / "config.yaml").write_text(json.dumps({"studies": {"listings": study}}))
    run = timed_run(folder)
    print(f"{count:,} tickers: {run.seconds:.0f} s, and the largest job took {run.largest_job:.2f} GB")
    if run.largest_job >= LIMIT_GB:
        sys.exit(f"That is not under {LIMIT_GB} GB.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tickers", nargs="?", type=int, default=500, help="how many")
    parser.add_argument("--keep", type=Path, help="a new folder in which to keep the run")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        measure((options.keep or Path(scratch)).resolve(), options.tickers)
