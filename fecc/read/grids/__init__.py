"""Read one quantity at some cells from gridded files."""
