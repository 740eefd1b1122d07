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
    """Compute the multipath occurrence factor p0 by ITU-R P.530-17.

    The detailed method is used where the roughness s is known, and the quick one elsewhere::

        detailed  K  = 10^(-4.4 - 0.0027 dN1) (10 + s)^-0.46
                  p0 = K d^3.4 (1 + ε)^-1.03 f^0.8 10^(-0.00076 hL)
        quick     K  = 10^(-4.6 - 0.0027 dN1)
                  p0 = K d^3.1 (1 + ε)^-1.29 f^0.8 10^(-0.00089 hL)

    Parameters
    ----------
    length : array_like
        Path length d, in km.
    frequency : array_like
        Frequency f, in GHz.
    inclination : array_like
        Magnitude ε of the path's slope, in mrad: the antennas' difference in height in m, over d.
    lower : array_like
        Height hL of the lower antenna above sea level, in m.
    dn1 : array_like
        Gradient dN1 over the lowest 65 m that is not exceeded for 1 % of the year, in N-units/km.
        It is negative, and is not ΔN.
    roughness : array_like, optional
        Standard deviation s of the terrain's heights in a box of 110 km, in m; NaN if unknown.

    Returns
    -------
    ndarray
        p0 in % of the worst month. It is the law of deep fades continued to 0 dB, so it can exceed
        100.

    Notes
    -----
    `fade_percentage` turns it into the time of a fade. Edition 17 is the last in which a measured
    gradient drives multipath. Second-hand.

    References
    ----------
    .. [1] ITU-R P.530-17, equations (4), (5), (7) and (10) for the detailed method.

    Examples
    --------
    The quick exponents add up to -4.6 + 1.08 + 3.1 + 0.8 = 0.38, and with s = 90 m the detailed
    ones to -4.4 + 1.08 - 0.92 + 3.4 + 0.8 = -0.04.

    >>> np.log10(occurrence_factor(10, 10, 0, 0, -400, [np.nan, 90])).round(2).tolist()
    [0.38, -0.04]
    """
    d, tilt, low, sa = floats(length), 1 + floats(inclination), floats(lower), floats(roughness)
    detailed = 10**-4.4 * (10 + sa) ** -0.46 * d**3.4 * tilt**-1.03 * 10 ** (-0.00076 * low)
    quick = 10**-4.6 * d**3.1 * tilt**-1.29 * 10 ** (-0.00089 * low)
    path_term = np.where(np.isnan(sa), quick, detailed)
    return path_term * 10 ** (-0.0027 * floats(dn1)) * floats(frequency) ** 0.8


