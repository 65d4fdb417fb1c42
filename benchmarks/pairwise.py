"""Time a study whose series have their own gaps, beside a loop of two-series calls. The curves are synthetic."""

import time

import numpy as np
import pandas as pd
import xarray as xr
from kernel import sample_curves

import fecc

SERIES, DAYS, LOOPED = 300, 3650, 300


def missing_days(kind: str) -> np.ndarray:
    """By (series, day)."""
    rng = np.random.default_rng(1)
    if kind == "each its own gaps":
        return rng.random((SERIES, DAYS)) < rng.uniform(0.01, 0.15, (SERIES, 1))
    return np.arange(DAYS) < 200 * rng.integers(10, size=(SERIES, 1))


def compare(kind: str) -> str:
    values = sample_curves(SERIES, DAYS, 24)
    values[missing_days(kind)] = np.nan
    curves = xr.DataArray(values, {"day": pd.date_range("2011-01-01", periods=DAYS)}, ("series", "day", "t"))
    fecc.extremal_correlation(curves[:3])
    start = time.perf_counter()
    result = fecc.extremal_correlation(curves, threads=2)
    seconds = time.perf_counter() - start

    pairs = np.transpose(np.triu_indices(SERIES, 1))
    looped, gap = 0.0, 0.0
    for a, b in np.random.default_rng(2).choice(pairs, LOOPED, replace=False):
        start = time.perf_counter()
        alone = fecc.extremal_correlation(curves[[a, b]].dropna("day"), threads=1)  # two threads are slower here
        looped += (time.perf_counter() - start) * len(pairs) / LOOPED
        gap = max(gap, *(abs(alone[name][0, 1] - result[name][a, b]).item() for name in ("rho", "rho_stable")))
    return f"| {kind} | {looped:.0f} s | {seconds:.1f} s | {looped / seconds:.1f} | {gap:.0e} |"


if __name__ == "__main__":
    print("| the series have | a loop | fecc | ratio | largest gap |")
    for kind in ("each its own gaps", "one of ten starting dates"):
        print(compare(kind), flush=True)
