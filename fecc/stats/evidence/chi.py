"""chi and chi-bar (Coles, Heffernan and Tawn 1999): are two sizes extreme together, whatever the shapes?"""

from __future__ import annotations

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from fecc.errors import BadData, BadKey, NoTail
from fecc.stats.conventions import MIN_DAYS
from fecc.stats.evidence.long_names import CHI_NAMES
from fecc.stats.inputs.aligning import matched_to
from fecc.stats.inputs.checks import Curves, as_curves, as_sample, on_present_days
from fecc.stats.inputs.samples import on_shared_days
from fecc.stats.labelling import labelled
from fecc.stats.recipe.centering import norms_of

_Z_95 = 1.959963984540054


def default_levels(days: int) -> np.ndarray:
    """Return 20 quantile levels, from the median up to where about five days are left, or at most 0.99."""
    return np.linspace(0.5, min(0.99, 1 - 5 / days), 20).round(4)


def uniform(values: np.ndarray) -> np.ndarray:
    """Return rank / (n + 1) along each row. Tied values share their mean rank."""
    return pd.DataFrame(values).rank(axis=1).to_numpy() / (values.shape[1] + 1)


def chi_paths(margins: np.ndarray, q: np.ndarray) -> dict[str, np.ndarray]:
    """Return chi, chi-bar and their delta-method bands at each level, from two rows of uniform margins."""
    u, v = margins
    days = len(u)
    below = np.searchsorted(np.sort(np.maximum(u, v)), q, side="left") / days
    above = 1 - np.searchsorted(np.sort(np.minimum(u, v)), q, side="right") / days
    below, above = (np.where((share > 0) & (share < 1), share, np.nan) for share in (below, above))
    paths: dict[str, np.ndarray] = {}
    for name, value, slope, share in (
        ("chi", 2 - np.log(below) / np.log(q), 1 / np.log(q), below),
        ("chi_bar", 2 * np.log(1 - q) / np.log(above) - 1, 2 * np.log(1 - q) / np.log(above) ** 2, above),
    ):
        half_width = _Z_95 * np.abs(slope) * np.sqrt((1 - share) / share / days)
        paths |= {name: value, f"{name}_lower": value - half_width, f"{name}_upper": value + half_width}
    return paths


def chi(x: Curves, y: ArrayLike | None = None, q: ArrayLike | None = None) -> xr.Dataset:
    """Return chi and chi-bar, which tell whether two samples are large on the same days, whatever the shapes.

    With U and V each sample's rank / (n + 1) (Coles, Heffernan and Tawn 1999),

        chi(q) = 2 - ln P(max(U, V) < q) / ln q
        chi_bar(q) = 2 ln(1 - q) / ln P(min(U, V) > q) - 1

    Both are near 0 for independent samples, and near 1 for samples with the same ranks. Neither is truncated.

    A day that either series lacks is left out: a curve that is wholly NaN, or NaN where `x` and `y` are
    DataArrays along `day`. Any other NaN is an error.

    Args:
        x: A one-dimensional sample. Without `y`, the curves of two series, whose norms are taken after centring.
        y: A sample of the same length. If both have labels, they are matched by those.
        q: The quantile levels, between 0 and 1. None takes 20 from 0.5 to min(0.99, 1 - 5 / n).

    Returns:
        A Dataset on `q`. A variable is NaN at a level where the probability in its formula is 0 or 1.

        chi, chi_bar: The two measures.
        chi_lower, chi_upper, chi_bar_lower, chi_bar_upper: Their 95% bands, by the delta method.

    Raises:
        FeccError: For NaN or infinity, unequal lengths or labels, a constant sample, under 20 values, curves
            of other than two series, or a level that is not between 0 and 1.

    Example:
        >>> import fecc, numpy as np
        >>> x = np.arange(100.0)
        >>> round(fecc.chi(x, x**2, q=0.9).chi.item(), 6)
        1.0
    """
    if y is None:
        x, y = norms_of(on_shared_days(as_curves(x)), 2)
    x, y = on_present_days(x, matched_to(x, y, "x and y"))
    x, y = as_sample(x, "x"), as_sample(y, "y")
    if len(x) != len(y) or len(x) < MIN_DAYS:
        raise BadData(f"x and y need the same length, at least {MIN_DAYS}, not {len(x)} and {len(y)}.")
    if not (np.ptp(x) and np.ptp(y)):
        raise NoTail("x or y is constant, so it has no extremes.")
    levels = default_levels(len(x)) if q is None else as_sample(np.atleast_1d(q), "q")
    if not ((levels > 0) & (levels < 1)).all():
        raise BadKey("q must lie between 0 and 1.")
    paths = chi_paths(uniform(np.stack([x, y])), levels)
    return labelled(xr.Dataset({name: ("q", path) for name, path in paths.items()}, {"q": levels}), CHI_NAMES)
