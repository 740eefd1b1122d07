"""Diffraction loss by the delta-Bullington method of ITU-R P.452-18 section 4.2.

Distances are in km, heights in m, frequencies in GHz and losses in dB.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..basics.arrays import Floats, floats, ratio, within
from .earth import EARTH_RADIUS_KM
from .smooth_earth import WAVELENGTH_AT_1_GHZ, SmoothPaths, spherical_loss
from .terrain_profiles import TerrainProfiles

FLAT_K = 1e6  # stands for a flat Earth, as the formulas need a finite radius
LOWEST_ANTENNA = 1e-3  # m above the smooth surface; the formulas divide by it


def knife_edge_loss(v: ArrayLike) -> Floats:
    """The loss behind one sharp edge, whose height above the ray is v/√2 Fresnel radii.

    >>> knife_edge_loss([-1, 0, 2.4]).round(1).tolist()
    [0.0, 6.0, 20.5]
    """
    v = floats(v)
    return np.where(v <= -0.78, 0, 6.9 + 20 / np.log(10) * np.arcsinh(v - 0.1))


class Diffraction:
    """The diffraction on many paths. What does not depend on k is computed once.

    The antenna heights are above the ground, and `sea` is the share of a path that is over sea.
    Each setting is a number, or one for each path. A path with a void, with an unknown setting
    or with no point between its ends has a loss of NaN.

    Far beyond the horizon troposcatter is the stronger signal, and this loss overstates the total.

    >>> from refract_plugin.basics.rows import Rows
    >>> ridge = TerrainProfiles(Rows([3]), [0, 5, 10], [0, 50, 0])
    >>> Diffraction(ridge, 10, 50, 50).loss(np.inf).round(1).tolist()  # grazing
    [12.5]
    """

    def __init__(
        self,
        profiles: TerrainProfiles,
        frequency: ArrayLike,
        height_a: ArrayLike,
        height_b: ArrayLike,
        vertical: ArrayLike = False,
        sea: ArrayLike = 0.0,
    ) -> None:
        self.profiles = profiles
        antenna_a = profiles.ground_a + profiles.per_path(height_a)
        antenna_b = profiles.ground_b + profiles.per_path(height_b)
        ray = profiles.line(antenna_a, antenna_b)
        surface_a, surface_b = _smooth_surface(profiles, ray - profiles.bare)
        self.smooth = SmoothPaths(
            np.where(profiles.inner.size > 0, profiles.length, np.nan),
            np.maximum(antenna_a - surface_a, LOWEST_ANTENNA),
            np.maximum(antenna_b - surface_b, LOWEST_ANTENNA),
            within(profiles.per_path(frequency), 1e-6, np.inf),
            profiles.per_path(vertical) > 0,
            profiles.per_path(sea),
        )
        # Clearances over a flat Earth.
        self._above_terrain = ray - profiles.covered
        self._above_surface = profiles.line(self.smooth.height_a, self.smooth.height_b)

    def loss(self, k: ArrayLike) -> Floats:
        """The loss beyond free space for an effective Earth radius factor.

        An infinite or negative k, as in a duct, counts as a flat Earth.
        """
        radius = EARTH_RADIUS_KM * _positive_k(self.profiles.per_path(k))
        bulge = self.profiles.bulge(radius)
        excess = spherical_loss(self.smooth, radius)
        if (excess > 0).any():
            excess = excess - self._bullington(self._above_surface - bulge)
        return self._bullington(self._above_terrain - bulge) + np.maximum(excess, 0)

    def _bullington(self, clearance: Floats) -> Floats:
        """The loss at the worst edge, or at one edge where the rays to both horizons cross."""
        profiles, length = self.profiles, self.smooth.length
        least = profiles.inner.least
        worst_edge = -least(clearance / profiles.zone_shape)
        if (worst_edge > 0).any():
            slopes = least(clearance / profiles.from_a) * least(clearance / profiles.from_b)
            worst_edge = np.where(worst_edge > 0, np.sqrt(np.abs(slopes)), worst_edge)
        wavelength = WAVELENGTH_AT_1_GHZ / self.smooth.frequency
        edge = knife_edge_loss(worst_edge * np.sqrt(0.002 * length / wavelength))
        return edge + (1 - np.exp(-edge / 6)) * (10 + 0.02 * length)


def _positive_k(k: Floats) -> Floats:
    return np.where((k < 0) | (k > FLAT_K), FLAT_K, np.where(k == 0, np.nan, k))


def _smooth_surface(profiles: TerrainProfiles, clearance: Floats) -> tuple[Floats, Floats]:
    """The heights at A and B of the ground's fitted line, lowered by the highest obstruction."""
    least = profiles.inner.least
    obstruction = np.maximum(-least(clearance), 0)
    slope_a, slope_b = least(clearance / profiles.from_a), least(clearance / profiles.from_b)
    share_a = np.where(obstruction > 0, ratio(slope_a, slope_a + slope_b), 0)
    fitted_a, fitted_b = profiles.fitted_ends
    return (
        np.minimum(fitted_a - obstruction * share_a, profiles.ground_a),
        np.minimum(fitted_b - obstruction * (1 - share_a), profiles.ground_b),
    )
