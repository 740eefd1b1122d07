"""Positions on the Earth: extents, grids, rasters, terrain and paths."""
