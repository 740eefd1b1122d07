"""Attenuation by rain on a terrestrial path. Lengths are in km, f in GHz and rates in mm/h."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from ..core.arrays import Floats, floats

# ITU-R P.838-3: the terms a exp(-((log f - b)/c)²), then the slope and the constant.
P838 = {
    "log kH": (
        [
            (-5.33980, -0.10008, 1.13098),
            (-0.35351, 1.26970, 0.45400),
            (-0.23789, 0.86036, 0.15354),
            (-0.94158, 0.64552, 0.16817),
        ],
        (-0.18961, 0.71147),
    ),
    "log kV": (
        [
            (-3.80595, 0.56934, 0.81061),
            (-3.44965, -0.22911, 0.51059),
            (-0.39902, 0.73042, 0.11899),
            (0.50167, 1.07319, 0.27195),
        ],
        (-0.16398, 0.63297),
    ),
    "alphaH": (
        [
            (-0.14318, 1.82442, -0.55187),
            (0.29591, 0.77564, 0.19822),
            (0.32177, 0.63773, 0.13164),
            (-5.37610, -0.96230, 1.47828),
            (16.1721, -3.29980, 3.43990),
        ],
        (0.67849, -1.95537),
    ),
    "alphaV": (
        [
            (-0.07771, 2.33840, -0.76284),
            (0.56727, 0.95545, 0.54039),
            (-0.20238, 1.14520, 0.26809),
            (-48.2991, 0.791669, 0.116226),
            (48.5833, 0.791459, 0.116479),
        ],
        (-0.053739, 0.83433),
    ),
}
CRANE_LONGEST = 22.5


def p838_coefficients(
    frequency: ArrayLike, tilt: ArrayLike, elevation: ArrayLike = 0
) -> tuple[Floats, Floats]:
    """Compute k and alpha of rain's specific attenuation k R^alpha, by ITU-R P.838-3.

    Each of log kH, log kV, aH and aV is a fit in log f, whose terms are in `P838`. Then::

        w     = cos² elevation · cos(2 tilt)
        k     = [kH + kV + (kH - kV) w] / 2
        alpha = [kH aH + kV aV + (kH aH - kV aV) w] / (2 k)

    Parameters
    ----------
    frequency : array_like
        Frequency f, in GHz.
    tilt : array_like
        Tilt of the polarisation, in degrees: 0 is horizontal, 90 vertical and 45 circular.
    elevation : array_like, optional
        Angle of the path above the horizontal, in degrees.

    Returns
    -------
    k : ndarray
        Attenuation in dB/km at a rain rate R of 1 mm/h.
    alpha : ndarray
        Exponent of R in mm/h.

    Notes
    -----
    Valid from 1 to 1000 GHz.

    References
    ----------
    .. [1] ITU-R P.838-3, equations (1) to (3) and Tables 1 to 4.

    Examples
    --------
    ITU's validation examples give 0.03975488 and 1.12418043.

    >>> [round(float(each), 5) for each in p838_coefficients(14.25, 0, 31.077)]
    [0.03975, 1.12418]
    """
    x = np.log10(floats(frequency))
    log_kh, log_kv, ah, av = (
        sum(a * np.exp(-(((x - b) / c) ** 2)) for a, b, c in terms) + slope * x + constant
        for terms, (slope, constant) in P838.values()
    )
    kh, kv = 10**log_kh, 10**log_kv
    w = np.cos(np.radians(floats(elevation))) ** 2 * np.cos(2 * np.radians(floats(tilt)))
    k = (kh + kv + (kh - kv) * w) / 2
    return k, (kh * ah + kv * av + (kh * ah - kv * av) * w) / (2 * k)


def p530_attenuation(
    length: ArrayLike, frequency: ArrayLike, rate: ArrayLike, k: ArrayLike, alpha: ArrayLike
) -> Floats:
    """Compute the rain attenuation that is exceeded for 0.01 % of the year, by ITU-R P.530-17.

        A   = k R^alpha d r
        1/r = 0.477 d^0.633 R^(0.073 alpha) f^0.123 - 10.579 (1 - exp(-0.024 d)),   at least 0.4

    Parameters
    ----------
    length : array_like
        Path length d, in km.
    frequency : array_like
        Frequency f, in GHz.
    rate : array_like
        The 1-minute rain rate R that is exceeded for 0.01 % of the year, in mm/h.
    k, alpha : array_like
        Coefficients of the specific attenuation k R^alpha in dB/km, as from `p838_coefficients`.

    Returns
    -------
    ndarray
        Attenuation of the whole path, in dB.

    Notes
    -----
    Valid up to 60 km and 100 GHz. Wet snow is left out. For other percentages see
    `p530_at_percent`.

    References
    ----------
    .. [1] ITU-R P.530-17, equations (32) and (33); section 2.4.1 in P.530-18.

    Examples
    --------
    MathWorks' example for rainpl gives 8.1584 dB for 10 km, 20 GHz and 10 mm/h.

    >>> round(float(p530_attenuation(10, 20, 10, *p838_coefficients(20, 0))), 2)
    8.16
    """
    d, r, power = floats(length), floats(rate), floats(alpha)
    return floats(k) * r**power * d * _distance_factor(d, floats(frequency), r, power)


def p530_19_attenuation(
    length: ArrayLike, frequency: ArrayLike, rate: ArrayLike, k: ArrayLike, alpha: ArrayLike
) -> Floats:
    """Compute the rain attenuation that is exceeded for 0.01 % of the year, by ITU-R P.530-19.

    It is the formula of `p530_attenuation`, but the distance factor r alone is computed from min(d,
    30 km), max(f, 6 GHz) and max(R, 3 mm/h).

    Parameters
    ----------
    length : array_like
        Path length d, in km.
    frequency : array_like
        Frequency f, in GHz.
    rate : array_like
        The 1-minute rain rate R that is exceeded for 0.01 % of the year, in mm/h.
    k, alpha : array_like
        Coefficients of the specific attenuation k R^alpha in dB/km, as from `p838_coefficients`.

    Returns
    -------
    ndarray
        Attenuation of the whole path, in dB.

    Notes
    -----
    Valid up to 60 km and 100 GHz. Wet snow is left out. Second-hand.

    References
    ----------
    .. [1] ITU-R P.530-19 (09/2025).

    Examples
    --------
    From 30 km on, r = 1/(0.477 · 8.610 · 1.373 · 1.343 - 5.430) = 0.4665 for k = 0.01731 and
    alpha = 1.162, so each km loses 1.330 · 0.4665 = 0.621 dB.

    >>> p530_19_attenuation([40, 60], 11, 42, *p838_coefficients(11, 90)).round(1).tolist()
    [24.8, 37.2]
    """
    d, r, power = floats(length), floats(rate), floats(alpha)
    bounded = np.minimum(d, 30), np.maximum(floats(frequency), 6), np.maximum(r, 3)
    return floats(k) * r**power * d * _distance_factor(*bounded, power)


def _distance_factor(length: Floats, frequency: Floats, rate: Floats, alpha: Floats) -> Floats:
    """The effective share of a path's length, which is at most 2.5."""
    growth = 0.477 * length**0.633 * rate ** (0.073 * alpha) * frequency**0.123
    return 1 / np.maximum(growth + 10.579 * np.expm1(-0.024 * length), 0.4)


