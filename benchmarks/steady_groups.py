"""How often planted groups are recovered, and how often unrelated series give a steady group."""

import itertools
import warnings
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from false_links import CUTS, cuts_of, real_records
from models import FAMILIES
from scipy.signal import lfilter

import fecc
from fecc.simulation.replication import generator_for
from fecc.stats.evidence.verdicts import strength

SIZES, SERIES, STUDIES = (112, 365, 1825), 20, 6  # studies of each model, with and without a season
PLANTED = np.repeat(np.arange(9), [6, 4, 3, 2, 1, 1, 1, 1, 1])
KEYS: list[dict[str, Any]] = [
    {},
    {"center": "seasonal"},
    {"center": None},
    {"extremes": "high"},
    {"extremes": "low"},
    {"center": "seasonal", "extremes": "high"},
    {"shape_only": True},
    {"extreme_share": 0.02},
    {"extreme_share": 0.2},
]


def dated(values: np.ndarray) -> xr.DataArray:
    return xr.DataArray(values, {"day": pd.date_range("2001-01-01", periods=values.shape[1])}, ("series", "day", "t"))


def unrelated(family: str, days: int, season: bool, study: int, series: int = SERIES) -> xr.DataArray:
    values = FAMILIES[family](generator_for(2, family, days, season, study), (series, days), 0.0)[0]
    if season:
        wave = np.cos(2 * np.pi * np.arange(days) / 365.25)[:, np.newaxis]
        values = values * (1 + 0.8 * wave) if family.startswith("rain") else values + 1.5 * values.std() * wave
    return dated(values)


def across_years(cuts: xr.DataArray, rng: np.random.Generator) -> xr.DataArray:
    """One series at random from each year, so that no two saw the same weather."""
    has_days = cuts.isel(t=0).notnull().mean("day").values > 0.8
    years = np.unique(cuts.cut[has_days])
    return cuts[[rng.choice(np.flatnonzero((cuts.cut.values == year) & has_days)) for year in years]]


def false_share(studies: list[xr.DataArray], keys: dict[str, Any]) -> float:
    """Of the studies that fecc does not refuse, as it does rain with no tail, the share with a steady group."""
    has_group = []
    for curves in studies:
        with suppress(fecc.FeccError):
            has_group.append(bool(fecc.find_groups(curves, **keys, threads=1).steady.any()))
    return float(np.mean(has_group))


def print_row(name: str, studies: list[xr.DataArray]) -> None:
    shares = [false_share(studies, keys) for keys in KEYS]
    print(f"| {name} | {len(studies)} |", " | ".join(f"{share:.1%}" for share in shares), "|", flush=True)


def print_false_groups() -> None:
    print("| series | studies |", " | ".join(map(str, KEYS)), "|")
    for days, series in [*itertools.product(SIZES, [SERIES]), (112, 200), (365, 200)]:
        cases = itertools.product(FAMILIES, (False, True), range(STUDIES if days < 365 or series == SERIES else 2))
        print_row(f"{series} of {days} days", [unrelated(f, days, season, n, series) for f, season, n in cases])
    if records := real_records():
        rng = np.random.default_rng(1)
        for length in ("one summer", "one year"):
            cuts = cuts_of(records["17 airports"], *CUTS[length])
            print_row(f"airports from different years, {length}", [across_years(cuts, rng) for _ in range(100)])


def is_recovered(days: int, noise: float, study: int) -> tuple[bool, bool, float]:
    """Whether the groups are just the planted ones, whether all are steady too, and one planted pair's strength."""
    rng = generator_for(1, "planted", days, noise, study)
    weather = lfilter([1], [1, -0.5], rng.normal(size=(9 + len(PLANTED), days, 6)), axis=1)
    curves = dated(weather[PLANTED] + noise * weather[9:])
    groups, pair = fecc.find_groups(curves), strength(fecc.extremal_correlation(curves[:2]))[0, 1].item()
    is_exact = np.array_equal(groups.member_of, np.where(PLANTED < 4, PLANTED + 1, 0))
    return is_exact, is_exact and bool(groups.steady.all()), pair


def print_recovery() -> None:
    print("| strength | days | recovered | and all steady |")
    for noise, days in itertools.product((0.35, 0.47, 0.55), SIZES):
        exact, steady, mean = np.mean([is_recovered(days, noise, study) for study in range(100)], axis=0)
        print(f"| {mean:.2f} | {days:,} | {exact:.0%} | {steady:.0%} |", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", fecc.FeccWarning)
    print_recovery()
    print_false_groups()
