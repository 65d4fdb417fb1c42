"""The recipe in plain NumPy, with no shortcut: the benchmarks' baseline and the tests' oracle."""

import math

import numpy as np
from scipy.stats import rankdata


def mindist(values: np.ndarray, mean: bool = False) -> tuple[int, float]:
    """k and the tail index, from the full table of distances."""
    x = np.sort(values)[::-1][: math.floor(0.15 * len(values))]
    k = np.arange(1, len(x))
    with np.errstate(all="ignore"):
        h = np.cumsum(np.log(x[:-1])) / k - np.log(x[1:])
        gaps = np.abs(x[:-1, None] * (k[:, None] / k) ** h[:, None] - x[1:])
    distance = gaps.mean(axis=1) if mean else gaps.max(axis=1)
    best = np.argmin(np.where(np.isfinite(h) & (h > 1e-12), distance, np.inf))
    return int(k[best]), 1 / h[best]


def clauset(values: np.ndarray) -> tuple[int, float]:
    x, fits = np.sort(values[values > 0]), []
    for least in np.unique(x)[:-2]:
        tail = x[x >= least]
        m = len(tail)
        alpha = m / np.log(tail / least).sum()
        fits.append((np.abs(np.arange(m) / m - (1 - (tail / least) ** -alpha)).max(), m, alpha))
    return min(fits, key=lambda fit: fit[0])[1:]


def norms(curves: np.ndarray) -> np.ndarray:
    return np.sqrt((curves**2).mean(axis=-1))


def formula(x: np.ndarray, y: np.ndarray) -> float:
    return (x * y).sum() / math.sqrt((x * x).sum() * (y * y).sum())


def resized(curves: np.ndarray, size: np.ndarray) -> np.ndarray:
    norm = norms(curves)
    return curves * np.divide(size, norm, out=np.zeros_like(norm), where=norm > 0)[..., None]


def margins(centered: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The tail indexes, the rescaled curves and their norms."""
    norm = norms(centered)
    alpha = np.array([mindist(row)[1] for row in norm])
    size = norm ** (alpha[:, None] / 3)
    return alpha, resized(centered, size), size


def pair(x: np.ndarray, y: np.ndarray, radius: np.ndarray, k: int | None = None) -> dict[str, float]:
    k = k or mindist(radius)[0]
    threshold = np.sort(radius)[-k]
    days = radius >= threshold
    inner = (x[days] * y[days]).mean(axis=1)
    sigma, gamma = inner.sum() / threshold**2 / k, (inner / radius[days] ** 2).sum() / k
    return {"k": k, "rho": formula(x[days], y[days]), "sigma": sigma, "gamma": gamma}


def stable(x: np.ndarray, y: np.ndarray, k: int | None = None) -> float:
    """rho_stable of two centred series."""
    both, n = np.stack([x, y]), len(x)
    size = ((n + 1) / rankdata(-norms(both), axis=1)) ** (1 / 3) * (norms(both) > 0)
    radius = size.max(axis=0)
    days = (radius >= np.sort(radius)[-(k or math.isqrt(n))]) & (radius > 0)
    return formula(*(resized(both, size)[:, days] / radius[days, None]))
