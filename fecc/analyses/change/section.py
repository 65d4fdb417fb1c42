"""What a study says of its periods."""

import json
from collections import Counter
from typing import Any

import numpy as np
import xarray as xr

from fecc.analyses.telling import Page, Words
from fecc.results.findings import Findings, count_span, once_a_study, with_interval
from fecc.stats.evidence.census import Leaders
from fecc.stats.evidence.verdicts import UNTOLD, marks, verdicts
from fecc.stats.pairs.lists import matrix_names, pair_batches, pairs_at
from fecc.world.times import months_text


def _count_changes(change: xr.Dataset) -> tuple[Counter[str], np.ndarray]:
    """Count one period's pairs that `rose`, `fell`, are `firm` or stayed `untested`, and find the clearest pair."""
    counts: Counter[str] = Counter()
    clearest = Leaders(1)
    for pairs in pair_batches(change, ["change", "change_p", "change_lower", "change_upper", "change_firm"]):
        clear = pairs["change_p"] < 0.05
        counts["rose"] += int(np.count_nonzero(clear & (pairs["change"] > 0)))
        counts["fell"] += int(np.count_nonzero(clear & (pairs["change"] < 0)))
        counts["firm"] += int(np.count_nonzero(pairs["change_firm"]))
        counts["untested"] += int(np.count_nonzero(verdicts(pairs, "change") >= UNTOLD))
        clearest.add(pairs, -pairs["change_p"])
    return counts, clearest.pairs


def _verdict(counts: Counter[str], total: int) -> str:
    """Say in how many pairs the estimate rose or fell, and how many could not be tested."""
    tested, why = total - counts["untested"], "too few days or extreme spells in one of the periods"
    if not tested:
        return f"could not be tested for a change: there are {why}."
    if total == 1:
        if counts["rose"]:
            return "clearly rose."
        return "clearly fell." if counts["fell"] else "shows no clear change."
    verdict = f"shows no clear change in any of {tested:,} pairs."
    if changed := counts["rose"] + counts["fell"]:
        ways = " and ".join(f"{way} in {counts[way]:,}" for way in ("rose", "fell") if counts[way])
        firm = counts["firm"] or "none"
        verdict = f"clearly {ways} of {tested:,} pairs. Firm changes, which luck does not explain: {firm} of {changed}."
    if counts["untested"]:
        verdict += f" The other {counts['untested']:,} of the {total:,} could not be tested: they have {why}."
    return verdict


def _said(found: Findings, change: xr.Dataset, place: int) -> tuple[str, str]:
    """Return the verdict on one period, and the numbers of its clearest pair."""
    counts, clearest = _count_changes(change.isel(period=place))
    total, (first, later) = found.census["all"].count, change["period"].values[[0, place]]
    verdict = f"From {first} to {later}, the unit-free estimate rho_stable {_verdict(counts, total)}"
    if counts["untested"] == total or (total > 1 and not counts["rose"] + counts["fell"]):
        return verdict, ""
    (a, b), at = clearest[0], pairs_at(change, *clearest.T)
    numbers = "from {:z.2f} to {:z.2f}: the ".format(*at["rho_stable"][[0, place], 0])
    numbers += with_interval({name: at[name][place, 0] for name in matrix_names(change)}, "change")
    if total == 1:
        return verdict, f" It went {numbers}."
    return verdict, f" The clearest is {found.names[a]} with {found.names[b]}, {numbers}."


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
    """Return a sentence on each period after the first. The brief one leaves out its clearest pair."""
    if "change" not in found.analyses:
        return Words()
    said = _all_said(found)
    return Words(
        summary=[verdict + numbers for verdict, numbers in said],
        brief=[verdict for verdict, _ in said],
        settings={"periods": _periods(found.analyses["change"])},
    )


def page(found: Findings) -> Page | None:
    """Return what the page shows of the periods: each one's matrix, and then each change from the first."""
    if (change := found.analyses.get("change")) is None:
        return None

    def shown(place: int, name: str, title: str, meaning: str) -> dict[str, Any]:
        period = change.isel(period=place)
        cells = {} if found.large else {"values": period[name].values, "marks": marks(period, name).values}
        return {
            "title": title,
            "meaning": meaning,
            "figure": f"{'change' if name == 'change' else 'period'}-{place + 1}",
            **cells,
        }

    names, spans, matrices = change["period"].values, _periods(change), []
    for place, (name, days) in enumerate(zip(names, change["days"].values, strict=True)):
        dates = "".join(
            f" {word} {spans[name][end]}" for word, end in (("from", "start"), ("to", "end")) if spans[name][end]
        )
        if months := spans[name].get("months"):
            dates += f", in {months_text(months)}"
        extreme = "each pair's most extreme days"
        if not found.is_pairwise:
            extreme = f"the most extreme {_extreme_days(change.isel(period=place))} of {days:,} days"
        matrices.append(shown(place, "rho_stable", name, f"rho_stable on {extreme}{dates}"))
    matrices += [
        shown(place, "change", f"The change to {name}", f"{name} less {names[0]}")
        for place, name in enumerate(names)
        if place
    ]
    return Page({"sentences": words(found).summary, "matrices": matrices})
