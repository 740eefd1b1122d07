"""From sites and a DEM to the least antenna height that has a clear path to each cell."""
