"""Fetch ERA5 and minute bars into the cache under data/."""
