"""The estimates of many pairs at once: as lists, tiles and matrices."""
