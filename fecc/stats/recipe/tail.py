"""Step 2 of the recipe: the tail index of a sample."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy.special import gammaincinv

from fecc.errors import BadData, NoTail, TooFewDays
from fecc.stats.inputs.checks import Curves, as_sample, holds_curves, on_present_days
from fecc.stats.kernels.selectors import CLAUSET, FIXED, depth_needed, fit_rows, hill
from fecc.stats.labelling import labelled
from fecc.stats.recipe.centering import norms_of
from fecc.stats.recipe.choices import Selector, selector_of

NO_FIT = "its largest values are tied (constant) or zero"
HILL_NAMES = {
    "k": "number of extreme days",
    "hill": "Hill estimate of the tail index",
    "hill_lower": "lower end of the Hill estimate's 95% band",
    "hill_upper": "upper end of the Hill estimate's 95% band",
}


@dataclass(frozen=True)
class TailFit:
    """A fitted Pareto tail: its index, the number of values in the fit, and the least of those values."""

    alpha: float
    k: int
    threshold: float


def logs_of(values: np.ndarray) -> np.ndarray:
    """Return the natural logarithms, with -inf and no warning for zero."""
    with np.errstate(divide="ignore"):
        return np.log(values)


def fit_sorted(top: np.ndarray, selector: int) -> tuple[np.ndarray, np.ndarray]:
    """Return k and the tail index for each row of descending values, or 0 and NaN where nothing fits."""
    top = np.ascontiguousarray(top)
    k, alpha = np.empty(len(top), np.int64), np.empty(len(top))
    fit_rows(selector, top, logs_of(top), k, alpha)
    return k, alpha


def hill_band(alpha: np.ndarray, k: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the ends of the tail index's 95% band, which is exact for a Pareto tail.

    There, k times the true index over its estimate has the gamma distribution of shape k.
    """
    return alpha * gammaincinv(k, 0.025) / k, alpha * gammaincinv(k, 0.975) / k


def hill_rows(top: np.ndarray) -> xr.Dataset:
    """Return the Hill path (series, k) of each row of descending values. It is NaN where ties or zeros leave none."""
    h = np.empty(top.shape)
    for logs, out in zip(logs_of(np.ascontiguousarray(top)), h, strict=True):
        hill(logs, out)
    alpha, k = 1 / h[:, 1:], np.arange(1, top.shape[1])
    lower, upper = hill_band(alpha, k)
    paths = {"hill": alpha, "hill_lower": lower, "hill_upper": upper}
    return xr.Dataset({name: (("series", "k"), path) for name, path in paths.items()}, {"k": k})


def _descending(values: Curves, least: int) -> np.ndarray:
    """Return a checked sample, or one series' norms, as one row in descending order."""
    if holds_curves(values):
        values = norms_of(values, 1)[0]
    (present,) = on_present_days(values)
    sample = as_sample(present, "values")
    if len(sample) < least:
        raise TooFewDays(f"Too few values for a tail fit: there are {len(sample)}, and it needs {least}.")
    if sample.min() < 0:
        raise BadData("values holds negative numbers. Pass sizes, such as norms or absolute values.")
    return -np.sort(-sample)[np.newaxis]


def hill_path(values: Curves) -> xr.Dataset:
    """Return Hill's estimate of the tail index at every k, to show how it depends on that choice.

    With x(1) >= x(2) >= ... the values in descending order,

        hill(k) = 1 / (mean of ln x(1), ..., ln x(k) - ln x(k + 1))

    Missing days are left out: a curve that is wholly NaN, or NaN in a DataArray along `day`. Any other NaN is
    an error.

    Args:
        values: A one-dimensional sample of non-negative values. Or curves, as a Dataset, a DataArray or a
            dict, of which the norms of each centred series are taken.

    Returns:
        A Dataset on `k`, or for curves on (series, k). It is NaN where ties or zeros leave no estimate.

        hill: The estimate of the tail index.
        hill_lower, hill_upper: Its 95% band, which is exact for a Pareto tail, and always above 0.

    Raises:
        FeccError: For a sample with NaN, infinity, a negative value or under two values, and for curves that
            `center_curves` refuses.

    Example:
        >>> import fecc, numpy as np
        >>> fecc.hill_path(np.exp([3.0, 2.0, 1.0, 0.0])).hill.values.round(4).tolist()
        [1.0, 0.6667, 0.5]
    """
    if holds_curves(values):
        norms = norms_of(values)
        return labelled(
            hill_rows(-np.sort(-np.nan_to_num(norms.values))).assign_coords(series=norms["series"]), HILL_NAMES
        )
    return labelled(hill_rows(_descending(values, 2)).squeeze("series"), HILL_NAMES)


def tail_index(values: Curves, k: Selector | int = "mindist") -> TailFit:
    """Fit a Pareto tail, P(X > x) ~ x ** -alpha, to the k largest values of a sample.

    With x(1) >= x(2) >= ... the values in descending order, Hill's estimate is

        alpha = 1 / (mean of ln x(1), ..., ln x(k) - ln x(k + 1))

    With "clauset", x(k) takes the place of x(k + 1). The smaller alpha is, the heavier is the tail.

    Missing days are left out: a curve that is wholly NaN, or NaN in a DataArray along `day`. Any other NaN is
    an error.

    Args:
        values: A one-dimensional sample of non-negative values. Or the curves of one series, as a Dataset, a
            DataArray or a dict, of which the norms are taken after centring.
        k: The number of values in the fit, or the rule that chooses it. "mindist" minimises the largest gap
            between the fitted and the observed quantiles, and "mindist-mad" the mean gap (Danielsson, Ergun,
            de Haan and de Vries 2016). "clauset" minimises the Kolmogorov distance (Clauset, Shalizi and
            Newman 2009).

    Returns:
        A TailFit with these fields:

        alpha: The tail index.
        k: The number of values in the fit.
        threshold: The k-th largest value.

    Raises:
        FeccError: For NaN, infinity, a negative value, an impossible k, a tied tail, curves of several series,
            or too few values. The two "mindist" rules need 14.

    Example:
        >>> import fecc, numpy as np
        >>> fit = fecc.tail_index(np.exp([3.0, 2.0, 1.0, 0.0]), k=2)
        >>> round(fit.alpha, 4), fit.k
        (0.6667, 2)
    """
    x = _descending(values, 14 if k in ("mindist", "mindist-mad") else 2)
    n = x.shape[1]
    selector, fixed = selector_of(k, n - 1)
    depth = depth_needed(selector, n, fixed)
    if selector == FIXED:
        depth += 1  # Hill's estimate also needs the next largest value
    (chosen,), (alpha,) = fit_sorted(x[:, :depth], selector)
    if not chosen:
        cause = "it has under three distinct positive values (tied, constant or zero)"
        raise NoTail(f"No tail fits this sample with k={k!r}: {cause if selector == CLAUSET else NO_FIT}.")
    return TailFit(float(alpha), int(chosen), float(x[0, chosen - 1]))
