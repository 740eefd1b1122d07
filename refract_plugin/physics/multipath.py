"""Multipath fading by ITU-R P.530-17. Lengths are in km, f in GHz and fades in dB."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..basics.arrays import Floats, floats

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
