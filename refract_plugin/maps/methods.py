"""The choice between the gridding methods."""

from ..geo.grid import Grid
from ..monitor import Monitor
from ..options import GridOptions
from .estimate import Estimate, Points
from .means import cell_mean, inverse_distance, radius_mean


def gridded(points: Points, grid: Grid, options: GridOptions, monitor: Monitor) -> Estimate:
    """The points' values on the grid. A cell with no point in reach is NaN."""
    if options.reach is None:
        return cell_mean(points, grid)
    method = radius_mean if options.method == "mean" else inverse_distance
    return method(points, grid, options.reach, monitor)
