"""The air column: heights from pressures, the standard atmosphere and the zenith delay."""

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
    """Compute the temperature of dry air that is as dense as the given moist air.

        Tv = (t + 273.15) / (1 - 0.378 e/P)

    Parameters
    ----------
    temperature : array_like
        Air temperature t, in °C.
    pressure : array_like
        Total pressure P, in hPa.
    vapour : array_like
        Vapour pressure e, in hPa.

    Returns
    -------
    ndarray
        Virtual temperature in K, not °C.

    Examples
    --------
    300 K / (1 - 0.378 · 0.02) = 302.3 K.

    >>> round(float(virtual_temperature(26.85, 1000, 20)), 1)
    302.3
    """
    return (floats(temperature) + KELVIN) / (1 - 0.378 * floats(vapour) / floats(pressure))


def thickness(base: ArrayLike, top: ArrayLike, virtual: ArrayLike) -> Floats:
    """Compute the geopotential height between two pressures, by the hypsometric equation.

        Z = 29.271 Tv ln(base/top)

    Parameters
    ----------
    base, top : array_like
        Pressures at the base and the top of the layer, in hPa.
    virtual : array_like
        Mean virtual temperature Tv of the layer, in K.

    Returns
    -------
    ndarray
        Thickness in geopotential metres; negative if `top` is the higher pressure.

    Notes
    -----
    It assumes hydrostatic balance.

    Examples
    --------
    29.271 · 260 · ln 2 = 5275.

    >>> round(float(thickness(1000, 500, 260)))
    5275
    """
    return METRES_PER_KELVIN * floats(virtual) * np.log(floats(base) / floats(top))


def geometric_height(geopotential: ArrayLike, latitude: ArrayLike = 45.5) -> Floats:
    """Convert a geopotential height Z to a geometric height.

    Normal gravity g falls with the square of the distance from the Earth's centre::

        h = R Z / (R g/9.80665 - Z),   R = 6371 km
        g = 9.780327 (1 + 0.0053024 sin² latitude) m/s²

    Parameters
    ----------
    geopotential : array_like
        Geopotential height above sea level, in geopotential metres.
    latitude : array_like, optional
        Latitude in degrees. At the default, g is standard gravity.

    Returns
    -------
    ndarray
        Height above sea level, in m.

    Examples
    --------
    With standard gravity, 20000 · 6371/(6371 - 20) = 20063.

    >>> round(float(geometric_height(20000)))
    20063
    """
    radius, height = 1000 * EARTH_RADIUS_KM, floats(geopotential)
    gravity = 9.780327 * (1 + 0.0053024 * np.sin(np.radians(floats(latitude))) ** 2)
    return radius * height / (radius * gravity / STANDARD_GRAVITY - height)


def standard_temperature(height: ArrayLike) -> Floats:
    """Compute the temperature of the standard atmosphere.

        T = 288.15 - 0.0065 min(h, 11000)

    Parameters
    ----------
    height : array_like
        Height h above sea level, in m.

    Returns
    -------
    ndarray
        Temperature in K.

    Notes
    -----
    It is held constant above 11 km, so it lacks the warming of the upper stratosphere.

    Examples
    --------
    >>> standard_temperature([0, 1000, 20000]).round(2).tolist()  # less 0, 6.5 and 71.5 K
    [288.15, 281.65, 216.65]
    """
    return 288.15 - LAPSE_RATE * np.minimum(floats(height), TROPOPAUSE)


def standard_dry_refractivity(height: ArrayLike) -> Floats:
    """Compute the refractivity of dry air in the standard troposphere.

        N = 77.6 P/T,   P = 1013.25 (T/288.15)^5.2559,   T from `standard_temperature`

    Parameters
    ----------
    height : array_like
        Height above sea level, in m.

    Returns
    -------
    ndarray
        Refractivity in N-units.

    Notes
    -----
    Valid up to 11 km. Above that it keeps the value of 11 km, which is too high.

    Examples
    --------
    77.6 · 1013.25/288.15 = 272.9.

    >>> round(float(standard_dry_refractivity(0)), 1)
    272.9
    """
    kelvin = standard_temperature(height)
    return DRY_COEFFICIENT * 1013.25 * (kelvin / 288.15) ** STANDARD_EXPONENT / kelvin


