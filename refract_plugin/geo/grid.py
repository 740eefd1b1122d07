"""The cells of a map."""

import math
from dataclasses import dataclass

import numpy as np
from rasterio import Affine

from ..core.arrays import Floats, Integers
from ..errors import RefractError
from ..options import WGS84, Extent, GridOptions
from .crs import in_degrees, metres_per_unit, parse_crs, transform_xy, wrap_east_of
from .extents import (
    area_of_use,
    contains,
    extent_around,
    is_near_area_of_use,
    overlap,
    reproject_extent,
)

MOST_CELLS = 10_000_000
MOST_WITH_PERIODS = 20_000_000  # cells of all periods together
CELLS_ACROSS = 40  # at least this many along the longer side when the size is chosen
ROUND_SIZES = (1.0, 0.5, 0.25, 0.1)  # degrees, or hundreds of km
SLACK = 1e-6  # of a cell, so that rounding adds no row or column


@dataclass(frozen=True)
class Grid:
    """Square cells in rows from north to south. A cell holds its west and north edges."""

    west: float
    north: float
    size: float
    columns: int
    rows: int
    crs: str = WGS84

    @property
    def count(self) -> int:
        """The number of cells."""
        return self.rows * self.columns

    @property
    def cell_km(self) -> float:
        """The nominal side of a cell."""
        return self.size * metres_per_unit(self.crs) / 1000

    @property
    def transform(self) -> Affine:
        """From column and row to x and y."""
        return Affine(self.size, 0, self.west, 0, -self.size, self.north)

    @property
    def extent(self) -> Extent:
        """The outer edges."""
        east, south = self.west + self.columns * self.size, self.north - self.rows * self.size
        return Extent(self.west, south, east, self.north, self.crs)

    @property
    def x(self) -> Floats:
        """The centres of the columns."""
        return self.west + (np.arange(self.columns) + 0.5) * self.size

    @property
    def y(self) -> Floats:
        """The centres of the rows."""
        return self.north - (np.arange(self.rows) + 0.5) * self.size

    def centres(self, cells: Integers) -> tuple[Floats, Floats]:
        """Longitude and latitude of cells, numbered row by row; NaN off the Earth."""
        x, y = self.x[cells % self.columns], self.y[cells // self.columns]
        return transform_xy(x, y.clip(-90, 90) if in_degrees(self.crs) else y, self.crs)

    def cells(self, lon: Floats, lat: Floats) -> Integers:
        """The number of the cell that holds each position, or -1."""
        x, y = transform_xy(lon, lat, WGS84, self.crs)
        if in_degrees(self.crs):
            x = wrap_east_of(x, self.west)
        column, row = (x - self.west) / self.size, (self.north - y) / self.size
        inside = (column >= 0) & (column <= self.columns) & (row >= 0) & (row <= self.rows)
        row, column = np.minimum(row // 1, self.rows - 1), np.minimum(column // 1, self.columns - 1)
        return np.where(inside, row * self.columns + column, -1).astype(np.int64)


def grid_over(extent: Extent, options: GridOptions, periods: int = 0) -> Grid:
    """Cells that cover an extent from its north-west corner."""
    box = reproject_extent(extent, options.crs)
    return _covering_grid(box, options.cell_size or _round_size(box), periods)


def grid_around(lon: Floats, lat: Floats, options: GridOptions, periods: int = 0) -> Grid:
    """Cells that cover the positions, with edges on multiples of the cell size.

    If they reach far beyond the area that a projected CRS is meant for, the cells cover that part.
    """
    area = area_of_use(options.crs)
    if area and not is_near_area_of_use(options.crs, lon, lat).all():
        inside = contains(area, lon, lat)
        if inside.any():
            around = overlap(extent_around(lon, lat, WGS84), area) or area
            return grid_over(around, options, periods)
    box = extent_around(lon, lat, options.crs)
    size = options.cell_size or _round_size(box)
    west, north = math.floor(box.west / size) * size, math.ceil(box.north / size) * size
    if in_degrees(box.crs):
        north = min(north, 90)
    return _covering_grid(Extent(west, box.south, box.east, north, box.crs), size, periods)


def _round_size(box: Extent) -> float:
    unit = 1 if parse_crs(box.crs).is_geographic else 1e5 / metres_per_unit(box.crs)
    longer = max(box.east - box.west, box.north - box.south) / unit
    return unit * next((s for s in ROUND_SIZES if longer / s >= CELLS_ACROSS), ROUND_SIZES[-1])


def _covering_grid(box: Extent, size: float, periods: int) -> Grid:
    most = min(MOST_CELLS, MOST_WITH_PERIODS // (periods + 1))
    width, height = box.east - box.west, box.north - box.south
    if in_degrees(box.crs) and size > 180:
        raise RefractError(
            f"CELL_SIZE is in the units of the output CRS, here degrees, so {size:g} is larger "
            "than the globe. 10 km is about 0.1°. For cells in metres, choose a projected CRS."
        )
    columns, rows = (max(float(np.ceil(side / size - SLACK)), 1) for side in (width, height))
    if columns * rows > most:
        fitting = 1.1 * max(math.sqrt(width * height / most), max(width, height) / most)
        raise RefractError(
            f"A cell size of {size:g} makes {columns * rows:,.0f} cells, and the limit is "
            f"{most:,}. Use a smaller extent, or a cell size of {fitting:.2g} or more "
            f"(unit: {parse_crs(box.crs).axis_info[0].unit_name})."
        )
    return Grid(box.west, box.north, size, int(columns), int(rows), box.crs)
