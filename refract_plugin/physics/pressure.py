"""Station pressure from what is reported for sea level. In hPa, °C and metres."""

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, floats
from .atmosphere import LAPSE_RATE, METRES_PER_KELVIN, STANDARD_EXPONENT
from .refractivity import KELVIN


def from_sea_level(pressure: ArrayLike, elevation: ArrayLike, temperature: ArrayLike) -> Floats:
    """Recover the station pressure from a pressure that was reduced to sea level.

    The column below the station is taken to warm downward by 6.5 K/km::

        P = pressure · exp(-h / (29.271 T)),   T = t + 273.15 + 0.0065 h/2

    Parameters
    ----------
    pressure : array_like
        Pressure at sea level, in hPa.
    elevation : array_like
        Height h of the station above sea level, in m.
    temperature : array_like
        Air temperature t at the station, in °C.

    Returns
    -------
    ndarray
        Pressure at the station, in hPa.

    Notes
    -----
    Humidity is left out. A station that reduced its pressure in another way is recovered only
    roughly, and less well the higher it is.

    Examples
    --------
    1013.25 exp(-1000/(29.271 · 284.9)) = 899.

    >>> round(float(from_sea_level(1013.25, 1000, 8.5)))
    899
    """
    mean = floats(temperature) + KELVIN + LAPSE_RATE * floats(elevation) / 2
    return floats(pressure) * np.exp(-floats(elevation) / (METRES_PER_KELVIN * mean))


def from_altimeter(setting: ArrayLike, elevation: ArrayLike) -> Floats:
    """Recover the station pressure from an altimeter setting, through the standard atmosphere.

        P = 1013.25 [(setting/1013.25)^(1/5.2559) - 0.0065 h/288.15]^5.2559

    Parameters
    ----------
    setting : array_like
        Altimeter setting (QNH), in hPa.
    elevation : array_like
        Height h of the station above sea level, in m, up to 11 km.

    Returns
    -------
    ndarray
        Pressure at the station, in hPa.

    Examples
    --------
    1013.25 (1 - 6.5/288.15)^5.2559 = 899.

    >>> round(float(from_altimeter(1013.25, 1000)))
    899
    """
    fall = LAPSE_RATE * floats(elevation) / 288.15
    at_sea_level = (floats(setting) / 1013.25) ** (1 / STANDARD_EXPONENT)
    return 1013.25 * (at_sea_level - fall) ** STANDARD_EXPONENT


def implied_elevation(station: ArrayLike, sea_level: ArrayLike, temperature: ArrayLike) -> Floats:
    """Solve `from_sea_level` for the station's elevation.

        h = x (t + 273.15) / (1 - 0.0065 x/2),   x = 29.271 ln(sea_level/station)

    Parameters
    ----------
    station : array_like
        Pressure at the station, in hPa.
    sea_level : array_like
        The same pressure reduced to sea level, in hPa.
    temperature : array_like
        Air temperature t at the station, in °C.

    Returns
    -------
    ndarray
        Height above sea level, in m.

    Examples
    --------
    x = 3.510, and 3.510 · 281.65/0.9886 = 1000.

    >>> round(float(implied_elevation(898.75, 1013.25, 8.5)))
    1000
    """
    per_kelvin = METRES_PER_KELVIN * np.log(floats(sea_level) / floats(station))
    return per_kelvin * (floats(temperature) + KELVIN) / (1 - per_kelvin * LAPSE_RATE / 2)
