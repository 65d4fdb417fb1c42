"""What a study says when its pairs have different days."""

from collections.abc import Iterator

from fecc.results.findings import Findings
from fecc.stats.evidence.flags import WHY_EMPTY
from fecc.stats.limits import ENOUGH_DAYS, UNEQUAL_DAYS


def _named(found: Findings, kind: str) -> str:
    """Name the first pair of one kind in the census."""
    a, b = found.census[kind].first[0]
    return f"{found.names[a]} with {found.names[b]}"


def pair_day_cautions(found: Findings) -> Iterator[tuple[str, str]]:
    """Yield a short and a full warning about pairs that are empty, that have few days, or that differ in days."""
    for kind, why in WHY_EMPTY.items():
        if count := found.census[kind].count:
            which = f"{count:,} pairs, such as {_named(found, kind)}" if count > 1 else _named(found, kind)
            yield "some pairs are empty", f"There is no estimate for {which}: {why}."
    fewest, most = found.day_range
    if fewest < ENOUGH_DAYS <= found.curves.sizes["day"]:
        yield (
            "few days in some pairs",
            f"Some pairs have under {ENOUGH_DAYS} days, so their estimates are very uncertain. "
            f"{_named(found, 'fewest days')} has {fewest}.",
        )
    if most >= UNEQUAL_DAYS * fewest:
        text = (
            f"The pairs have very different numbers of days, from {fewest:,} ({_named(found, 'fewest days')}) to "
            f"{most:,} ({_named(found, 'most days')}), and so may have seen different events."
        )
        if found.settings["extreme_share"] is None:
            high, low = (found.stable_k_of(days) / days for days in (fewest, most))
            text += (
                f" Their extreme days are also a different share of them, from {low:.1%} to {high:.1%}, so their "
                f"values do not measure quite the same thing. To compare them, set `extreme_share: {high:.2g}`."
            )
        yield "pairs differ in days", text
