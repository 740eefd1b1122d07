"""Diffraction over a smooth sphere, after ITU-R P.452-18 section 4.2.2.

Distances and radii are in km, heights in m above the sphere, and frequencies in GHz.
"""

from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats, Mask

WAVELENGTH_AT_1_GHZ = 0.2998  # m
# The relative permittivity, and the conductivity in S/m.
LAND, SEA = (22.0, 0.003), (80.0, 5.0)


class SmoothPaths(NamedTuple):
    """Hold paths over a smooth Earth, with one item for each path in every array.

    Attributes
    ----------
    length : ndarray
        Path length, in km.
    height_a, height_b : ndarray
        Heights of the antennas above the smooth surface, in m. They must be above 0.
    frequency : ndarray
        Frequency, in GHz.
    vertical : ndarray of bool
        Whether the polarisation is vertical, and not horizontal.
    sea : ndarray
        Share of the length that is over sea, from 0 to 1.
    """

    length: Floats
    height_a: Floats
    height_b: Floats
    frequency: Floats
    vertical: Mask
    sea: Floats


def spherical_loss(paths: SmoothPaths, radius: Floats) -> Floats:
    """Compute the diffraction loss over a smooth sphere.

    Beyond the horizon it is the first term of the residue series, -F(X) - G(Ya) - G(Yb), of the
    normalised length X and heights Y. Land and sea are weighted by their shares. Within the
    horizon, the loss at grazing falls linearly to 0 as the ray's clearance grows to 0.552 of the
    first Fresnel zone's radius.

    Parameters
    ----------
    paths : SmoothPaths
        The paths.
    radius : ndarray
        Effective radius of the Earth in km, positive and finite. It is broadcast with the paths.

    Returns
    -------
    ndarray
        Loss beyond free space, in dB.

    Notes
    -----
    Land has a relative permittivity of 22 and a conductivity of 0.003 S/m; sea has 80 and 5 S/m.

    References
    ----------
    .. [1] ITU-R P.452-18, section 4.2.2. In P.452-17 these are equations (23) to (28), and (29) to
       (37) for the first term.

    Examples
    --------
    For 100 km at 1 GHz between heights of 100 m, on a radius of 8000 km, X = 5.47 and Y = 4.79. So
    F = 11 + 10 log X - 17.6 X = -77.9, and at each end G = 17.6 √(Y - 1.1) - 5 log(Y - 1.1) - 8 =
    22.96.

    >>> paths = SmoothPaths(*np.array([[100], [100], [100], [1], [False], [0]]))
    >>> spherical_loss(paths, np.array([8000])).round(1).tolist()
    [32.0]
    """
    length, a, b = paths.length, paths.height_a, paths.height_b
    grazing_radius = 500 * (length / (np.sqrt(a) + np.sqrt(b))) ** 2
    loss = _first_term(paths, np.minimum(radius, grazing_radius))

    # Within the horizon, the loss at grazing fades out as the ray clears the reflection point.
    m = 250 * length**2 / (radius * (a + b))
    cosine = 1.5 * (a - b) / (a + b) * np.sqrt(3 * m / (m + 1) ** 3)
    offset = 2 * np.sqrt((m + 1) / (3 * m)) * np.cos((np.pi + np.arccos(cosine.clip(-1, 1))) / 3)
    near = length * (1 + offset.clip(-1 + 1e-12, 1 - 1e-12)) / 2
    far = length - near
    gap = ((a - 500 * near**2 / radius) * far + (b - 500 * far**2 / radius) * near) / length
    needed = 17.456 * np.sqrt(near * far * WAVELENGTH_AT_1_GHZ / paths.frequency / length)
    within_horizon = np.maximum(1 - gap / needed, 0) * np.maximum(loss, 0)
    return np.where(grazing_radius >= radius, loss, within_horizon)


def _first_term(paths: SmoothPaths, radius: Floats) -> Floats:
    over_sea, over_land = (_first_term_over(paths, radius, *ground) for ground in (SEA, LAND))
    return paths.sea * over_sea + (1 - paths.sea) * over_land


def _first_term_over(
    paths: SmoothPaths, radius: Floats, permittivity: float, conductivity: float
) -> Floats:
    """The first term of the residue series, over one kind of ground."""
    frequency = paths.frequency
    lossy = 18 * conductivity / frequency
    admittance = 0.036 / np.cbrt(radius * frequency) / np.sqrt(np.hypot(permittivity - 1, lossy))
    admittance = admittance * np.where(paths.vertical, np.hypot(permittivity, lossy), 1)
    k2 = admittance**2
    beta = (1 + 1.6 * k2 + 0.67 * k2**2) / (1 + 4.5 * k2 + 1.53 * k2**2)
    x = 21.88 * beta * paths.length * np.cbrt(frequency / radius**2)
    distance_gain = np.where(
        x >= 1.6, 11 + 10 * np.log10(x) - 17.6 * x, -20 * np.log10(x) - 5.6488 * x**1.425
    )
    per_metre = 0.9575 * beta**2 * np.cbrt(frequency**2 / radius)
    gain_a, gain_b = (
        np.maximum(_height_gain(per_metre * height), 2 + 20 * np.log10(admittance))
        for height in (paths.height_a, paths.height_b)
    )
    return -distance_gain - gain_a - gain_b


def _height_gain(normalised: Floats) -> Floats:
    high = np.maximum(normalised, 2) - 1.1
    return np.where(
        normalised > 2,
        17.6 * np.sqrt(high) - 5 * np.log10(high) - 8,
        20 * np.log10(normalised + 0.1 * normalised**3),
    )
