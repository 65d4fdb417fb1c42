"""The `fecc` command."""
