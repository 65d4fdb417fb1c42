"""Time the way from CSV files of minute bars to curves, beside pandas.read_csv on the same files."""

import tempfile
import time
import tracemalloc
from collections.abc import Callable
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
        pd.DataFrame({"timestamp": stamps, **bars, "volume": rng.integers(100, 9999, len(stamps))}).to_csv(path, index=False)
    return paths


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def compare(paths: list[Path]) -> str:
    def ours() -> object:
        return fecc.read_curves("prices", files=paths[0].with_name("{name}.csv"), tickers=[path.stem for path in paths])

    def theirs() -> object:
        return [len(pd.read_csv(path)) for path in paths]

    fast, slow = np.median([(seconds(theirs), seconds(ours)) for _ in range(5)], axis=0)
    tracemalloc.start()
    ours()
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return f"| {len(paths)} | {fast:.2f} s | {slow:.2f} s | {slow / fast:.2f} | {peak:.0f} MB |"


if __name__ == "__main__":
    print("| tickers | pandas.read_csv | fecc, to curves | ratio | peak of fecc's arrays |")
    with tempfile.TemporaryDirectory() as scratch:
        files = write_bars(Path(scratch), 100)
        for count in (10, 100):
            print(compare(files[:count]), flush=True)
