"""Rectangles on a round Earth, which may cross the antimeridian or hold a pole."""

import math

import numpy as np
from pyproj.exceptions import ProjError

from ..core.arrays import Floats, Mask
from ..errors import RefractError
from ..options import WGS84, Extent
from ..physics.earth import EARTH_RADIUS_KM
from .crs import in_degrees, parse_crs, transform_xy, transformer, wrap_east_of

PROJECTED_IN_DEGREES = 1000.0  # no extent in degrees has a coordinate this large


def normalise_extent(extent: Extent) -> Extent:
    """The extent with west below east, and in degrees no larger than the globe.

    >>> print(normalise_extent(Extent(170, -95, -170, 10)))
    x 170 to 190, y -90 to 10
    """
    west, south, east, north = extent.west, extent.south, extent.east, extent.north
    if not in_degrees(extent.crs):
        if west > east:
            raise RefractError(f"The extent's west side lies east of its east side: {extent}.")
        return extent
    largest = max(map(abs, (west, south, east, north)))
    if south >= 90 or north <= -90 or largest > PROJECTED_IN_DEGREES:
        raise RefractError(f"The extent ({extent}) is not in degrees. State its CRS.")
    if east < west:
        east += 360
    if east - west > 360:
        west, east = -180, 180
    return Extent(west, max(south, -90), east, min(north, 90), extent.crs)


def reproject_extent(extent: Extent, crs: str) -> Extent:
    """The rectangle in `crs` that holds the extent."""
    box = normalise_extent(extent)
    if parse_crs(box.crs) == parse_crs(crs):
        return Extent(box.west, box.south, box.east, box.north, crs)
    try:
        bounds = transformer(box.crs, crs).transform_bounds(
            box.west, box.south, box.east, box.north, densify_pts=360
        )
    except ProjError:
        bounds = (math.nan,) * 4
    if not all(map(math.isfinite, bounds)):
        raise RefractError(f"The extent ({extent}) cannot be shown in {parse_crs(crs).name}.")
    west, south, east, north = bounds
    return normalise_extent(Extent(west, south, east, north, crs))


def contains(extent: Extent, lon: Floats, lat: Floats) -> Mask:
    """Which positions lie in the extent or on its edge."""
    box = normalise_extent(extent)
    x, y = transform_xy(lon, lat, WGS84, box.crs)
    if in_degrees(box.crs):
        x = wrap_east_of(x, box.west)
    return (x >= box.west) & (x <= box.east) & (y >= box.south) & (y <= box.north)


def widen_extent(extent: Extent, distance: float) -> Extent:
    """A rectangle in degrees that holds everything within `distance` km of the extent."""
    box = reproject_extent(extent, WGS84)
    margin = math.degrees(distance / EARTH_RADIUS_KM)
    south, north = box.south - margin, box.north + margin
    if south <= -90 or north >= 90:
        return Extent(-180, max(south, -90), 180, min(north, 90))
    sideways = margin / math.cos(math.radians(max(-south, north)))
    return normalise_extent(Extent(box.west - sideways, south, box.east + sideways, north))


def extent_around(lon: Floats, lat: Floats, crs: str) -> Extent:
    """The smallest rectangle in `crs` that holds the positions, with a little room."""
    x, y = transform_xy(lon, lat, WGS84, crs)
    x, y = x[np.isfinite(x)], y[np.isfinite(y)]
    if not len(x):
        raise RefractError(f"None of the data can be shown in {parse_crs(crs).name}.")
    room = 1e-6
    if in_degrees(crs):
        x = np.sort(wrap_east_of(x, -180))
        steps = np.diff(x, append=x[0] + 360)
        # Cross the antimeridian only where that saves much: global data keep the usual frame.
        if steps.max() > steps[-1] + 60:
            x = wrap_east_of(x, x[steps.argmax() + 1])
    return normalise_extent(Extent(x.min(), y.min() - room, x.max() + room, y.max(), crs))
