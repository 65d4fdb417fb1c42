"""Find the series that a study's keys name, and build their daily curves."""
