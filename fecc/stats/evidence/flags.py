"""Signs that a pair's estimate deserves doubt."""

import numpy as np
import xarray as xr

FEW_DAYS = 5
DOMINANT_SHARE = 0.5
WIDE_GAP = 0.2
LIGHT_TAIL = 6.0


def pair_flags(result: xr.Dataset, a: np.ndarray, b: np.ndarray) -> dict[str, np.ndarray]:
    """For each sign, whether the pairs (a[i], b[i]) show it."""
    k, share, rho, stable = (result[name].values[a, b] for name in ("k", "top_share", "rho", "rho_stable"))
    light = result["alpha"].values > LIGHT_TAIL
    return {
        "few days": k < FEW_DAYS,
        "one day dominates": share > DOMINANT_SHARE,
        "estimates differ": np.abs(rho - stable) > WIDE_GAP,
        "light tail": light[a] | light[b],
        "no interval": result["rho_stable_upper"].values[a, b] - result["rho_stable_lower"].values[a, b] == 2,
    }


def holds_zero(result: xr.Dataset, estimate: str) -> xr.DataArray:
    """Where an estimate cannot be told from chance. Without a bootstrap, rho goes by rho_stable's interval."""
    name = estimate if f"{estimate}_lower" in result else "rho_stable"
    return (result[f"{name}_lower"] <= 0) & (result[f"{name}_upper"] >= 0)


def flag_texts(result: xr.Dataset, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    flags = pair_flags(result, a, b)
    texts = ["; ".join(n for i, n in enumerate(flags) if code >> i & 1) for code in range(2 ** len(flags))]
    return np.array(texts, object)[sum(flag << i for i, flag in enumerate(flags.values()))]
