"""The long names of the estimates by lag."""

from fecc.stats.pairs.long_names import PAIR_NAMES

LONG_NAMES = {
    **PAIR_NAMES,
    "lag": "days, or sessions, by which the second series is later",
    "rho_stable_by_lag": "unit-free extremal correlation coefficient with the second series later",
    "rho_stable_by_lag_lower": "lower end of rho_stable's 95% interval at each lag",
    "rho_stable_by_lag_upper": "upper end of rho_stable's 95% interval at each lag",
    "rho_chance_by_lag": "chance level of rho_stable at each lag",
}
