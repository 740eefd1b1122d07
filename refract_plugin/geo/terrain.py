"""The height of the ground: from the user's DEM, else from the built-in grid."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from functools import cache

import numpy as np
import rasterio

from ..core.arrays import Floats, Integers, Mask
from ..core.data_folder import BUILT_IN_GROUND
from ..monitor import SILENT, Monitor
from ..options import FilePath, RasterSource
from .raster import Raster, open_raster

BUILT_IN = BUILT_IN_GROUND
BUILT_IN_CELL = 1 / 12  # degrees
ROWS = 2160  # of the built-in grid
BUILT_IN_NAME = "built-in grid (Mapzen terrain tiles)"
GROUND_CREDIT = (
    "The built-in ground is reduced from Mapzen's terrain tiles (USGS, NOAA, Copernicus EU-DEM and "
    "national agencies: see Credits in Refract's manual), and on ice sheets from NOAA's ETOPO5."
)
LOWEST_LAND, HIGHEST_LAND = -450.0, 9000.0  # m
COARSE_CELL_M = 250.0  # wider cells can miss an obstacle


@dataclass(frozen=True)
class Terrain:
    """Ground heights in metres above sea level, with the sea's surface as its ground."""

    dem: Raster | None

    def heights(self, lon: Floats, lat: Floats, monitor: Monitor = SILENT) -> tuple[Floats, Mask]:
        """The heights, and where the user's DEM had none so that the built-in grid stood in."""
        if self.dem is None:
            return _built_in_grid().sample(lon, lat, monitor), np.zeros(len(lon), dtype=bool)
        fine = to_metres(self.dem, self.dem.sample(lon, lat, monitor))
        void, sea_floor = ~((fine >= LOWEST_LAND) & (fine <= HIGHEST_LAND)), fine < 0
        sea_floor[sea_floor] = lowest_ground_near(lon[sea_floor], lat[sea_floor]) == 0
        fine[void] = _built_in_grid().sample(lon[void], lat[void], monitor)
        return np.where(sea_floor, 0, fine), void & ~sea_floor


def open_dem(dem: RasterSource | FilePath) -> AbstractContextManager[Raster]:
    """A raster of heights, within limits that are wide enough for sea floors and any unit."""
    return open_raster(dem, (-9998.0, 100 * HIGHEST_LAND), of_heights=True)


def covers_any(dem: RasterSource | FilePath, lon: Floats, lat: Floats) -> bool:
    """Whether a DEM has a height at any of some positions."""
    with open_dem(dem) as raster:
        return bool(np.isfinite(raster.sample(lon, lat)).any())


def to_metres(dem: Raster, values: Floats) -> Floats:
    """A DEM's values in metres."""
    return values * dem.height_unit.metres


def dem_caveats(dem: Raster, coarse: float = np.inf) -> list[str]:
    """What had to be guessed about a DEM, and that its cells are over `coarse` m, as notes."""
    caveats = [dem.height_unit.doubt] if dem.height_unit.doubt else []
    if dem.quantity == "elevation" and dem.tag("caveats"):  # of a download
        caveats += dem.tag("caveats").split("; ")
    if dem.holds_bytes:
        caveats.append("the DEM holds only 256 values, as a grey picture does: check its heights")
    if round(dem.cell_metres) > coarse:
        caveats.append(f"the DEM's cells are {dem.cell_metres:.0f} m wide: it can miss obstacles")
    return caveats


@contextmanager
def open_terrain(dem: RasterSource | FilePath | None = None) -> Iterator[Terrain]:
    """The terrain, with or without a DEM of the user's."""
    with nullcontext() if dem is None else open_dem(dem) as raster:
        yield Terrain(raster)


@cache
def _built_in_grid() -> Raster:
    """The built-in grid with all its cells in memory, so that its file need not stay open."""
    with open_dem(BUILT_IN) as coarse, rasterio.open(BUILT_IN) as file:
        coarse.held = file.read(1)
    return coarse


def highest_ground_near(lon: Floats, lat: Floats) -> Floats:
    """The greatest built-in height within a cell of each position; NaN for a NaN position."""
    if np.isnan(lon).all():
        return lon
    east, north = BUILT_IN_CELL * np.mgrid[-1:2, -1:2].reshape(2, -1, 1)
    heights = built_in_ground((lon + east).ravel(), (lat + north).clip(-90, 90).ravel())
    return heights.reshape(len(east), -1).max(axis=0)


def built_in_ground(lon: Floats, lat: Floats) -> Floats:
    """Heights in m from the built-in grid, which is too coarse for any single hill."""
    return _built_in_grid().sample(lon, lat)


def lowest_ground_near(lon: Floats, lat: Floats) -> Floats:
    """The least of the four built-in heights around each position; NaN for a NaN position.

    It is 0 at sea, also close to the shore, and below 0 in and beside a dry basin.
    """
    grid = _built_in_grid()
    column, row = (np.floor(each - 0.5) + 0.5 for each in grid.cell_positions(lon, lat))
    corners = [grid.at_cells(column + x, (row + y).clip(0, ROWS)) for x, y in np.ndindex(2, 2)]
    return np.min(corners, axis=0)


def built_in_cells() -> Integers:
    """The built-in grid's heights in m, in rows from 90° N and columns from 180° W."""
    return _built_in_grid().held
