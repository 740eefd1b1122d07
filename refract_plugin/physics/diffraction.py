"""Diffraction loss by the delta-Bullington method of ITU-R P.452-18 section 4.2.

Distances are in km, heights in m, frequencies in GHz and losses in dB.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, Mask, floats, ratio, within
from ..core.rows import Rows
from .earth import EARTH_RADIUS_KM
from .smooth_earth import WAVELENGTH_AT_1_GHZ, SmoothPaths, spherical_loss
from .terrain_profiles import TerrainProfiles

FLAT_K = 1e6  # stands for a flat Earth, as the formulas need a finite radius
SPHERE_POINTS = 48  # along a smooth surface, where the terrain's own would be too slow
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
        self._terrain = _Edges.of(profiles, ray - profiles.covered)

    def loss(self, k: ArrayLike) -> Floats:
        """The loss beyond free space for an effective Earth radius factor.

        An infinite or negative k, as in a duct, counts as a flat Earth.
        """
        radius = EARTH_RADIUS_KM * _positive_k(self.profiles.per_path(k))
        excess = spherical_loss(self.smooth, radius)
        if (excess > 0).any():
            excess = excess - self._bullington(self._surface.worst(radius))
        return self._bullington(self._terrain.worst(radius)) + np.maximum(excess, 0)

    def losses(self, k: Floats) -> Floats:
        """What `loss` gives for each row of `k`, several times as fast and to about 0.01 dB."""
        radii = EARTH_RADIUS_KM * _positive_k(k)
        terrain = self._terrain.deciding(np.fmin.reduce(radii), np.fmax.reduce(radii))
        surface = _Edges.of_sphere(self.smooth)
        over_terrain, over_surface = (
            self._bullington(np.array([edges.worst(radius) for radius in radii]))
            for edges in (terrain, surface)
        )
        return over_terrain + np.maximum(spherical_loss(self.smooth, radii) - over_surface, 0)

    def is_blocked(self, k: ArrayLike) -> Mask:
        """Which paths have no line of sight."""
        radius = EARTH_RADIUS_KM * _positive_k(self.profiles.per_path(k))
        return self._terrain.rows.least(self._terrain.gap(radius)) < 0

    @cached_property
    def _surface(self) -> "_Edges":
        clearance = self.profiles.line(self.smooth.height_a, self.smooth.height_b)
        return _Edges.of(self.profiles, clearance)

    def _bullington(self, worst_edge: Floats) -> Floats:
        length, wavelength = self.smooth.length, WAVELENGTH_AT_1_GHZ / self.smooth.frequency
        edge = knife_edge_loss(worst_edge * np.sqrt(0.002 * length / wavelength))
        return edge + (1 - np.exp(-edge / 6)) * (10 + 0.02 * length)


class _Edges(NamedTuple):
    """Points between the ends of paths, with their `clearance` under the ray on a flat Earth.

    `zone` is √(from_a · from_b), to which the Fresnel radius is proportional.
    """

    rows: Rows
    from_a: Floats
    from_b: Floats
    zone: Floats
    clearance: Floats

    @classmethod
    def of(cls, profiles: TerrainProfiles, clearance: Floats) -> "_Edges":
        """The inner points of profiles."""
        return cls(profiles.inner, profiles.from_a, profiles.from_b, profiles.zone_shape, clearance)

    @classmethod
    def of_sphere(cls, paths: SmoothPaths) -> "_Edges":
        """Points of the smooth surface, which lie closer towards the ends."""
        share = np.sin(np.linspace(0, np.pi / 2, SPHERE_POINTS + 2)[1:-1]) ** 2
        from_a, from_b = (np.outer(paths.length, each).ravel() for each in (share, 1 - share))
        clearance = np.outer(paths.height_a, 1 - share) + np.outer(paths.height_b, share)
        rows = Rows(np.full(len(paths.length), SPHERE_POINTS))
        return cls(rows, from_a, from_b, np.sqrt(from_a * from_b), clearance.ravel())

    def gap(self, radius: Floats) -> Floats:
        """The clearance on an Earth of that radius."""
        return self.clearance - self.from_a * self.from_b * self.rows.spread(500 / radius)

    def worst(self, radius: Floats) -> Floats:
        """Height over `zone` of the worst edge, or of one where the rays to both horizons cross."""
        least, gap = self.rows.least, self.gap(radius)
        edge = -least(gap / self.zone)
        if (edge > 0).any():
            slopes = least(gap / self.from_a) * least(gap / self.from_b)
            edge = np.where(edge > 0, np.sqrt(np.abs(slopes)), edge)
        return edge

    def deciding(self, smallest: Floats, largest: Floats) -> "_Edges":
        """Without the points that `worst` cannot pick at any radius between two."""
        tightest, widest = self.gap(smallest), self.gap(largest)
        kept = np.zeros(len(tightest), dtype=bool)
        for scale in (self.zone, self.from_a, self.from_b):
            kept |= tightest / scale <= self.rows.spread(self.rows.least(widest / scale))
        return _Edges(Rows(self.rows.count(kept)), *(column[kept] for column in self[1:]))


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
