"""How often unrelated series are shown as linked, and how often related ones are found."""

import itertools
from pathlib import Path
from typing import Any, get_args

import numpy as np
import pandas as pd
import xarray as xr
from models import FAMILIES

import fecc
from fecc.simulation.replication import generator_for
from fecc.stats.evidence.verdicts import LINKED, verdicts
from fecc.stats.recipe.centering import center_checked
from fecc.stats.recipe.choices import Center, Extremes, Recipe
from fecc.stats.recipe.stable import stable_of
from fecc.stats.samples import sample_of

SHARED = Path(__file__).resolve().parents[2] / "shared"
SIZES, PAIRS = (112, 365, 730, 1825, 3650), 300
KEYS = list(itertools.product(get_args(Extremes), get_args(Center)))


def shares_linked(
    values: np.ndarray, days: pd.DatetimeIndex, extremes: Extremes, center: Center
) -> tuple[float, float]:
    """Of pairs (side, pair, day, t), the percentage linked against chance, and against zero."""
    curves = sample_of(xr.DataArray(np.concatenate(values), {"day": days}, ("series", "day", "t")))
    recipe, first = Recipe(center, extremes), np.arange(values.shape[1])
    found = stable_of(curves, center_checked(curves, recipe, 2), (first, first + len(first)), recipe, 2).named()
    against_zero = verdicts(found | {"rho_chance": 0.0})
    return 100 * np.mean(verdicts(found) == LINKED), 100 * np.mean(against_zero == LINKED)


def record(family: str, days: pd.DatetimeIndex, season: bool, level: float | None) -> np.ndarray:
    """Pairs at a level of dependence, or with None wholly unrelated. A season shifts other models, and scales rain."""
    rng, model = generator_for(0, family, len(days), season, level), FAMILIES[family]
    if level is None:  # at level 0, some models still share their volatility
        values = np.stack([model(rng, (PAIRS, len(days)), 0.0)[side] for side in (0, 1)])
    else:
        values = model(rng, (PAIRS // 3, len(days)), level)
    wave = np.cos(2 * np.pi * days.day_of_year.to_numpy() / 365.25)[:, np.newaxis]
    if not season:
        return values
    return values * (1 + 0.8 * wave) if family.startswith("rain") else values + 1.5 * values.std() * wave


def synthetic_cells() -> pd.DataFrame:
    cells = []
    for family, size, season in itertools.product(FAMILIES, SIZES, (False, True)):
        days = pd.date_range("2001-01-01", periods=size)
        unrelated, related = (record(family, days, season, level) for level in (None, 0.8))
        for extremes, center in KEYS:
            if family.startswith("rain") and (extremes, center) == ("low", None):  # rain is never negative
                continue
            false, before = shares_linked(unrelated, days, extremes, center)
            found, _ = shares_linked(related, days, extremes, center)
            cells.append((family, size, season, extremes, str(center), false, before, found))
    return pd.DataFrame(cells, columns=["model", "days", "season", "extremes", "center", "false", "before", "found"])


def other_years(curves: xr.DataArray) -> np.ndarray:
    """Pairs of any two series, with the second moved on by whole years, wrapping around."""
    years = curves.sizes["day"] // 365
    values, each = curves.values[:, : 365 * years], range(len(curves))
    pairs = [(values[a], np.roll(values[b], 365 * by, axis=0)) for a in each for b in each for by in range(1, years)]
    return np.stack(pairs, axis=1)


def real_records() -> dict[str, xr.DataArray]:
    if not SHARED.is_dir():
        return {}
    cities = {"FortCollins": -7, "ColoradoSprings": -7, "Phoenix": -7, "Milan": 1, "Beijing": 8}
    places: dict[str, Any] = {name: {"timezone": f"UTC{hours:+}"} for name, hours in cities.items()}
    files = str(SHARED / "data/climate/power_2020-2024/{name}.csv.gz")
    return {"five cities over five years": fecc.read_curves("temperature", files=files, locations=places).curve}


def print_summary(cells: pd.DataFrame) -> None:
    print("| season | days | false links, mean | worst cell | cells over 10% | against zero | found at 0.8 |")
    for (season, size), group in cells.groupby(["season", "days"]):
        false = f"{group.false.mean():.1f}% | {group.false.max():.0f}% | {(group.false > 10).sum()} of {len(group)}"
        print(f"| {season} | {size:,} | {false} | {group.before.mean():.0f}% | {group.found.mean():.0f}% |")
    knowable = cells[~cells.season | (cells.days >= 730)]
    print(f"all cells {cells.false.mean():.1f}%; without a season under two years {knowable.false.mean():.1f}%")
    print(knowable.nlargest(25, "false").round(1).to_string(index=False))
    print(cells[cells.season & (cells.days < 730)].groupby("center").false.agg(["mean", "max"]).round(1))


if __name__ == "__main__":
    for name, curves in real_records().items():
        values = other_years(curves)
        for extremes, center in itertools.product(get_args(Extremes), filter(None, get_args(Center))):
            false, before = shares_linked(values, curves.indexes["day"][: values.shape[2]], extremes, center)
            print(f"| {name} | {extremes} | {center} | {false:.0f}% | {before:.0f}% |", flush=True)
    print_summary(synthetic_cells())
