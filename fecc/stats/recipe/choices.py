"""The choices that the recipe leaves to the user, checked once."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any, Literal, Self, get_args

from fecc.errors import BadKey, warn
from fecc.stats.conventions import NO_CENTRING_TO_ADJUST
from fecc.stats.kernels.selectors import FIXED, SELECTORS

Center = Literal["mean", "seasonal", None]
Extremes = Literal["both", "high", "low"]
Term = Literal["trend", "weekdays"]
Adjust = Collection[Term] | Term | None
Selector = Literal["mindist", "mindist-mad", "clauset"]


def one_sided_shape(extremes: str) -> str:
    """Return the warning for `shape_only` together with one side of the curves."""
    way = "above" if extremes == "high" else "below"
    return (
        f"With `shape_only`, each day's own mean is removed first. So `extremes: {extremes}` does not choose "
        f"{extremes} days, but days with some hours unusually far {way} the rest of that day. To ask about {extremes} "
        "days, leave `shape_only` out."
    )


def is_count(value: object, least: int) -> bool:
    """Tell whether a value is a whole number, and not a boolean, of at least `least`."""
    return isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= least


def selector_of(k: str | int, most: int) -> tuple[int, int]:
    """Return the kernels' code for `k`, and k itself if it is a number from 1 to `most`, or 0 if it is a rule."""
    if isinstance(k, str) and k in SELECTORS:
        return SELECTORS[k], 0
    if not is_count(k, 1) or int(k) > most:
        raise BadKey(f"k must be {', '.join(SELECTORS)} or a whole number from 1 to {most}, not {k!r}.")
    return FIXED, int(k)


def _terms(adjust: object, center: object) -> tuple[Term, ...]:
    """Return the terms that `adjust` names, and raise FeccError if it names any other, or there is no centring."""
    given = [adjust] if isinstance(adjust, str) else [] if adjust is None else adjust
    if not isinstance(given, Collection) or not all(isinstance(each, str) and each in get_args(Term) for each in given):
        raise BadKey(f"adjust must be a list of 'trend' and 'weekdays', not {adjust!r}.")
    if len(given) and center is None:
        raise BadKey(NO_CENTRING_TO_ADJUST)
    return tuple(term for term in get_args(Term) if term in given)


@dataclass(frozen=True)
class Recipe:
    """The user's choices for an estimate. They are the keywords of `extremal_correlation`."""

    center: Center = "mean"
    extremes: Extremes = "both"
    target_alpha: float | None = 3.0
    k: Selector | int = "mindist"
    extreme_share: float | None = None
    shape_only: bool = False
    adjust: Adjust = ()  # becomes a tuple, in a fixed order

    def __post_init__(self) -> None:
        object.__setattr__(self, "adjust", _terms(self.adjust, self.center))
        if self.center not in get_args(Center):
            raise BadKey(f"center must be 'mean', 'seasonal' or None, not {self.center!r}.")
        if self.extremes not in get_args(Extremes):
            raise BadKey(f"extremes must be 'both', 'high' or 'low', not {self.extremes!r}.")
        target = self.target_alpha
        if target is not None and not (isinstance(target, Real) and 0 < float(target) < math.inf):
            raise BadKey(f"target_alpha must be a positive number or None, not {target!r}.")
        if self.shape_only not in (True, False):
            raise BadKey(f"shape_only must be True or False, not {self.shape_only!r}.")
        share = self.extreme_share
        if share is not None and (isinstance(share, bool) or not (isinstance(share, Real) and 0 < float(share) <= 1)):
            raise BadKey(f"extreme_share must be above 0 and at most 1, such as 0.05, or None; not {share!r}.")
        if self.shape_only and self.extremes != "both":
            warn("one-sided-shape", one_sided_shape(self.extremes))

    def removes(self, term: Term) -> bool:
        """Tell whether centring removes a term of `adjust`."""
        return term in (self.adjust or ())

    @classmethod
    def among(cls, keys: Mapping[str, Any]) -> Self:
        """Return the recipe that some of these keys of a study give."""
        return cls(**{field.name: keys[field.name] for field in fields(cls) if field.name in keys})

    def stable_k(self, days: int) -> int:
        """Return the number of rho_stable's extreme days in a sample of so many days."""
        return math.isqrt(days) if self.extreme_share is None else max(1, round(self.extreme_share * days))
