"""rho_chance: what rho_stable would be if two series kept their curves and their calendar, but were unrelated."""

from collections.abc import Sequence

import numpy as np

from fecc.stats.kernels.arrays import Centered, Partners, Stock
from fecc.stats.kernels.chance import chance_sums, fill_stock
from fecc.stats.kernels.threads import in_slices
from fecc.stats.labels import Pairs
from fecc.stats.recipe.pairs import coefficient
from fecc.stats.recipe.rescaling import Sizes
from fecc.stats.samples import KINDS_OF_DAY

_FEWEST_PARTNERED = 0.9  # share of the days
_SHORT_RECORD = 250  # days; beyond it, the pairing of each day with itself moves the level by under 0.005
_NEIGHBOURS = 8  # series whose sums fit in the processor's cache together


def _in_other_years(by_group: np.ndarray) -> np.ndarray:
    """Return for each group (calendar, group) the sum over the other groups of its kind."""
    by_year = by_group.reshape(len(by_group), -1, KINDS_OF_DAY)
    return (by_year.sum(axis=1, keepdims=True) - by_year).reshape(by_group.shape)


def _seasonal_weights(groups: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return by (calendar, group) whether its days are lone, and if not the weight of a day with each partner."""
    in_group = np.stack(
        [np.bincount(row, minlength=(groups.max() // KINDS_OF_DAY + 1) * KINDS_OF_DAY) for row in groups]
    )
    partner_count = _in_other_years(in_group)
    by_season = (in_group * (partner_count > 0)).sum(axis=1, keepdims=True) >= _FEWEST_PARTNERED * groups.shape[1]
    has_partners = (in_group > 0) & by_season & (partner_count > 0)
    divisor = np.maximum(partner_count, 1)
    given = np.where(has_partners, 0.5 / divisor, 0.0)
    received = np.where(has_partners, _in_other_years(in_group * given) / divisor, 0.0)
    return (in_group > 0) & ~has_partners, given + received


def knows_the_season(groups: np.ndarray) -> bool:
    """Tell whether enough of these days have partners in other years for the chance level to hold the season."""
    return bool(_seasonal_weights(groups[np.newaxis])[1].any())


def partners_of(groups: np.ndarray, calendar: np.ndarray) -> Partners:
    """Return the weights of all pairings. `groups` is (calendar, day), and `calendar` gives each series' row in it.

    A day's partners are those of its kind in other years; a lone day, which has none, takes all other days. Each day
    shares a half among its partners, and a pairing weighs what both of its days give. Two shortcuts save half of the
    time: a day's partners all give it their mean, and in a long record a lone day counts among its own partners.
    """
    days = groups.shape[1]
    is_lone, seasonal = _seasonal_weights(groups)
    by_season = seasonal.any(axis=1, keepdims=True)
    lone_half = 0.5 / (days - 1)
    every, all_days = np.arange(is_lone.shape[1]), np.ones_like(is_lone)
    some_lone = by_season & is_lone.any(axis=1, keepdims=True)
    terms = [  # the slots, the weights, and which groups are in the sums
        (every % KINDS_OF_DAY, seasonal, all_days),
        (every, -seasonal, all_days),  # takes the day's own year out of the first term
        (0 * every, is_lone * np.where(by_season, lone_half, 2 * lone_half), all_days),
        (0 * every, all_days * some_lone * lone_half, is_lone),
    ]
    terms = [term for term in terms if term[1].any()]
    slots, weights, counts = (np.stack(column, axis=-1) for column in zip(*terms, strict=True))
    slots = slots + np.r_[0, np.cumsum(slots.max(axis=0) + 1)[:-1]]
    same_day = is_lone * (2 * lone_half if days <= _SHORT_RECORD else 0.0)
    return Partners(calendar, groups, slots, weights, counts, same_day)


def _stock(centered: Centered, size: Sizes, partners: Partners, k: int, threads: int) -> Stock:
    """Return the running sums down to each series' k-th largest day, since no pair needs smaller ones."""
    series, _, points = centered.raw.shape
    least = np.maximum(centered.largest(size.values, k)[:, -1], np.finfo(float).tiny)
    start = np.r_[0, np.cumsum(np.count_nonzero(size.values >= least[:, np.newaxis], axis=1))]
    peaks, terms, slots = start[-1], partners.slot.shape[1], partners.slot.max() + 1
    stock = Stock(
        start,
        least,
        day=np.empty(peaks, np.int64),
        size=np.empty(peaks),
        curve=np.empty((peaks, points + 2), np.float32),
        below=np.empty((peaks, terms), np.int32),
        top=np.empty((series, slots), np.int32),
        sums=np.empty((series * slots + peaks * terms, points + 2), np.float32),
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
