"""What a study says of its periods."""

import json
from collections import Counter
from typing import Any

import numpy as np
import xarray as xr

from fecc.analyses.telling import Page, Words
from fecc.results.findings import Findings, count_span, decimals_for, once_a_study, with_interval
from fecc.stats.evidence.census import Leaders
from fecc.stats.evidence.verdicts import EMPTY, LINKED, MARKS, NO_LINK, NOT_FIRM, UNTOLD, marks, verdicts
from fecc.stats.pairs.lists import matrix_names, pair_batches, pairs_at
from fecc.world.times import months_text

_CHANGE_MARKS = {LINKED: "firm", NOT_FIRM: "clear, but not firm", NO_LINK: "not clear", UNTOLD: "could not be tested"}


def _count_changes(change: xr.Dataset) -> tuple[Counter[str], np.ndarray]:
    """Count a period's pairs that are `more` or `less` alike, `firm` or `untested`, and find the clearest pair."""
    counts: Counter[str] = Counter()
    clearest = Leaders(1)
    for pairs in pair_batches(change, ["change", "change_p", "change_lower", "change_upper", "change_firm"]):
        clear = pairs["change_p"] < 0.05
        counts["more"] += int(np.count_nonzero(clear & (pairs["change"] > 0)))
        counts["less"] += int(np.count_nonzero(clear & (pairs["change"] < 0)))
        counts["firm"] += int(np.count_nonzero(pairs["change_firm"]))
        counts["untested"] += int(np.count_nonzero(verdicts(pairs, "change") >= UNTOLD))
        clearest.add(pairs, -pairs["change_p"])
    return counts, clearest.pairs


def _how_many_firm(firm: int, changed: int) -> str:
    """Say how many of the clear changes are too strong to be luck."""
    luck = "too strong to be luck among so many pairs"
    if changed == 1:
        return f"That change is firm, which means {luck}." if firm else "Among so many pairs, that may be luck."
    if not firm:
        return "Among so many pairs, any one of those changes may be luck."
    return f"Of those {changed:,} changes, {firm:,} {'is' if firm == 1 else 'are'} firm, which means {luck}."


def _verdict(counts: Counter[str], total: int) -> str:
    """Say how many pairs became more or less alike, and how many could not be tested."""
    tested, why = total - counts["untested"], "too few days or extreme spells in one of the periods"
    if not tested:
        return f"no change could be tested: there are {why}."
    ways = {way: counts[way] for way in ("more", "less") if counts[way]}
    if total == 1:
        return f"the two became clearly {next(iter(ways))} alike." if ways else "the pair shows no clear change."
    verdict = f"none of {tested:,} pairs shows a clear change."
    if ways:
        (way, count), *others = ways.items()
        verdict = f"{count:,} of {tested:,} pairs became clearly {way} alike on their extreme days"
        verdict += "".join(f", and {count:,} clearly {way} alike" for way, count in others)
        verdict += f". {_how_many_firm(counts['firm'], sum(ways.values()))}"
    if counts["untested"]:
        verdict += f" The other {counts['untested']:,} of the {total:,} could not be tested: they have {why}."
    return verdict


def _said(found: Findings, change: xr.Dataset, place: int) -> tuple[str, str]:
    """Return the verdict on one period, and a sentence with the numbers of its clearest pair."""
    counts, clearest = _count_changes(change.isel(period=place))
    total, (first, later) = found.census["all"].count, change["period"].values[[0, place]]
    verdict = f"From the period “{first}” to “{later}”, {_verdict(counts, total)}"
    if counts["untested"] == total or (total > 1 and not counts["more"] + counts["less"]):
        return verdict, ""
    (a, b), at = clearest[0], pairs_at(change, *clearest.T)
    before, after = at["rho_stable"][[0, place], 0]
    numbers = f"rho_stable went from {before:z.2f} in “{first}” to {after:z.2f} in “{later}”, so the "
    numbers += with_interval({name: at[name][place, 0] for name in matrix_names(change)}, "change")
    if total == 1:
        return f"{verdict} Its {numbers}.", ""
    return verdict, f"The clearest change is that of {found.names[a]} with {found.names[b]}. Their {numbers}."


@once_a_study  # it reads every pair
def _all_said(found: Findings) -> list[tuple[str, str]]:
    """Return the verdict and the numbers for each period after the first."""
    change = found.analyses["change"]
    return [_said(found, change, place) for place in range(1, change.sizes["period"])]


