"""Time fecc.extremal_correlation beside the plain NumPy recipe, and check that they agree."""

import argparse
import time

import numpy as np
import plain
import xarray as xr

import fecc

SHAPES = [(200, 3650, 24), (200, 365, 24), (100, 36500, 24), (100, 3650, 390)]


def sample_curves(series: int, days: int, points: int) -> np.ndarray:
    """Synthetic heavy-tailed curves that share one factor, each series to its own degree."""
    rng = np.random.default_rng(0)

    def walks() -> np.ndarray:
        return rng.standard_t(3, (days, 1)) * rng.normal(size=(days, points)).cumsum(axis=1) / points**0.5

    common = walks()
    return np.stack([weight * common + (1 - weight) * walks() for weight in rng.random(series)])


def timed(curves: np.ndarray, threads: int) -> tuple[float, xr.Dataset]:
    """The median of several runs, once the compiled kernels are loaded."""
    fecc.extremal_correlation(curves[:2])
    times = []
    for _ in range(7):
        start = time.perf_counter()
        result = fecc.extremal_correlation(curves, threads=threads)
        times.append(time.perf_counter() - start)
    return float(np.median(times)), result


def interval_gap(curves: np.ndarray, result: xr.Dataset, a: np.ndarray, b: np.ndarray) -> float:
    """Against the plain version, whose time for this is not counted."""
    centered = curves - curves.mean(axis=1, keepdims=True)
    expected = [plain.stable_interval(centered[i], centered[j]) for i, j in zip(a, b, strict=True)]
    found = [result[f"rho_stable_{end}"].values[a, b] for end in ("lower", "upper")]
    return float(np.abs(np.transpose(found) - expected).max())


def compare(series: int, days: int, points: int, threads: int) -> str:
    curves = sample_curves(series, days, points)
    a, b = np.triu_indices(series, 1)
    seconds, result = timed(curves, threads)

    start = time.perf_counter()
    _, rescaled, size = plain.margins(curves - curves.mean(axis=1, keepdims=True))
    fitting = time.perf_counter() - start
    picks = np.random.default_rng(1).choice(len(a), 2000 if days < 10_000 else 30, replace=False)
    start = time.perf_counter()
    rows = [plain.pair(rescaled[a[p]], rescaled[b[p]], np.maximum(size[a[p]], size[b[p]])) for p in picks]
    slow = (time.perf_counter() - start) / len(picks) + fitting / len(a)

    same_k = [row["k"] for row in rows] == list(result["k"].values[a[picks], b[picks]])
    error = np.abs([row["rho"] for row in rows] - result["rho"].values[a[picks], b[picks]]).max()
    return (
        f"| {series} × {days:,} × {points} | {slow * 1e6:,.0f} µs | {seconds / len(a) * 1e6:.1f} µs "
        f"| {slow * len(a) / seconds:,.0f} | {'yes' if same_k else 'NO'} | {error:.0e} "
        f"| {interval_gap(curves, result, a[picks[:30]], b[picks[:30]]):.0e} |"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--first", action="store_true", help="only the first shape")
    options = parser.parse_args()
    print("| series × days × points | plain, a pair | fecc, a pair | ratio | same k | gap in rho | in the interval |")
    for shape in SHAPES[: 1 if options.first else None]:
        print(compare(*shape, options.threads), flush=True)
