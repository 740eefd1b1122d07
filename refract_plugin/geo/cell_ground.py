"""The ground of a map's cells. A cell stands for its whole area, and not for its centre."""

import math
from typing import NamedTuple

import numpy as np
from scipy.ndimage import map_coordinates

from ..core.arrays import Floats, Integers, Mask, ratio
from ..monitor import SILENT, Monitor
from ..options import WGS84
from .crs import in_degrees, transform_xy, wrap_east_of
from .grid import Grid
from .sphere import KM_PER_DEGREE, distance_km
from .terrain import BUILT_IN_CELL, Terrain, built_in_cells

WIDEST_PART_KM = 56.0  # half a cell of the climatology
MOST_PARTS = 20  # along a cell's side
ROUGH_M = 100.0  # a part whose heights scatter by more counts at two heights
BAND_DEGREES = 15  # of latitude that are summed at once; the whole world would take 200 MB
MOST_ACROSS, MOST_SAMPLES = 24, 4_000_000  # points of a DEM along a part's side, and in a map


class CellParts(NamedTuple):
    """Parts of some cells, each with its cell, its centre, its ground in m and its weight.

    `off_dem` tells for each cell whether the user's DEM lacks most of it.
    """

    cell: Integers
    lon: Floats
    lat: Floats
    ground: Floats
    weight: Floats
    off_dem: Mask

    def mean(self, values: Floats) -> Floats:
        """Each cell's mean of a value for each part."""
        count = len(self.off_dem)
        total = np.bincount(self.cell, self.weight * values, count)
        return ratio(total, np.bincount(self.cell, self.weight, count))


