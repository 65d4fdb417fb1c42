"""The public functions that build curves, from files or from data in memory."""
