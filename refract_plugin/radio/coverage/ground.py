"""The ground around one site, held in memory."""

import copy

import numpy as np

from ...core.arrays import Floats, nan_outside
from ...geo.raster import Raster
from ...geo.terrain import HIGHEST_LAND, LOWEST_LAND, lowest_ground_near, to_metres
from ...monitor import Monitor
from .windows import Place, Window, circles_earth

CELLS_AT_ONCE = 2**20
# Edge cells are repeated this often, since the radials on both sides of one must reach it.
MARGIN = 3


class Surface:
    """Heights in m above a site's antenna, as a bilinear surface. Depths at sea are raised.

    Positions are columns and rows from the centre of the cell `origin` of the site's window. That
    is next to the site, where errors are magnified most and single precision is then finest.

    Attributes
    ----------
    cells : Floats
        The window's heights, NaN in a void.
    flooded : bool
        Whether any depth was taken as water.
    """

    def __init__(
        self, dem: Raster, place: Place, ground: float, antenna: float, monitor: Monitor
    ) -> None:
        heights = _read_heights(dem, place.window, monitor)
        self.flooded = _flood(heights, dem, place.window, min(ground, 0))
        heights -= ground + antenna
        self._padded = np.pad(np.pad(heights, MARGIN, "edge"), 1, constant_values=np.nan)
        self.cells = self._padded[MARGIN + 1 : -MARGIN - 1, MARGIN + 1 : -MARGIN - 1]
        self.origin = int(place.column - place.window.left), int(place.row - place.window.top)

    def raised(self, cover: Floats) -> "Surface":
        """The tops of what stands on it, from a height in m for each cell."""
        tops = copy.copy(self)
        tops._padded = self._padded + np.pad(cover, MARGIN + 1, "edge")
        return tops

    def at(self, column: Floats, row: Floats) -> Floats:
        """The heights at positions; NaN where the cell under one is a void or off the DEM."""
        rows, columns = self._padded.shape
        west, north = (each + MARGIN + 1 for each in self.origin)
        column = column.clip(-west, columns - west - 1.25)
        row = row.clip(-north, rows - north - 1.25)
        left, top = np.floor(column), np.floor(row)
        across, down = column - left, row - top
        first = top.astype(np.intp) * columns + left.astype(np.intp) + (north * columns + west)
        flat = self._padded.ravel()
        a, b, c, d = (flat[shift:].take(first) for shift in (0, 1, columns, columns + 1))
        upper = a + across * (b - a)
        heights = upper + down * (c + across * (d - c) - upper)
        near_void = np.isnan(heights)
        if near_void.any():
            under = (across[near_void] >= 0.5) + columns * (down[near_void] >= 0.5)
            heights[near_void] = flat[first[near_void] + under]
        return heights


def _read_heights(dem: Raster, window: Window, monitor: Monitor) -> Floats:
    """A window's cells in metres, read across the seam of a global DEM."""
    columns = np.arange(window.left, window.right)
    if circles_earth(dem):
        columns %= round(dem.turn)
    runs = np.split(columns, np.flatnonzero(np.diff(columns) < 0) + 1)
    heights, step = np.empty(window.shape, np.float32), max(CELLS_AT_ONCE // len(columns), 1)
    for top in range(window.top, window.bottom, step):
        monitor.check()
        rows = slice(top, min(top + step, window.bottom))
        strip = np.hstack([dem.block(rows, slice(run[0], run[-1] + 1)) for run in runs])
        heights[top - window.top :][:step] = nan_outside(
            to_metres(dem, strip), -np.inf, HIGHEST_LAND
        )
    return heights


def _flood(heights: Floats, dem: Raster, window: Window, level: float) -> bool:
    """Raise depths to the water's level in place, and say whether any was over a metre.

    The basins that the built-in grid has below sea level stay dry.
    """
    under = heights < level
    if not under.any():
        return False
    frame = window.frame(dem)
    spread = np.meshgrid(*(np.linspace(0, size, 100) for size in frame.shape[::-1]))
    lon, lat = frame.positions(*spread)
    if (lowest_ground_near(lon.ravel(), lat.ravel()) < 0).any():
        row, column = np.nonzero(under)
        coarse = lowest_ground_near(*frame.positions(column + 0.5, row + 0.5))
        under[row, column] = (coarse == 0) | (heights[row, column] < LOWEST_LAND)
    flooded = bool((heights[under] < level - 1).any())
    heights[under] = level
    return flooded
