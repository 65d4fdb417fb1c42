"""A study's NetCDF results together."""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr

from fecc.results.notes import synthetic_label
from fecc.stats.labels import MOST_DETAILED_SERIES, PAIR_DIMS


@dataclass
class Findings:
    curves: xr.Dataset
    margins: xr.Dataset
    correlation: xr.Dataset
    diagnostics: xr.Dataset
    change: xr.Dataset | None = None  # if the study has periods

    def __post_init__(self) -> None:
        self.correlation.load()
        self.diagnostics.load()

    @cached_property
    def names(self) -> list[str]:
        return [str(name) for name in self.curves["series"].values]

    @cached_property
    def settings(self) -> dict[str, Any]:
        return json.loads(self.correlation.attrs["settings"])

    @property
    def synthetic(self) -> str:
        return synthetic_label(self.curves)

    @property
    def stable_k(self) -> int:
        return int(self.correlation.attrs["stable_k"])

    @property
    def large(self) -> bool:
        return len(self.names) > MOST_DETAILED_SERIES

    @cached_property
    def pairs(self) -> tuple[np.ndarray, np.ndarray]:
        a, b = np.triu_indices(len(self.names), 1)
        return a, b

    @cached_property
    def detailed(self) -> list[tuple[int, int]]:
        """The pairs of diagnostics.nc."""
        a, b = (self.curves.indexes["series"].get_indexer(self.diagnostics[dim].values).tolist() for dim in PAIR_DIMS)
        return list(zip(a, b, strict=True))

    def by_pair(self, name: str) -> np.ndarray:
        return self.correlation[name].values[self.pairs]

    def at(self, a: int, b: int) -> dict[str, float]:
        held = self.correlation.variables.items()
        return {str(name): matrix.values[a, b].item() for name, matrix in held if matrix.dims == PAIR_DIMS}


def with_interval(at: dict[str, float], name: str) -> str:
    """An estimate in words, from a pair's values."""
    lower, upper = at.get(f"{name}_lower"), at.get(f"{name}_upper")
    return f"{name} is {at[name]:z.2f}" + ("" if lower is None else f" (95% interval {lower:z.2f} to {upper:z.2f})")
