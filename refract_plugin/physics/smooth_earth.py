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
    """Paths over a smooth Earth. The heights must be above 0; `sea` is a share of the length."""

    length: Floats
    height_a: Floats
    height_b: Floats
    frequency: Floats
    vertical: Mask
    sea: Floats


def spherical_loss(paths: SmoothPaths, radius: Floats) -> Floats:
    """The loss in dB over an Earth of the given effective radius."""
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
