"""A study's NetCDF results together."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr
from scipy.cluster.hierarchy import leaves_list

from fecc.curves.reference import Wish, reference_of
from fecc.results.notes import synthetic_label
from fecc.stats.evidence.census import Tally
from fecc.stats.evidence.distance import FEWEST_PAIRS, Km, Profile, distance_profile
from fecc.stats.evidence.notable import widest_days
from fecc.stats.evidence.verdicts import strength
from fecc.stats.labels import ESTIMATES, MOST_DETAILED_SERIES, PAIR_DIMS
from fecc.stats.pairs.lists import PairList, is_square, pair_sample, pairs_at, row_series
from fecc.stats.recipe.choices import Recipe
from fecc.world.places import km_between

_FEWEST_FOR_GROUPS = 5  # series


@dataclass(eq=False)
class Findings:
    """A study's result files, with what the figures and the report ask of them."""

    curves: xr.Dataset
    margins: xr.Dataset
    correlation: xr.Dataset
    diagnostics: xr.Dataset
    change: xr.Dataset | None = None  # if the study has periods
    groups: xr.Dataset | None = None  # unless a key leaves them out
    wish: Wish = None  # the key `reference`
    key_warnings: Sequence[str] = ()  # a sentence for each key that has no effect, or is in doubt

    def __post_init__(self) -> None:
        self.diagnostics.load()
        if self.groups is not None:
            self.groups.load()
        if not self.large:  # else they are read in pieces
            for result in filter(None, (self.margins, self.correlation, self.change)):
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

    @property
    def stable_k(self) -> int:
        """The number of rho_stable's extreme days for a pair that has every day."""
        return int(self.correlation.attrs["stable_k"])

    def stable_k_of(self, days: float) -> int:
        """Return the number of rho_stable's extreme days for a pair or a series with so many days."""
        return self._share.stable_k(int(days))

    @cached_property
    def _share(self) -> Recipe:
        return Recipe(extreme_share=self.settings["extreme_share"])

    @cached_property
    def day_range(self) -> tuple[int, int]:
        """The fewest and the most days of a pair that has an estimate."""
        fewest, most = (int(self.at(*self.census[end].first[0])["pair_days"]) for end in ("fewest days", "most days"))
        return fewest, most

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
    def is_located(self) -> bool:
        return "lat" in self.curves.coords

    @property
    def is_region(self) -> bool:
        return "region" in self.settings

    @property
    def is_mapped(self) -> bool:
        """Whether a map tells more than the matrix."""
        return self.is_located and (self.is_region or self.large)

    @property
    def shown_groups(self) -> xr.Dataset | None:
        """The groups, if the study has series enough for them to be its answer."""
        return self.groups if len(self.names) >= _FEWEST_FOR_GROUPS else None

    @cached_property
    def order(self) -> np.ndarray:
        """The positions of the series in the order in which matrices show them: that of the tree, if there is one."""
        if self.shown_groups is None:
            return np.arange(len(self.names))
        return leaves_list(self.shown_groups["linkage"].values)

    @cached_property
    def reference(self) -> int:
        """The position of the series that the maps start from."""
        if not self.has_all_pairs:
            return int(row_series(self.correlation)[0])
        return reference_of(self.curves, self.wish, self.is_region)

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
        a, b = (self.curves.indexes["series"].get_indexer(self.diagnostics[dim].values).tolist() for dim in PAIR_DIMS)
        return list(zip(a, b, strict=True))

    @cached_property
    def detailed_values(self) -> PairList:
        """The estimates of the pairs that have evidence."""
        return pairs_at(self.correlation, *np.transpose(self.detailed))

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

    @cached_property
    def widest_days(self) -> list[tuple[np.datetime64, int]]:
        """The ten days that were extreme for the most series, each with their number."""
        return widest_days(self.margins["norm"], self.stable_k_of, 10)

    def row_of(self, series: int) -> int:
        """Return a series' row in the matrices. With `pairs: reference`, the reference has the only one."""
        return series if self.has_all_pairs else 0

    def at_detailed(self, pair: int) -> dict[str, float]:
        """Return the values of a pair that has evidence, by its position in diagnostics.nc."""
        return _one_of(self.detailed_values, pair)

    def at(self, a: int, b: int) -> dict[str, float]:
        """Return the values of the pair of the series at these two positions."""
        return _one_of(pairs_at(self.correlation, np.array([a]), np.array([b])), 0)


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
