"""Look towns, states and countries up by their names."""
