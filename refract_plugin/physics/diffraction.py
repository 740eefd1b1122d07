"""Diffraction loss by the delta-Bullington method of ITU-R P.452-18 section 4.2.

Distances are in km, heights in m, frequencies in GHz and losses in dB.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, Mask, floats, nan_outside, ratio
from ..core.rows import Rows
from .earth import EARTH_RADIUS_KM
from .smooth_earth import WAVELENGTH_AT_1_GHZ, SmoothPaths, spherical_loss
from .terrain_profiles import TerrainProfiles

FLAT_K = 1e6  # stands for a flat Earth, as the formulas need a finite radius
SPHERE_POINTS = 48  # along a smooth surface, where the terrain's own would be too slow
LOWEST_ANTENNA = 1e-3  # m above the smooth surface; the formulas divide by it


def knife_edge_loss(v: ArrayLike) -> Floats:
    """Compute the diffraction loss behind one sharp edge.

        J = 6.9 + 20 log(√((v - 0.1)² + 1) + v - 0.1),   or 0 for v <= -0.78

    Parameters
    ----------
    v : array_like
        Diffraction parameter: √2 times the height of the edge above the ray, in radii of the first
        Fresnel zone. It is negative where the ray clears the edge.

    Returns
    -------
    ndarray
        Loss beyond free space, in dB.

    Notes
    -----
    It approximates the Fresnel integral, without the ripple of a path that is well clear.

    References
    ----------
    .. [1] ITU-R P.452-17, equation (13).

    Examples
    --------
    The logarithm is 0 at v = 0.1, and at v = 2.5 the loss is 6.9 + 20 log(2.6 + 2.4) = 20.9.

    >>> knife_edge_loss([-1, 0.1, 2.5]).round(1).tolist()
    [0.0, 6.9, 20.9]
    """
    v = floats(v)
    return np.where(v <= -0.78, 0, 6.9 + 20 / np.log(10) * np.arcsinh(v - 0.1))


class Diffraction:
    """Compute the delta-Bullington diffraction loss of many paths, for any k.

    What does not depend on k is computed once. With the `knife_edge_loss` J of a profile's one
    equivalent edge, and the path length d in km::

        Bullington = J + (1 - exp(-J/6)) (10 + 0.02 d)
        loss = Bullington(terrain) + max(spherical_loss - Bullington(smooth surface), 0)

    Parameters
    ----------
    profiles : TerrainProfiles
        The ground and clutter along the paths.
    frequency : array_like
        Frequency in GHz. This and the settings below are each a number, or one for each path.
    height_a, height_b : array_like
        Heights of the antennas above the ground at the ends A and B, in m.
    vertical : array_like of bool, optional
        Whether the polarisation is vertical, and not horizontal.
    sea : array_like, optional
        Share of the path that is over sea, from 0 to 1.

    Attributes
    ----------
    profiles : TerrainProfiles
        As given.
    smooth : SmoothPaths
        The same paths over the smooth surface that is fitted to their ground.

    Notes
    -----
    The loss is NaN for a path with a void, with no point between its ends, or with NaN for its
    frequency or an antenna's height. Far beyond the horizon troposcatter is the stronger signal,
    and this loss overstates the total.

    References
    ----------
    .. [1] ITU-R P.452-18, section 4.2. In P.452-17 the two formulas are equation (22) of section
       4.2.1 and equation (40) of section 4.2.3.

    Examples
    --------
    A ray that grazes a ridge on a flat Earth has J = 6.03, and 6.03 + 0.634 · 10.2 = 12.5.

    >>> ridge = TerrainProfiles(Rows([3]), [0, 5, 10], [0, 50, 0])
    >>> Diffraction(ridge, 10, 50, 50).loss(np.inf).round(1).tolist()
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
            nan_outside(profiles.per_path(frequency), 1e-6, np.inf),
            profiles.per_path(vertical) > 0,
            profiles.per_path(sea),
        )
        self._terrain = _Edges.of_profiles(profiles, ray - profiles.covered)

    def loss(self, k: ArrayLike) -> Floats:
        """Compute the diffraction loss of each path.

        Parameters
        ----------
        k : array_like
            Effective Earth radius factor: a number, or one for each path. An infinite or negative
            k, as in a duct, counts as a flat Earth.

        Returns
        -------
        ndarray
            Loss beyond free space in dB, for each path; NaN where k is 0 or NaN.
        """
        radius = _effective_radius(self.profiles.per_path(k))
        excess = spherical_loss(self.smooth, radius)
        if (excess > 0).any():
            excess = excess - self._bullington(self._surface.worst_edge(radius))
        return self._bullington(self._terrain.worst_edge(radius)) + np.maximum(excess, 0)

    def losses(self, k: Floats) -> Floats:
        """Compute `loss` for many values of k, several times as fast and to about 0.01 dB.

        Parameters
        ----------
        k : ndarray, shape (cases, paths)
            Effective Earth radius factors, as in `loss`.

        Returns
        -------
        ndarray, shape (cases, paths)
            Loss beyond free space, in dB.
        """
        radii = _effective_radius(k)
        terrain = self._terrain.prune(np.fmin.reduce(radii), np.fmax.reduce(radii))
        surface = _Edges.of_sphere(self.smooth)
        over_terrain, over_surface = (
            self._bullington(np.array([edges.worst_edge(radius) for radius in radii]))
            for edges in (terrain, surface)
        )
        return over_terrain + np.maximum(spherical_loss(self.smooth, radii) - over_surface, 0)

    def is_blocked(self, k: ArrayLike) -> Mask:
        """Tell which paths have no line of sight over the ground and its clutter.

        Parameters
        ----------
        k : array_like
            Effective Earth radius factor, as in `loss`.

        Returns
        -------
        ndarray of bool
            For each path, whether a point rises above the ray. Voids are passed over, and a path
            whose ray is unknown gives False.
        """
        radius = _effective_radius(self.profiles.per_path(k))
        return self._terrain.rows.least(self._terrain.gap(radius)) < 0

    @cached_property
    def _surface(self) -> "_Edges":
        clearance = self.profiles.line(self.smooth.height_a, self.smooth.height_b)
        return _Edges.of_profiles(self.profiles, clearance)

    def _bullington(self, worst_edge: Floats) -> Floats:
        """Return Bullington's loss in dB for what `_Edges.worst_edge` gives."""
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
    def of_profiles(cls, profiles: TerrainProfiles, clearance: Floats) -> "_Edges":
        """Take the inner points of profiles."""
        return cls(profiles.inner, profiles.from_a, profiles.from_b, profiles.zone_shape, clearance)

    @classmethod
    def of_sphere(cls, paths: SmoothPaths) -> "_Edges":
        """Sample the smooth surface, more closely towards the ends."""
        share = np.sin(np.linspace(0, np.pi / 2, SPHERE_POINTS + 2)[1:-1]) ** 2
        from_a, from_b = (np.outer(paths.length, each).ravel() for each in (share, 1 - share))
        clearance = np.outer(paths.height_a, 1 - share) + np.outer(paths.height_b, share)
        rows = Rows(np.full(len(paths.length), SPHERE_POINTS))
        return cls(rows, from_a, from_b, np.sqrt(from_a * from_b), clearance.ravel())

    def gap(self, radius: Floats) -> Floats:
        """Return each point's clearance in m on an Earth of that radius in km."""
        return self.clearance - self.from_a * self.from_b * self.rows.spread(500 / radius)

    def worst_edge(self, radius: Floats) -> Floats:
        """Return the height of each path's equivalent edge above the ray, divided by its `zone`.

        With a line of sight, that edge is the point that reaches furthest into the Fresnel zone.
        Without one, it stands where the rays to the two horizons cross.
        """
        least, gap = self.rows.least, self.gap(radius)
        edge = -least(gap / self.zone)
        if (edge > 0).any():
            slopes = least(gap / self.from_a) * least(gap / self.from_b)
            edge = np.where(edge > 0, np.sqrt(np.abs(slopes)), edge)
        return edge

    def prune(self, smallest: Floats, largest: Floats) -> "_Edges":
        """Drop the points that `worst_edge` cannot pick at any radius between the two given."""
        tightest, widest = self.gap(smallest), self.gap(largest)
        kept = np.zeros(len(tightest), dtype=bool)
        for scale in (self.zone, self.from_a, self.from_b):
            kept |= tightest / scale <= self.rows.spread(self.rows.least(widest / scale))
        return _Edges(Rows(self.rows.count(kept)), *(column[kept] for column in self[1:]))


def _effective_radius(k: Floats) -> Floats:
    """Return the effective Earth radius in km: nearly flat for k below 0, and NaN for k = 0."""
    return EARTH_RADIUS_KM * np.where((k < 0) | (k > FLAT_K), FLAT_K, np.where(k == 0, np.nan, k))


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
