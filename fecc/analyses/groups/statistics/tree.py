"""The tree in which series join by the strength of their pairs, as SciPy's linkage matrix, and its cuts."""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from scipy.cluster.hierarchy import DisjointSet, fcluster, leaves_list, linkage
from scipy.spatial.distance import squareform

from fecc.stats.evidence.verdicts import strength
from fecc.stats.pairs.lists import spread_over
from fecc.stats.pairs.tiles import span_slice, spans

MOST_CLUSTERED = 6000  # series; SciPy holds their distances twice, which then takes 300 MB
_ROWS = 128  # read at a time
Joins = list[tuple[int, int, float]]  # a series of each of the two clusters, and their distance


def strength_or_zero(pairs: dict[str, np.ndarray]) -> np.ndarray:
    """Return the strength of some pairs, with 0 for a pair that has no estimate."""
    return np.nan_to_num(strength(pairs)).clip(-1, 1)


def strength_rows(result: xr.Dataset) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield a few series at a time, with the strength of each with every series. The result may lie on disk."""
    for rows in spans(range(result.sizes["series_a"]), _ROWS):
        values = {name: result[name].variable[span_slice(rows)].values for name in ("rho_stable", "rho_chance")}
        yield np.array(rows), strength_or_zero(values)


def tree_of_matrix(strengths: np.ndarray) -> np.ndarray:
    """Return the tree of a square matrix of strengths."""
    return linkage(squareform(1 - strengths, checks=False), "average")


def _tree_of_sample(result: xr.Dataset, sample: np.ndarray) -> np.ndarray:
    """Return the tree of some of the series, without holding their square matrix."""
    count = len(sample)
    distances, filled = np.empty(count * (count - 1) // 2), 0
    for series, strengths in strength_rows(result):
        for row in np.flatnonzero(np.isin(series, sample)):
            later = sample[np.searchsorted(sample, series[row]) + 1 :]
            distances[filled : filled + len(later)] = 1 - strengths[row, later]
            filled += len(later)
    return linkage(distances, "average")


def _clusters(tree: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return for each cluster, single series first, its first place among the leaves, its size, and when it ends."""
    count = len(tree) + 1
    start, size = np.zeros(2 * count - 1, int), np.r_[np.ones(count), tree[:, 3]].astype(int)
    ends_at = np.full(2 * count - 1, np.inf)
    for step in reversed(range(count - 1)):
        left, right = tree[step, :2].astype(int)
        start[left], start[right] = start[count + step], start[count + step] + size[left]
        ends_at[[left, right]] = tree[step, 2]
    return start, size, ends_at


def _joins_of_the_rest(result: xr.Dataset, sample: np.ndarray, tree: np.ndarray) -> Joins:
    """Return the joins of the sample's tree, and one for each other series: with the first cluster that it is near.

    A series is near a cluster if their mean distance is no more than that at which the cluster joins another.
    """
    leaves, (start, size, ends_at) = sample[leaves_list(tree)], _clusters(tree)
    begins_at = np.r_[np.zeros(len(sample)), tree[:, 2]]
    joins = [(leaves[start[int(left)]], leaves[start[int(right)]], height) for left, right, height, _ in tree]
    for series, strengths in strength_rows(result):
        is_left_out = ~np.isin(series, sample)
        sums = np.pad(np.cumsum(1 - strengths[is_left_out][:, leaves], axis=1), ((0, 0), (1, 0)))
        distance = (sums[:, start + size] - sums[:, start]) / size
        height = np.where(distance <= ends_at, np.maximum(distance, begins_at), np.inf)
        joins += zip(series[is_left_out], leaves[start[height.argmin(axis=1)]], height.min(axis=1), strict=True)
    return joins


def _as_linkage(joins: Joins) -> np.ndarray:
    """Return joins as a linkage matrix. Of those at one distance, the earlier comes first."""
    count = len(joins) + 1
    clusters, number, rows = DisjointSet(range(count)), list(range(count)), list[tuple[float, ...]]()
    for a, b, height in sorted(joins, key=lambda join: join[2]):
        joined = sorted([number[clusters[a]], number[clusters[b]]])
        clusters.merge(a, b)
        number[clusters[a]] = count + len(rows)
        rows.append((*joined, height, clusters.subset_size(a)))
    return np.array(rows, float)


def rank_of(result: xr.Dataset) -> np.ndarray:
    """Return a place for each series that does not depend on the order in which they were given.

    Any number of a series' own would serve, and its tail index is at hand. Names break ties.
    """
    return np.argsort(np.lexsort((result["series"].values.astype(str), result["alpha"].values)))


def leaves_by_rank(tree: np.ndarray, rank: np.ndarray) -> np.ndarray:
    """Return the tree's leaves from left to right, where each join has the branch with the lowest rank on its left."""
    turned, lowest = tree.copy(), rank.tolist()
    for join in turned:
        join[:2] = sorted(join[:2], key=lambda branch: lowest[int(branch)])
        lowest.append(lowest[int(join[0])])
    return leaves_list(turned)


def tree_of(result: xr.Dataset) -> tuple[np.ndarray, int]:
    """Return the tree of all series, and how many of them were clustered. Any others were added to it afterwards."""
    sample = np.flatnonzero(np.isin(rank_of(result), spread_over(result.sizes["series_a"], MOST_CLUSTERED)))
    tree = _tree_of_sample(result, sample)
    if len(sample) < result.sizes["series_a"]:
        tree = _as_linkage(_joins_of_the_rest(result, sample, tree))
    return tree, len(sample)


def clusters_at(tree: np.ndarray, cut: float) -> np.ndarray:
    """Return a label for each series, which those share that have joined at this strength."""
    return fcluster(tree, 1 - cut, "distance")


def mean_strengths(result: xr.Dataset, tree: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """Return by (cut, series) the mean strength with the other members of its cluster, or NaN if there are none.

    A cluster's members are neighbours among the leaves, so one running sum along a row serves every cut.
    """
    leaves, means = leaves_list(tree), np.full(labels.shape, np.nan)
    start, size = np.empty((2, *labels.shape), int)
    for cut, label in enumerate(labels):
        _, first, counts = np.unique(label[leaves], return_index=True, return_counts=True)
        start[cut], size[cut] = first[label - 1], counts[label - 1]
    for series, strengths in strength_rows(result):
        rows = np.arange(len(series))
        strengths[rows, series] = 0
        sums = np.pad(np.cumsum(strengths[:, leaves], axis=1), ((0, 0), (1, 0)))
        total = sums[rows, start[:, series] + size[:, series]] - sums[rows, start[:, series]]
        means[:, series] = total / np.where(size[:, series] > 1, size[:, series] - 1, np.nan)
    return means
