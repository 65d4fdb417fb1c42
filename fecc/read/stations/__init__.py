"""One quantity at one place, from tables."""