def _extreme_days(period: xr.Dataset) -> str:
    """Return in words on how many extreme days the pairs' estimates of one period rest."""
    counts = np.concatenate([np.unique(pairs["stable_days"]) for pairs in pair_batches(period, ["stable_days"])])
    return count_span(counts.min(where=counts > 0, initial=counts.max()), counts.max())


def _periods(change: xr.Dataset) -> dict[str, Any]:
    return json.loads(change.attrs["settings"])["periods"]


def words(found: Findings) -> Words:
    """Return the verdict on each period after the first, which is the main result of a study that has periods."""
    if "change" not in found.analyses:
        return Words()
    verdicts_said, clearest = zip(*_all_said(found), strict=True)
    settings = {"periods": _periods(found.analyses["change"])}
    return Words(answer=verdicts_said, summary=list(filter(None, clearest)), headlines=verdicts_said, settings=settings)


def _days_of(found: Findings, period: xr.Dataset) -> str:
    """Say on which days a period's estimates rest."""
    span, days = _periods(period)[period["period"].item()], "each pair's most extreme days"
    if not found.is_pairwise:
        days = f"the most extreme {_extreme_days(period)} of {period['days'].item():,} days"
    days += "".join(f" {word} {span[end]}" for word, end in (("from", "start"), ("up to", "end")) if span[end])
    return f"{days}, in {months_text(span['months'])}" if span.get("months") else days


def _matrix(found: Findings, period: xr.Dataset, name: str, figure: str, title: str, meaning: str) -> dict[str, Any]:
    """Return what the page needs to show one variable of a period as a matrix, or for a large study as its figure."""
    cells = {} if found.large else {"values": period[name].values, "marks": marks(period, name).values}
    return {"title": title, "meaning": meaning, "figure": figure, **cells}


def _row(at: dict[str, float], mark: int, change_mark: int, is_first: bool) -> list[str]:
    """Return the cells of one pair in one period: its estimate, its verdict, its days and its change."""
    if mark == EMPTY:
        return ["none", MARKS[EMPTY], f"0 of {at['pair_days']:,}", ""]
    change = f"{_with_ends(at, 'change')}; {_CHANGE_MARKS[change_mark]}"
    if change_mark == UNTOLD:
        change = f"{at['change']:z.2f}; {_CHANGE_MARKS[UNTOLD]}"
    days = f"{at['stable_days']:,} of {at['pair_days']:,}"
    return [_with_ends(at, "rho_stable"), MARKS[mark], days, "" if is_first else change]


def _with_ends(at: dict[str, float], name: str) -> str:
    decimals = decimals_for(at, name)
    value, lower, upper = (f"{at[name + end]:z.{decimals}f}" for end in ("", "_lower", "_upper"))
    return f"{value} ({lower} to {upper})"


def _rows_by_pair(found: Findings, change: xr.Dataset) -> list[list[list[str]]]:
    """Return for each pair that has evidence a row for each period."""
    values = pairs_at(change, *np.transpose(found.detailed))
    link_marks, change_marks, names = marks(values), marks(values, "change"), matrix_names(change)

    def row(place: tuple[int, int]) -> list[str]:
        at = {name: values[name][place].item() for name in names}
        return _row(at, link_marks[place], change_marks[place], is_first=not place[0])

    return [[row((period, pair)) for period in range(change.sizes["period"])] for pair in range(len(found.detailed))]


def page(found: Findings) -> Page | None:
    """Return what the page shows of the periods: each one's matrix, and then each change from the first."""
    if (change := found.analyses.get("change")) is None:
        return None
    names, of_periods, of_changes = change["period"].values.tolist(), [], []
    for number, name in enumerate(names, 1):
        period = change.isel(period=number - 1)
        meaning = f"rho_stable on {_days_of(found, period)}"
        of_periods.append(_matrix(found, period, "rho_stable", f"period-{number}", f"The period “{name}”", meaning))
        if number > 1:
            meaning = f"rho_stable in “{name}” minus rho_stable in “{names[0]}”"
            of_changes.append(_matrix(found, period, "change", f"change-{number}", "The change", meaning))
    sentences = [" ".join(filter(None, said)) for said in _all_said(found)]
    values = {"sentences": sentences, "of_periods": of_periods, "of_changes": of_changes}
    return Page(values, {"names": names, "pairs": _rows_by_pair(found, change)})
