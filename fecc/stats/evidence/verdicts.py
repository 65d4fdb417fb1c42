"""Judge each pair against its chance level. Every sentence, colour and count follows these verdicts.

Each function takes a result, a list of pairs or one pair's values.
"""

from typing import Any

import numpy as np
import xarray as xr

from fecc.stats.conventions import ALIKE

LINKED, NO_LINK, UNTOLD, EMPTY, NOT_FIRM = range(5)
VERDICTS = ("linked", "no link beyond chance", "too few extreme spells to tell", "no estimate")
MARKS = (*VERDICTS, "linked, but not firm")  # what a picture tells apart
WARNED = "±"  # marks a pair that an analysis warns of
NEAR_ZERO = 0.1


def chance_of(pairs: Any) -> Any:
    """Return the chance level, or zero for a result that was stored without one."""
    return pairs["rho_chance"] if "rho_chance" in pairs else 0 * pairs["rho_stable"]


def beyond_chance(value: Any, chance: Any) -> Any:
    """Return how far a value lies from chance, as a share of the way to 1, or if it is lower to -1."""
    return (value - chance) / np.maximum(1 - np.sign(value - chance) * chance, 1e-9)


def value_beyond_chance(share: Any, chance: Any) -> Any:
    """Return the value that lies this share of the way from chance to 1 or -1."""
    return chance + share * (1 - np.sign(share) * chance)


def strength(pairs: Any, name: str = "rho_stable") -> Any:
    """Return how far a variable of the pairs lies from their chance level toward 1 or -1."""
    return beyond_chance(pairs[name], chance_of(pairs))


def has_no_interval(pairs: Any, estimate: str = "rho_stable") -> Any:
    """Tell where an interval spans all that is possible: -1 to 1, or for a change -2 to 2."""
    return pairs[f"{estimate}_upper"] - pairs[f"{estimate}_lower"] == (4 if estimate == "change" else 2)


def verdicts(pairs: Any, estimate: str = "rho_stable") -> Any:
    """Return LINKED where rho_stable's interval excludes chance. Every estimate but `change` goes by that.

    An interval that holds both chance and a strong link tells nothing, and gives UNTOLD. Any other gives NO_LINK.
    A change is judged against zero. A pair with no estimate gives EMPTY.
    """
    if estimate == "change":
        lower, upper, untold = pairs["change_lower"], pairs["change_upper"], has_no_interval(pairs, "change")
    else:
        lower, upper = strength(pairs, "rho_stable_lower"), strength(pairs, "rho_stable_upper")
        untold = np.maximum(-lower, upper) >= ALIKE
    unclear = (lower <= 0) & (upper >= 0)
    return xr.where(np.isnan(lower), EMPTY, xr.where(unclear, xr.where(untold, UNTOLD, NO_LINK), LINKED))


def marks(pairs: Any, estimate: str = "rho_stable") -> Any:
    """Return the verdicts, but NOT_FIRM for each link or change that is not firm, if the result tells that."""
    verdict, firm = verdicts(pairs, estimate), "change_firm" if estimate == "change" else "firm"
    if firm not in pairs:
        return verdict
    return xr.where((verdict == LINKED) & np.logical_not(pairs[firm]), NOT_FIRM, verdict)
