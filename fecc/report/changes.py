"""What a study says of its periods."""

import json
from functools import lru_cache
from typing import Any

import xarray as xr

from fecc.results.findings import Findings, with_interval
from fecc.stats.evidence.census import Leaders, Tally
from fecc.stats.evidence.flags import holds_zero
from fecc.stats.pair_lists import matrix_names, pair_batches, pairs_at


def _said(found: Findings, change: xr.Dataset, place: int) -> tuple[str, str]:
    """The verdict on one period, and the numbers of its clearest pair."""
    rose, fell, clearest = Tally(), Tally(), Leaders(1)
    for pairs in pair_batches(change.isel(period=place), ["change", "change_p"]):
        rose.add(pairs, (pairs["change_p"] < 0.05) & (pairs["change"] > 0))
        fell.add(pairs, (pairs["change_p"] < 0.05) & (pairs["change"] < 0))
        clearest.add(pairs, -pairs["change_p"])
    (a, b), at = clearest.pairs[0], pairs_at(change, *clearest.pairs.T)
    numbers = "from {:.2f} to {:.2f}: the ".format(*at["rho_stable"][[0, place], 0].round(2) + 0.0)
    numbers += with_interval({name: at[name][place, 0] for name in matrix_names(change)}, "change")
    opening, total = "From {} to {}, rho_stable".format(*change["period"].values[[0, place]]), found.census["all"].count
    if total == 1:
        verdict = "clearly rose" if rose.count else "clearly fell" if fell.count else "shows no clear change"
        return f"{opening} {verdict}.", f" It went {numbers}."
    return (
        f"{opening} clearly rose in {rose.count:,} and fell in {fell.count:,} of {total:,} pairs.",
        f" The clearest is {found.names[a]} with {found.names[b]}, {numbers}." * bool(rose.count + fell.count),
    )


@lru_cache(1)  # it reads every pair
def _all_said(found: Findings) -> list[tuple[str, str]]:
    change = found.change
    return [] if change is None else [_said(found, change, place) for place in range(1, change.sizes["period"])]


def change_sentences(found: Findings, briefly: bool = False) -> list[str]:
    return [verdict + numbers * (not briefly) for verdict, numbers in _all_said(found)]


def change_section(found: Findings) -> dict[str, Any] | None:
    """Each period's matrix, and then each change from the first."""
    if (change := found.change) is None:
        return None

    def shown(place: int, name: str, title: str, meaning: str) -> dict[str, Any]:
        own = change.isel(period=place)
        cells = {} if found.large else {"values": own[name].values, "muted": holds_zero(own, name).values}
        return {
            "title": title,
            "meaning": meaning,
            "figure": f"{'change' if name == 'change' else 'period'}-{place + 1}",
            **cells,
        }

    names, spans, matrices = change["period"].values, json.loads(change.attrs["settings"])["periods"], []
    for place, (name, days, k) in enumerate(zip(names, change["days"].values, change["stable_k"].values, strict=True)):
        dates = "".join(
            f" {word} {spans[name][end]}" for word, end in (("from", "start"), ("to", "end")) if spans[name][end]
        )
        matrices.append(
            shown(place, "rho_stable", name, f"rho_stable on the most extreme {k:,} of {days:,} days{dates}")
        )
    matrices += [
        shown(place, "change", f"The change to {name}", f"{name} less {names[0]}")
        for place, name in enumerate(names)
        if place
    ]
    return {"sentences": change_sentences(found), "matrices": matrices}
