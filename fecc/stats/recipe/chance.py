"""rho_chance: what rho_stable would be if two series kept their curves and their calendar, but were unrelated."""

from collections.abc import Sequence

import numpy as np

from fecc.stats.conventions import Pairs
from fecc.stats.kernels.arrays import Centered, Partners, Stock
from fecc.stats.kernels.execution import in_slices
from fecc.stats.kernels.partner_sums import FIRST_STRATUM, KINDS_OF_DAY, chance_sums, fill_stock
from fecc.stats.recipe.pairs import coefficient
from fecc.stats.recipe.rescaling import Sizes

_SHORT_RECORD = 250  # days; beyond it, the pairing of each day with itself moves the level by under 0.005
_NEIGHBOURS = 8  # series whose sums fit in the processor's cache together


def _numbered(strata: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each day's stratum, numbered from 0 with no number left out, and each stratum's kind of day."""
    is_used = np.bincount(strata.ravel()) > 0
    kind = np.flatnonzero(is_used) % KINDS_OF_DAY
    return (np.cumsum(is_used) - 1).astype(np.uint32)[strata], kind.astype(np.uint32)


def _counts(labels: np.ndarray, width: int) -> np.ndarray:
    """Return how often each label occurs in each row."""
    return np.stack([np.bincount(row, minlength=width) for row in labels])


def partners_of(strata: np.ndarray, calendar: np.ndarray) -> Partners:
    """Return the weights of all pairings. `strata` is (calendar, day), and `calendar` gives each series' row in it.

    A day's partners are those of its kind outside its own week; a lone day, which has none, takes all other days.
    Each day shares a half among its partners, and a pairing weighs what both of its days give. One shortcut saves
    time: in a long record, a lone day counts among its own partners.
    """
    days = strata.shape[1]
    stratum, kind = _numbered(strata)
    in_stratum = _counts(stratum, len(kind))
    partner_count = _counts(strata % KINDS_OF_DAY, KINDS_OF_DAY)[:, kind] - in_stratum
    is_lone = (in_stratum > 0) & (partner_count == 0)
    to_kind = np.where((in_stratum > 0) & ~is_lone, 0.5 / np.maximum(partner_count, 1), 0.0)
    to_all = np.where(is_lone, 0.5 / (days - 1), 0.0)
    same_day = 2 * to_all if days <= _SHORT_RECORD else np.zeros_like(to_all)
    return Partners(calendar, stratum, kind, to_kind, to_all, same_day, is_lone.any(axis=1))


def _stock(centered: Centered, size: Sizes, partners: Partners, k: int, threads: int) -> Stock:
    """Return the running sums down to each series' k-th largest day, since no pair needs smaller ones."""
    series, _, points = centered.raw.shape
    least = np.maximum(centered.largest(size.values, k)[:, -1], np.finfo(float).tiny)
    peak_counts = np.count_nonzero(size.values >= least[:, np.newaxis], axis=1)
    peaks, slots = peak_counts.sum(), FIRST_STRATUM + len(partners.kind)
    rows_a_peak = np.where(partners.has_lone_days[partners.calendar], 5, 3)
    first_row = np.r_[0, np.cumsum(FIRST_STRATUM + slots + rows_a_peak * peak_counts)]
    stock = Stock(
        np.r_[0, np.cumsum(peak_counts)],
        least,
        day=np.empty(peaks, np.uint32),
        stratum=np.empty(peaks, np.uint32),
        size=np.empty(peaks),
        curve=np.zeros((peaks, points + 2), np.float32),
        below=np.empty((peaks, 3), np.uint32),
        top=np.empty((series, slots), np.uint32),
        first_row=first_row,
        sums=np.zeros((first_row[-1], points + 2), np.float32),
    )
    in_slices(lambda i: fill_stock(centered, size.values, partners, stock, *i.indices(series)[:2]), series, threads)
    return stock


def _in_fixed_order(centered: Centered, pairs: Pairs) -> Pairs:
    """Order each pair by its data, so that no bit of its sums depends on which series was named first."""
    key = (centered.norm[:, :16] * np.arange(1, 17)).cumsum(axis=1)[:, -1] + centered.largest(centered.norm, 1)[:, 0]
    a, b = pairs
    swap = key[a] > key[b]
    return np.where(swap, b, a), np.where(swap, a, b)


def chance_levels(
    centered: Centered, size: Sizes, pairs: Pairs, partners: Partners, ks: Sequence[int], threads: int = 1
) -> np.ndarray:
    """Return rho_chance as (pair, k), for rising numbers of extreme days. `size` holds the sizes by rank."""
    stock = _stock(centered, size, partners, max(ks), threads)
    a, b = _in_fixed_order(centered, pairs)
    patch = a // _NEIGHBOURS * (b.max() // _NEIGHBOURS + 1) + b // _NEIGHBOURS
    order = np.argsort(patch.astype(np.min_scalar_type(patch.max())), kind="stable")
    a, b = a[order], b[order]
    weights = np.array(ks, float)
    sums = np.empty((len(a), len(ks), 3))
    in_slices(
        lambda i: chance_sums(centered, size.values, partners, stock, (a[i], b[i]), weights, sums[i]), len(a), threads
    )
    levels = np.empty(sums.shape[:2])
    levels[order] = coefficient(*sums.transpose(2, 0, 1))
    return levels