def extrapolated_refractivity(n: ArrayLike, height: ArrayLike, target: ArrayLike) -> Floats:
    """Estimate the refractivity at one height from that at another.

    The standard dry term D is taken out, and the remainder scales like water vapour::

        N(target) = D(target) + [n - D(height)] exp((height - target)/2700)

    Parameters
    ----------
    n : array_like
        Known refractivity, in N-units.
    height : array_like
        Height of `n` above sea level, in m.
    target : array_like
        Height above sea level at which the refractivity is wanted, in m.

    Returns
    -------
    ndarray
        Refractivity at `target`, in N-units.

    Notes
    -----
    This is Refract's own estimate, for the lower troposphere. D is `standard_dry_refractivity`.

    Examples
    --------
    A remainder of 10 at 2700 m grows by the factor e to sea level: 272.87 + 27.18.

    >>> n = standard_dry_refractivity(2700) + 10
    >>> round(float(extrapolated_refractivity(n, 2700, 0)))
    300
    """
    remainder = floats(n) - standard_dry_refractivity(height)
    growth = np.exp((floats(height) - floats(target)) / WET_SCALE_HEIGHT)
    return standard_dry_refractivity(target) + remainder * growth


def layer_delay(n_base: ArrayLike, n_top: ArrayLike, depth: ArrayLike) -> Floats:
    """Compute the zenith delay through a layer in which N is exponential in height.

        delay = 1e-6 depth (n_base - n_top) / ln(n_base/n_top)

    Parameters
    ----------
    n_base, n_top : array_like
        Refractivity at the base and the top of the layer, in N-units. Both must be positive.
    depth : array_like
        Thickness of the layer, in m.

    Returns
    -------
    ndarray
        Excess path length in m. Where N is constant it is the limit, 1e-6 depth N.

    Examples
    --------
    1e-6 · 5000 · 200/ln 2 = 1.443, and 1e-6 · 5000 · 200 = 1.

    >>> layer_delay([400, 200], 200, 5000).round(3).tolist()
    [1.443, 1.0]
    """
    top = floats(n_top)
    excess = floats(n_base) / top - 1 + 1e-300  # never 0, where the quotient's limit is 1
    return 1e-6 * floats(depth) * top * excess / np.log1p(excess)


def slant_delay(zenith: ArrayLike, elevation: ArrayLike) -> Floats:
    """Map a zenith delay to a slant path, by Black and Eisner's function.

        slant = zenith · 1.001 / √(0.002001 + sin² elevation)

    Parameters
    ----------
    zenith : array_like
        Zenith delay, in m.
    elevation : array_like
        Angle of the path above the horizon, in degrees.

    Returns
    -------
    ndarray
        Delay along the slant path, in m.

    Notes
    -----
    Valid from 4° to 90°.

    Examples
    --------
    At 5°, 1.001/√(0.002001 + 0.007596) = 10.22.

    >>> slant_delay(1, [90, 5]).round(2).tolist()
    [1.0, 10.22]
    """
    return floats(zenith) * 1.001 / np.sqrt(0.002001 + np.sin(np.radians(floats(elevation))) ** 2)


def delay_above(n: ArrayLike, height: ArrayLike, pressure: ArrayLike = np.nan) -> Floats:
    """Compute the zenith delay of the dry air above a level.

        delay = 0.002277 P

    Parameters
    ----------
    n : array_like
        Refractivity at the level, in N-units. It is used only where `pressure` is NaN.
    height : array_like
        Height of the level above sea level, in m. It is used only where `pressure` is NaN.
    pressure : array_like, optional
        Pressure P at the level, in hPa.

    Returns
    -------
    ndarray
        Excess path length in m.

    Notes
    -----
    Where the pressure is NaN, P = n T/77.6 with T from `standard_temperature`. That takes all of
    `n` as dry, so the level should lie above the moist air.

    Examples
    --------
    100 hPa give 0.2277 m. N = 77.6 at 216.65 K means 216.65 hPa, which give 0.4933 m.

    >>> delay_above(77.6, 12000, [100, np.nan]).round(4).tolist()
    [0.2277, 0.4933]
    """
    from_n = floats(n) * standard_temperature(height) / DRY_COEFFICIENT
    return DELAY_PER_HPA * np.where(np.isnan(floats(pressure)), from_n, floats(pressure))
