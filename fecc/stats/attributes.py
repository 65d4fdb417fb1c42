"""The attributes in which a result records how it was estimated."""

from dataclasses import asdict
from typing import Any

from fecc.stats.recipe.choices import Recipe


def recipe_attrs(recipe: Recipe) -> dict[str, Any]:
    """NetCDF holds neither None nor booleans."""
    return {name: "none" if value is None else value for name, value in asdict(recipe).items()} | {
        "shape_only": int(recipe.shape_only)
    }


def share_attrs(recipe: Recipe, days: int) -> dict[str, float]:
    """What a result records of rho_stable's days."""
    return {"days": days, "stable_k": recipe.stable_k(days), "extreme_share": recipe.stable_k(days) / days}
