"""How much of the worst days' moves a study leaves out, if its price curves start at the open."""

import numpy as np

from fecc.errors import Caution
from fecc.results.findings import Findings, once_a_study
from fecc.stats.conventions import MIN_DAYS
from fecc.stats.pairs.lists import spread_over

_MOST_SERIES = 200  # are enough for a mean
_WARNED_SHARE = 1 / 3
_CURE = {"since": "previous-close"}


@once_a_study
def _night_share(found: Findings) -> tuple[float, int] | None:
    """Return the nights' share of the tickers' mean move on its worst days, and their number; or None if unknown.

    Those days are judged from close to close. With `extremes: high` they are the ones with the largest gains.
    """
    if "overnight" not in found.curves or found.curves["curve"].attrs.get("since") != "open":
        return None
    some = found.curves[["overnight", "curve"]].isel(series=spread_over(len(found.names), _MOST_SERIES), t=-1).load()
    nights = some["overnight"].where(some["curve"].notnull())
    whole = (nights + some["curve"]).mean("series").values
    if (count := int(np.count_nonzero(~np.isnan(whole)))) < MIN_DAYS:
        return None
    sign = -1 if found.settings["extremes"] == "high" else 1
    worst = np.argsort(sign * whole)[: found.stable_k_of(count)]
    if sign * whole[worst].sum() >= 0:
        return None
    return float(nights.mean("series").values[worst].sum() / whole[worst].sum()), len(worst)


def _sentence(found: Findings, share: float, days: int) -> str:
    move, which = ("gain", "best") if found.settings["extremes"] == "high" else ("loss", "worst")
    percent = f"{np.clip(share, 0, 1):z.0%}"
    part = {"0%": "none", "100%": "all"}.get(percent, percent)
    return (
        f"The curves start at the open, and so leave out the nights, which brought {part} of the {move} on the "
        f"{days:,} {which} days. To include them, set `since: previous-close`."
    )


def night_sentences(found: Findings) -> list[str]:
    """Return the sentence on the nights' share, unless that is unknown or large enough for a warning."""
    if (measured := _night_share(found)) is None or measured[0] > _WARNED_SHARE:
        return []
    return [_sentence(found, *measured)]


def night_cautions(found: Findings) -> list[Caution]:
    """Return a warning if the curves leave out over a third of the worst days' moves."""
    if (measured := _night_share(found)) is None or measured[0] <= _WARNED_SHARE:
        return []
    return [Caution("nights-left-out", "the nights are left out", _sentence(found, *measured), _CURE)]
