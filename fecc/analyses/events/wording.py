"""An event in words: when it was, on which side, and whom it hit."""

import numpy as np
import xarray as xr

from fecc.analyses.groups.ordering import series_order, shown_groups
from fecc.errors import joined
from fecc.results.findings import Findings
from fecc.stats.inputs.axes import day_text
from fecc.stats.inputs.samples import are_returns

SIDES = {1: "high", -1: "low"}
_MOST_NAMED, _MOST_SPARED, _MOST_GROUPS = 24, 4, 4
_MOST_IN_SENTENCE = 8


def counted(count: int, noun: str) -> str:
    """Return a number with its noun, which takes an s unless the number is one."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def dates_of(event: xr.Dataset) -> str:
    """Return an event's first and last day, or its only one."""
    return " to ".join(dict.fromkeys(day_text(event[end].values[()]) for end in ("start", "end")))


def length_of(found: Findings, event: xr.Dataset) -> str:
    """Return the days, or for prices the sessions, from an event's start to its end."""
    first, last = event["day_number"].sel(day=[event["start"].values, event["end"].values]).values
    return counted(int(last - first) + 1, "session" if are_returns(found.curves) else "day")


def side_of(event: xr.Dataset) -> str:
    """Return the side of an event's series, or their numbers on each side."""
    counts = {words: int((event["side"] == side).sum()) for side, words in SIDES.items()}
    if not all(counts.values()):
        return max(counts, key=counts.__getitem__)
    return ", ".join(f"{count:,} {words}" for words, count in counts.items())


def hardest_hit(event: xr.Dataset) -> np.ndarray:
    """Return the positions of the series that an event hit, the hardest hit first."""
    return np.argsort(-event["weight"].values, kind="stable")[: np.count_nonzero(event["side"].values)]


def _listed(found: Findings, series: np.ndarray, by_group: bool) -> str:
    """Name some series. In a long list, a whole group may stand for its members."""
    names = [found.names[each] for each in series]
    if by_group and len(series) > _MOST_SPARED and (groups := shown_groups(found)) is not None:
        member_of = groups["member_of"].values
        whole = np.setdiff1d(member_of[series], [0, *np.delete(member_of, series)])
        rest = [found.names[each] for each in series if member_of[each] not in whole]
        names = [*(f"group {number}" for number in whole), *rest]
    return joined(names, _MOST_NAMED)


def _by_name(found: Findings, side: np.ndarray, by_group: bool = False) -> str:
    """Name the series that were hit in the order of the tree, or those that were spared if they are few."""
    order = series_order(found)
    on_side = {each: order[side[order] == each] for each in (*SIDES, 0)}
    if len(on_side[1]) and len(on_side[-1]):
        return "; ".join(f"{words}: {_listed(found, on_side[each], by_group)}" for each, words in SIDES.items())
    hit, spared = order[side[order] != 0], on_side[0]
    if len(hit) <= _MOST_SPARED or len(spared) > min(_MOST_SPARED, len(hit) / 2):
        return _listed(found, hit, by_group)
    return f"all but {_listed(found, spared, False)}" if len(spared) else f"all {len(hit)}"


def _by_group(member_of: np.ndarray, is_hit: np.ndarray) -> str:
    """Count the series that were hit in the groups with the most of them, and then the rest."""
    sizes = np.bincount(member_of)
    hits = np.bincount(member_of[is_hit], minlength=len(sizes))
    numbers = [number for number in np.argsort(-hits[1:], kind="stable")[:_MOST_GROUPS] + 1 if hits[number]]
    if is_hit.all():
        return f"all {len(is_hit):,}"
    parts = [f"{hits[number]:,} of {sizes[number]:,} in group {number}" for number in numbers]
    rest = int(hits.sum() - hits[numbers].sum())
    return joined([*parts, counted(rest, "other")] if rest else parts)


def who_of(found: Findings, event: xr.Dataset) -> str:
    """Say who was hit: by name, or among many series by group, or else by the hardest hit."""
    side, groups = event["side"].values, shown_groups(found)
    if len(side) <= _MOST_NAMED:
        return _by_name(found, side, by_group=True)
    if groups is not None and groups["member_of"].values[side != 0].any():
        return _by_group(groups["member_of"].values, side != 0)
    return joined([found.names[series] for series in hardest_hit(event)], 6)


def event_clause(found: Findings, event: xr.Dataset) -> str:
    """Say how many series an event hit and on which side, with their names if those are few."""
    count, total, side = np.count_nonzero(event["side"].values), len(found.names), event["side"].values
    noun = "cells" if found.is_region else "series"
    clause = f"hit {count:,} of the {total:,} {noun}"
    if count == total:
        clause = f"hit both {noun}" if total == 2 else f"hit all {total:,} {noun}"
    if not found.settings["shape_only"]:
        clause += f" on the {side_of(event)} side" if side_of(event) in SIDES.values() else f" ({side_of(event)})"
    if count < total <= _MOST_NAMED and min(count, total - count + _MOST_SPARED) <= _MOST_IN_SENTENCE:
        return f"{clause}: {_by_name(found, np.abs(side))}"
    return clause


def worst_sentence(found: Findings, events: xr.Dataset) -> str:
    """Name the worst event, or say that there is none."""
    if not events.sizes["event"]:
        least = events.attrs["least_hits"]
        return f"The record has no event: on no day were {least:,} or more series extreme at once."
    worst = events.isel(event=0)
    subject = f"The worst of {events.sizes['event']:,} events" if events.sizes["event"] > 1 else "The only event"
    when = f"came on {dates_of(worst)}" if worst["joint_days"] == 1 else f"ran from {dates_of(worst)}"
    return f"{subject} {when}, and {event_clause(found, worst)}."
