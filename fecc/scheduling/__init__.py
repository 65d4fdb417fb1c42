"""The planning of a workflow run, and what its jobs share."""
