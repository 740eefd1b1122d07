"""Multipath fading by ITU-R P.530-17 and -19. Lengths are in km, f in GHz and fades in dB."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, floats

MONOTONIC_BELOW = 2000.0  # the occurrence factor, in %
BELOW_MEAN = 100 * (1 - np.exp(-1))  # % of the time that there is any fade
WIDEST_SEPARATION = 0.05  # of the frequency, beyond which diversity gains no more


def occurrence_factor(
    length: ArrayLike,
    frequency: ArrayLike,
    inclination: ArrayLike,
    lower: ArrayLike,
    dn1: ArrayLike,
    roughness: ArrayLike = np.nan,
) -> Floats:
    """p0 in % of the worst month: by the detailed method, or the quick one without a roughness.

    `inclination` is in mrad, and `lower` is the lower antenna's height above sea level in m.
    `dn1` is G over the lowest 65 m not exceeded 1 % of the year.
    """
    d, tilt, low, sa = floats(length), 1 + floats(inclination), floats(lower), floats(roughness)
    detailed = 10**-4.4 * (10 + sa) ** -0.46 * d**3.4 * tilt**-1.03 * 10 ** (-0.00076 * low)
    quick = 10**-4.6 * d**3.1 * tilt**-1.29 * 10 ** (-0.00089 * low)
    return (
        np.where(np.isnan(sa), quick, detailed)
        * 10 ** (-0.0027 * floats(dn1))
        * floats(frequency) ** 0.8
    )


def occurrence_factor_19(
    length: ArrayLike,
    frequency: ArrayLike,
    inclination: ArrayLike,
    lower: ArrayLike,
    above_ground: ArrayLike,
    log_k: ArrayLike,
    dn75: ArrayLike,
) -> Floats:
    """p0 in % of the worst month by P.530-18 and -19, which includes sub-refraction.

    It holds over 5 km, from 15/length to 45 GHz. Second-hand: restated from public implementations.

    Args:
        length: In km.
        frequency: In GHz.
        inclination: In mrad.
        lower: The lower antenna's height above sea level, in m.
        above_ground: The antennas' mean height above the path's mean bare ground, in m.
        log_k: The logarithm of the geoclimatic factor.
        dn75: The sub-refractive parameter, in N-units.

    >>> print(occurrence_factor_19(40, 8, 1, 120, 140 - 50, -5, 40).round(4))
    25.4487
    """
    d, f, dn = floats(length), floats(frequency), floats(dn75)
    clearance = floats(above_ground) - d**2 / 102
    shielding = np.exp(np.minimum(-clearance / (2.5 * np.sqrt(d)), 50))
    v = np.minimum((dn / 50) ** 1.8 * shielding, dn * d**1.5 * np.sqrt(f) / 24730)
    exponent = (
        floats(log_k)
        - 0.376 * np.tanh((clearance - 147) / 125)
        - 0.334 * floats(inclination) ** 0.39
        - 0.00027 * floats(lower)
        + 17.85 * v
    )
    return d**3.51 * (f**2 + 13) ** 0.447 * _power(np.minimum(exponent, 50))


def year_of_worst_month(percent: ArrayLike) -> Floats:
    """The % of the year for a % of the worst month, by ITU-R P.841's global constants.

    The worst month has Q = 2.85 p^-0.13 times the year's p: at most 12, and constant from 3 %.

    >>> print(year_of_worst_month(2.85).round(6))
    1.0
    """
    worst = floats(percent)
    return np.clip((worst / 2.85) ** (1 / 0.87), worst / 12, worst / (2.85 * 3**-0.13))


def year_conversion(length: ArrayLike, inclination: ArrayLike, latitude: ArrayLike) -> Floats:
    """How many dB rarer fades are over the year than in the worst month."""
    swing = np.abs(np.cos(2 * np.radians(floats(latitude)))) ** 0.7
    climate = np.log10(1.1 + np.where(np.abs(floats(latitude)) <= 45, swing, -swing))
    gain = (
        10.5
        - 5.6 * climate
        - 2.7 * np.log10(floats(length))
        + 1.7 * np.log10(1 + floats(inclination))
    )
    return np.minimum(gain, 10.8)


def fade_percentage(depth: ArrayLike, p0: ArrayLike, conversion: ArrayLike = 0) -> Floats:
    """The time that a fade depth is exceeded, in % of the worst month or, converted, of the year.

    >>> fade_percentage([0, 10, 40], 5.553647).round(5).tolist()
    [63.21206, 0.45704, 0.00056]
    """
    return fade_curve(p0, conversion)(floats(depth))


def fade_curve(p0: ArrayLike, conversion: ArrayLike = 0) -> Callable[[Floats], Floats]:
    """`fade_percentage` as a function of the depth alone.

    From a p0 of `MONOTONIC_BELOW` the law of shallow fades fails, and that of deep ones stands in.
    """
    scaled, transition = (
        floats(p0) * _power(-floats(conversion) / 10),
        25 + 1.2 * np.log10(floats(p0)),
    )
    at_transition = scaled * _power(-transition / 10)
    at_transition = np.where(at_transition < 100, at_transition, np.nan)
    q = -20 * np.log10(-np.log1p(-at_transition / 100)) / transition
    scale, shift = _shape(transition)
    q_t = (q - 2) / scale - shift

    def percent(depth: Floats) -> Floats:
        scale, shift = _shape(depth)
        shallow = -100 * np.expm1(
            -_power(-(2 + scale * (q_t + shift)) * np.minimum(depth, transition) / 20)
        )
        deep = np.minimum(scaled * _power(-depth / 10), BELOW_MEAN)
        return np.where((depth >= transition) | (floats(p0) >= MONOTONIC_BELOW), deep, shallow)

    return percent


def space_diversity(
    length: ArrayLike,
    frequency: ArrayLike,
    p0: ArrayLike,
    spacing: ArrayLike,
    gain_difference: ArrayLike,
) -> Floats:
    """What two antennas `spacing` m apart divide the outage by, per unit of 10^(margin/10).

    Second-hand, after P.530-8: for flat fades, 43 to 240 km, 2 to 11 GHz and 3 to 23 m.

    >>> print((space_diversity(51.925, 5.8825, 162.524, 18, 0) * 10**3.45).round(1))
    37.4
    """
    exponent = 0.04 * floats(spacing) ** 0.87 * floats(frequency) ** -0.12 * floats(length) ** 0.48
    return -np.expm1(-exponent * floats(p0) ** -1.04) * _power(-floats(gain_difference) / 10)


def frequency_diversity(length: ArrayLike, frequency: ArrayLike, separation: ArrayLike) -> Floats:
    """What two carriers `separation` GHz apart divide the outage by, per unit of 10^(margin/10).

    Second-hand, after P.530-8: for flat fades, 30 to 70 km and 2 to 11 GHz.

    >>> print((frequency_diversity(50, 8, 0.2) * 10**4).round(1))
    50.0
    """
    f = floats(frequency)
    return 80 * np.minimum(floats(separation) / f, WIDEST_SEPARATION) / (f * floats(length))


def _shape(depth: Floats) -> tuple[Floats, Floats]:
    amplitude = _power(-depth / 20)
    return (1 + 0.3 * amplitude) * _power(-0.016 * depth), 4.3 * (amplitude + depth / 800)


def _power(exponent: Floats) -> Floats:
    """10 to a power, several times as fast as `**`."""
    return np.exp(np.log(10) * exponent)
