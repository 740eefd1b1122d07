"""A hop's profile, and its ray for any masts and any k."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...geo.land_classes import LandClass
from ...geo.paths import Paths
from ...physics.clearance import earth_bulge, fresnel_radius
from ...physics.gradient import gradient_of_k, k_factor
from ...radio.links.drawn_profiles import thin_profile

RAY_POINTS = 80
Masts = tuple[float, float]


class Ray(NamedTuple):
    """By km from A the ray's m above sea level over a flattened Earth, and its first zone's m."""

    km: list[float]
    height: list[float]
    radius: list[float]


class Sketch:
    """What is drawn of one hop, as plain numbers. NaN stands for a void, or for no such point.

    Attributes
    ----------
    km, ground, top, obstacle : list of float
        The points to draw: the m above sea level of the ground, its cover and any obstacle.
    cover, colour : list of str
        The class of the land cover at each.
    length, k, k_e, critical_km, reflection_km, reflection : float
        As the plan has them; the last is the coefficient.
    feet, masts : tuple of float
        The ground at both ends, and the antennas above it, in m.
    """

    def __init__(
        self, points: pd.DataFrame, classes: list[LandClass], hop: pd.Series, path: Paths
    ) -> None:
        self.length, self.k, self.k_e = (float(hop[name]) for name in ("length_km", "k", "k_e"))
        self.critical_km, self.reflection_km = float(hop["crit_km"]), float(hop["refl_km"])
        self.reflection, self._frequency = float(hop["refl_coef"]), float(hop["lowest_ghz"])
        self.feet = float(points["height"].iloc[0]), float(points["height"].iloc[-1])
        self.masts = float(hop["height_a"]), float(hop["height_b"])
        thin = thin_profile(points, classes)
        self.km = (thin["fraction"] * self.length).tolist()
        self.ground, self.top, self.obstacle, self.cover, self.colour = (
            thin[name].tolist() for name in ("height", "top", "obstacle", "cover", "colour")
        )
        self._near = (points["fraction"].to_numpy() * self.length).clip(0, self.length)
        self._highest = np.fmax(points["top"], points["obstacle"]).to_numpy()
        track = path.samples(np.array([RAY_POINTS]))
        self._track = np.unwrap(track.lon, period=360), track.lat
        self._track_km = (track.weight.cumsum() - track.weight / 2) / 1000

    def ray(self, k: float, masts: Masts) -> Ray:
        """The ray between antennas of some heights."""
        km = self.length * (1 - np.cos(np.linspace(0, np.pi, RAY_POINTS))) / 2
        return Ray(km.tolist(), *(each.tolist() for each in self._ray_at(km, k, masts)))

    def least_gap(self, k: float, masts: Masts) -> tuple[float, float]:
        """The least room under that ray, in m and in Fresnel radii, by every point of the DEM."""
        height, radius = self._ray_at(self._near, k, masts)
        gap = height - self._highest
        return float(gap.min()), float((gap[radius > 0] / radius[radius > 0]).min(initial=np.inf))

    def at(self, km: float) -> tuple[float, float, str]:
        """At the nearest drawn point: the ground, the gap under the median ray, and the cover."""
        near = int(np.abs(np.subtract(self.km, km)).argmin())
        ray = self._ray_at(np.array(self.km[near]), self.k, self.masts)[0]
        gap = ray - np.fmax(self.top[near], self.obstacle[near])
        return self.ground[near], float(gap), self.cover[near]

    def position(self, km: float) -> tuple[float, float]:
        """The longitude and latitude of a point of the path."""
        lon, lat = (float(np.interp(km, self._track_km, each)) for each in self._track)
        return (lon + 180) % 360 - 180, lat

    def _ray_at(self, near: Any, k: float, masts: Masts) -> tuple[Any, Any]:
        far = (self.length - near).clip(0)
        straight = np.interp(near, [0, self.length], np.add(self.feet, masts))
        return straight - earth_bulge(near, far, k), fresnel_radius(near, far, self._frequency)

    @staticmethod
    def k_of(gradient: float) -> float:
        """The k of a gradient in N-units/km."""
        return float(k_factor(gradient))

    @staticmethod
    def gradient_of(k: float) -> float:
        """The gradient in N-units/km of a k."""
        return float(gradient_of_k(k))
