"""The long names of the groups' variables."""

LONG_NAMES = {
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
