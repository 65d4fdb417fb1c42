"""The long names of a pair's evidence."""

from fecc.stats.conventions import STABLE

CHI_NAMES = {
    "q": "quantile level",
    "chi": "chi of the two norms",
    "chi_lower": "lower end of chi's 95% band",
    "chi_upper": "upper end of chi's 95% band",
    "chi_bar": "chi-bar of the two norms",
    "chi_bar_lower": "lower end of chi-bar's 95% band",
    "chi_bar_upper": "upper end of chi-bar's 95% band",
}
_OF_EXTREME_DAYS = {
    "extreme_pair": "position along `pair` of the pair that the extreme day belongs to",
    "extreme_day": "extreme day",
    "place": "place among the pair's extreme days, 1 being the most extreme",
    "share": "the day's share of the sum of squared R",
    "likeness": "cosine of the day's two centred curves",
    "level_a": "mean of the first series' centred curve",
    "level_b": "mean of the second series' centred curve",
    "curve_a": "the first series' centred curve",
    "curve_b": "the second series' centred curve",
    "level_part": "part of the estimate that comes from the curves' own means",
}
EVIDENCE_NAMES = {
    **CHI_NAMES,
    **_OF_EXTREME_DAYS,
    **{STABLE + name: f"{text}, for rho_stable" for name, text in _OF_EXTREME_DAYS.items()},
    "why": "why the pair has details",
    "shown": "place among the days whose curves are kept",
    "path_k": "number of extreme days",
    "rho_by_k": "extremal correlation coefficient at each k",
    "rho_stable_by_k": "unit-free extremal correlation coefficient at each k",
    "rho_stable_by_k_lower": "lower end of rho_stable's 95% interval at each k",
    "rho_stable_by_k_upper": "upper end of rho_stable's 95% interval at each k",
    "rho_chance_by_k": "chance level of rho_stable at each k",
}
IN_DATA_UNITS = [prefix + name for prefix in ("", STABLE) for name in ("level_a", "level_b", "curve_a", "curve_b")]
