"""What a study says of its periods."""

import json
from typing import Any

import numpy as np

from fecc.results.findings import Findings, with_interval
from fecc.stats.evidence.flags import holds_zero


def change_sentences(found: Findings) -> list[str]:
    if (change := found.change) is None:
        return []
    (a, b), names, sentences = found.pairs, change["period"].values, []
    for place in range(1, len(names)):
        own = {
            name: change[name][place].values[a, b] for name in ("change", "change_lower", "change_upper", "change_p")
        }
        rose, fell = (np.count_nonzero((own["change_p"] < 0.05) & (own["change"] * sign > 0)) for sign in (1, -1))
        text = (
            f"From {names[0]} to {names[place]}, rho_stable clearly rose in {rose:,} and fell in {fell:,} of "
            f"{len(a):,} pairs."
        )
        if rose or fell:
            pair = int(own["change_p"].argmin())
            before, after = change["rho_stable"][[0, place], a[pair], b[pair]].values
            change_text = with_interval({name: values[pair] for name, values in own.items()}, "change")
            text += (
                f" The clearest is {found.names[a[pair]]} with {found.names[b[pair]]}, from {before:z.2f} to "
                f"{after:z.2f}: the {change_text}."
            )
        sentences.append(text)
    return sentences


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
