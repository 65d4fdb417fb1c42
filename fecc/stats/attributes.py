"""What a result records of how it was estimated."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import xarray as xr

from fecc.stats.labels import labelled
from fecc.stats.recipe.choices import Recipe


def described(result: xr.Dataset, recipe: Recipe, **attrs: Any) -> xr.Dataset:
    """Return the result with labels on its variables, and with the recipe and `attrs` as its attributes."""
    # NetCDF holds neither None nor booleans.
    choices = {name: "none" if value is None else value for name, value in asdict(recipe).items()}
    choices["shape_only"] = int(recipe.shape_only)
    return labelled(result).assign_attrs(choices | attrs)


def day_counts(dim: str, days: Sequence[int], recipe: Recipe) -> dict[str, xr.Variable]:
    """Return the variables `days` and `stable_k` of a result that has several samples along `dim`."""
    return {"days": xr.Variable(dim, days), "stable_k": xr.Variable(dim, [recipe.stable_k(count) for count in days])}


def share_attrs(recipe: Recipe, days: int) -> dict[str, float]:
    """Return the attributes that tell on how many of these days rho_stable is taken."""
    return {"days": days, "stable_k": recipe.stable_k(days), "extreme_share": recipe.stable_k(days) / days}
