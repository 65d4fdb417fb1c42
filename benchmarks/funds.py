"""What the estimate does not say, measured on the nine hourly funds of the real test files."""

import warnings
from pathlib import Path

import numpy as np
import xarray as xr
from scipy.stats import spearmanr

import fecc
from fecc.stats.recipe.choices import Extremes

FILES = Path(__file__).resolve().parents[2] / "shared/data/prices/sector9_hourly_2015-2026/{name}.csv.gz"
PAIRS, TRIALS = np.triu_indices(9, 1), 50


def linked_by_turbulence(curves: xr.DataArray, extremes: Extremes) -> float:
    """Return the share of pairs that are linked when a tossed coin gives each fund's day its direction."""
    coins = np.random.default_rng(0).choice([-1, 1], (TRIALS, *curves.shape[:2], 1))
    results = (fecc.extremal_correlation(curves * each, extremes=extremes) for each in coins)
    return float(np.mean([result.link_p.values[PAIRS] < 0.05 for result in results]))


def forecast_skill(curves: xr.DataArray) -> np.ndarray:
    """Return how well one year's rho_stable, and its ordinary correlation, rank the next year's joint crashes.

    A joint crash is a day among the worst 5% of both funds' returns. Each skill is a mean of rank correlations.
    """
    years, skills = [curves.sel(day=str(year)) for year in range(2015, 2026)], []
    for past, future in zip(years, years[1:], strict=False):
        returns = future.values[..., -1]
        crashes = (returns <= np.quantile(returns, 0.05, axis=1, keepdims=True)).astype(float)
        forecasts = fecc.extremal_correlation(past, extremes="low").rho_stable.values, np.corrcoef(past.values[..., -1])
        skills.append([spearmanr(each[PAIRS], (crashes @ crashes.T)[PAIRS]).statistic for each in forecasts])
    return np.mean(skills, axis=0)


def halves_that_differ(curves: xr.DataArray, extremes: Extremes) -> float:
    """Return the share of pairs with `change_p` under 0.05, between halves that are dealt by whole years."""
    rng, year = np.random.default_rng(0), curves["day"].dt.year.values - 2015
    dealt = (rng.permutation(year.max() + 1)[year] % 2 == 0 for _ in range(TRIALS))
    results = (fecc.compare(curves[:, first], curves[:, ~first], extremes=extremes) for first in dealt)
    return float(np.mean([result.change_p.values[PAIRS] < 0.05 for result in results]))


def print_losses(curves: xr.DataArray) -> None:
    """Print each fund's mean return on the worst days of all together, and whether it is in a group."""
    returns, member_of = curves.isel(t=-1), fecc.find_groups(curves).member_of
    worst = returns.isel(day=returns.mean("series").argsort().values[:53]).mean("day")
    for name in worst.sortby(worst)["series"].values:
        print(f"{name}: {worst.sel(series=name).item():.2%}, group {member_of.sel(series=name).item()}")


if __name__ == "__main__":
    warnings.simplefilter("ignore", fecc.FeccWarning)
    funds = fecc.read_curves("prices", files=FILES)["curve"]
    print("| extremes | linked by turbulence alone | halves by whole years that differ |")
    side: Extremes
    for side in ("both", "low", "high"):
        print(f"| {side} | {linked_by_turbulence(funds, side):.0%} | {halves_that_differ(funds, side):.0%} |")
    print("Skill as a forecast: rho_stable {:.2f}, ordinary correlation {:.2f}".format(*forecast_skill(funds)))
    print_losses(funds)
