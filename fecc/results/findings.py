"""A study's NetCDF results together."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property, wraps
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np
import xarray as xr

from fecc.atomic import StrPath
from fecc.curves.reference import Wish, reference_of
from fecc.results.netcdf import MAIN_RESULTS, open_results
from fecc.results.notes import synthetic_label
from fecc.results.tables import PairWarnings, pair_warnings
from fecc.stats.conventions import ESTIMATES, MOST_DETAILED_SERIES
from fecc.stats.evidence.census import Tally, day_range
from fecc.stats.evidence.details import detailed_pairs
from fecc.stats.evidence.distance import FEWEST_PAIRS, Km, Profile, distance_profile
from fecc.stats.evidence.verdicts import strength
from fecc.stats.pairs.lists import PairList, is_square, pair_sample, pairs_at, row_series
from fecc.stats.recipe.choices import Recipe
from fecc.world.places import km_between

T = TypeVar("T")


@dataclass(eq=False, frozen=True)
class Findings:
    """A study's result files, with what the figures and the report ask of them."""

    curves: xr.Dataset
    margins: xr.Dataset
    correlation: xr.Dataset
    diagnostics: xr.Dataset
    analyses: dict[str, xr.Dataset] = field(default_factory=dict)  # the results of those that the study has, by name
    wish: Wish = None  # the key `reference`
    key_warnings: Sequence[str] = ()  # a sentence for each key that has no effect, or is in doubt

    def __post_init__(self) -> None:
        for result in (self.margins, self.correlation, self.diagnostics, *self.analyses.values()):
            is_bulky = result is self.margins or "series_a" in result.dims
            if not (self.large and is_bulky):  # those are read a part at a time
                result.load()

    @cached_property
    def names(self) -> list[str]:
        return [str(name) for name in self.curves["series"].values]

    @cached_property
    def settings(self) -> dict[str, Any]:
        return json.loads(self.correlation.attrs["settings"])

    @property
    def synthetic(self) -> str:
        """The label of synthetic data, or nothing for real data."""
        return synthetic_label(self.curves)

    def stable_k_of(self, days: float) -> int:
        """Return how many extreme days rho_stable asks of a pair or a series with so many days. Ties may add some."""
        return self.recipe.stable_k(int(days))

    @cached_property
    def recipe(self) -> Recipe:
        return Recipe.among(self.settings)

    @cached_property
    def day_range(self) -> tuple[int, int]:
        """The fewest and the most days of a pair that has an estimate."""
        return day_range(self.correlation, self.census)

    @cached_property
    def extreme_day_range(self) -> tuple[int, int]:
        """The fewest and the most extreme days on which a pair's rho_stable rests."""
        return day_range(self.correlation, self.census, "stable_days")

    @property
    def is_pairwise(self) -> bool:
        """Whether some pair lacks some of the study's days."""
        return self.day_range[0] < self.curves.sizes["day"] or self.census["empty"].count > 0

    @property
    def large(self) -> bool:
        """Whether there are too many series for every pair to have its evidence."""
        return len(self.names) > MOST_DETAILED_SERIES

    @property
    def has_all_pairs(self) -> bool:
        return is_square(self.correlation)

    @property
    def has_matrix(self) -> bool:
        """Whether a matrix can be drawn. That of a reference with very many series cannot."""
        return self.has_all_pairs or not self.large

    @property
    def is_dated(self) -> bool:
        return self.curves["day"].dtype.kind == "M"

    @property
    def is_located(self) -> bool:
        return "lat" in self.curves.coords

    @property
    def is_region(self) -> bool:
        return "region" in self.settings

    @property
    def is_mapped(self) -> bool:
        """Whether a map tells more than the matrix."""
        return self.is_located and (self.is_region or self.large)

    @cached_property
    def reference(self) -> int:
        """The position of the series that the maps start from."""
        if not self.has_all_pairs:
            return int(row_series(self.correlation)[0])
        return reference_of(self.curves, self.wish)

    @cached_property
    def census(self) -> dict[str, Tally]:
        """The tally of each kind of pair."""
        return {kind: Tally(**fields) for kind, fields in json.loads(self.diagnostics.attrs["census"]).items()}

    @cached_property
    def sample(self) -> PairList:
        """The estimates of all pairs, or of a sample of them in a very large study."""
        return pair_sample(self.correlation, [*ESTIMATES, "rho_chance", "rho_all", "rho_last"])

    @property
    def chance_is_near_zero(self) -> bool:
        return not self.census["chance is not zero"].count

    @property
    def estimated_count(self) -> int:
        """The number of pairs that have an estimate."""
        return self.census["all"].count - self.census["empty"].count

    @cached_property
    def chance_range(self) -> tuple[float, float]:
        """The lowest and the highest chance level among the pairs of the sample."""
        return float(self.sample["rho_chance"].min()), float(self.sample["rho_chance"].max())

    @cached_property
    def detailed(self) -> list[tuple[int, int]]:
        """The pairs of diagnostics.nc."""
        a, b = detailed_pairs(self.diagnostics, self.curves)
        return list(zip(a.tolist(), b.tolist(), strict=True))

    @cached_property
    def detailed_values(self) -> PairList:
        """The estimates of the pairs that have evidence."""
        return pairs_at(self.correlation, *np.transpose(self.detailed))

    @cached_property
    def pair_warnings(self) -> PairWarnings:
        """The warnings that analyses give single pairs, each way round."""
        found = pair_warnings({"curves": self.curves, **self.analyses})
        return found | {(b, a): words for (a, b), words in found.items()}

    @cached_property
    def km(self) -> Km:
        """A function that gives the distances between series."""
        return km_between(self.curves["lat"].values, self.curves["lon"].values)

    @cached_property
    def profile(self) -> Profile | None:
        """The strength of the pairs by their distance, if there are places, and pairs enough."""
        if not self.is_located or len(self.sample["a"]) < FEWEST_PAIRS:
            return None
        return distance_profile(self.km(self.sample["a"], self.sample["b"]), strength(self.sample))

    def row_of(self, series: int) -> int:
        """Return a series' row in the matrices. With `pairs: reference`, the reference has the only one."""
        return series if self.has_all_pairs else 0

    def at_detailed(self, pair: int) -> dict[str, float]:
        """Return the values of a pair that has evidence, by its position in diagnostics.nc."""
        return _one_of(self.detailed_values, pair)

    def at(self, a: int, b: int) -> dict[str, float]:
        """Return the values of the pair of the series at these two positions."""
        return _one_of(pairs_at(self.correlation, np.array([a]), np.array([b])), 0)


