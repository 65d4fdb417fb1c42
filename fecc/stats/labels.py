"""The names and the limits that all estimates share."""

import numpy as np
import xarray as xr

MIN_DAYS = 20  # a pair with fewer shared days has no estimate
ENOUGH_DAYS = 100  # with fewer, every estimate is very uncertain
UNEQUAL_DAYS = 2  # pairs are hard to compare if one has this many times the days of another
SHORT_SERIES = 20_000  # values; up to here, the curves of several patches fit in memory at once
MOST_DETAILED_SERIES = 64  # up to here every pair has its evidence, and every series its label
LIGHT_TAIL = 6.0  # above this tail index, rho is erratic
SEASONAL_SHARE = 0.4  # the season drives a series' extreme days if it explains more of their squared norms
Pairs = tuple[np.ndarray, np.ndarray]  # the series a[i] and b[i]
Values = dict[str, np.ndarray]  # by the variable's name

DIMS = ("series", "day", "t")
PAIR_DIMS = ("series_a", "series_b")
ESTIMATES = ("rho", "rho_stable")
STABLE = "stable_"  # marks the evidence for rho_stable

LONG_NAMES = {
    "alpha": "tail index of the curves' norms",
    "alpha_k": "number of days in the tail fit",
    "alpha_lower": "lower end of the tail index's 95% band",
    "alpha_upper": "upper end of the tail index's 95% band",
    "hill": "Hill estimate of the tail index",
    "hill_lower": "lower end of the Hill estimate's 95% band",
    "hill_upper": "upper end of the Hill estimate's 95% band",
    "mean": "mean curve",
    "norm": "root mean square of the centred curve",
    "factor": "factor that rescales the centred curve",
    "season_share": "share of the largest days' squared norms that the season explains",
    "rho": "extremal correlation coefficient",
    "rho_lower": "lower end of rho's 95% interval",
    "rho_upper": "upper end of rho's 95% interval",
    "rho_stable": "unit-free extremal correlation coefficient",
    "rho_stable_lower": "lower end of rho_stable's 95% interval",
    "rho_stable_upper": "upper end of rho_stable's 95% interval",
    "rho_chance": "rho_stable of unrelated series with these curves and this calendar",
    "rho_chance_by_k": "chance level of rho_stable at each k",
    "rho_chance_by_lag": "chance level of rho_stable at each lag",
    "rho_all": "correlation of the centred curves over all days",
    "rho_last": "extremal correlation coefficient of the curves' last points",
    "rho_by_k": "extremal correlation coefficient at each k",
    "rho_stable_by_k": "unit-free extremal correlation coefficient at each k",
    "rho_stable_by_k_lower": "lower end of rho_stable's 95% interval at each k",
    "rho_stable_by_k_upper": "upper end of rho_stable's 95% interval at each k",
    "rho_stable_by_lag": "unit-free extremal correlation coefficient with the second series later",
    "rho_stable_by_lag_lower": "lower end of rho_stable's 95% interval at each lag",
    "rho_stable_by_lag_upper": "upper end of rho_stable's 95% interval at each lag",
    "lag": "days, or sessions, by which the second series is later",
    "level_part": "part of the estimate that comes from the curves' own means",
    "period": "period",
    "days": "number of days",
    "pair_days": "number of days that both series have",
    "change": "rho_stable less that of the first period",
    "change_lower": "lower end of the change's 95% interval",
    "change_upper": "upper end of the change's 95% interval",
    "change_p": "two-sided p-value for no change",
    "change_firm": "whether the change stands, given the number of pairs",
    "link_p": "two-sided p-value of rho_stable against its chance level",
    "firm": "whether the link stands, given the number of pairs",
    "light_tail": "whether either series has a tail index above 6 on the pair's days",
    "k": "number of extreme days",
    "sigma": "extremal covariance",
    "gamma": "angular dependence",
    "top_share": "the most extreme day's share of the sum of squared R",
    "q": "quantile level",
    "chi": "chi of the two norms",
    "chi_lower": "lower end of chi's 95% band",
    "chi_upper": "upper end of chi's 95% band",
    "chi_bar": "chi-bar of the two norms",
    "chi_bar_lower": "lower end of chi-bar's 95% band",
    "chi_bar_upper": "upper end of chi-bar's 95% band",
    "series": "series",
    "series_a": "first series of the pair",
    "series_b": "second series of the pair",
    "place": "place among the pair's extreme days, 1 being the most extreme",
    "extreme_pair": "position along `pair` of the pair that the extreme day belongs to",
    "why": "why the pair has details",
    "extreme_day": "extreme day",
    "share": "the day's share of the sum of squared R",
    "likeness": "cosine of the day's two centred curves",
    "level_a": "mean of the first series' centred curve",
    "level_b": "mean of the second series' centred curve",
    "curve_a": "the first series' centred curve",
    "curve_b": "the second series' centred curve",
    "shown": "place among the days whose curves are kept",
    "path_k": "number of extreme days",
    "group": "number of the group, by falling size",
    "member_of": "number of the series' group, or 0 for none",
    "centre": "member with the highest mean strength with the others",
    "strength": "mean strength of the group's pairs",
    "repeats": "share of the group's pairs that are in one group again, as a mean over the record's halves",
    "steady": "whether repeats is over 0.5",
    "linkage": "SciPy's linkage matrix, by average linkage on 1 - strength",
    "cut": "strength at which the tree is cut",
    "member_of_by_cut": "number of the series' group at each cut, or 0 for none",
    "closeness_by_cut": "the series' mean strength with the other members of its group at each cut",
    "repeats_by_cut": "repeats of the series' group at each cut",
}
_IN_DATA_UNITS = {"mean", "norm", "level_a", "level_b", "curve_a", "curve_b"}


def labelled(result: xr.Dataset, units: str = "1") -> xr.Dataset:
    """Give each known variable its long name and units."""
    for name, variable in result.variables.items():
        if (known := str(name).removeprefix(STABLE)) in LONG_NAMES:
            variable.attrs["long_name"] = LONG_NAMES[known]
            if known != name:
                variable.attrs["long_name"] += ", for rho_stable"
            if variable.dtype.kind != "M":
                variable.attrs["units"] = units if known in _IN_DATA_UNITS else "1"
    return result
