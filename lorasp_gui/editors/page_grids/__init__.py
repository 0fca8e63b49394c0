"""The grids and columns that are particular to one page."""
