"""The loss by each mechanism of ITU-R P.452-18 sections 4.1, 4.3 and 4.4, in dB."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Mask
from ...physics.gases import specific_attenuation
from ...physics.refractivity import KELVIN
from .horizons import End, Horizons
from .zones import Zones

LAND_VAPOUR, SCATTER_VAPOUR = 7.5, 3.0  # g/m³


class Conditions(NamedTuple):
    """The radios and the air, with a value for each path.

    Attributes
    ----------
    frequency : Floats
        In GHz.
    percent : Floats
        The share of an average year for which the loss is not exceeded.
    height_a, height_b : Floats
        Of the antennas above the ground, in m.
    gain_a, gain_b : Floats
        Of the antennas towards their horizons along the path, in dBi.
    vertical : Mask
        Whether the polarisation is vertical.
    dn, n0 : Floats
        ΔN and N0 at the path's centre.
    beta0 : Floats
        The % of time with a gradient under -100 N-units/km in the lowest 100 m.
    pressure : Floats
        Of the dry air, in hPa.
    temperature : Floats
        In °C.
    """

    frequency: Floats
    percent: Floats
    height_a: Floats
    height_b: Floats
    gain_a: Floats
    gain_b: Floats
    vertical: Mask
    dn: Floats
    n0: Floats
    beta0: Floats
    pressure: Floats
    temperature: Floats

    def absorption(self, vapour_density: Floats | float) -> Floats:
        """The absorption by gases in dB/km, at a vapour density in g/m³."""
        kelvin = self.temperature + KELVIN
        return specific_attenuation(self.frequency, self.pressure, kelvin, vapour_density)


def free_space(path: Horizons, frequency: Floats, absorption: Floats) -> Floats:
    """The loss on the straight ray, with gases that absorb so many dB/km."""
    ray = np.hypot(path.length, (path.a.altitude - path.b.altitude) / 1000)
    return 92.4 + 20 * np.log10(frequency * ray) + absorption * ray


def focusing(path: Horizons, percent: Floats) -> Floats:
    """What multipath and focusing add to the free-space loss; negative below 50 % of the time."""
    return 2.6 * (1 - np.exp(-0.1 * (path.a.distance + path.b.distance))) * np.log10(percent / 50)


def troposcatter(path: Horizons, conditions: Conditions) -> Floats:
    """The loss by scatter in the volume that both antennas see."""
    frequency = conditions.frequency
    by_frequency = 25 * np.log10(frequency) - 2.5 * np.log10(frequency / 2) ** 2
    scatter_angle = path.angle(path.a.elevation, path.b.elevation)
    by_geometry = 20 * np.log10(path.length) + 0.573 * scatter_angle
    coupling = 0.051 * np.exp(0.055 * (conditions.gain_a + conditions.gain_b))
    gases = conditions.absorption(SCATTER_VAPOUR) * path.length
    by_time = 10.1 * np.log10(50 / conditions.percent) ** 0.7
    return 190 + by_frequency + by_geometry - 0.15 * conditions.n0 + coupling + gases - by_time


def ducting(path: Horizons, zones: Zones, conditions: Conditions, absorption: Floats) -> Floats:
    """The loss in ducts and by reflection from layers, with gases that absorb so many dB/km."""
    frequency, ends = conditions.frequency, (path.a, path.b)
    coupling = (
        102.45
        + 20 * np.log10(frequency * (path.a.distance + path.b.distance))
        + np.where(frequency < 0.5, 45.375 - 137 * frequency + 92.5 * frequency**2, 0)
        + _shielding(path.a, frequency)
        + _shielding(path.b, frequency)
        - _sea_coupling(path.a, zones.coast_a, zones.sea)
        - _sea_coupling(path.b, zones.coast_b, zones.sea)
    )
    angle = path.angle(*(np.minimum(end.elevation, 0.1 * end.distance) for end in ends))
    leakage = 5e-5 * path.radius * np.cbrt(frequency) * angle
    beta = conditions.beta0 * _duct_share(path, zones)
    by_time = _duct_variability(path.length, conditions.percent, beta)
    return coupling + leakage + by_time + absorption * path.length


def _shielding(end: End, frequency: Floats) -> Floats:
    """The loss by diffraction over a horizon that hides the duct from an antenna."""
    angle = np.maximum(end.elevation - 0.1 * end.distance, 0)
    edge = 20 * np.log10(1 + 0.361 * angle * np.sqrt(frequency * end.distance))
    return edge + 0.264 * angle * np.cbrt(frequency)


def _sea_coupling(end: End, coast: Floats, sea: Floats) -> Floats:
    """The gain of a low antenna near the shore, into a duct on the sea."""
    gain = 3 * np.exp(-0.25 * coast**2) * (1 + np.tanh(0.07 * (50 - end.altitude)))
    return np.where((sea >= 0.75) & (coast <= np.minimum(end.distance, 5)), gain, 0)


def _duct_share(path: Horizons, zones: Zones) -> Floats:
    """The part of β0 for which ducts span the path, given its geometry and its roughness."""
    heights = (np.sqrt(path.a.effective_height) + np.sqrt(path.b.effective_height)) ** 2
    exponent = np.maximum(-0.6 - 3.5e-9 * path.length**3.1 * zones.continentality, -3.4)
    by_geometry = np.minimum((500 * path.length**2 / (path.radius * heights)) ** exponent, 1)
    between_horizons = np.minimum(path.length - path.a.distance - path.b.distance, 40)
    by_roughness = np.exp(
        -4.6e-5 * np.maximum(path.roughness - 10, 0) * (43 + 6 * between_horizons)
    )
    return by_geometry * by_roughness


def _duct_variability(length: Floats, percent: Floats, beta: Floats) -> Floats:
    log_beta = np.log10(beta)
    decay = (9.51 - 4.8 * log_beta + 0.198 * log_beta**2) * 1e-6 * length**1.13
    gamma = 1.076 / (2.0058 - log_beta) ** 1.012 * np.exp(-decay)
    return -12 + (1.2 + 3.7e-3 * length) * np.log10(percent / beta) + 12 * (percent / beta) ** gamma
