"""Figures, prose and pages."""
