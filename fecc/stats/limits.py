"""The sizes at which a sample is too short, or a study is handled in another way."""

MIN_DAYS = 20  # a pair with fewer shared days has no estimate
ENOUGH_DAYS = 100  # with fewer, every estimate is very uncertain
UNEQUAL_DAYS = 2  # pairs are hard to compare if one has this many times the days of another
SHORT_SERIES = 20_000  # values; up to here, the curves of several patches fit in memory at once
MOST_DETAILED_SERIES = 64  # up to here every pair has its evidence, and every series its label
LIGHT_TAIL = 6.0  # above this tail index, rho is erratic
SEASONAL_SHARE = 0.4  # the season drives a series' extreme days if it explains more of their squared norms
