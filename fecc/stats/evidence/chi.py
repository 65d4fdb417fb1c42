"""chi and chi-bar (Coles, Heffernan and Tawn 1999): are two sizes extreme together, whatever the shapes?"""

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from fecc.errors import FeccError
from fecc.stats.aligning import matched_to
from fecc.stats.inputs import Curves, as_curves, as_sample, on_present_days
from fecc.stats.labels import labelled
from fecc.stats.limits import MIN_DAYS
from fecc.stats.recipe.centering import norms_of
from fecc.stats.recipe.tail import Z_95
from fecc.stats.samples import on_shared_days


def default_levels(days: int) -> np.ndarray:
    """From the median up to where about five days are left."""
    return np.linspace(0.5, min(0.99, 1 - 5 / days), 20).round(4)


def uniform(values: np.ndarray) -> np.ndarray:
    """rank / (n + 1) along each row; ties share their mean rank."""
    return pd.DataFrame(values).rank(axis=1).to_numpy() / (values.shape[1] + 1)


def chi_paths(margins: np.ndarray, q: np.ndarray) -> dict[str, np.ndarray]:
    """chi, chi-bar and their delta-method bands at each level, from two rows of uniform margins."""
    (u, v), days = margins, margins.shape[1]
    below = np.searchsorted(np.sort(np.maximum(u, v)), q, side="left") / days
    above = 1 - np.searchsorted(np.sort(np.minimum(u, v)), q, side="right") / days
    below, above = (np.where((share > 0) & (share < 1), share, np.nan) for share in (below, above))
    paths: dict[str, np.ndarray] = {}
    for name, value, slope, share in (
        ("chi", 2 - np.log(below) / np.log(q), 1 / np.log(q), below),
        ("chi_bar", 2 * np.log(1 - q) / np.log(above) - 1, 2 * np.log(1 - q) / np.log(above) ** 2, above),
    ):
        reach = Z_95 * np.abs(slope) * np.sqrt((1 - share) / share / days)
        paths |= {name: value, f"{name}_lower": value - reach, f"{name}_upper": value + reach}
    return paths


def chi(x: Curves, y: ArrayLike | None = None, q: ArrayLike | None = None) -> xr.Dataset:
    """chi(q) and chi_bar(q) of two samples, with 95% bands. `x` alone may be the curves of two series.

    With U, V = rank / (n + 1): chi = 2 - ln P(max(U, V) < q) / ln q, and
    chi_bar = 2 ln(1 - q) / ln P(min(U, V) > q) - 1. Nothing is truncated. A level that no day or every day
    passes has no estimate, and holds NaN.
    Raises FeccError for NaN, unequal lengths, a constant sample, under 20 values or q outside (0, 1).
    """
    if y is None:
        x, y = norms_of(on_shared_days(as_curves(x)), 2)
    x, y = on_present_days(x, matched_to(x, y, "x and y"))
    x, y = as_sample(x, "x"), as_sample(y, "y")
    if len(x) != len(y) or len(x) < MIN_DAYS:
        raise FeccError(f"x and y need the same length, at least {MIN_DAYS}, not {len(x)} and {len(y)}.")
    if not (np.ptp(x) and np.ptp(y)):
        raise FeccError("x or y is constant, so it has no extremes.")
    levels = default_levels(len(x)) if q is None else as_sample(np.atleast_1d(q), "q")
    if not ((levels > 0) & (levels < 1)).all():
        raise FeccError("q must lie between 0 and 1.")
    paths = chi_paths(uniform(np.stack([x, y])), levels)
    return labelled(xr.Dataset({name: ("q", path) for name, path in paths.items()}, {"q": levels}))
