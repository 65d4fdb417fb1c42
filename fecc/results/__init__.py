"""The files in results/: their formats and their provenance."""
