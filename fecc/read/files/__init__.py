"""Paths to bytes: patterns, archives and encodings."""
