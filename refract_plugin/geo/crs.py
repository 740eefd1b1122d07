"""Coordinate reference systems. Coordinates are always in x, y order."""

from functools import lru_cache
from typing import Any

import numpy as np
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from ..core.arrays import Floats, floats
from ..errors import RefractError
from ..options import WGS84
from ..physics.earth import EARTH_RADIUS_KM


@lru_cache(maxsize=32)
def parse_crs(crs: str) -> CRS:
    """A CRS from an authority code or WKT."""
    try:
        return CRS.from_user_input(crs)
    except ProjError as error:
        raise RefractError(f"{crs!r} is not a known CRS.") from error


def in_degrees(crs: str) -> bool:
    """Whether x is a longitude that repeats every 360."""
    system = parse_crs(crs)
    return system.is_geographic and "degree" in system.axis_info[0].unit_name.lower()


def metres_per_unit(crs: str) -> float:
    """The nominal length of one unit; for an angle, along a meridian."""
    factor = parse_crs(crs).axis_info[0].unit_conversion_factor
    return factor * 1000 * EARTH_RADIUS_KM if parse_crs(crs).is_geographic else factor


@lru_cache(maxsize=32)
def transformer(source: str, target: str) -> Transformer:
    """The transformation between two systems."""
    try:
        return Transformer.from_crs(parse_crs(source), parse_crs(target), always_xy=True)
    except ProjError as error:
        names = f"{parse_crs(source).name} to {parse_crs(target).name}"
        raise RefractError(f"Coordinates cannot be converted from {names}.") from error


def call_pyproj(method: Any, *arguments: Floats) -> tuple[Floats, ...]:
    """Call a method such as `Geod.fwd` with arrays of any length, and return arrays."""
    # pyproj mistakes an array of one point for a scalar, with a warning from numpy.
    safe = [values.tolist() if len(values) == 1 else values for values in arguments]
    return tuple(map(floats, method(*safe)))


def transform_xy(x: Floats, y: Floats, source: str, target: str = WGS84) -> tuple[Floats, Floats]:
    """Points in another system, and NaN for those that it cannot hold."""
    if source != target and len(x):
        x, y = call_pyproj(transformer(source, target).transform, x, y)
    held = np.isfinite(x) & np.isfinite(y)
    return np.where(held, x, np.nan), np.where(held, y, np.nan)


@lru_cache(maxsize=32)
def full_turn(crs: str) -> float:
    """The change of x once round the Earth; 0 unless x goes by longitude alone, as in Mercator."""
    if in_degrees(crs):
        return 360.0
    lon, lat = np.meshgrid(np.arange(-175.0, 180, 50), [0.0, 50.0])
    x, _ = transform_xy(lon.ravel(), lat.ravel(), WGS84, crs)
    steps = np.sort(np.diff(x.reshape(lon.shape)))[:, 1:]  # one may span the map's edge
    return float(steps[0, 0] * 360 / 50) if np.allclose(steps, steps[0, 0], rtol=1e-7) else 0.0


def wrap_east_of(lon: Floats, west: float, turn: float = 360) -> Floats:
    """Longitudes moved by whole turns into the turn that starts at `west`.

    >>> wrap_east_of(np.array([-175.0, 175.0]), 170).tolist()
    [185.0, 175.0]
    """
    return lon - turn * np.floor((lon - west) / turn)
