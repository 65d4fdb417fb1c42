"""How often unrelated series are shown as linked, and how often related ones are found."""

import itertools
from functools import cache
from pathlib import Path
from typing import Any, cast, get_args

import numpy as np
import pandas as pd
import xarray as xr
import yaml
from models import FAMILIES, volatile

import fecc
from fecc.simulation.replication import generator_for
from fecc.stats.evidence.verdicts import EMPTY, LINKED, verdicts
from fecc.stats.inputs.samples import sample_of
from fecc.stats.recipe.centering import center_checked
from fecc.stats.recipe.choices import Center, Extremes, Recipe
from fecc.stats.recipe.stable import stable_of

SHARED = Path(__file__).resolve().parents[2] / "shared"
SIZES, PAIRS = (112, 365, 730, 1825, 3650), 300
CUTS = {"one summer": ("05-12", 112), "one year": ("01-01", 364), "two years": ("01-01", 728)}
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


@cache
def real_records() -> dict[str, xr.DataArray]:
    if not SHARED.is_dir():
        return {}
    climate = SHARED / "data/climate"
    offsets = {"FortCollins": -7, "ColoradoSprings": -7, "Phoenix": -7, "Milan": 1, "Beijing": 8}
    cities: dict[str, Any] = {name: {"timezone": f"UTC{hours:+}"} for name, hours in offsets.items()}
    airports = yaml.safe_load((SHARED / "reference/airports.yaml").read_text())["studies"]["airports"]
    airports = {key: value for key, value in airports.items() if key not in ("center", "figures")}
    load = {"files": str(climate / "colorado_20city_weighted_2015-2022.csv"), "timezone": "America/Denver"}
    studies: dict[str, Any] = {
        "17 airports": airports | {"files": str(climate / "us_airports_2015-2021/{name}.csv.gz")},
        "five cities": {"files": str(climate / "power_2020-2024/{name}.csv.gz"), "locations": cities},
        "electricity load": {"kind": "series", "locations": ["EnergyDemand"], "start": "2016-01-01", **load},
    }
    return {name: fecc.read_curves(study.pop("kind", "temperature"), **study).curve for name, study in studies.items()}


def cuts_of(curves: xr.DataArray, first_day: str, days: int) -> xr.DataArray:
    """Stretches of each series that do not overlap, all on the dates of the first. They keep their weekdays."""
    dates = pd.date_range(f"{curves.indexes['day'][0].year}-{first_day}", periods=days)
    apart = pd.Timedelta(weeks=52 * -(-days // 364))
    count = (curves.indexes["day"][-1] - dates[-1]) // apart + 1
    values = np.concatenate([curves.reindex(day=dates + cut * apart).values for cut in range(count)])
    coords = {"day": dates, "cut": ("series", np.repeat(np.arange(count), len(curves)))}
    return xr.DataArray(values, coords, ("series", "day", "t"))


def linked_across_years(cuts: xr.DataArray, extremes: Extremes, center: Center) -> tuple[float, int]:
    """Of the pairs whose two series are from different years, the percentage linked, and their number."""
    result = fecc.extremal_correlation(cuts, extremes=extremes, center=center)
    verdict = verdicts(result).values[(result.cut_a < result.cut_b).values]
    return 100 * np.mean(verdict[verdict != EMPTY] == LINKED), int(np.count_nonzero(verdict != EMPTY))


def print_real_records() -> None:
    keys = list(itertools.product(("mean", "seasonal"), get_args(Extremes)))
    print("| record | cut to | pairs |", " | ".join(map(", ".join, keys)), "|")
    for (name, curves), (length, cut) in itertools.product(real_records().items(), CUTS.items()):
        found = [linked_across_years(cuts_of(curves, *cut), side, cast(Center, center)) for center, side in keys]
        print(f"| {name} | {length} | {found[0][1]:,} |", " | ".join(f"{false:.1f}%" for false, _ in found), "|")


def print_shared_turbulence() -> None:
    """The cells above take the sharing out of the volatility. Here the two series of a pair keep it."""
    print("| shared volatility, days | " + " | ".join(get_args(Extremes)) + " |")
    for size in SIZES:
        days, values = pd.date_range("2001-01-01", periods=size), volatile(generator_for(0, size), (PAIRS, size), 0.0)
        print(
            f"| {size:,} |",
            " | ".join(f"{shares_linked(values, days, side, 'mean')[0]:.0f}%" for side in get_args(Extremes)),
            "|",
        )


def print_summary(cells: pd.DataFrame) -> None:
    print("| season | days | false links, mean | worst cell | cells over 12% | against zero | found at 0.8 |")
    for (season, size), group in cells.groupby(["season", "days"]):
        false = f"{group.false.mean():.1f}% | {group.false.max():.1f}% | {(group.false > 12).sum()} of {len(group)}"
        print(f"| {season} | {size:,} | {false} | {group.before.mean():.0f}% | {group.found.mean():.0f}% |")
    print(f"All cells: {cells.false.mean():.1f}%. The worst:")
    print(cells.nlargest(12, "false").round(1).to_string(index=False))


if __name__ == "__main__":
    print_real_records()
    print_shared_turbulence()
    print_summary(synthetic_cells())
