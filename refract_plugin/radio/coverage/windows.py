"""The rectangles of a DEM's cells that sites reach, and the limits on their size."""

import math
from typing import NamedTuple

import numpy as np
from rasterio import Affine

from ...core.arrays import Floats, nan_filled
from ...errors import RefractError
from ...geo.crs import parse_crs
from ...geo.paths import GEOD
from ...geo.raster import Frame, Raster
from ...geo.sphere import KM_PER_DEGREE, distance_km

MOST_CELLS_OF_SITE = 25_000_000
MOST_CELLS_OF_MAP = 60_000_000
RING = 64  # points that stand for the circle round a site
POLE_MARGIN = 1.25  # ranges; nearer than that, meridians fan out too fast to be interpolated
TEAR = 20  # a step round the ring that is this many times the usual one has crossed a map's edge


class Window(NamedTuple):
    """Rows and columns of a DEM, without the last. A global DEM's columns go on past its seam."""

    top: int
    bottom: int
    left: int
    right: int

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of its rows and columns."""
        return self.bottom - self.top, self.right - self.left

    def frame(self, dem: Raster) -> Frame:
        """Where its cells are."""
        moved = dem.frame.transform * Affine.translation(self.left, self.top)
        return Frame(dem.crs, moved, self.shape)

    def slices_in(self, outer: "Window") -> tuple[slice, slice]:
        """Its place in an array of a window that holds it."""
        return (
            slice(self.top - outer.top, self.bottom - outer.top),
            slice(self.left - outer.left, self.right - outer.left),
        )


class Place(NamedTuple):
    """A site in degrees and in the DEM's cells, with its range in km and the cells within that."""

    lon: float
    lat: float
    column: float
    row: float
    reach: float
    window: Window


def circles_earth(dem: Raster) -> bool:
    """Whether the DEM's last columns join its first."""
    return 0 < dem.turn <= dem.frame.shape[1] + 0.5


def place_sites(dem: Raster, lon: Floats, lat: Floats, km: float) -> tuple[list[Place], Window]:
    """The places of sites that lie on the DEM, and the window that holds all of theirs.

    Raises `RefractError`, with a range that would do, if this one is past a limit.
    """
    column, row = dem.cell_positions(lon, lat)
    if circles_earth(dem):
        column = _gather_across_seam(column, round(dem.turn))
    sites = np.array([lon, lat, column, row])
    reach = np.minimum(km, _farthest_km(dem, lon, lat))
    if problem := _range_problem(dem, sites, reach):
        raise RefractError(
            f"A range of {km:g} km is too large for {dem.name}: {problem}. "
            + _remedy(dem, sites, reach)
        )
    edges = _window_edges(dem, sites, reach).astype(int)
    places = [
        Place(site[0], site[1], site[2], site[3], each, Window(*window))
        for site, each, window in zip(sites.T, reach, edges.T.tolist(), strict=True)
    ]
    return places, _enclosing_window(edges)


def require_range_to_fit(dem: Raster, lon: Floats, lat: Floats, km: float) -> None:
    """Refuse, before any cell is read, a range too large for the sites within the DEM's bounds."""
    column, row = dem.cell_positions(lon, lat)
    rows, columns = dem.frame.shape
    inside = (column >= 0) & (column <= columns) & (row >= 0) & (row <= rows)
    if inside.any():
        place_sites(dem, lon[inside], lat[inside], km)


def _gather_across_seam(column: Floats, turn: int) -> Floats:
    """Columns moved by a turn where that brings sites on both sides of the seam together."""
    ordered = np.sort(column)
    after_widest_gap = ordered[np.argmax(np.diff(ordered, prepend=ordered[-1] - turn))]
    return np.where(column < after_widest_gap, column + turn, column)


def _farthest_km(dem: Raster, lon: Floats, lat: Floats) -> Floats:
    """A distance from each site beyond which the DEM has no cell."""
    rows, columns = dem.frame.shape
    spread = dem.frame.positions(*np.meshgrid(np.linspace(0, columns, 9), np.linspace(0, rows, 9)))
    km = distance_km(lon[:, None], lat[:, None], *(each.ravel() for each in spread)).max(axis=1)
    return np.where(np.isnan(km), np.inf, 1.02 * km)


def _window_edges(dem: Raster, sites: Floats, reach: Floats) -> Floats:
    """The top, bottom, left and right of each site's window; NaN if the CRS tears its circle."""
    azimuth = np.tile(np.arange(RING) * 360 / RING, len(reach))
    lon, lat, column, km = np.repeat([*sites[:3], reach], RING, axis=1)
    ring = dem.cell_positions(*GEOD.fwd(lon, lat, azimuth, 1005 * km)[:2])
    across = (column + dem.shortest_step(ring[0] - column)).reshape(-1, RING)
    down = ring[1].reshape(-1, RING)
    steps = np.hypot(across - np.roll(across, 1, axis=1), down - np.roll(down, 1, axis=1))
    whole = steps.max(axis=1) <= TEAR * np.median(nan_filled(steps), axis=1)
    rows, columns = dem.frame.shape
    top, bottom = np.clip([down.min(axis=1) - 1, down.max(axis=1) + 2], 0, rows)
    sides = np.array([across.min(axis=1) - 1, across.max(axis=1) + 2])
    left, right = sides if circles_earth(dem) else sides.clip(0, columns)
    return np.where(whole, np.floor([top, bottom, left, right]), np.nan)


def _enclosing_window(edges: Floats) -> Window:
    (top, _, left, _), (_, bottom, _, right) = edges.min(axis=1), edges.max(axis=1)
    return Window(int(top), int(bottom), int(left), int(right))


def _range_problem(dem: Raster, sites: Floats, reach: Floats) -> str:
    """Why the sites cannot be given these ranges; empty if they can."""
    to_pole = (90 - np.abs(sites[1])) * KM_PER_DEGREE
    if (dem.turn or parse_crs(dem.crs).is_geographic) and (to_pole < POLE_MARGIN * reach).any():
        return "it comes too near the pole, where only a DEM in a polar CRS will do"
    edges = _window_edges(dem, sites, reach)
    if np.isnan(edges).any():
        return "it passes the edge of what the DEM's CRS can show"
    top, bottom, left, right = edges
    for what, cells, limit in (
        ("a site", ((bottom - top) * (right - left)).max(), MOST_CELLS_OF_SITE),
        ("the map of all sites", math.prod(_enclosing_window(edges).shape), MOST_CELLS_OF_MAP),
    ):
        if cells > limit:
            return (
                f"{what} takes {cells / 1e6:,.1f} million cells, over the limit of {limit / 1e6:g}"
            )
    return ""


def _remedy(dem: Raster, sites: Floats, reach: Floats) -> str:
    fits, too_large = 0.01, float(reach.max())
    if _range_problem(dem, sites, np.minimum(reach, fits)):
        return "No range would fit: take sites that lie closer together, or another DEM."
    while too_large > 1.01 * fits:
        middle = math.sqrt(fits * too_large)
        if _range_problem(dem, sites, np.minimum(reach, middle)):
            too_large = middle
        else:
            fits = middle
    digit = 10 ** (math.floor(math.log10(fits)) - 1)
    return f"A range of {fits // digit * digit:g} km would fit."
