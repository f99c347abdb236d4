"""From files and DataFrames to grids."""
