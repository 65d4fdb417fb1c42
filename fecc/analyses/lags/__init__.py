"""Who leads? The results are part of each pair's details, in diagnostics.nc."""
