"""Find each series in its files, and join its parts."""
