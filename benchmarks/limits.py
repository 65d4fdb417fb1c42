"""What rho_stable is for curves with no special dependence in the tail."""

import math

import numpy as np
from models import LONG_RECORD, gaussian, rain, stable_by_sample

SIZES = (100, 365, 3650, 36500)

if __name__ == "__main__":
    rng = np.random.default_rng(0)
    records = {
        "Gaussian, with an ordinary correlation of 0.6": gaussian(rng, (1, LONG_RECORD), 0.6),
        "independent rain on 30% of days": rain(rng, (1, LONG_RECORD), 0.0, wet=0.3),
        "independent rain on 10% of days": rain(rng, (1, LONG_RECORD), 0.0, wet=0.1),
    }
    print(f"| the value at the default share of | {' | '.join(f'{n:,} days' for n in SIZES)} |")
    for name, record in records.items():
        found = stable_by_sample(record, [math.isqrt(n) / n for n in SIZES])
        print(f"| {name} | {' | '.join(f'{each.value[0]:.2f}' for each in found)} |")
