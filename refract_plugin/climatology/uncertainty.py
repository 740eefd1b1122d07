"""How far the climatology lies from the means that radiosonde stations measure.

The constants are rounded from the errors at stations, which docs/accuracy.md lists.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, floats
from ..options import Derivation
from .seasons import YEAR, Season

ERROR_LENGTH_KM = 300.0  # over which its errors are alike; a judgement, for want of close stations
SURFACE_ERROR, LAPSE_ERROR = 5.0, 3.5  # N-units rms in a year's mean Ns and ΔN
DEPTH_EXPONENT = -0.8  # the error of G goes as this power of the layer's depth

# Very cold ground lies under an inversion, which the climatology's fixed lapse rate lacks.
INVERSION_BELOW = -5.0  # °C
INVERSION_ERROR = 0.6  # N-units in Ns and ΔN, for each kelvin below that

# A day's weather scatters this many times as far as the error of a year's mean. It has a
# quick and a slow part: each one's share of the variance, and the days that it lasts.
WEATHER_SCATTER = 2.1
WEATHER_MEMORY = ((0.85, 1.6), (0.15, 30.0))

EXTENSION_ERROR = 4.2  # N-units rms in a station's mean Ns, across a gap of 1 km
GAP_EXPONENT = 0.22  # most of that error arises in the lowest tens of metres


def weather_variance(season: Season, other: Season = YEAR) -> float:
    """The variance of a season's mean weather about another's, in squared annual errors.

    >>> from .seasons import season_of_months
    >>> [round(weather_variance(season_of_months(months)), 1) for months in ([], [7])]
    [0.0, 0.7]
    """
    contrast = season.days - other.days
    lag = np.minimum(np.arange(365), 365 - np.arange(365))
    correlation = sum(share * np.exp(-lag / days) for share, days in WEATHER_MEMORY)
    power = np.abs(np.fft.fft(contrast)) ** 2 * np.fft.fft(correlation).real
    return WEATHER_SCATTER**2 * float(power.mean())


def inversion_error(temperature: Floats) -> Floats:
    """What a surface temperature in °C adds to the errors of Ns and ΔN."""
    return INVERSION_ERROR * np.maximum(INVERSION_BELOW - temperature, 0)


def mean_error(annual: float, weather: float | Floats, inversion: Floats) -> Floats:
    """The standard error of a season's mean, from its `weather_variance` and `inversion_error`."""
    return np.sqrt(annual**2 * (1 + weather) + inversion**2)


def layer_factor(derivation: Derivation) -> float:
    """The error of G over a layer, in N-units/km, for each N-unit of error in ΔN."""
    return ((derivation.layer_top - derivation.layer_base) / 1000) ** DEPTH_EXPONENT


def extension_error(gap: ArrayLike) -> Floats:
    """The local bias in Ns of occultations that are extended across a gap in metres.

    >>> extension_error([0, 500, 1000]).round(1).tolist()
    [0.0, 3.6, 4.2]
    """
    return EXTENSION_ERROR * (np.maximum(floats(gap), 0) / 1000) ** GAP_EXPONENT
