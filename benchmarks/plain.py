"""The recipe in plain NumPy, with no shortcut: the benchmarks' baseline and the tests' oracle."""

import math

import numpy as np
from scipy.stats import rankdata
from scipy.stats import t as student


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


def polar_terms(x: np.ndarray, y: np.ndarray, k: int) -> tuple[np.ndarray, np.ndarray]:
    """Which days are extreme for two centred series, and their rescaled curves, divided by R."""
    both, n = np.stack([x, y]), len(x)
    size = ((n + 1) / rankdata(-norms(both), axis=1)) ** (1 / 3) * (norms(both) > 0)
    radius = size.max(axis=0)
    days = (radius >= np.sort(radius)[-k]) & (radius > 0)
    return days, resized(both, size)[:, days] / radius[days, None]


def stable(x: np.ndarray, y: np.ndarray, k: int | None = None) -> float:
    """rho_stable of two centred series."""
    return formula(*polar_terms(x, y, k or math.isqrt(len(x)))[1])


def run_numbers(dates: np.ndarray, n: int) -> np.ndarray:
    """The run of each extreme day; the dates must be in order."""
    gap, runs, began = round(n ** (1 / 3)), [0], dates[0]
    for last, date in zip(dates, dates[1:], strict=False):
        starts = date - last > gap or date - began >= max(4 * gap, n // 10)
        runs.append(runs[-1] + starts)
        began = date if starts else began
    return np.array(runs)


def stable_error(
    x: np.ndarray, y: np.ndarray, k: int | None = None, dates: np.ndarray | None = None
) -> tuple[float, float, int]:
    """rho_stable, the standard error of its atanh, and the number of runs."""
    n, k = len(x), k or math.isqrt(len(x))
    days, terms = polar_terms(x, y, k)
    run = run_numbers((np.arange(n) if dates is None else dates)[days], n)
    rho, runs = formula(*terms), run[-1] + 1
    if runs < 3 or days.sum() > 2 * k:
        return rho, math.inf, max(runs, 2)
    z = np.arctanh([formula(*terms[:, run != each]) for each in range(runs)])
    u = (terms[0] * terms[1]).mean(axis=1) / math.sqrt((terms[0] ** 2).mean() * (terms[1] ** 2).mean())
    floors = (0.49 * rho**4 + 0.23**2) / runs, 0.7 * u.var() * (np.bincount(run) ** 2).sum() / len(run) ** 2
    return rho, math.sqrt(max((runs - 1) * z.var(), *floors)), runs


def stable_interval(x: np.ndarray, y: np.ndarray, k: int | None = None, dates: np.ndarray | None = None) -> np.ndarray:
    rho, error, runs = stable_error(x, y, k, dates)
    return np.tanh(np.arctanh(rho) + np.array([-1, 1]) * student.ppf(0.975, runs - 1) * error)


def pairing_weights(dates: np.ndarray | None, n: int) -> np.ndarray:
    """The weight of each day of one series with each day of the other."""
    partners = others = ~np.eye(n, dtype=bool)
    if dates is not None:
        days = dates.astype("M8[D]")
        month, weekend = days.astype("M8[M]").astype(int) % 12, np.is_busday(days)
        week = np.busday_offset(days, 0, "backward", weekmask="Mon")
        alike = np.equal.outer(month, month) & np.equal.outer(weekend, weekend) & np.not_equal.outer(week, week)
        partners = np.where(alike.any(axis=1)[:, None], alike, others)
    shares = partners / partners.sum(axis=1)[:, None]
    return (shares + shares.T) / 2


def chance(x: np.ndarray, y: np.ndarray, dates: np.ndarray | None = None, k: int | None = None) -> float:
    """rho_chance of two centred series, from the full table of pairings."""
    both, n = np.stack([x, y]), len(x)
    size = ((n + 1) / rankdata(-norms(both), axis=1)) ** (1 / 3) * (norms(both) > 0)
    (x, y), weight, radius = resized(both, size), pairing_weights(dates, n), np.maximum.outer(*size)
    levels, level = np.unique(-radius, return_inverse=True)
    reached = np.cumsum(np.bincount(level.ravel(), weight.ravel())) >= (k or math.isqrt(n)) - 1e-9
    kept = (radius >= -levels[reached.argmax()]) & (radius > 0)
    weight = np.divide(weight, radius**2, out=np.zeros_like(weight), where=kept)
    first, second = weight.sum(axis=1) @ size[0] ** 2, weight.sum(axis=0) @ size[1] ** 2
    return float((weight * (x @ y.T)).sum() / x.shape[1] / math.sqrt(first * second))
