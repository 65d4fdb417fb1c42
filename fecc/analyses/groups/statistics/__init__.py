"""The tree of the series, its cuts, and whether a group comes back in each half of the record."""
