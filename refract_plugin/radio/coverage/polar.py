"""From a DEM's cells to azimuth and distance from a site, and back.

Both ways are solved on the ellipsoid at a few thousand knots, with cubic splines between them.
That holds in any CRS, and is a hundred times as fast as solving for every point.
"""

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline

from ...core.arrays import Floats
from ...errors import RefractError
from ...geo.paths import GEOD
from ...geo.raster import Frame, Raster
from .windows import Place

KNOTS = 33  # along a radial, and along each side of a window
AZIMUTH_KNOTS = 256


def knot_lattice(frame: Frame) -> tuple[Floats, Floats]:
    """The columns and rows of a lattice over the centres of a frame's cells."""
    down, across = np.meshgrid(*map(_side_knots, frame.shape), indexing="ij")
    return across, down


def interpolate_to_cells(values: Floats, shape: tuple[int, int]) -> Floats:
    """A smooth quantity at every cell, in single precision, from its values at `knot_lattice`."""
    down, across = (_weights(_side_knots(size))(np.arange(size) + 0.5) for size in shape)
    return (down @ values @ across.T).astype(np.float32)


def _side_knots(cells: int) -> Floats:
    return np.linspace(0.5, max(cells - 0.5, 0.6), KNOTS)


def _weights(knots: Floats) -> BSpline:
    """A spline that gives, at any position, the weight of each knot in the interpolation."""
    return make_interp_spline(knots, np.eye(len(knots)))


def polar_cells(frame: Frame, place: Place) -> tuple[Floats, Floats]:
    """The distance in km from a site to each cell, and the azimuth in turns from north."""
    lon, lat = frame.positions(*knot_lattice(frame))
    if np.isnan(lon).any():
        raise RefractError("The range passes the edge of what the DEM's CRS can show. Lower it.")
    site = np.full(lon.shape, place.lon), np.full(lon.shape, place.lat)
    azimuth, _, metres = GEOD.inv(*site, lon, lat)
    east, north = (
        interpolate_to_cells(metres / 1000 * part(np.radians(azimuth)), frame.shape)
        for part in (np.sin, np.cos)
    )
    turns = np.arctan2(-east, -north) / np.float32(2 * np.pi) + np.float32(0.5)
    return np.sqrt(east * east + north * north), turns


class Radials:
    """Geodesics that leave a site, in columns and rows from the centre of a cell near it."""

    def __init__(self, dem: Raster, place: Place, origin: tuple[int, int]) -> None:
        turns = np.arange(-3, AZIMUTH_KNOTS + 4) / AZIMUTH_KNOTS
        self._km = np.linspace(0, place.reach, KNOTS)
        azimuth, metres = np.meshgrid(360 * turns, 1000 * self._km, indexing="ij")
        site = np.full(metres.size, place.lon), np.full(metres.size, place.lat)
        column, row = dem.cell_positions(*GEOD.fwd(*site, azimuth.ravel(), metres.ravel())[:2])
        column = place.column + dem.shortest_step(column - place.column)
        cells = np.array(
            [
                column - (place.window.left + origin[0] + 0.5),
                row - (place.window.top + origin[1] + 0.5),
            ]
        ).reshape(2, *metres.shape)
        self._by_azimuth = make_interp_spline(turns, cells, axis=1)
        self._by_distance = _weights(self._km)

    @property
    def cell_km(self) -> float:
        """The side of a square with the area of a cell at the site."""
        north, east = np.diff(self.cells(np.array([0, 0.25]), self._km[:2])).T[0] / self._km[1]
        return float(abs(north[0] * east[1] - north[1] * east[0]) ** -0.5)

    def cells(self, turns: Floats, km: Floats) -> Floats:
        """Columns and rows, each with a line for each azimuth and a value for each distance."""
        return self._by_azimuth(turns) @ self._by_distance(km).T

    def step_km(self, turns: Floats) -> float:
        """The longest step that crosses at most one row and one column at these azimuths."""
        return float(self._km[1] / np.abs(np.diff(self._by_azimuth(turns))).max())
