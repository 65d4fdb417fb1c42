"""Split real records into random halves, in blocks of two weeks, and count the pairs that are told apart."""

import argparse
from pathlib import Path

import numpy as np
import xarray as xr

import fecc

SPLITS = 200
_OFFSETS = {"FortCollins": -7, "ColoradoSprings": -7, "Phoenix": -7, "Milan": 1, "Beijing": 8}


def real_records(data: Path) -> dict[str, tuple[xr.DataArray, str]]:
    """Each record's curves, and how they are centred."""
    zones = {name: {"timezone": f"UTC{offset:+d}"} for name, offset in _OFFSETS.items()}
    cities = fecc.read_curves(
        "temperature", files=data / "climate/power_2020-2024/{name}.csv.gz", locations=zones, units="C"
    )
    shares = fecc.read_curves(
        "prices", files=data / "prices/lean_hourly_1998-2021/{name}.zip", tickers=["SPY", "IBM", "AAPL"]
    )
    return {
        "five cities, seasonal centring": (cities["curve"], "seasonal"),
        "five cities, mean centring": (cities["curve"], "mean"),
        "three shares": (shares["curve"], "mean"),
    }


def halves(curves: xr.DataArray, rng: np.random.Generator) -> list[xr.DataArray]:
    block = (curves["day"].values - curves["day"].values[0]) // np.timedelta64(14, "D")
    first = rng.permutation(block.max() + 1)[block] % 2 == 0
    return [curves.isel(day=first), curves.isel(day=~first)]


def told_apart(curves: xr.DataArray, center: str, splits: int = SPLITS) -> float:
    """The share of pairs whose two intervals do not overlap."""
    rng, pairs, apart = np.random.default_rng(0), np.triu_indices(len(curves), 1), []
    for _ in range(splits):
        a, b = (fecc.extremal_correlation(half, center=center) for half in halves(curves, rng))
        apart.append(
            ((a.rho_stable_lower > b.rho_stable_upper) | (b.rho_stable_lower > a.rho_stable_upper)).values[pairs]
        )
    return float(np.mean(apart))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", default=Path("../shared/data"))
    print("| record | told apart |")
    for name, record in real_records(parser.parse_args().data).items():
        print(f"| {name} | {told_apart(*record):.1%} |", flush=True)
