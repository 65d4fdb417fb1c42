"""Split real records into random halves, in blocks of two weeks, and count the pairs that are told apart."""

import argparse
from pathlib import Path

import numpy as np
import xarray as xr

import fecc
from fecc.stats.recipe.choices import Center

SPLITS = 200
_OFFSETS = {"FortCollins": -7, "ColoradoSprings": -7, "Phoenix": -7, "Milan": 1, "Beijing": 8}


def real_records(data: Path) -> dict[str, tuple[xr.DataArray, Center]]:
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


def told_apart(curves: xr.DataArray, center: Center) -> np.ndarray:
    """The shares of pairs whose two intervals do not overlap, and whose `change_p` is under 0.05."""
    rng, pairs, apart = np.random.default_rng(0), np.triu_indices(len(curves), 1), []
    for _ in range(SPLITS):
        result = fecc.compare(*halves(curves, rng), center=center)
        no_overlap = result.rho_stable_lower.max("period") > result.rho_stable_upper.min("period")
        apart.append([no_overlap.values[pairs], result.change_p.values[pairs] < 0.05])
    return np.mean(apart, axis=(0, 2))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", default=Path("../shared/data"))
    print("| record | intervals apart | change_p under 0.05 |")
    for name, record in real_records(parser.parse_args().data).items():
        print(f"| {name} | {' | '.join(f'{share:.1%}' for share in told_apart(*record))} |", flush=True)
