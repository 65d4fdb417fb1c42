"""Columns to instants."""
