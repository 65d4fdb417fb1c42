"""Find the series that keys, files or data in memory give, and build their daily curves."""
