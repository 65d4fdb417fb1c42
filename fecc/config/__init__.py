"""The study file: its typed model and its loader."""
