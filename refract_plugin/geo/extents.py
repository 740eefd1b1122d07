"""Rectangles on a round Earth, which may cross the antimeridian or hold a pole."""

import math
import re

import numpy as np
from pyproj.exceptions import ProjError

from ..core.arrays import Floats, Mask
from ..errors import RefractError
from ..options import WGS84, Extent
from ..physics.earth import EARTH_RADIUS_KM
from .crs import in_degrees, parse_crs, transform_xy, transformer, wrap_east_of

PROJECTED_IN_DEGREES = 1000.0  # no extent in degrees has a coordinate this large
AROUND_AREA_KM = 1500.0  # so that a whole country may be mapped in one UTM zone
AROUND_ORIGIN_KM = 2000.0
LOCAL_METHODS = (  # words in the names of projections that are true around one place
    "Transverse|Oblique|Azimuthal|Stereographic|Orthographic|Gnomonic|Perspective|Geostationary|"
    "Conic|Polyconic|Albers|Cassini|Krovak"
)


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
        y = np.maximum(y, -90 + room)  # so that a lone point at the pole has a box
    return normalise_extent(Extent(x.min(), y.min() - room, x.max() + room, y.max(), crs))


def area_of_use(crs: str) -> Extent | None:
    """The area in degrees that a projected CRS is meant for; None if it is geographic or has none.

    >>> print(area_of_use("EPSG:32633"))
    x 12 to 18, y 0 to 84
    """
    system = parse_crs(crs)
    if not system.is_projected:
        return None
    # QGIS may hand over WKT without the area.
    known = (
        system
        if system.area_of_use
        else parse_crs(":".join(system.to_authority(min_confidence=90) or [crs]))
    )
    return Extent(*known.area_of_use.bounds) if known.area_of_use else None


def area_around_origin(crs: str) -> Extent | None:
    """The area in degrees that a projection shows well, from its parameters; None if it has none.

    >>> print(area_around_origin("+proj=tmerc +lon_0=12"))
    x 6 to 18, y -80 to 84
    """
    system = parse_crs(crs)
    projection = (system.source_crs if system.is_bound else system).coordinate_operation
    if not (system.is_projected and projection):
        return None
    angles = {
        each.name: math.degrees(each.value * each.unit_conversion_factor)
        for each in projection.params
    }
    lon = next((angle for name, angle in angles.items() if name.startswith("Longitude")), 0.0)
    method = projection.method_name
    if not re.search(LOCAL_METHODS, method):
        pole = 85 if "Mercator" in method else 90
        return Extent(lon - 179.99, -pole, lon + 179.99, pole)
    # A cone is true along its parallels. An origin on the equator may be no more than a default.
    latitudes = {name: angle for name, angle in angles.items() if "Latitude" in name and angle}
    parallels = [angle for name, angle in latitudes.items() if "parallel" in name]
    lat = float(np.mean(parallels or list(latitudes.values()) or [0]))
    if "Polar" in method:
        lat = math.copysign(90, lat)
    if re.search("Transverse|Polyconic", method) and not lat:
        return Extent(lon - 6, -80, lon + 6, 84)
    return widen_extent(extent_around(np.array([lon]), np.array([lat]), WGS84), AROUND_ORIGIN_KM)


def is_near_area_of_use(crs: str, lon: Floats, lat: Floats) -> Mask:
    """Which positions a CRS shows without great distortion: those in and around its area of use."""
    area = area_of_use(crs)
    if area is None:
        return np.ones(len(lon), dtype=bool)
    box, margin = normalise_extent(area), math.degrees(AROUND_AREA_KM / EARTH_RADIUS_KM)
    sideways = margin / math.cos(math.radians((box.south + box.north) / 2))
    # Mercator's poles lie at infinity, so no margin leads further towards them than 80°.
    south = max(box.south - margin, min(box.south, -80))
    north = min(box.north + margin, max(box.north, 80))
    return contains(Extent(box.west - sideways, south, box.east + sideways, north), lon, lat)


def overlap(first: Extent, second: Extent) -> Extent | None:
    """The rectangle around what two extents in degrees have in common; None if that is nothing."""
    a, b = normalise_extent(first), normalise_extent(second)
    south, north = max(a.south, b.south), min(a.north, b.north)
    spans = [(max(a.west + turn, b.west), min(a.east + turn, b.east)) for turn in (-360, 0, 360)]
    spans = [(west, east) for west, east in spans if west < east]
    return Extent(spans[0][0], south, spans[-1][1], north) if spans and south < north else None
