"""What a scenario asks, checked once: which series reaches which level, and by what measure."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Literal, get_args

import numpy as np
import pandas as pd
import xarray as xr

from fecc.errors import BadData, BadKey, listing
from fecc.stats.conventions import LEVEL_OR_RARITY, TOTAL
from fecc.stats.inputs.checks import series_place
from fecc.stats.inputs.samples import are_returns
from fecc.stats.recipe.choices import is_count

Side = Literal["high", "low"]
By = Literal["peak", "mean", "last"]
Weights = Mapping[object, float] | Literal["sum", "mean"]
USUAL_RARITY = 100  # days


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def _are_months(months: object) -> bool:
    return (
        isinstance(months, Collection) and len(months) > 0 and all(is_count(each, 1) and each < 13 for each in months)
    )


@dataclass(frozen=True)
class Question:
    """The keywords of `scenario`."""

    given: object
    side: Side
    by: By = "peak"
    once_in: float | None = None
    level: float | str | None = None
    weights: Weights | None = None
    months: Collection[int] | None = None

    def __post_init__(self) -> None:
        for name, choices in {"side": get_args(Side), "by": get_args(By)}.items():
            if getattr(self, name) not in choices:
                raise BadKey(f"{name} must be one of {listing(choices)}, not {getattr(self, name)!r}.")
        if self.once_in is not None and self.level is not None:
            raise BadKey(LEVEL_OR_RARITY)
        if self.once_in is not None and not (_is_number(self.once_in) and self.once_in > 2):
            raise BadKey(f"once_in must be a number of days above 2, such as 100; not {self.once_in!r}.")
        if self.months is not None and not _are_months(self.months):
            raise BadKey(f"months must be a list of months from 1 to 12, not {self.months!r}.")

    @property
    def sign(self) -> int:
        """The factor that makes a worse day a larger one."""
        return 1 if self.side == "high" else -1

    def sizes(self, values: np.ndarray) -> np.ndarray:
        """Return the size of each curve (day, t), which is larger the worse the day is."""
        if self.by == "peak":
            return (self.sign * values).max(axis=1)
        return self.sign * (values.mean(axis=1) if self.by == "mean" else values[:, -1])

    def level_among(self, sizes: np.ndarray, curves: xr.DataArray, unit: str) -> float:
        """Return the level in the data's unit: the one that was given, or the one that is reached so rarely."""
        if self.level is None:
            return self.sign * float(np.quantile(sizes, 1 - 1 / (self.once_in or USUAL_RARITY)))
        return _level_of(self.level, are_returns(curves), unit)


def _level_of(level: float | str, is_return: bool, unit: str) -> float:
    """Return a level as a number. For prices, a percentage is that of the log return, as in every figure."""
    is_percent = isinstance(level, str) and level.rstrip().endswith("%")
    if is_percent and not (is_return or unit == "%"):
        raise BadKey(f"level: {level} is a percentage, which only prices take. Give a number in the data's unit.")
    try:
        number = float(level.replace("−", "-").strip().removesuffix("%")) if isinstance(level, str) else level
    except ValueError:
        number = math.nan
    if not _is_number(number):
        raise BadKey(f"level must be a number, or for prices a percentage such as -5%; not {level!r}.")
    if is_return and not is_percent and abs(number) >= 1:
        raise BadKey(f"level: {number:g} would be a log return of {number:.0%}. Write {number:g}% for a percentage.")
    return float(number) / 100 if is_percent and is_return else float(number)


def units_of(curves: xr.DataArray) -> np.ndarray:
    """Return each series' unit, which is "1" for none."""
    if "series_units" in curves.coords:
        return curves["series_units"].values
    return np.full(len(curves), str(curves.attrs.get("units", "1")))


def _listed_weights(weights: Mapping[object, float], names: pd.Index) -> np.ndarray:
    factors = np.zeros(len(names))
    for name, weight in weights.items():
        if not _is_number(weight):
            raise BadKey(f"The weight of {name} must be a number, not {weight!r}.")
        factors[series_place(names, name, "Each name in weights")] = weight
    if not factors.any():
        raise BadKey("weights must give some series a weight other than 0.")
    return factors


def weights_of(question: Question, curves: xr.DataArray) -> np.ndarray | None:
    """Return each series' weight in the total, or None if there is no total."""
    weights, names = question.weights, curves.indexes["series"]
    if weights is None:
        if str(question.given) == TOTAL and TOTAL not in names:
            raise BadKey("`given: total` needs `weights`, such as sum, mean or a number for each series.")
        return None
    if TOTAL in names:
        raise BadData("`weights` adds a series named total, and the data has one already. Leave one of them out.")
    if isinstance(weights, Mapping | pd.Series):
        factors = _listed_weights(dict(weights), names)
    elif isinstance(weights, str) and weights in ("sum", "mean"):
        factors = np.full(len(names), 1.0 if weights == "sum" else 1 / len(names))
    else:
        raise BadKey(f"weights must be sum, mean, or a number for each series by its name; not {weights!r}.")
    first_with = dict(zip(units_of(curves)[factors != 0][::-1], names[factors != 0][::-1], strict=True))
    if len(first_with) > 1:
        units = listing(f"{name} has {'no unit' if unit == '1' else unit}" for unit, name in first_with.items())
        raise BadData(f"`weights` would add series of different units: {units}. Give weights to those of one unit.")
    return factors
