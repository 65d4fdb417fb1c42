"""Whether a group comes back when each half of the record is clustered alone."""

from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr

from fecc.analyses.groups.statistics.tree import clusters_at, leaves_by_rank, strength_or_zero, tree_of_matrix
from fecc.stats.conventions import Pairs, Values
from fecc.stats.inputs.pairwise import by_pairs
from fecc.stats.inputs.samples import Sample, Selection, day_numbers, present_days, sample_of
from fecc.stats.pairs.estimates import stable_where_it_varies
from fecc.stats.pairs.lists import spread_over
from fecc.stats.pairs.tiles import estimate_tiles, split_threads
from fecc.stats.recipe.choices import Recipe

STRETCH_DAYS = 30
_OFFSETS = (0, 15, 7, 22)  # days by which the stretches are shifted, for each dealing
_MOST_DEALT_OFTEN = 200  # series; a larger study takes the first dealing alone, for speed
MOST_AT_ONCE = 1000  # series that are clustered together in a half
_FEWEST_OF_A_GROUP = 12  # in a sample
_FEWEST_EXTREME_DAYS = 7  # in a half; on one or two, unrelated series often look alike


def dealings(curves: xr.DataArray) -> np.ndarray:
    """Return by (dealing, day) the half that a day goes to, 0 or 1 by turns for each stretch of calendar days.

    The stretches are tied to the calendar, so that a record's first day decides nothing.
    """
    days = curves["day"].values
    numbers = days.astype("M8[D]").astype(np.int64) if days.dtype.kind == "M" else day_numbers(curves)
    offsets = np.array(_OFFSETS if len(curves) <= _MOST_DEALT_OFTEN else _OFFSETS[:1])
    return (numbers + offsets[:, np.newaxis]) // STRETCH_DAYS % 2


def _strengths(whole: Sample, recipe: Recipe, selection: Selection, pairs: Pairs, threads: int) -> Values:
    """Return the strength of some pairs on some days. A series that does not vary on them has none."""
    if recipe.extreme_share is not None:
        fewest = _FEWEST_EXTREME_DAYS / selection.days.shape[1]
        recipe = replace(recipe, extreme_share=max(recipe.extreme_share, fewest))
    return {
        "strength": strength_or_zero(stable_where_it_varies(whole, recipe, selection, pairs, threads, tested=False))
    }


def _in_each_half(
    curves: xr.DataArray, pairs: Pairs, halves: np.ndarray, recipe: Recipe, threads: int
) -> tuple[Values, Values]:
    """Return the strength by (half, pair), as an estimator of tiles does. `halves` marks the days of each."""
    strengths = np.zeros((len(halves), len(pairs[0])))
    for half in np.flatnonzero(halves.any(axis=1)):
        sample = sample_of(curves.isel(day=halves[half]))
        found, _ = by_pairs(present_days(sample), pairs, partial(_strengths, sample, recipe), threads)
        strengths[half] = np.nan_to_num(found.get("strength", 0))
    return {}, {"strength": strengths}


def _trees_of_halves(curves: xr.DataArray, halves: np.ndarray, recipe: Recipe, threads: int) -> list[np.ndarray]:
    """Return the tree of these series in each half. Their curves may lie on disk."""
    at_once, threads = split_threads(curves, threads)
    estimator = partial(_in_each_half, halves=halves, recipe=recipe, threads=threads)
    (tile,) = estimate_tiles(curves, 1, estimator, threads=at_once)
    return [tree_of_matrix(strengths) for strengths in tile.matrices["strength"]]


def tested_series(tree: np.ndarray, label: np.ndarray, rank: np.ndarray) -> list[np.ndarray]:
    """Return the sets of series that are clustered together in each half: all as one, or else a sample.

    A sample takes the same share of each cluster, but enough of every group to judge it. If it is still too large, it
    is divided along the tree, so that each group stays whole and beside its nearest rivals. Every choice goes by
    the series' `rank`, and none by their order.
    """
    count = len(label)
    if count <= MOST_AT_ONCE:
        return [np.arange(count)]
    leaves, share = leaves_by_rank(tree, rank), 0.8 * MOST_AT_ONCE / count
    is_even_pick = np.isin(rank, spread_over(count, round(share * count)))
    sets: list[list[int]] = [[]]
    for members in np.split(leaves, np.flatnonzero(np.diff(label[leaves])) + 1):
        if len(members) == 1:
            chosen = members[is_even_pick[members]]
        else:
            chosen = members[spread_over(len(members), max(_FEWEST_OF_A_GROUP, round(share * len(members))))]
        if len(sets[-1]) + len(chosen) > MOST_AT_ONCE:
            sets.append([])
        sets[-1] += chosen.tolist()
    return [np.sort(each) for each in sets if len(each) > 1]


def _pairs_within(label: np.ndarray, again: np.ndarray, width: int) -> np.ndarray:
    """Return for each label the number of its pairs whose two series are also alike in `again`."""
    (labels, _), counts = np.unique([label, again], axis=1, return_counts=True)
    return np.bincount(labels, counts * (counts - 1) / 2, width)


def repeats_of(
    curves: xr.DataArray, sets: list[np.ndarray], cuts: np.ndarray, labels: np.ndarray, recipe: Recipe, threads: int
) -> np.ndarray:
    """Return by (cut, series) the share of its group's pairs that are together again, as a mean over the halves.

    It is NaN if no pair of the series' cluster was tested.
    """
    width = labels.max() + 1
    together, tested = np.zeros((2, len(cuts), width))
    halves = np.concatenate([dealings(curves) == half for half in (0, 1)])
    for series in sets:
        for tree in _trees_of_halves(curves.isel(series=series), halves, recipe, threads):
            for place, (cut, label) in enumerate(zip(cuts, labels[:, series], strict=True)):
                together[place] += _pairs_within(label, clusters_at(tree, cut), width)
                tested[place] += _pairs_within(label, label, width)
    return np.take_along_axis(together / np.where(tested, tested, np.nan), labels, axis=1)
