"""Great-circle distances through points on the unit sphere, where a k-d tree can search."""

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, floats
from ..physics.earth import EARTH_RADIUS_KM

KM_PER_DEGREE = EARTH_RADIUS_KM * np.pi / 180


def unit_vectors(lon: Floats, lat: Floats) -> Floats:
    """A row of x, y, z for each position in degrees."""
    east, north = np.radians(lon), np.radians(lat)
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], -1)


def km_to_chord(distance: float) -> float:
    """The straight line through the unit sphere that spans a distance in km."""
    return 2 * float(np.sin(min(distance / EARTH_RADIUS_KM, np.pi) / 2))


def chord_to_km(chords: Floats) -> Floats:
    """The distances in km that chords of the unit sphere span.

    >>> chord_to_km(np.array([2.0])).round().tolist()
    [20015.0]
    """
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chords / 2, 1))


def distance_km(lon: ArrayLike, lat: ArrayLike, to_lon: ArrayLike, to_lat: ArrayLike) -> Floats:
    """Great-circle distances between positions in degrees."""
    start = unit_vectors(floats(lon), floats(lat))
    end = unit_vectors(floats(to_lon), floats(to_lat))
    return chord_to_km(np.linalg.norm(start - end, axis=-1))
