"""One quantity at some cells, from gridded files."""