def split_cells(
    grid: Grid, lon: Floats, lat: Floats, terrain: Terrain, monitor: Monitor = SILENT
) -> CellParts:
    """Split the cells with these centres into parts, over which a mean stands for their areas.

    A rough part counts twice: one standard deviation above its mean ground, and one below. That
    gives the mean of whatever changes smoothly with height.
    """
    across = min(math.ceil(grid.cell_km / WIDEST_PART_KM), MOST_PARTS)
    size, cell = grid.size / across, np.arange(len(lon)).repeat(across**2)
    x, y = _spread(*transform_xy(lon, lat, WGS84, grid.crs), grid.size, across)
    part_lon, part_lat = transform_xy(x, y, grid.crs)
    # Of a cell at the Earth's edge only the parts on it count, or else its centre.
    is_real = np.abs(part_lat) <= 90
    is_lost = np.bincount(cell, is_real, len(lon))[cell] == 0
    part_lon, part_lat = np.where([is_lost] * 2, [lon[cell], lat[cell]], [part_lon, part_lat])
    kept = is_real | is_lost
    cell, x, y, lon, lat = (each[kept] for each in (cell, x, y, part_lon, part_lat))
    if terrain.dem is None:
        ground, scatter = box_ground(lon, lat, *box_sides(x, y, size, grid.crs))
        lacking = np.zeros(len(cell))
    else:
        most = min(math.isqrt(MOST_SAMPLES // (grid.count * across**2)), MOST_ACROSS)
        wanted = math.ceil(1000 * grid.cell_km / across / terrain.dem.cell_metres - 1e-6)
        samples = _spread(x, y, size, max(min(wanted, most), 1))
        ground, scatter, lacking = _dem_ground(samples, lon, lat, grid, terrain, monitor)
    off_dem = ratio(np.bincount(cell, lacking), np.bincount(cell)) > 0.5
    is_rough = scatter > ROUGH_M
    area = np.cos(np.radians(lat)) + 1e-9 if in_degrees(grid.crs) else np.ones(len(lat))
    both, step = np.r_[np.arange(len(cell)), np.flatnonzero(is_rough)], scatter * is_rough
    heights = np.r_[ground - step, (ground + step)[is_rough]]
    return CellParts(
        cell[both], lon[both], lat[both], heights, (area / (1 + is_rough))[both], off_dem
    )


def box_sides(x: Floats, y: Floats, size: float, crs: str) -> tuple[Floats, Floats]:
    """The degrees of longitude and latitude that squares of a CRS span about their centres."""
    if in_degrees(crs):
        return np.full(len(x), size), np.full(len(x), size)
    lon, lat = transform_xy(x, y, crs)
    step = size / 100
    width, height = (
        100 * distance_km(*transform_xy(east, north, crs), lon, lat) / KM_PER_DEGREE
        for east, north in ((x + step, y), (x, y + step))
    )
    return np.fmin(width / np.cos(np.radians(lat)), 180), np.fmin(height, 90)


def box_ground(lon: Floats, lat: Floats, width: Floats, height: Floats) -> tuple[Floats, Floats]:
    """The mean and the standard deviation of the built-in ground in boxes, in m.

    The boxes have these centres and sides in degrees. One that is smaller than the grid's own
    cells gets the interpolated height at its centre, and no scatter.
    """
    mean, scatter = np.full((2, len(lon)), np.nan)
    band = lat // BAND_DEGREES
    for number in np.unique(band):
        rows = np.flatnonzero(band == number)
        mean[rows], scatter[rows] = _box_ground(lon[rows], lat[rows], width[rows], height[rows])
    return mean, scatter


def _box_ground(lon: Floats, lat: Floats, width: Floats, height: Floats) -> tuple[Floats, Floats]:
    cells = built_in_cells()
    column, row = (
        (wrap_east_of(lon, lon[0] - 180) + 180) / BUILT_IN_CELL,
        (90 - lat) / BUILT_IN_CELL,
    )
    across, down = (np.fmax(side / BUILT_IN_CELL, 1) / 2 for side in (width, height))
    west, east = column - across, column + across
    north, south = (row - down).clip(0, len(cells) - 1), (row + down).clip(1, len(cells))
    left, top = math.floor(west.min()), math.floor(north.min())
    columns = np.arange(left, math.ceil(east.max()))
    window = cells[top : math.ceil(south.max())].take(columns, axis=1, mode="wrap")
    corners = np.array([[south, south, north, north], [east, west, east, west]])
    corners -= np.reshape([top, left], (2, 1, 1))

    def box_means(values: Integers) -> Floats:
        """From the sums up to each corner, which are bilinear between the grid's corners."""
        sums = np.zeros(np.add(values.shape, 1), dtype=np.int64)
        for number, line in enumerate(values):  # row by row, which stays in the processor's cache
            np.add(sums[number, 1:], line.cumsum(dtype=np.int64), out=sums[number + 1, 1:])
        a, b, c, d = map_coordinates(sums, corners, output=float, order=1, mode="nearest")
        return (a - b - c + d) / ((east - west) * (south - north))

    mean = box_means(window)
    variance = box_means(np.square(window, dtype=np.int32)) - mean**2
    is_small = np.maximum(across, down) <= 0.5 + 1e-9
    return mean, np.where(is_small, 0, np.sqrt(variance.clip(min=0)))


def _spread(x: Floats, y: Floats, size: float, across: int) -> tuple[Floats, Floats]:
    """The centres of the equal parts of squares, square by square."""
    east, north = size * ((np.mgrid[:across, :across].reshape(2, -1) + 0.5) / across - 0.5)
    return (x[:, None] + east).ravel(), (y[:, None] + north).ravel()


def _dem_ground(
    samples: tuple[Floats, Floats],
    lon: Floats,
    lat: Floats,
    grid: Grid,
    terrain: Terrain,
    monitor: Monitor,
) -> tuple[Floats, Floats, Floats]:
    """The mean and the scatter of each part's samples, and the share of them off the DEM."""
    places = np.reshape(transform_xy(*samples, grid.crs), (2, len(lon), -1))
    places = np.where(np.abs(places[1]) <= 90, places, np.array([lon, lat])[:, :, None])
    heights, off_dem = (
        each.reshape(len(lon), -1)
        for each in terrain.heights(places[0].ravel(), places[1].ravel(), monitor)
    )
    return heights.mean(axis=1), heights.std(axis=1), off_dem.mean(axis=1)
