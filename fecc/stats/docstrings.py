"""The text that the docstrings of several public functions share, so that each shows all of it in `help()`."""

import re
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])

_SHARED = {
    "curves": """curves: What `daily_curves`, `return_curves` or `read_curves` returns; a DataArray or an array
    (series, day, t); or a dict of arrays (day, t) by the series' names.""",
    "center": """center: What is subtracted from each curve: "mean" for its series' mean curve, "seasonal" for a
    smooth day-of-year mean curve (which needs dates in `day`), or None for nothing.""",
    "adjust": """adjust: Further terms for the fit that `center` subtracts: "trend" for the date as a straight line, and
    "weekdays" for a constant on each day of the week. They need dates in `day`.""",
    "extremes": """extremes: "both" keeps the whole centred curve. "high" keeps only its values above zero, and "low"
    only those below.""",
    "target_alpha": "target_alpha: The tail index to which every series is rescaled, or None for no rescaling.",
    "k": """k: The number of a pair's extreme days, or the rule that chooses it: "mindist", "mindist-mad" or
    "clauset". See `tail_index` for the rules.""",
    "extreme_share": """extreme_share: The share of the days on which rho_stable is taken, above 0 and at most 1.
    None takes floor(sqrt(n)) of n days.""",
    "shape_only": "shape_only: Whether to remove each curve's own mean first, so that a day's level does not count.",
    "threads": "threads: How many threads to use, or None for all cores. They change no result.",
    "missing_days": "A day on which a series' curve is wholly NaN is missing for that series.",
    "shared_days": """A day on which a series' curve is wholly NaN is missing for that series. Each pair is estimated on
the days that both of its series have, and its estimates are NaN if those are fewer than 20.""",
    "stable_variables": """rho_stable: The unit-free extremal correlation coefficient, from -1 to 1.
rho_stable_lower, rho_stable_upper: Its 95% interval, which is -1 to 1 if the days tell too little.
rho_chance: What rho_stable would be if the two series were unrelated. Judge it against this, not zero.
pair_days: The number of days on which the pair was estimated.""",
    "link_variables": """link_p: The p-value of rho_stable against rho_chance. Under 0.05, the pair is linked.
stable_days: The number of extreme days that rho_stable rests on. Ties can make it more than `stable_k`.
firm: Whether the link stands once the number of pairs is allowed for, by Benjamini and Hochberg's rule at 5%.
    It is the only variable of a pair that depends on the other series.""",
    "bad_curves": """FeccError: If an argument is not as described, a day is only partly NaN or holds infinity, there
    are fewer than 20 days, or a series that has every day is constant.""",
}


def with_shared_text(function: F) -> F:
    """Replace each line of a function's docstring that is a name in braces, such as {center}, with that text."""

    def indented(line: re.Match[str]) -> str:
        return textwrap.indent(_SHARED[line["name"]], line["indent"])

    if function.__doc__:  # `python -OO` removes docstrings
        function.__doc__ = re.sub(r"(?m)^(?P<indent> *)\{(?P<name>\w+)\}$", indented, function.__doc__)
    return function
