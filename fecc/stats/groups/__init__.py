"""Which series go to extremes together: their tree, its cuts, and whether a group comes back in each half."""
