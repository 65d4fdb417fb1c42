"""The dimensions and the limits that all estimates share."""

from typing import Final

import numpy as np

MIN_DAYS = 20  # a pair with fewer shared days has no estimate
ENOUGH_DAYS = 100  # with fewer, every estimate is very uncertain
UNEQUAL_DAYS = 2  # pairs are hard to compare if one has this many times the days of another
SHORT_SERIES = 20_000  # values; up to here, the curves of several patches fit in memory at once
MOST_DETAILED_SERIES = 64  # up to here every pair has its evidence, and every series its label
ALIKE = 0.7  # of the way from chance to 1; from here on, two series trace much the same curve
LIGHT_TAIL = 6.0  # above this tail index, rho is erratic
NO_CENTRING_TO_ADJUST = "`adjust` adds to what `center` subtracts, so set `center` to mean or seasonal."
LEVEL_OR_RARITY = "Give either `level` or `once_in`, and not both."
TOTAL = "total"  # the series that a scenario's weights add
Pairs = tuple[np.ndarray, np.ndarray]  # the series a[i] and b[i]
Values = dict[str, np.ndarray]  # by the variable's name

DIMS = ("series", "day", "t")
PAIR_DIMS = ("series_a", "series_b")
ESTIMATES: Final = ("rho", "rho_stable")
STABLE = "stable_"  # marks the evidence for rho_stable
