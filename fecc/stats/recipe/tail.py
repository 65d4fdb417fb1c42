"""Step 2 of the recipe: the tail index of a sample."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from fecc.errors import FeccError
from fecc.stats.inputs import Curves, as_sample, holds_curves, on_present_days
from fecc.stats.kernels.selectors import CLAUSET, FIXED, depth_needed, fit_rows, hill
from fecc.stats.labels import labelled
from fecc.stats.recipe.centering import norms_of
from fecc.stats.recipe.choices import selector_of

Z_95 = 1.959963984540054
NO_FIT = "its largest values are tied (constant) or zero"


@dataclass(frozen=True)
class TailFit:
    alpha: float
    k: int
    threshold: float


def logs_of(values: np.ndarray) -> np.ndarray:
    with np.errstate(divide="ignore"):
        return np.log(values)


def fit_sorted(top: np.ndarray, selector: int) -> tuple[np.ndarray, np.ndarray]:
    """k and the tail index for each row of descending values; 0 and NaN where nothing fits."""
    top = np.ascontiguousarray(top)
    k, alpha = np.empty(len(top), np.int64), np.empty(len(top))
    fit_rows(selector, top, logs_of(top), k, alpha)
    return k, alpha


def hill_band(alpha: np.ndarray, k: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The asymptotic 95% band, alpha (1 ± 1.96 / sqrt(k))."""
    reach = Z_95 * alpha / np.sqrt(k)
    return alpha - reach, alpha + reach


def hill_rows(top: np.ndarray) -> xr.Dataset:
    """The Hill path (series, k) of each row of descending values; NaN where ties or zeros leave none."""
    h = np.empty(top.shape)
    for logs, out in zip(logs_of(np.ascontiguousarray(top)), h, strict=True):
        hill(logs, out)
    alpha, k = 1 / h[:, 1:], np.arange(1, top.shape[1])
    lower, upper = hill_band(alpha, k)
    paths = {"hill": alpha, "hill_lower": lower, "hill_upper": upper}
    return xr.Dataset({name: (("series", "k"), path) for name, path in paths.items()}, {"k": k})


def _descending(values: Curves, least: int) -> np.ndarray:
    sample = as_sample(on_present_days(norms_of(values, 1)[0] if holds_curves(values) else values)[0], "values")
    if len(sample) < least:
        raise FeccError(f"Too few values for a tail fit: there are {len(sample)}, and it needs {least}.")
    if sample.min() < 0:
        raise FeccError("values holds negative numbers. Pass sizes, such as norms or absolute values.")
    return -np.sort(-sample)[np.newaxis]


def hill_path(values: Curves) -> xr.Dataset:
    """The Hill estimate of the tail index at every k, with its 95% band. For curves, that of each series' norms."""
    if holds_curves(values):
        norms = norms_of(values)
        return labelled(hill_rows(-np.sort(-np.nan_to_num(norms.values))).assign_coords(series=norms["series"]))
    return labelled(hill_rows(_descending(values, 2)).squeeze("series"))


def tail_index(values: Curves, k: str | int = "mindist") -> TailFit:
    """Fit a Pareto tail, P(X > x) ~ x ** -alpha, to the k largest of non-negative values, or of one series' norms.

    `k` is a number, "mindist" or "mindist-mad" (Danielsson, Ergun, de Haan and de Vries 2016), or
    "clauset" (Clauset, Shalizi and Newman 2009). The threshold is the k-th largest value.
    Raises FeccError for NaN, negative values, too few values, an impossible k or a tied tail.

    >>> fit = tail_index(np.exp([3.0, 2.0, 1.0, 0.0]), k=2)
    >>> round(fit.alpha, 4), fit.k
    (0.6667, 2)
    """
    x = _descending(values, 14 if k in ("mindist", "mindist-mad") else 2)
    n = x.shape[1]
    selector, fixed = selector_of(k, n - 1)
    (chosen,), (alpha,) = fit_sorted(x[:, : depth_needed(selector, n, fixed) + (selector == FIXED)], selector)
    if not chosen:
        cause = "it has under three distinct positive values (tied, constant or zero)"
        raise FeccError(f"No tail fits this sample with k={k!r}: {cause if selector == CLAUSET else NO_FIT}.")
    return TailFit(float(alpha), int(chosen), float(x[0, chosen - 1]))