@contextmanager
def open_findings(
    paths: Mapping[str, StrPath], wish: Wish = None, key_warnings: Sequence[str] = ()
) -> Iterator[Findings]:
    """Yield the findings in a study's result files, whose paths are given by name."""
    with open_results(paths) as results:
        main = {name: results.pop(name) for name in MAIN_RESULTS}
        yield Findings(**main, analyses=results, wish=wish, key_warnings=key_warnings)


def once_a_study(function: Callable[[Findings], T]) -> Callable[[Findings], T]:
    """Remember what a costly function gives for each study's findings, for as long as they are in use."""
    known: WeakKeyDictionary[Findings, T] = WeakKeyDictionary()

    @wraps(function)
    def remembering(found: Findings) -> T:
        if found not in known:
            known[found] = function(found)
        return known[found]

    return remembering


def _one_of(pairs: PairList, place: int) -> dict[str, float]:
    """Return the values of one pair in a list of pairs."""
    return {name: values[place].item() for name, values in pairs.items() if name not in ("a", "b")}


def decimals_for(at: dict[str, float], name: str) -> int:
    """Return 2, or as many more decimals as it takes to show that an interval excludes chance, or for a change zero."""
    if name not in ("rho_stable", "change"):
        return 2
    null, lower, upper = 0.0 if name == "change" else at["rho_chance"], at[f"{name}_lower"], at[f"{name}_upper"]
    decimals = 2
    while (lower > null or upper < null) and round(null, decimals) in (round(lower, decimals), round(upper, decimals)):
        decimals += 1
    return decimals


def with_interval(at: dict[str, float], name: str) -> str:
    """Return an estimate and its interval in words, from one pair's values."""
    form = f"z.{decimals_for(at, name)}f"
    if f"{name}_lower" not in at:
        return f"{name} is {at[name]:{form}}"
    return f"{name} is {at[name]:{form}} (95% interval {at[f'{name}_lower']:{form}} to {at[f'{name}_upper']:{form}})"


def chance_text(at: dict[str, float]) -> str:
    """Return a pair's chance level, with as many decimals as its interval has."""
    return f"{at['rho_chance']:z.{decimals_for(at, 'rho_stable')}f}"


def count_span(fewest: int, most: int) -> str:
    """Return a range of counts in words, or the count itself if both ends are the same."""
    return f"{fewest:,}" if fewest == most else f"{fewest:,} to {most:,}"
