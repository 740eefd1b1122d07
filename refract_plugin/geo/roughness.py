"""The area roughness of ITU-R P.530: the standard deviation of heights in a 110 km box."""

from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats, Integers, Texts, floats, ratio
from ..monitor import SILENT, Monitor
from ..options import FilePath, RasterSource
from ..physics.earth import EARTH_RADIUS_KM
from .patchwork import wide_view
from .sphere import KM_PER_DEGREE, unit_vectors
from .terrain import Terrain, open_terrain

SPACING_KM = KM_PER_DEGREE / 120  # the Recommendation's 30 arc-seconds
SIDE = 119  # points along the box, which makes 110 km
LEAST_SHARE = 0.25  # of the box, that the DEM must cover
NOTES = np.array(
    [
        "the DEM covers too little of the 110 km box for a roughness",
        *(f"roughness from about {10 * tenths} % of its 110 km box" for tenths in range(1, 10)),
        "",
    ],
    dtype=object,
)


class Roughness(NamedTuple):
    """s_a in m, the share of its box that had heights, and a note where that is under 0.9."""

    value: Floats
    share: Floats
    note: Texts


def area_roughness(
    dem: RasterSource | FilePath, lon: Floats, lat: Floats, monitor: Monitor = SILENT
) -> Roughness:
    """The roughness around positions; NaN where the DEM covers under a quarter of the box.

    The sea counts as 0 m, also where the DEM leaves it out. Positions within about a degree share
    one lattice of heights, so the time taken goes by the area and hardly by their number.
    """
    lon, lat = floats(lon), floats(lat)
    placed = np.isfinite(lon) & (np.abs(lat) <= 90)
    sums = np.zeros((4, len(lon)))
    groups = _neighbourhoods(lon, lat, np.flatnonzero(placed))
    with open_terrain(wide_view(dem)) as terrain:
        for number, (middle, rows) in enumerate(groups):
            monitor.step(number / len(groups))
            sums[:, rows] = _box_sums(terrain, middle, lon[rows], lat[rows], monitor)
    from_dem, count, total, squares = sums
    enough, share = from_dem >= LEAST_SHARE * SIDE**2, count / SIDE**2
    variance = ratio(squares, count) - ratio(total, count) ** 2
    tenths = np.where(share >= 0.9, 10, np.round(10 * share)).astype(int)
    return Roughness(
        np.where(enough, np.sqrt(np.maximum(variance, 0)), np.nan),
        share,
        np.where(placed, NOTES[np.where(enough, tenths, 0)], ""),
    )


def _neighbourhoods(
    lon: Floats, lat: Floats, rows: Integers
) -> list[tuple[tuple[float, float], Integers]]:
    """Rows by the nearest of fixed places 111 km apart, so that none affects another's result."""
    north = np.round(lat[rows])
    step = 360 / np.maximum(np.round(360 * np.cos(np.radians(north))), 1)
    east = np.round(lon[rows] % 360 / step) * step
    places, which = np.unique(east + 1j * north, return_inverse=True)
    members = np.split(rows[np.argsort(which, kind="stable")], np.cumsum(np.bincount(which)))
    return [((each.real, each.imag), some) for each, some in zip(places, members, strict=False)]


def _box_sums(
    terrain: Terrain, middle: tuple[float, float], lon: Floats, lat: Floats, monitor: Monitor
) -> Floats:
    """For each box: the DEM's points, those with the sea, and their sum and sum of squares."""
    up = unit_vectors(*map(floats, middle))
    east = unit_vectors(floats(middle[0] + 90), floats(0))
    axes = np.array([east, np.cross(up, east)])
    step = SPACING_KM / EARTH_RADIUS_KM
    first = np.round(unit_vectors(lon, lat) @ axes.T / step).astype(int) - SIDE // 2
    low, high = first.min(axis=0), first.max(axis=0) + SIDE
    plane = step * np.moveaxis(np.mgrid[low[0] : high[0], low[1] : high[1]], 0, -1)
    x, y, z = (plane @ axes + np.sqrt(1 - (plane**2).sum(-1, keepdims=True)) * up).reshape(-1, 3).T
    positions = np.degrees(np.arctan2(y, x)), np.degrees(np.arcsin(z.clip(-1, 1)))
    height, missing = terrain.heights(*positions, monitor)
    counted = ~missing | (height == 0)
    height = np.where(counted, height, 0)
    layers = np.array([~missing, counted, height, height**2]).reshape(4, *plane.shape[:2])
    summed = np.pad(layers.cumsum(axis=1).cumsum(axis=2), ((0, 0), (1, 0), (1, 0)))
    (left, low_row), (right, top_row) = (first - low).T, (first - low + SIDE).T
    return (
        summed[:, right, top_row]
        - summed[:, left, top_row]
        - summed[:, right, low_row]
        + summed[:, left, low_row]
    )
