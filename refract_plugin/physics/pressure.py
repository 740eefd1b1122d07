"""Station pressure from what is reported for sea level. In hPa, °C and metres."""

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, floats
from .atmosphere import LAPSE_RATE, METRES_PER_KELVIN, STANDARD_EXPONENT
from .refractivity import KELVIN


def from_sea_level(pressure: ArrayLike, elevation: ArrayLike, temperature: ArrayLike) -> Floats:
    """Undo a reduction through a column that warms downward at the standard rate.

    >>> print(from_sea_level(1013.25, 1000, 8.5).round(1))
    898.7
    """
    mean = floats(temperature) + KELVIN + LAPSE_RATE * floats(elevation) / 2
    return floats(pressure) * np.exp(-floats(elevation) / (METRES_PER_KELVIN * mean))


def from_altimeter(setting: ArrayLike, elevation: ArrayLike) -> Floats:
    """Undo a reduction through the standard atmosphere.

    >>> print(from_altimeter(1013.25, 1000).round(1))
    898.7
    """
    fall = LAPSE_RATE * floats(elevation) / 288.15
    return (
        1013.25
        * ((floats(setting) / 1013.25) ** (1 / STANDARD_EXPONENT) - fall) ** STANDARD_EXPONENT
    )


def implied_elevation(station: ArrayLike, sea_level: ArrayLike, temperature: ArrayLike) -> Floats:
    """The elevation at which `from_sea_level` turns one pressure into the other."""
    per_kelvin = METRES_PER_KELVIN * np.log(floats(sea_level) / floats(station))
    return per_kelvin * (floats(temperature) + KELVIN) / (1 - per_kelvin * LAPSE_RATE / 2)
