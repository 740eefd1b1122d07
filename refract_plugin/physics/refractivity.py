"""Refractivity N from the state of the air."""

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
    """Compute the saturation vapour pressure over water, by ITU-R P.453.

        p453-14  es = 6.1121 EF exp[(18.678 - t/234.5) t / (t + 257.14)]
                 EF = 1 + 1e-4 [7.2 + P (0.0320 + 5.9e-6 t²)]
        p453-9   es = 6.1121 exp[17.502 t / (t + 240.97)]

    Parameters
    ----------
    temperature : array_like
        Temperature t, in °C.
    pressure : array_like
        Total pressure P, in hPa. "p453-9" ignores it.
    formula : {"p453-14", "p453-9"}, optional
        Edition of the Recommendation.

    Returns
    -------
    ndarray
        Saturation vapour pressure, in hPa.

    Raises
    ------
    RefractError
        If the formula is unknown.

    Notes
    -----
    It is over water also below 0 °C, because stations report humidity in that way.

    References
    ----------
    .. [1] ITU-R P.453-14, as Pham, Nguyen and Tran 2021 give it.
    .. [2] ITU-R P.453-9, as Valma et al. 2010 give it.

    Examples
    --------
    At 0 °C and 1000 hPa it is 6.1121 · 1.00392. At 20 °C, ITU-Rpy gives 23.481646.

    >>> saturation_pressure([0, 20], [1000, 1013.25]).round(4).tolist()
    [6.1361, 23.4816]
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
    """Compute the vapour pressure from the dew point, or else from the relative humidity.

    With es from `saturation_pressure`::

        e = es(dew_point),   or   e = humidity/100 · es(temperature)

    Parameters
    ----------
    temperature : array_like
        Air temperature, in °C. It is used only with `humidity`.
    pressure : array_like
        Total pressure, in hPa.
    dew_point : array_like, optional
        Dew point over water, in °C.
    humidity : array_like, optional
        Relative humidity over water, in %. It is used only where the dew point is NaN.
    formula : {"p453-14", "p453-9"}, optional
        Edition of ITU-R P.453.

    Returns
    -------
    ndarray
        Vapour pressure in hPa; NaN where neither measure of humidity is known.

    Notes
    -----
    It is not capped at saturation.

    References
    ----------
    .. [1] ITU-R P.453-13, equation (8).

    Examples
    --------
    >>> round(float(vapour_pressure(20, 1013.25, humidity=50)), 2)  # half of 23.48
    11.74
    """
    at_dew_point = saturation_pressure(dew_point, pressure, formula)
    if not np.isnan(at_dew_point).any():
        return at_dew_point
    from_humidity = floats(humidity) / 100 * saturation_pressure(temperature, pressure, formula)
    return np.where(np.isnan(at_dew_point), from_humidity, at_dew_point)


def vapour_from_specific_humidity(specific: ArrayLike, pressure: ArrayLike) -> Floats:
    """Compute the vapour pressure from the specific humidity.

        e = q P / (0.622 + 0.378 q)

    Parameters
    ----------
    specific : array_like
        Specific humidity q, in kg of vapour per kg of moist air, not g/kg.
    pressure : array_like
        Total pressure P, in hPa.

    Returns
    -------
    ndarray
        Vapour pressure, in hPa.

    Examples
    --------
    10/0.62578 = 15.98.

    >>> round(float(vapour_from_specific_humidity(0.01, 1000)), 2)
    15.98
    """
    return floats(specific) * floats(pressure) / (0.622 + 0.378 * floats(specific))


def refractivity(
    pressure: ArrayLike, temperature: ArrayLike, vapour: ArrayLike, formula: str = FORMULAS[0]
) -> Floats:
    """Compute the radio refractivity N = 1e6 (n - 1) of moist air, by ITU-R P.453.

    With the temperature T in K::

        p453-14  N = 77.6 P/T - 5.6 e/T + 3.75e5 e/T²
        p453-9   N = (77.6/T) (P + 4810 e/T)

    Parameters
    ----------
    pressure : array_like
        Total pressure P, in hPa, including the vapour's.
    temperature : array_like
        Air temperature, in °C.
    vapour : array_like
        Vapour pressure e, in hPa.
    formula : {"p453-14", "p453-9"}, optional
        Edition of the Recommendation.

    Returns
    -------
    ndarray
        Refractivity, in N-units.

    Raises
    ------
    RefractError
        If the formula is unknown.

    References
    ----------
    .. [1] ITU-R P.453-14, as Pham, Nguyen and Tran 2021 give it. Equation (2) of P.453-13 is the
       same, in terms of the dry pressure P - e.
    .. [2] ITU-R P.453-9, as Valma et al. 2010 give it.

    Examples
    --------
    At 300 K, (77600 - 112 + 25000)/300 = 341.63, and 77.6 · 1320.67/300 = 341.61.

    >>> round(float(refractivity(1000, 26.85, 20)), 2)
    341.63
    >>> round(float(refractivity(1000, 26.85, 20, "p453-9")), 2)
    341.61
    """
    require_choice("formula", formula, FORMULAS)
    p, kelvin, e = floats(pressure), floats(temperature) + KELVIN, floats(vapour)
    if formula == "p453-9":
        return DRY_COEFFICIENT / kelvin * (p + 4810 * e / kelvin)
    return refractivity_of_kelvin(p, kelvin, e)


def refractivity_of_kelvin(pressure: Floats, kelvin: Floats, vapour: Floats) -> Floats:
    """Compute `refractivity` by ITU-R P.453-14 without converting the arrays to double precision.

    Parameters
    ----------
    pressure : ndarray
        Total pressure, in hPa.
    kelvin : ndarray
        Air temperature, in K.
    vapour : ndarray
        Vapour pressure, in hPa.

    Returns
    -------
    ndarray
        Refractivity in N-units, in the precision of the arguments.
    """
    return (DRY_COEFFICIENT * pressure - 5.6 * vapour + 3.75e5 * vapour / kelvin) / kelvin


def reference_refractivity(height: ArrayLike) -> Floats:
    """Compute the refractivity of ITU's reference profile.

        N = 315 exp(-h/7350)

    Parameters
    ----------
    height : array_like
        Height h above sea level in m, not km.

    Returns
    -------
    ndarray
        Refractivity, in N-units.

    Notes
    -----
    It is one profile for the whole world. Humid air near the ground can lie 60 N-units above it.

    References
    ----------
    .. [1] ITU-R P.453, as Pham, Nguyen and Tran 2021 give it.

    Examples
    --------
    >>> reference_refractivity([0, 7350]).round(1).tolist()  # 315 and 315/e
    [315.0, 115.9]
    """
    return REFERENCE_N * np.exp(-floats(height) / REFERENCE_HEIGHT)


def sea_level_refractivity(
    surface: ArrayLike, height: ArrayLike, scale_height: float = Derivation.scale_height
) -> Floats:
    """Reduce the refractivity at the ground to sea level.

        N0 = Ns exp(hs / (1000 h0))

    Parameters
    ----------
    surface : array_like
        Refractivity Ns at the ground, in N-units.
    height : array_like
        Height hs of the ground above sea level, in m.
    scale_height : float, optional
        Scale height h0 in km, not m. The default is 7.35, that of `reference_refractivity`.

    Returns
    -------
    ndarray
        N0, in N-units.

    Examples
    --------
    300 exp(0.1) = 331.55.

    >>> round(float(sea_level_refractivity(300, 735)), 2)
    331.55
    """
    return floats(surface) * np.exp(floats(height) / (1000 * scale_height))


def modified_refractivity(n: ArrayLike, height: ArrayLike) -> Floats:
    """Compute the modified refractivity M, which includes the Earth's curvature.

        M = N + 157 h/1000

    Parameters
    ----------
    n : array_like
        Refractivity N, in N-units.
    height : array_like
        Height h above sea level in m, not km.

    Returns
    -------
    ndarray
        M in M-units. It rises with height in normal air, and falls in a trapping layer.

    Examples
    --------
    >>> float(modified_refractivity(300, 1000))  # 300 + 157
    457.0
    """
    return floats(n) + 157 * floats(height) / 1000
