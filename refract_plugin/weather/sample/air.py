"""The sample's air: the built-in climatology, plus a made-up year and made-up weather."""

import math
from typing import NamedTuple

import numpy as np

from ...climatology import usual_profiles
from ...core.arrays import Floats
from ...physics.atmosphere import METRES_PER_KELVIN, WET_SCALE_HEIGHT, virtual_temperature
from ...physics.refractivity import refractivity, saturation_pressure

# The made-up year is moist over the Tyrrhenian Sea and dry over the Adriatic's far shore. Each
# patch has its centre, the share by which the vapour differs there, and its radius in degrees.
PATCHES = ((12.0, 39.5, 0.3, 2.6), (18.0, 44.5, -0.35, 2.6))
SURFACE_LAYER = 60.0  # m, over which the moisture of a calm night fades


class Air(NamedTuple):
    """Pressures in hPa, temperature in °C, humidity in % and N, at a set of heights."""

    pressure: Floats
    temperature: Floats
    humidity: Floats
    vapour: Floats
    n: Floats


def moistness(lon: float, lat: float) -> float:
    """The made-up year's vapour pressure as a multiple of the usual: it has wet and dry regions."""
    return 1 + sum(
        share * math.exp(-((0.75 * (lon - x)) ** 2 + (lat - y) ** 2) / radius**2)
        for x, y, share, radius in PATCHES
    )


def air(
    lon: float,
    lat: float,
    month: float,
    height: Floats,
    rng: np.random.Generator,
    on_ground: bool = False,
) -> Air:
    """One day's column at ascending heights in metres, in hydrostatic balance.

    A whole `month` is that month's middle. A column that starts `on_ground` has a surface layer.
    """
    place = np.array([[lon], [lat], [1 + (month - 0.5) * 365.25 / 12]])
    usual = usual_profiles(place[0], place[1], height[None], place[2])
    usual_pressure, usual_temperature, usual_vapour = (values[0] for values in usual[:3])
    above = height - height[0]
    warmth = rng.normal(0, 2)
    temperature = usual_temperature + warmth * np.exp(-above / 5000)
    # Air near the ground and air aloft are damper or drier each in its own way.
    low, aloft = rng.normal(0, [0.07, 0.1])
    dampness = 0.04 * warmth + aloft + low * np.exp(-above / (WET_SCALE_HEIGHT / 3))
    if on_ground:
        dampness = dampness + 0.05 * (rng.exponential() - 1) * np.exp(-above / SURFACE_LAYER)
    saturation = saturation_pressure(temperature, usual_pressure)
    vapour = usual_vapour * moistness(lon, lat) * (1 + dampness)
    vapour = vapour.clip(np.minimum(0.001 * saturation, 1e-5 * usual_pressure), saturation)
    thinning = 1 / (METRES_PER_KELVIN * virtual_temperature(temperature, usual_pressure, vapour))
    fall = np.cumsum(np.diff(height) * (thinning[1:] + thinning[:-1]) / 2)
    pressure = usual_pressure[0] * rng.normal(1, 0.004) * np.exp(-np.r_[0, fall])
    humidity = 100 * vapour / saturation
    return Air(pressure, temperature, humidity, vapour, refractivity(pressure, temperature, vapour))


def month_of(day: int) -> float:
    """A day of the year as the `month` that `air` takes."""
    return 0.5 + (day - 0.5) * 12 / 365.25
