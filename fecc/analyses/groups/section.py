"""What a report says of the groups, and the numbers behind its map and its list."""

import math
from typing import Any

import numpy as np
import xarray as xr

from fecc.analyses.groups.figures import GROUP_COLOURS, MOST_NUMBERED, group_colours
from fecc.analyses.groups.ordering import shown_groups
from fecc.analyses.groups.statistics.halves import STRETCH_DAYS
from fecc.analyses.groups.statistics.membership import groups_at, members_of
from fecc.analyses.telling import Page, Words
from fecc.errors import joined
from fecc.results.findings import Findings
from fecc.stats.conventions import MIN_DAYS

_MOST_NAMED, _MOST_AREAS = 6, 3  # groups in a sentence: of series, and of a region's cells
_MOST_MEMBERS = 12


def _who(found: Findings, groups: xr.Dataset, place: int, members: np.ndarray) -> str:
    """Return a group in words: its members, or for a large one their number and its centre."""
    centre = groups["centre"].values[place]
    if found.is_region:
        return f"{len(members):,} cells around {centre}"
    if len(members) > _MOST_MEMBERS:
        return f"{len(members):,} series, of which {centre} is the most typical"
    return joined([found.names[each] for each in members])


def _steady_sentence(found: Findings, groups: xr.Dataset) -> str:
    """Name the steady groups, each with its strength."""
    steady, members = np.flatnonzero(groups["steady"].values), members_of(groups["member_of"].values)
    most = _MOST_AREAS if found.is_region else _MOST_NAMED
    named = [
        f"{_who(found, groups, place, members[place])} (strength {groups['strength'].values[place]:.2f})"
        for place in steady[:most]
    ]
    if len(steady) == 1:
        return f"One group goes to extremes together: {named[0]}."
    largest = f". The {most} largest are" if len(steady) > most else ""
    return f"There are {len(steady):,} groups that go to extremes together{largest}: {'; '.join(named)}."


def _unsteady_sentence(groups: xr.Dataset) -> str:
    """Count the groups that are not steady, without naming them."""
    count, other = int((~groups["steady"]).sum()), "more " if groups["steady"].any() else ""
    subject = f"One {other}group forms" if count == 1 else f"{count:,} {other}groups form"
    if groups.attrs["days_in_smaller_half"] < MIN_DAYS:
        return f"{subject}, but the record is too short to test that in each of its halves."
    if count == 1:
        return f"{subject}, but it is not steady: too little of it comes back in each half of the record."
    return f"{subject}, but they are not steady: too little of them comes back in each half of the record."


def _alone_sentence(found: Findings, alone: np.ndarray) -> str:
    """Name the series that are in no group, or in a region count them."""
    if found.is_region:
        return "One cell is in no group." if len(alone) == 1 else f"{len(alone):,} cells are in no group."
    who = joined([found.names[each] for each in alone])
    subject = f"{who} is in no group: its" if len(alone) == 1 else f"{who} are in no group: their"
    return f"{subject} extreme days are less like the others', which does not mean that they are milder."


def _no_group_sentence(groups: xr.Dataset) -> str:
    """Say that there is no group, and at what strength the first would form."""
    first = math.floor(100 * (1 - groups["linkage"].values[0, 2])) / 100
    verdict = f"No series form a group at a strength of {groups.attrs['cut_at']:g}."
    if first <= 0:
        return f"{verdict} None would at any strength, since no pair is more alike than chance would make it."
    return f"{verdict} The first would form at {first:.2f}."


def _sentences_on_the_rest(found: Findings, groups: xr.Dataset) -> list[str]:
    """Return a paragraph on the series that are in no steady group, or none if there is nothing to say."""
    if not groups.sizes["group"]:
        return [_no_group_sentence(groups)]
    sentences = [] if groups["steady"].all() else [_unsteady_sentence(groups)]
    if len(alone := np.flatnonzero(groups["member_of"].values == 0)):
        sentences.append(_alone_sentence(found, alone))
    return [" ".join(sentences)] if sentences else []


def _above_the_list(groups: xr.Dataset) -> Words | None:
    """Return the words for the top of the page. They name no series, since the list below them does."""
    if not groups.sizes["group"]:
        return None
    count = int(groups["steady"].sum())
    findings = {0: "", 1: "One group goes to extremes together, and the list below names it."}
    finding = findings.get(
        count, f"There are {count:,} groups that go to extremes together, which the list below names."
    )
    return Words(finding, [] if groups["steady"].all() else [_unsteady_sentence(groups)])


def words(found: Findings) -> Words:
    """Return the sentences on the groups, which are the answer of a study that has steady ones."""
    settings = {}
    if found.has_all_pairs:
        settings["groups"] = float(found.analyses["groups"].attrs["cut_at"]) if "groups" in found.analyses else False
    if (groups := shown_groups(found)) is None:
        return Words(settings=settings)
    finding = _steady_sentence(found, groups) if groups["steady"].any() else ""
    return Words(finding, _sentences_on_the_rest(found, groups), settings=settings, on_page=_above_the_list(groups))


def _method_sentence(groups: xr.Dataset) -> str:
    """Say what strength and steady mean, and where a sample stood in for all series."""
    text = (
        "Strength says how alike the daily curves are on extreme days: 0 is what chance would give, and 1 is the same "
        f"curve. A group is steady if it comes back in each half of the record, taken {STRETCH_DAYS} days at a time."
    )
    count, clustered, tested = groups.sizes["series"], groups.series_clustered, groups.series_in_halves
    if clustered < count:
        text += f" An even sample of {clustered:,} series was clustered, and the others were assigned to its clusters."
    if tested < count:
        text += f" The halves were judged on a sample of {tested:,} of the {count:,} series."
    return text


def _at_cut(found: Findings, groups: xr.Dataset, cut: float) -> dict[str, Any]:
    """Return what the page's map, list and outlines show at one cut."""
    at_cut = groups_at(groups, cut)
    member_of, repeats = at_cut["member_of"].values, at_cut["repeats"].values
    listed, alone = members_of(member_of)[:MOST_NUMBERED], np.flatnonzero(member_of == 0)
    return {
        "cut": cut,
        "member_of": member_of.tolist(),
        "colour": list(map(GROUP_COLOURS.index, group_colours(at_cut))),
        "steady": at_cut["steady"].values.astype(int).tolist(),
        "untested": np.flatnonzero(np.isnan(repeats)).tolist(),
        "strength": at_cut["strength"].values.round(2).tolist(),
        "centre": groups.get_index("series").get_indexer(at_cut["centre"].values[:MOST_NUMBERED]).tolist(),
        "who": [_who(found, at_cut, place, members) for place, members in enumerate(listed)],
        "alone": _alone_sentence(found, alone) if len(alone) else "",
    }


def page(found: Findings) -> Page | None:
    """Return what the page shows of the groups, or None if the study shows none."""
    if (groups := shown_groups(found)) is None:
        return None
    cuts = groups["cut"].values.tolist()
    data = {
        "cuts": [_at_cut(found, groups, cut) for cut in cuts],
        "own": cuts.index(groups.attrs["cut_at"]),
        "colours": GROUP_COLOURS,
    }
    values = {"groups": groups, "shown": data, "method": _method_sentence(groups), "finding": words(found).finding}
    return Page(values, data, found.is_located)
