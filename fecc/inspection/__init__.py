"""`fecc inspect`: read files with no config, and say how they were read."""
