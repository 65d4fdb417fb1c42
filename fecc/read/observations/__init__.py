"""Read temperatures, or any other quantity, from grids and tables alike: describe a series, then apply that."""
