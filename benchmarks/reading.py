"""Time the way from CSV files of minute bars to curves, beside pandas.read_csv on the same files."""

import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import fecc


def write_bars(folder: Path, tickers: int) -> list[Path]:
    """A year of synthetic bars for each ticker, with bare New York stamps."""
    rng, minutes = np.random.default_rng(0), pd.timedelta_range("9.5h", periods=390, freq="min").values
    stamps = pd.Index(np.add.outer(pd.bdate_range("2023-01-03", periods=252).values, minutes).ravel()).astype(str)
    paths = [folder / f"T{number:03}.csv" for number in range(tickers)]
    for path in paths:
        price = (100 * np.exp(rng.normal(0, 3e-4, len(stamps) + 1).cumsum())).round(2)
        first, last = price[:-1], price[1:]
        bars = {"open": first, "high": np.maximum(first, last), "low": np.minimum(first, last), "close": last}
        pd.DataFrame({"timestamp": stamps, **bars, "volume": rng.integers(100, 9999, len(stamps))}).to_csv(
            path, index=False
        )
    return paths


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def compare(paths: list[Path]) -> str:
    pattern, tickers = paths[0].with_name("{name}.csv"), [path.stem for path in paths]
    ours = [partial(fecc.read_curves, "prices", files=pattern, tickers=tickers, threads=count) for count in (1, 2)]
    rounds = [[seconds(lambda: [len(pd.read_csv(path)) for path in paths]), *map(seconds, ours)] for _ in range(5)]
    theirs, *times = np.median(rounds, axis=0)
    tracemalloc.start()
    ours[1]()
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    cells = " | ".join(f"{time:.2f} s ({time / theirs:.1f}×)" for time in times)
    return f"| {len(paths)} | {theirs:.2f} s | {cells} | {peak:.0f} MB |"


if __name__ == "__main__":
    print("| tickers | pandas.read_csv | fecc, one thread | fecc, two threads | peak of fecc's arrays |")
    with tempfile.TemporaryDirectory() as scratch:
        files = write_bars(Path(scratch), 100)
        for count in (10, 100):
            print(compare(files[:count]), flush=True)
