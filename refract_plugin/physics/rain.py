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
    """k and alpha of k R^alpha in dB/km. Angles are in degrees; a tilt of 0 is horizontal."""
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
    """The dB exceeded 0.01 % of the year by P.530-17, from the rate exceeded as often."""
    d, r, power = floats(length), floats(rate), floats(alpha)
    return floats(k) * r**power * d * _distance_factor(d, floats(frequency), r, power)


def p530_19_attenuation(
    length: ArrayLike, frequency: ArrayLike, rate: ArrayLike, k: ArrayLike, alpha: ArrayLike
) -> Floats:
    """The dB exceeded 0.01 % of the year by P.530-19, up to 60 km and 100 GHz.

    It is edition 17's formula, but its distance factor is that of at most 30 km, and of at least
    6 GHz and 3 mm/h. Second-hand: restated from public implementations.

    Args:
        length: In km.
        frequency: In GHz.
        rate: The 1-minute rain rate exceeded 0.01 % of the year, in mm/h.
        k, alpha: Of the specific attenuation k R^alpha, in dB/km.

    >>> p530_19_attenuation([40, 60], 11, 42, *p838_coefficients(11, 90)).round(1).tolist()
    [24.8, 37.2]
    """
    d, r, power = floats(length), floats(rate), floats(alpha)
    held = np.minimum(d, 30), np.maximum(floats(frequency), 6), np.maximum(r, 3)
    return floats(k) * r**power * d * _distance_factor(*held, power)


def _distance_factor(length: Floats, frequency: Floats, rate: Floats, alpha: Floats) -> Floats:
    """The effective share of a path's length, which is at most 2.5."""
    growth = 0.477 * length**0.633 * rate ** (0.073 * alpha) * frequency**0.123
    return 1 / np.maximum(growth + 10.579 * np.expm1(-0.024 * length), 0.4)


def _scaling(frequency: ArrayLike) -> tuple[Floats, Floats, Floats]:
    c0 = 0.12 + 0.4 * np.log10(np.maximum(floats(frequency) / 10, 1)) ** 0.8
    return 0.07**c0 * 0.12 ** (1 - c0), 0.855 * c0 + 0.546 * (1 - c0), 0.139 * c0 + 0.043 * (1 - c0)


def p530_at_percent(attenuation: ArrayLike, frequency: ArrayLike, percent: ArrayLike) -> Floats:
    """The dB exceeded for 0.001 to 1 % of the year, from those at 0.01 %."""
    (c1, c2, c3), p = _scaling(frequency), floats(percent)
    return floats(attenuation) * c1 * p ** -(c2 + c3 * np.log10(p))


def p530_exceedance(attenuation: ArrayLike, frequency: ArrayLike) -> Callable[[Floats], Floats]:
    """The inverse of `p530_at_percent`, continued past its range; 0 where it never gets so deep."""
    c1, c2, c3 = _scaling(frequency)
    at_one_percent = floats(attenuation) * c1 + 1e-60

    def percent(depth: Floats) -> Floats:
        square = c2**2 - 4 * c3 * np.log10((depth + 1e-30) / at_one_percent)
        power = np.minimum((np.sqrt(np.abs(square)) - c2) / (2 * c3), 2)
        return np.where(square < 0, 0, np.exp(np.log(10) * power))

    return percent


def p530_rarest_percent(frequency: ArrayLike) -> Floats:
    """The % of the year at which `p530_at_percent` is deepest. It has no value for rarer rain.

    >>> print(f"{p530_rarest_percent(7):.1e}")
    4.5e-06
    """
    _, c2, c3 = _scaling(frequency)
    return 10 ** (-c2 / (2 * c3))


def crane_attenuation(length: ArrayLike, rate: ArrayLike, k: ArrayLike, alpha: ArrayLike) -> Floats:
    """The dB on a path of up to 22.5 km while the point rate is `rate` (Crane 1980)."""
    d, r, power = floats(length), np.clip(floats(rate), 1e-9, 500), floats(alpha)
    b, c, delta = 2.3 * r**-0.17, 0.026 - 0.03 * np.log(r), 3.8 - 0.6 * np.log(r)
    u = np.log(b) / delta + c
    near, far = np.minimum(d, delta), np.maximum(d - delta, 0)
    # exprel(x) is (e^x - 1)/x, which passes smoothly through u = 0 and c = 0.
    cell = near * exprel(u * power * near)
    beyond = b**power * np.exp(c * power * delta) * far * exprel(c * power * far)
    return floats(k) * floats(rate) ** power * (cell + beyond)
