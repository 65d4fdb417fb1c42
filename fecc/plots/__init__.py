"""Figures from results. They compute nothing that the results lack."""
