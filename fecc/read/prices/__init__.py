"""Bars and ticks, on an exchange's clock."""
