"""The geometry of a hop, after ITU-R P.530. Distances are in km, heights in m, f in GHz."""

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, floats, ratio
from .earth import EARTH_RADIUS_KM
from .water import LIGHT, water_permittivity

# The relative permittivity, None for water's own at the frequency, and conductivity in S/m.
SURFACES = {
    "medium ground": (15.0, 1e-3),
    "wet ground": (30.0, 1e-2),
    "dry ground": (3.0, 1e-4),
    "fresh water": (None, 1e-2),
    "sea": (None, 5.0),
}


def fresnel_radius(near: ArrayLike, far: ArrayLike, frequency: ArrayLike) -> Floats:
    """The first Fresnel zone's radius at the given distances from the ends.

    >>> print(fresnel_radius(10, 10, 5).round(1))
    17.3
    """
    d1, d2 = floats(near), floats(far)
    return 17.3 * np.sqrt(d1 * d2 / (floats(frequency) * (d1 + d2)))


def earth_bulge(near: ArrayLike, far: ArrayLike, k: ArrayLike) -> Floats:
    """The height to add to the terrain. It is 0 for an infinite k, and negative for k below 0.

    >>> print(earth_bulge(19.05, 19.05, 4 / 3).round(1))
    21.4
    """
    return ratio(1000 * floats(near) * floats(far), 2 * EARTH_RADIUS_KM * floats(k))


def free_space_loss(length: ArrayLike, frequency: ArrayLike) -> Floats:
    """The loss between isotropic antennas, in dB."""
    return np.maximum(92.448 + 20 * np.log10(floats(length) * floats(frequency)), 0)


def diffraction_loss(clearance: ArrayLike) -> Floats:
    """The loss in dB over average terrain, for a clearance in Fresnel radii.

    It holds only for obstacles under one radius high. The jobs use `physics.diffraction`.
    """
    return np.maximum(10 - 20 * floats(clearance), 0)


def radio_horizon(height: ArrayLike, k: ArrayLike) -> Floats:
    """The distance to the horizon over a smooth Earth; NaN where rays never leave the ground."""
    bent = np.where((floats(k) > 0) & np.isfinite(floats(k)), k, np.nan)
    return np.sqrt(2 * bent * EARTH_RADIUS_KM * floats(height) / 1000)


def reflection_coefficient(
    grazing: ArrayLike, frequency: ArrayLike, tilt: ArrayLike, surface: str
) -> Floats:
    """The magnitude for a smooth plane, at a grazing angle in radians and a tilt in degrees."""
    relative, conductivity = SURFACES[surface]
    with np.errstate(invalid="ignore"):  # NaN passes through complex numbers with a warning
        base = water_permittivity(frequency) if relative is None else relative
        permittivity = base + 17.98j * conductivity / floats(frequency)
        sine, root = np.sin(floats(grazing)), np.sqrt(permittivity - np.cos(floats(grazing)) ** 2)
        horizontal, vertical = (
            np.abs((s - root) / (s + root)) for s in (sine, permittivity * sine)
        )
    upright = np.sin(np.radians(floats(tilt))) ** 2
    return np.sqrt(upright * vertical**2 + (1 - upright) * horizontal**2)


def divergence(near: ArrayLike, far: ArrayLike, grazing: ArrayLike, k: ArrayLike) -> Floats:
    """The factor by which the Earth's curve weakens a reflection at those distances from the ends.

    The grazing angle is in radians. It is 1 for a flat Earth, and is taken as that for k below 0.

    >>> divergence(15, 15, 0.002, [4 / 3, np.inf]).round(2).tolist()
    [0.73, 1.0]
    """
    d1, d2, curvature = floats(near), floats(far), np.maximum(ratio(1, k), 0) / EARTH_RADIUS_KM
    return (1 + ratio(2 * d1 * d2 * curvature, (d1 + d2) * np.sin(floats(grazing)))) ** -0.5


def roughness_factor(deviation: ArrayLike, grazing: ArrayLike, frequency: ArrayLike) -> Floats:
    """The factor by which heights of that standard deviation weaken a mirror reflection.

    >>> roughness_factor([0, 1], 0.005, 7).round(2).tolist()
    [1.0, 0.34]
    """
    wavelength = LIGHT / 1000 / floats(frequency)
    phase = 4 * np.pi * floats(deviation) * np.sin(floats(grazing)) / wavelength
    return np.exp(-(phase**2) / 2)
