"""A smooth day-of-year mean curve, fitted by least squares on annual harmonics."""

from collections.abc import Sequence

import numpy as np

from fecc.errors import BadData

_YEAR = 365.2425


def year_phase(days: np.ndarray) -> np.ndarray:
    """Return each day's place in its year, from 0 to 1."""
    if days.dtype.kind != "M":
        raise BadData("center='seasonal' needs dates: pass a DataArray whose `day` coordinate holds them.")
    return days.astype("datetime64[D]").astype(np.int64) / _YEAR % 1


def harmonics(phase: np.ndarray) -> np.ndarray:
    """Return the regressors (day, term): a constant, and one harmonic for each third of the year that is covered.

    More would let a single season's fit follow a heat wave and remove it.
    """
    weeks = len(np.unique((phase * 52).astype(int)))
    angles = 2 * np.pi * np.outer(phase, np.arange(1, -(-weeks // 18) + 1))
    return np.column_stack([np.ones(len(phase)), np.cos(angles), np.sin(angles)])


def without_season(values: np.ndarray, regressors: Sequence[np.ndarray], calendar: np.ndarray) -> np.ndarray:
    """Return what is left of curves (series, day, t) after a fit on the regressors of each one's calendar."""
    bases = []
    for terms in regressors:
        vectors, weights, _ = np.linalg.svd(terms, full_matrices=False)
        bases.append(np.ascontiguousarray(vectors[:, weights > 1e-10 * weights[0]].T))
    left = np.empty_like(values)
    for series, place, out in zip(values, calendar, left, strict=True):  # one at a time, so that tiles round alike
        with np.errstate(invalid="ignore"):
            basis, shifted = bases[place], series - series[0]
            out[:] = shifted - np.einsum("bd,bt->dt", basis, np.einsum("bd,dt->bt", basis, shifted))
    return left
