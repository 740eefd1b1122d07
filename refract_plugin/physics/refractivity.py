"""Refractivity N from the state of the air.

Pressures are in hPa, temperatures in °C and heights in metres above sea level.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, floats
from ..options import FORMULAS, Derivation, require_choice

KELVIN = 273.15
REFERENCE_N, REFERENCE_HEIGHT = 315.0, 7350.0
DRY_COEFFICIENT = 77.6  # K/hPa


def saturation_pressure(
    temperature: ArrayLike, pressure: ArrayLike, formula: str = FORMULAS[0]
) -> Floats:
    """Saturation vapour pressure over water, also below 0 °C, as stations report it (P.453).

    >>> print(saturation_pressure(20, 1013.25).round(4))
    23.4816
    """
    require_choice("formula", formula, FORMULAS)
    t = floats(temperature)
    if formula == "p453-9":
        return 6.1121 * np.exp(17.502 * t / (t + 240.97))
    enhancement = 1 + 1e-4 * (7.2 + floats(pressure) * (0.0320 + 5.9e-6 * t**2))
    return 6.1121 * enhancement * np.exp((18.678 - t / 234.5) * t / (t + 257.14))


def vapour_pressure(
    temperature: ArrayLike,
    pressure: ArrayLike,
    *,
    dew_point: ArrayLike = np.nan,
    humidity: ArrayLike = np.nan,
    formula: str = FORMULAS[0],
) -> Floats:
    """Vapour pressure from the dew point, or where that is NaN from relative humidity in %.

    >>> print(vapour_pressure(20, 1013.25, humidity=50).round(2))
    11.74
    """
    at_dew_point = saturation_pressure(dew_point, pressure, formula)
    if not np.isnan(at_dew_point).any():
        return at_dew_point
    from_humidity = floats(humidity) / 100 * saturation_pressure(temperature, pressure, formula)
    return np.where(np.isnan(at_dew_point), from_humidity, at_dew_point)


def vapour_from_specific_humidity(specific: ArrayLike, pressure: ArrayLike) -> Floats:
    """Vapour pressure from kilograms of vapour in a kilogram of air.

    >>> print(vapour_from_specific_humidity(0.01, 1000).round(2))
    15.98
    """
    return floats(specific) * floats(pressure) / (0.622 + 0.378 * floats(specific))


def refractivity(
    pressure: ArrayLike, temperature: ArrayLike, vapour: ArrayLike, formula: str = FORMULAS[0]
) -> Floats:
    """N from total pressure, temperature and vapour pressure (P.453-14 or P.453-9).

    >>> print(refractivity(1013, 25, 20).round(2))
    347.65
    """
    require_choice("formula", formula, FORMULAS)
    p, kelvin, e = floats(pressure), floats(temperature) + KELVIN, floats(vapour)
    if formula == "p453-9":
        return DRY_COEFFICIENT / kelvin * (p + 4810 * e / kelvin)
    return refractivity_of_kelvin(p, kelvin, e)


def refractivity_of_kelvin(pressure: Floats, kelvin: Floats, vapour: Floats) -> Floats:
    """N by P.453-14, in the precision of the arrays that are given."""
    return (DRY_COEFFICIENT * pressure - 5.6 * vapour + 3.75e5 * vapour / kelvin) / kelvin


def reference_refractivity(height: ArrayLike) -> Floats:
    """The ITU reference profile, 315 exp(-h / 7.35 km)."""
    return REFERENCE_N * np.exp(-floats(height) / REFERENCE_HEIGHT)


def sea_level_refractivity(
    surface: ArrayLike, height: ArrayLike, scale_height: float = Derivation.scale_height
) -> Floats:
    """N0 from Ns at a ground height. The scale height is in km.

    >>> print(sea_level_refractivity(300, 735).round(1))
    331.6
    """
    return floats(surface) * np.exp(floats(height) / (1000 * scale_height))


def modified_refractivity(n: ArrayLike, height: ArrayLike) -> Floats:
    """M = N + 157 h, with h in km. It falls with height in a trapping layer.

    >>> print(modified_refractivity(300, 1000))
    457.0
    """
    return floats(n) + 157 * floats(height) / 1000
