"""The long names of the matrices."""

PAIR_NAMES = {
    "alpha": "tail index of the curves' norms",
    "rho": "extremal correlation coefficient",
    "rho_lower": "lower end of rho's 95% interval",
    "rho_upper": "upper end of rho's 95% interval",
    "k": "number of extreme days",
    "sigma": "extremal covariance",
    "gamma": "angular dependence",
    "top_share": "the most extreme day's share of the sum of squared R",
    "rho_stable": "unit-free extremal correlation coefficient",
    "rho_stable_lower": "lower end of rho_stable's 95% interval",
    "rho_stable_upper": "upper end of rho_stable's 95% interval",
    "rho_chance": "rho_stable of unrelated series with these curves and this calendar",
    "link_p": "two-sided p-value of rho_stable against its chance level",
    "firm": "whether the link stands, given the number of pairs",
    "rho_all": "correlation of the centred curves over all days",
    "rho_last": "extremal correlation coefficient of the curves' last points",
    "light_tail": "whether either series has a tail index above 6 on the pair's days",
    "pair_days": "number of days that both series have",
    "days": "number of days",
    "stable_k": "number of extreme days, for rho_stable",
}