def _scaling_coefficients(frequency: ArrayLike) -> tuple[Floats, Floats, Floats]:
    """Return C1, C2 and C3 of `p530_at_percent`."""
    c0 = 0.12 + 0.4 * np.log10(np.maximum(floats(frequency) / 10, 1)) ** 0.8
    return 0.07**c0 * 0.12 ** (1 - c0), 0.855 * c0 + 0.546 * (1 - c0), 0.139 * c0 + 0.043 * (1 - c0)


def p530_at_percent(attenuation: ArrayLike, frequency: ArrayLike, percent: ArrayLike) -> Floats:
    """Scale the rain attenuation at 0.01 % of the year to another percentage p.

        A  = attenuation · C1 p^-(C2 + C3 log p)
        C0 = 0.12 + 0.4 [log(f/10)]^0.8,   or 0.12 below 10 GHz
        C1 = 0.07^C0 0.12^(1 - C0)
        C2 = 0.855 C0 + 0.546 (1 - C0)
        C3 = 0.139 C0 + 0.043 (1 - C0)

    Parameters
    ----------
    attenuation : array_like
        Attenuation that is exceeded for 0.01 % of the year, in dB.
    frequency : array_like
        Frequency f, in GHz.
    percent : array_like
        Time p, in % of the year.

    Returns
    -------
    ndarray
        Attenuation that is exceeded for that time, in dB.

    Notes
    -----
    Valid from 0.001 to 1 %. Below `p530_rarest_percent` the curve turns back. At 0.01 % it gives
    0.998 of `attenuation`, not all of it. Second-hand: some implementations put the power 0.8
    inside the logarithm, which changes the result by 3 to 4 % at 38 GHz.

    References
    ----------
    .. [1] ITU-R P.530-17, equations (34) and (35a) to (35c). Edition 19 has the same law.

    Examples
    --------
    Below 10 GHz, C1 = 0.1125 is the factor at 1 %, and 0.1125 · 100^0.474 that at 0.01 %.

    >>> p530_at_percent(100, 7, [1, 0.01]).round(1).tolist()
    [11.2, 99.8]
    """
    c1, c2, c3 = _scaling_coefficients(frequency)
    p = floats(percent)
    return floats(attenuation) * c1 * p ** -(c2 + c3 * np.log10(p))