def occurrence_factor_19(
    length: ArrayLike,
    frequency: ArrayLike,
    inclination: ArrayLike,
    lower: ArrayLike,
    above_ground: ArrayLike,
    log_k: ArrayLike,
    dn75: ArrayLike,
) -> Floats:
    """Compute the multipath occurrence factor p0 by ITU-R P.530-18 and -19.

        hc = above_ground - d²/102
        v  = min[(dN75/50)^1.8 exp(-hc/(2.5 √d)), dN75 d^1.5 √f / 24730]
        x  = log K - 0.376 tanh((hc - 147)/125) - 0.334 ε^0.39 - 0.00027 hL + 17.85 v
        p0 = d^3.51 (f² + 13)^0.447 10^x

    Parameters
    ----------
    length : array_like
        Path length d, in km.
    frequency : array_like
        Frequency f, in GHz.
    inclination : array_like
        Magnitude ε of the path's slope, in mrad.
    lower : array_like
        Height hL of the lower antenna above sea level, in m.
    above_ground : array_like
        Mean height of the two antennas above the path's mean bare ground, in m.
    log_k : array_like
        log K, the logarithm of the geoclimatic factor, from ITU's map.
    dn75 : array_like
        The sub-refractive parameter dN75, in N-units, from ITU's map.

    Returns
    -------
    ndarray
        p0 in % of the worst month. It can exceed 100.

    Notes
    -----
    Valid on paths over 5 km, from 15/d to 45 GHz. The term v stands for sub-refraction, which
    should not be counted again. Second-hand.

    References
    ----------
    .. [1] ITU-R P.530-18, section 2.3.1.

    Examples
    --------
    hc = 74.3, v = 0.0061 and x = -5.061, so p0 = 2.927e6 · 10^-5.061 = 25.4.

    >>> round(float(occurrence_factor_19(40, 8, 1, 120, 90, -5, 40)), 1)
    25.4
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
    return d**3.51 * (f**2 + 13) ** 0.447 * _exp10(np.minimum(exponent, 50))


def year_of_worst_month(percent: ArrayLike) -> Floats:
    """Convert a percentage of the worst month to one of the year, by ITU-R P.841.

    It solves for the year's p::

        percent = Q p,   Q = 2.85 p^-0.13, at most 12, and constant from p = 3

    Parameters
    ----------
    percent : array_like
        Time in % of the worst month.

    Returns
    -------
    ndarray
        Time in % of the year.

    Notes
    -----
    The constants are the global ones. Q is constant up to p = 30 %, and Refract keeps that value
    beyond. Second-hand.

    References
    ----------
    .. [1] ITU-R P.841, as ITU-R P.530-19 applies it to multipath.

    Examples
    --------
    >>> round(float(year_of_worst_month(2.85)), 6)  # Q = 2.85 at p = 1
    1.0
    """
    worst = floats(percent)
    return np.clip((worst / 2.85) ** (1 / 0.87), worst / 12, worst / (2.85 * 3**-0.13))


def year_conversion(length: ArrayLike, inclination: ArrayLike, latitude: ArrayLike) -> Floats:
    """Compute by how many dB fades are rarer over the year than in the worst month.

        ΔG = 10.5 - 5.6 log(1.1 ± |cos 2φ|^0.7) - 2.7 log d + 1.7 log(1 + ε),   at most 10.8

    The sign is + up to 45° from the equator, and - beyond.

    Parameters
    ----------
    length : array_like
        Path length d, in km.
    inclination : array_like
        Magnitude ε of the path's slope, in mrad.
    latitude : array_like
        Latitude φ, in degrees.

    Returns
    -------
    ndarray
        ΔG in dB. The year's percentage of a deep fade is the worst month's times 10^(-ΔG/10).

    Notes
    -----
    Second-hand. Some implementations take 10.8 dB as a floor; the manual of Pathloss has it as a
    cap, as here.

    References
    ----------
    .. [1] ITU-R P.530-17; section 2.3.4 in P.530-18.

    Examples
    --------
    10.5 - 5.6 log 1.1 - 2.7 · 2 = 4.87.

    >>> round(float(year_conversion(100, 0, 45)), 2)
    4.87
    """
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
    """Compute the percentage of time for which multipath fades exceed a depth A.

    Deep fades, from At = 25 + 1.2 log p0, follow the first line, and shallow ones the rest::

        p = p0 10^(-(A + conversion)/10)
        p = 100 [1 - exp(-10^(-q A/20))]
        q = 2 + (1 + 0.3 · 10^(-A/20)) 10^(-0.016 A) [qt + 4.3 (10^(-A/20) + A/800)]

    The constant qt makes the two laws meet at At.

    Parameters
    ----------
    depth : array_like
        Fade depth A in dB, from 0.
    p0 : array_like
        Multipath occurrence factor in % of the worst month, above 0.
    conversion : array_like, optional
        ΔG from `year_conversion`, in dB. The default of 0 gives the worst month.

    Returns
    -------
    ndarray
        Time in % of the worst month or, with a conversion, of the year. It is at most 63.2.

    Notes
    -----
    It is for flat fades at a single frequency. The law of shallow fades is monotonic only for p0
    under 2000 %. From there on Refract uses that of deep fades at every depth, capped at 63.2 %.
    Second-hand.

    References
    ----------
    .. [1] ITU-R P.530-17, equations (12) to (18).
    .. [2] ITU-R P.530-18, sections 2.3.2 and 2.3.4.

    Examples
    --------
    0 dB is exceeded for 100 (1 - 1/e) % of the time. Deep fades get ten times rarer in 10 dB.

    >>> fade_percentage([0, 30, 40], 10).round(3).tolist()
    [63.212, 0.01, 0.001]
    """
    return fade_curve(p0, conversion)(floats(depth))


def fade_curve(p0: ArrayLike, conversion: ArrayLike = 0) -> Callable[[Floats], Floats]:
    """Prepare `fade_percentage` as a function of the depth alone, for repeated calls.

    Parameters
    ----------
    p0 : array_like
        Multipath occurrence factor in % of the worst month, above 0.
    conversion : array_like, optional
        ΔG from `year_conversion`, in dB. The default of 0 gives the worst month.

    Returns
    -------
    callable
        Takes an array of fade depths in dB. Returns the time that each is exceeded, in % of the
        worst month or, with a conversion, of the year.

    Notes
    -----
    The formulas, their limits and their sources are those of `fade_percentage`.

    Examples
    --------
    10 % · 10^(-(30 + 10)/10) = 0.001 %.

    >>> fade_curve(10, 10)(np.array([30.0])).round(6).tolist()
    [0.001]
    """
    scaled = floats(p0) * _exp10(-floats(conversion) / 10)
    transition = 25 + 1.2 * np.log10(floats(p0))
    at_transition = scaled * _exp10(-transition / 10)
    at_transition = np.where(at_transition < 100, at_transition, np.nan)
    q = -20 * np.log10(-np.log1p(-at_transition / 100)) / transition
    scale, shift = _shallow_fade_terms(transition)
    q_t = (q - 2) / scale - shift

    def percent(depth: Floats) -> Floats:
        scale, shift = _shallow_fade_terms(depth)
        q_a = 2 + scale * (q_t + shift)
        shallow = -100 * np.expm1(-_exp10(-q_a * np.minimum(depth, transition) / 20))
        deep = np.minimum(scaled * _exp10(-depth / 10), BELOW_MEAN)
        return np.where((depth >= transition) | (floats(p0) >= MONOTONIC_BELOW), deep, shallow)

    return percent


def space_diversity(
    length: ArrayLike,
    frequency: ArrayLike,
    p0: ArrayLike,
    spacing: ArrayLike,
    gain_difference: ArrayLike,
) -> Floats:
    """Compute the improvement factor of space diversity, without the fade margin's term.

    At a fade margin of F dB, the multipath outage is divided by::

        I = [1 - exp(-0.04 S^0.87 f^-0.12 d^0.48 p0^-1.04)] 10^((F - V)/10)

    Parameters
    ----------
    length : array_like
        Path length d, in km.
    frequency : array_like
        Frequency f, in GHz.
    p0 : array_like
        Multipath occurrence factor in % of the worst month, above 0.
    spacing : array_like
        Vertical spacing S of the two receiving antennas, in m.
    gain_difference : array_like
        Magnitude V of the difference between their gains, in dB.

    Returns
    -------
    ndarray
        I / 10^(F/10). The caller multiplies by 10^(F/10), and takes at least 1.

    Notes
    -----
    Fitted to flat fades for 43 to 240 km, 2 to 11 GHz and 3 to 23 m. Second-hand; later editions of
    the Recommendation may differ.

    References
    ----------
    .. [1] ITU-R P.530-8, as the manual of Pathloss 4 gives it.

    Examples
    --------
    The manual's worked case, with a margin of 34.5 dB, has I = 37.

    >>> round(float(space_diversity(51.925, 5.8825, 162.524, 18, 0)) * 10**3.45)
    37
    """
    exponent = 0.04 * floats(spacing) ** 0.87 * floats(frequency) ** -0.12 * floats(length) ** 0.48
    return -np.expm1(-exponent * floats(p0) ** -1.04) * _exp10(-floats(gain_difference) / 10)


def frequency_diversity(length: ArrayLike, frequency: ArrayLike, separation: ArrayLike) -> Floats:
    """Compute the improvement factor of frequency diversity, without the fade margin's term.

    At a fade margin of F dB, the multipath outage is divided by::

        I = 80 Δf / (f² d) · 10^(F/10)

    Parameters
    ----------
    length : array_like
        Path length d, in km.
    frequency : array_like
        Frequency f, in GHz.
    separation : array_like
        Separation Δf of the two carriers, in GHz. More than 5 % of f counts as 5 %.

    Returns
    -------
    ndarray
        I / 10^(F/10). The caller multiplies by 10^(F/10), and takes at least 1.

    Notes
    -----
    Fitted to flat fades for 30 to 70 km and 2 to 11 GHz. Second-hand; later editions of the
    Recommendation may differ.

    References
    ----------
    .. [1] ITU-R P.530-8, as the manual of Pathloss 4 gives it.

    Examples
    --------
    With a margin of 40 dB, 80 · 0.2/(64 · 50) · 10000 = 50.

    >>> round(float(frequency_diversity(50, 8, 0.2)) * 10**4)
    50
    """
    f = floats(frequency)
    return 80 * np.minimum(floats(separation) / f, WIDEST_SEPARATION) / (f * floats(length))


def _shallow_fade_terms(depth: Floats) -> tuple[Floats, Floats]:
    """Return the scale and shift in q = 2 + scale (qt + shift), at a fade depth in dB."""
    amplitude = _exp10(-depth / 20)
    return (1 + 0.3 * amplitude) * _exp10(-0.016 * depth), 4.3 * (amplitude + depth / 800)


def _exp10(exponent: Floats) -> Floats:
    """Raise 10 to a power, several times as fast as `**`."""
    return np.exp(np.log(10) * exponent)
