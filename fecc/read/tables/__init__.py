"""Bytes to labelled columns, whatever the format."""
