"""The air column: heights from pressures, the standard atmosphere and the zenith delay.

Pressures are in hPa, temperatures in °C, and heights and delays in metres.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, floats
from .earth import EARTH_RADIUS_KM
from .refractivity import DRY_COEFFICIENT, KELVIN

METRES_PER_KELVIN = 29.271  # the gas constant of dry air over standard gravity
STANDARD_GRAVITY = 9.80665
LAPSE_RATE = 0.0065  # K/m in the standard troposphere
TROPOPAUSE = 11000.0  # m; the standard temperature is constant above it
STANDARD_EXPONENT = 5.2559  # of its pressure over its temperature
DELAY_PER_HPA = 0.002277
WET_SCALE_HEIGHT = 2700.0


def virtual_temperature(temperature: ArrayLike, pressure: ArrayLike, vapour: ArrayLike) -> Floats:
    """The temperature, in kelvin, of dry air as dense as this moist air."""
    return (floats(temperature) + KELVIN) / (1 - 0.378 * floats(vapour) / floats(pressure))


def thickness(base: ArrayLike, top: ArrayLike, virtual: ArrayLike) -> Floats:
    """The geopotential height between two pressures, by the hypsometric equation.

    >>> print(thickness(1000, 500, 260).round())
    5275.0
    """
    return METRES_PER_KELVIN * floats(virtual) * np.log(floats(base) / floats(top))


def geometric_height(geopotential: ArrayLike, latitude: ArrayLike = 45.5) -> Floats:
    """Height from geopotential height, with normal gravity and its inverse-square fall.

    >>> print(geometric_height(20000, 45.5).round())
    20063.0
    """
    radius, height = 1000 * EARTH_RADIUS_KM, floats(geopotential)
    gravity = 9.780327 * (1 + 0.0053024 * np.sin(np.radians(floats(latitude))) ** 2)
    return radius * height / (radius * gravity / STANDARD_GRAVITY - height)


def standard_temperature(height: ArrayLike) -> Floats:
    """The standard atmosphere's temperature in kelvin, held constant above 11 km."""
    return 288.15 - LAPSE_RATE * np.minimum(floats(height), TROPOPAUSE)


def standard_dry_refractivity(height: ArrayLike) -> Floats:
    """77.6 P/T in the standard troposphere.

    >>> print(standard_dry_refractivity(0).round(1))
    272.9
    """
    kelvin = standard_temperature(height)
    return DRY_COEFFICIENT * 1013.25 * (kelvin / 288.15) ** STANDARD_EXPONENT / kelvin


def extrapolated_refractivity(n: ArrayLike, height: ArrayLike, target: ArrayLike) -> Floats:
    """N at `target` from N at `height`, both in the lower troposphere.

    The standard dry term is taken out, and the remainder scales like water vapour.
    """
    remainder = floats(n) - standard_dry_refractivity(height)
    growth = np.exp((floats(height) - floats(target)) / WET_SCALE_HEIGHT)
    return standard_dry_refractivity(target) + remainder * growth


def layer_delay(n_base: ArrayLike, n_top: ArrayLike, depth: ArrayLike) -> Floats:
    """The zenith delay through a layer in which N, which must be positive, is exponential.

    >>> print(layer_delay(300, 300, 1000).round(6))
    0.3
    """
    top = floats(n_top)
    excess = floats(n_base) / top - 1 + 1e-300  # never 0, where the quotient's limit is 1
    return 1e-6 * floats(depth) * top * excess / np.log1p(excess)


def slant_delay(zenith: ArrayLike, elevation: ArrayLike) -> Floats:
    """The delay at an elevation of 4° or more, by Black and Eisner's mapping function.

    >>> slant_delay(1, [90, 5]).round(2).tolist()
    [1.0, 10.22]
    """
    return floats(zenith) * 1.001 / np.sqrt(0.002001 + np.sin(np.radians(floats(elevation))) ** 2)


def delay_above(n: ArrayLike, height: ArrayLike, pressure: ArrayLike = np.nan) -> Floats:
    """The zenith delay of the dry air above a level, 0.002277 P.

    Where the pressure is NaN it comes from N and the standard temperature.
    """
    from_n = floats(n) * standard_temperature(height) / DRY_COEFFICIENT
    return DELAY_PER_HPA * np.where(np.isnan(floats(pressure)), from_n, floats(pressure))
