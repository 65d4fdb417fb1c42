"""The groups of a study as a labelled Dataset, and the public function that finds them."""

from __future__ import annotations

from numbers import Real

import numpy as np
import xarray as xr

from fecc.analyses.groups.statistics.halves import dealings, repeats_of, tested_series
from fecc.analyses.groups.statistics.long_names import LONG_NAMES
from fecc.analyses.groups.statistics.tree import clusters_at, mean_strengths, rank_of, tree_of
from fecc.errors import BadData, BadKey
from fecc.stats.conventions import ALIKE
from fecc.stats.correlation import extremal_correlation
from fecc.stats.docstrings import with_shared_text
from fecc.stats.inputs.checks import Curves, as_curves
from fecc.stats.kernels.execution import thread_count
from fecc.stats.labelling import labelled
from fecc.stats.pairs.matrices import described, series_coords
from fecc.stats.recipe.choices import Adjust, Center, Extremes, Recipe

STEADY = 0.5  # a group is steady if its `repeats` is higher
_OTHER_CUTS = np.arange(20, 100, 5) / 100
_OWN_NAMES = ("group", "cut", "join", "member_of", "centre", "strength", "repeats", "steady", "linkage")
_TIE = 9  # decimals; values that agree so far are equal but for rounding


def _numbered(label: np.ndarray, closeness: np.ndarray) -> np.ndarray:
    """Return each series' group, numbered from 1 by falling size and then by falling strength, or 0 for none."""
    _, first, cluster, size = np.unique(label, return_index=True, return_inverse=True, return_counts=True)
    total = np.bincount(cluster, np.nan_to_num(closeness)).round(_TIE)
    number = np.argsort(np.lexsort((first, -total, -size))) + 1
    return np.where(size > 1, number, 0)[cluster]


def members_of(member_of: np.ndarray) -> list[np.ndarray]:
    """Return the places of each group's series, for one group after another."""
    order = np.argsort(member_of, kind="stable")
    return np.split(order, np.searchsorted(member_of[order], np.arange(1, member_of.max() + 1)))[1:]


def groups_at(groups: xr.Dataset, cut: float) -> xr.Dataset:
    """Return `member_of` and the variables along `group` for one of the cuts that a Dataset of groups holds."""
    member_of, closeness, repeats = (
        groups[f"{name}_by_cut"].sel(cut=cut).values for name in ("member_of", "closeness", "repeats")
    )
    members = members_of(member_of)
    centres = np.array([each[closeness[each].round(_TIE).argmax()] for each in members], int)
    names = groups["series"].values
    variables = {
        "member_of": ("series", member_of),
        "centre": ("group", (names.astype(str) if names.dtype.kind == "O" else names)[centres]),
        "strength": ("group", np.array([closeness[each].mean() for each in members], float)),
        "repeats": ("group", repeats[centres]),
        "steady": ("group", repeats[centres] > STEADY),
    }
    return xr.Dataset(variables, {"group": np.arange(1, len(members) + 1), **series_coords(groups)})


def groups_of(curves: xr.DataArray, result: xr.Dataset, cut: float, recipe: Recipe, threads: int = 1) -> xr.Dataset:
    """Return the groups of a study, from its curves and the matrices of all their pairs. Both may lie on disk."""
    tree, clustered = tree_of(result)
    cuts = np.union1d(_OTHER_CUTS, [cut])
    labels = np.array([clusters_at(tree, each) for each in cuts])
    closeness = mean_strengths(result, tree, labels)
    tested = tested_series(tree, clusters_at(tree, cut), rank_of(result))
    by_cut = {
        "member_of_by_cut": np.array(list(map(_numbered, labels, closeness))),
        "closeness_by_cut": closeness,
        "repeats_by_cut": repeats_of(curves, tested, cuts, labels, recipe, threads),
    }
    coords = {name: coord for name, coord in series_coords(curves).items() if name not in _OWN_NAMES}
    every_cut = xr.Dataset(
        {name: (("cut", "series"), values) for name, values in by_cut.items()}, coords | {"cut": cuts}
    )
    groups = groups_at(every_cut, cut).assign(linkage=(("join", "linkage_column"), tree)).assign(every_cut)
    return labelled(groups, LONG_NAMES).assign_attrs(
        cut_at=float(cut),
        series_clustered=clustered,
        series_in_halves=sum(map(len, tested)),
        days_in_smaller_half=int(min(np.bincount(each, minlength=2).min() for each in dealings(curves))),
    )


@with_shared_text
def find_groups(
    curves: Curves,
    strength: float = ALIKE,
    *,
    center: Center = "mean",
    adjust: Adjust = (),
    extremes: Extremes = "both",
    shape_only: bool = False,
    extreme_share: float | None = None,
    threads: int | None = None,
) -> xr.Dataset:
    """Return the groups of series that trace alike curves on their extreme days.

    A pair's strength is how far its rho_stable lies from its chance level toward 1, or 0 if it has no estimate. The
    series are clustered by average linkage on 1 - strength, and each cluster of two or more is a group.

    Noise gives groups too, so quote only those that are steady. To tell which are, the record is cut into stretches
    of 30 calendar days, which are dealt by turns into two halves, and each half is clustered alone. Up to 200
    series, that is done four times, with the stretches shifted by about a week.

    Over 1,000 series, the halves are judged on a sample. Over 6,000, the tree is that of a sample, and each other
    series is added to the first cluster that it is near. The attributes `series_in_halves` and `series_clustered`
    give the sizes of the samples.

    Args:
        {curves}
        strength: Where to cut the tree, between 0 and 1. Two clusters join if their pairs' mean strength reaches it.
        {center}
        {adjust}
        {extremes}
        {shape_only}
        {extreme_share}
        {threads}

    Returns:
        A Dataset, in which the groups are numbered from 1 by falling size.

        member_of: By series, the number of its group, or 0 if it is in none.
        centre: By group, the member with the highest mean strength with the others.
        strength: By group, the mean strength of its pairs.
        repeats: By group, the share of its pairs that are in one group again, as a mean over the halves.
        steady: By group, whether `repeats` is over 0.5.
        linkage: The whole tree, as `scipy.cluster.hierarchy.linkage` gives it.
        member_of_by_cut, closeness_by_cut, repeats_by_cut: By (cut, series), for the strengths from 0.2 to 0.95:
            the series' group, its mean strength with the other members, and that group's `repeats`.

    Raises:
        {bad_curves}
            Also if there is only one series, or for any fault that `extremal_correlation` finds.

    Example:
        >>> import fecc, numpy as np
        >>> x, y, noise = np.random.default_rng(0).standard_t(3, size=(3, 400, 24))
        >>> groups = fecc.find_groups({"a": x, "b": y, "c": x + noise / 9})
        >>> groups.member_of.values.tolist(), groups.steady.values.tolist()
        ([1, 0, 1], [True])
    """
    if isinstance(strength, bool) or not (isinstance(strength, Real) and 0 < float(strength) < 1):
        raise BadKey(f"strength must be between 0 and 1, such as 0.7; not {strength!r}.")
    array = as_curves(curves)
    if len(array) < 2:
        raise BadData("Groups need at least two series.")
    result = extremal_correlation(
        array,
        center=center,
        adjust=adjust,
        extremes=extremes,
        shape_only=shape_only,
        extreme_share=extreme_share,
        threads=threads,
    )
    recipe = Recipe(center, extremes, extreme_share=extreme_share, shape_only=shape_only, adjust=adjust)
    return described(groups_of(array, result, float(strength), recipe, thread_count(threads)), recipe)