def p530_exceedance(attenuation: ArrayLike, frequency: ArrayLike) -> Callable[[Floats], Floats]:
    """Prepare the inverse of `p530_at_percent`: the time for which rain exceeds a fade depth.

    Parameters
    ----------
    attenuation : array_like
        Attenuation that is exceeded for 0.01 % of the year, in dB.
    frequency : array_like
        Frequency, in GHz.

    Returns
    -------
    callable
        Takes an array of fade depths in dB, from 0. Returns the time that each is exceeded, in % of
        the year.

    Notes
    -----
    Valid for results from 0.001 to 1 %. Beyond those Refract continues the curve as its own
    estimate, up to 100 % and down to `p530_rarest_percent`. A depth that the curve never reaches
    gives 0.

    Examples
    --------
    At 1 % the attenuation is C1 = 0.1125 of that at 0.01 %. It never gets ten times as deep.

    >>> p530_exceedance(100, 7)(np.array([11.25, 1000])).round(2).tolist()
    [1.0, 0.0]
    """
    c1, c2, c3 = _scaling_coefficients(frequency)
    at_one_percent = floats(attenuation) * c1 + 1e-60

    def percent(depth: Floats) -> Floats:
        square = c2**2 - 4 * c3 * np.log10((depth + 1e-30) / at_one_percent)
        power = np.minimum((np.sqrt(np.abs(square)) - c2) / (2 * c3), 2)
        return np.where(square < 0, 0, np.exp(np.log(10) * power))

    return percent


def p530_rarest_percent(frequency: ArrayLike) -> Floats:
    """Compute the percentage at which the curve of `p530_at_percent` is deepest and turns back.

        p = 10^(-C2 / (2 C3))

    Parameters
    ----------
    frequency : array_like
        Frequency, in GHz.

    Returns
    -------
    ndarray
        Time in % of the year. The law has no meaning for rarer rain.

    Notes
    -----
    This is a property of the formula, far outside its range of 0.001 to 1 %.

    Examples
    --------
    Below 10 GHz, 10^(-0.58308/0.10904) = 4.5e-6.

    >>> f"{float(p530_rarest_percent(7)):.1e}"
    '4.5e-06'
    """
    _, c2, c3 = _scaling_coefficients(frequency)
    return 10 ** (-c2 / (2 * c3))


def crane_attenuation(length: ArrayLike, rate: ArrayLike, k: ArrayLike, alpha: ArrayLike) -> Floats:
    """Compute the rain attenuation of a path from the rate at a point, by Crane's model.

        b = 2.3 R^-0.17,   c = 0.026 - 0.03 ln R,   δ = 3.8 - 0.6 ln R,   u = ln(b)/δ + c
        A = k R^alpha ∫ g(x)^alpha dx, from 0 to the path's length
        g = exp(u x) up to x = δ, and b exp(c x) beyond

    Parameters
    ----------
    length : array_like
        Path length, in km.
    rate : array_like
        Rain rate R at a point that is exceeded for the wanted percentage of time, in mm/h.
    k, alpha : array_like
        Coefficients of the specific attenuation k R^alpha in dB/km, as from `p838_coefficients`.

    Returns
    -------
    ndarray
        Attenuation that is exceeded for the same percentage of time, in dB.

    Notes
    -----
    Valid up to 22.5 km, `CRANE_LONGEST`; the length is not capped here. In b, c and δ, a rate over
    500 mm/h counts as 500, which keeps δ positive.

    References
    ----------
    .. [1] Crane 1980.

    Examples
    --------
    MathWorks' example for cranerainpl gives 12.5988 and 73.1912 dB for 10 km at 20 GHz.

    >>> crane_attenuation(10, [10, 100], *p838_coefficients(20, 0)).round(2).tolist()
    [12.6, 73.19]
    """
    d, r, power = floats(length), np.clip(floats(rate), 1e-9, 500), floats(alpha)
    b, c, delta = 2.3 * r**-0.17, 0.026 - 0.03 * np.log(r), 3.8 - 0.6 * np.log(r)
    u = np.log(b) / delta + c
    near, far = np.minimum(d, delta), np.maximum(d - delta, 0)
    # exprel(x) is (e^x - 1)/x, which passes smoothly through u = 0 and c = 0.
    cell = near * exprel(u * power * near)
    beyond = b**power * np.exp(c * power * delta) * far * exprel(c * power * far)
    return floats(k) * floats(rate) ** power * (cell + beyond)
