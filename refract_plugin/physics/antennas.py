"""Gains and reference patterns of the dishes and reflectors of fixed links."""

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, floats
from .smooth_earth import WAVELENGTH_AT_1_GHZ

EFFICIENCY = 0.55  # of a dish's aperture
BACK_FROM = 48.0  # degrees off the axis, where the reference patterns become level


def in_wavelengths(length: ArrayLike, frequency: ArrayLike) -> Floats:
    """Express a length in wavelengths.

    Parameters
    ----------
    length : array_like
        In m.
    frequency : array_like
        In GHz.

    Returns
    -------
    ndarray
        The length divided by the wavelength.

    Examples
    --------
    >>> print(in_wavelengths(1.2, 10).round())
    40.0
    """
    return floats(length) * floats(frequency) / WAVELENGTH_AT_1_GHZ


def dish_gain(diameter: ArrayLike, frequency: ArrayLike) -> Floats:
    """Compute the gain of a dish on its axis: 10 log(0.55 (π D/λ)²).

    Parameters
    ----------
    diameter : array_like
        D, in m.
    frequency : array_like
        In GHz.

    Returns
    -------
    ndarray
        Gain in dBi.

    Notes
    -----
    An efficiency of 55 % is usual. Makers' gains are mostly up to 1 dB higher.

    Examples
    --------
    >>> print(dish_gain(1.2, 10).round(1))
    39.4
    """
    return 10 * np.log10(EFFICIENCY * (np.pi * in_wavelengths(diameter, frequency)) ** 2)


def size_of_gain(peak: ArrayLike) -> Floats:
    """Estimate a dish's diameter in wavelengths from its gain: 10^((peak - 7.7)/20).

    Parameters
    ----------
    peak : array_like
        Gain on the axis, in dBi.

    Returns
    -------
    ndarray
        D/λ.

    References
    ----------
    .. [1] ITU-R F.699-7, section 3 (second-hand).
    """
    return 10 ** ((floats(peak) - 7.7) / 20)


def beamwidth(size: ArrayLike) -> Floats:
    """Compute the whole width of a dish's beam between its half-power points: 70 λ/D.

    Parameters
    ----------
    size : array_like
        The diameter in wavelengths.

    Returns
    -------
    ndarray
        The width in degrees, 360 at most.

    Examples
    --------
    >>> print(beamwidth(35))
    2.0
    """
    return np.minimum(70 / floats(size), 360)


def main_lobe_end(peak: ArrayLike, size: ArrayLike) -> Floats:
    """Find where the main lobe of the reference patterns falls to 2 + 15 log r.

    Parameters
    ----------
    peak : array_like
        Gain on the axis, in dBi.
    size : array_like
        The diameter in wavelengths, r.

    Returns
    -------
    ndarray
        The angle off the axis, in degrees.
    """
    size = floats(size)
    return 20 / size * np.sqrt(np.maximum(floats(peak) - 2 - 15 * np.log10(size), 0))


def reflector_gain(area: ArrayLike, angle: ArrayLike, frequency: ArrayLike) -> Floats:
    """Compute the gain of a plane reflector, in and out: 20 log(4π A cos(θ/2) / λ²).

    Parameters
    ----------
    area : array_like
        A, in m².
    angle : array_like
        θ, between the two legs as seen from the reflector, in degrees under 180.
    frequency : array_like
        In GHz.

    Returns
    -------
    ndarray
        What is taken off the sum of both legs' free-space losses, in dB.

    Notes
    -----
    It holds only where both legs reach into the far field. Nearer than that it is too high.

    Examples
    --------
    At a wavelength of 0.1 m, 20 log(4π · 100) = 62.

    >>> print(reflector_gain(1, 0, 2.998).round())
    62.0
    """
    projected = floats(area) * np.cos(np.radians(floats(angle)) / 2)
    return 20 * np.log10(4 * np.pi * projected * in_wavelengths(1, frequency) ** 2)


def off_axis(turn: ArrayLike, elevation: ArrayLike, tilt: ArrayLike) -> tuple[Floats, Floats]:
    """Find a direction as an antenna sees it, in three dimensions.

    Parameters
    ----------
    turn : array_like
        The direction's azimuth less that of the antenna's axis, in degrees.
    elevation : array_like
        The direction's angle above the horizontal, in degrees.
    tilt : array_like
        The same for the antenna's axis.

    Returns
    -------
    angle : ndarray
        Between the direction and the axis, in degrees from 0 to 180.
    side : ndarray
        Where it lies around the axis, in degrees: 0 to the right, 90 above and -90 below.

    Examples
    --------
    >>> [each.round().tolist() for each in off_axis([30, 0], [0, 12], [0, 2])]
    [[30.0, 10.0], [0.0, 90.0]]
    """
    turn, elevation, tilt = (np.radians(floats(each)) for each in (turn, elevation, tilt))
    level, high = np.cos(elevation), np.sin(elevation)
    ahead, right = level * np.cos(turn), level * np.sin(turn)
    along = ahead * np.cos(tilt) + high * np.sin(tilt)
    above = high * np.cos(tilt) - ahead * np.sin(tilt)
    angle = np.arctan2(np.hypot(right, above), along)
    return np.degrees(angle), np.degrees(np.arctan2(above, right))


def f699_gain(peak: ArrayLike, angle: ArrayLike, size: ArrayLike | None = None) -> Floats:
    """Compute the envelope of a dish's gain by ITU-R F.699.

    With the diameter in wavelengths r, and φ off the axis::

        main lobe        peak - 0.0025 (r φ)², until it falls to the first side lobe
        first side lobe  2 + 15 log r, until the far lobes fall below it
        to 48°           32 - 25 log φ
        from 48°         -10

    A dish with r under 100 adds 10 log(100/r) to the last two.

    Parameters
    ----------
    peak : array_like
        Gain on the axis, in dBi.
    angle : array_like
        Angle φ off the axis, in degrees from -180 to 180. Its sign is ignored.
    size : array_like, optional
        r. With None it is the `size_of_gain`.

    Returns
    -------
    ndarray
        Gain in dBi, never more than `peak`.

    Notes
    -----
    Valid from 1 to 70 GHz. It is an envelope of the side lobes' peaks, not their mean. Second-hand.

    References
    ----------
    .. [1] ITU-R F.699-7, sections 2.1 (r over 100) and 2.2 (r up to 100).

    Examples
    --------
    47.7 dBi is r = 100: 47.7 - 0.0025 · 40² at 0.4°, and 32 - 25 at 10°.

    >>> f699_gain(47.7, [0, 0.4, 10, 90]).round(1).tolist()
    [47.7, 43.7, 7.0, -10.0]
    """
    peak, angle = floats(peak), np.maximum(np.abs(floats(angle)), 1e-9)
    size = size_of_gain(peak) if size is None else floats(size)
    first_lobe = 2 + 15 * np.log10(size)
    smallness = 10 * np.log10(100 / np.minimum(size, 100))
    far_lobes = smallness + np.where(angle < BACK_FROM, 32 - 25 * np.log10(angle), -10)
    main_lobe = peak - 0.0025 * (size * angle) ** 2
    return np.minimum(np.maximum(main_lobe, np.minimum(first_lobe, far_lobes)), peak)


def f1245_gain(peak: ArrayLike, angle: ArrayLike, size: ArrayLike | None = None) -> Floats:
    """Compute the average gain of a dish by ITU-R F.1245, for sums of many interferers.

    The main lobe is that of `f699_gain`, until it falls to 2 + 15 log r. Then::

        r over 100     that level, until 29 - 25 log φ falls below it; from 48°, -13
        r up to 100    39 - 5 log r - 25 log φ; from 48°, -3 - 5 log r

    Parameters
    ----------
    peak : array_like
        Gain on the axis, in dBi.
    angle : array_like
        Angle φ off the axis, in degrees from -180 to 180. Its sign is ignored.
    size : array_like, optional
        The diameter in wavelengths, r. With None it is the `size_of_gain`.

    Returns
    -------
    ndarray
        Gain in dBi, never more than `peak`.

    Notes
    -----
    Valid from 1 to 70 GHz. A single interferer may meet a lobe that is 3 dB higher. Second-hand.

    References
    ----------
    .. [1] ITU-R F.1245-2, sections 2.1 (r over 100) and 2.2 (r up to 100).

    Examples
    --------
    >>> f1245_gain(47.7, [0, 0.4, 10, 90]).round(1).tolist()
    [47.7, 43.7, 4.0, -13.0]
    """
    peak, angle = floats(peak), np.maximum(np.abs(floats(angle)), 1e-9)
    size = size_of_gain(peak) if size is None else floats(size)
    first_lobe = 2 + 15 * np.log10(size)
    smallness = 5 * np.log10(100 / np.minimum(size, 100))
    far_lobes = smallness + np.where(angle < BACK_FROM, 29 - 25 * np.log10(angle), -13)
    main_lobe = peak - 0.0025 * (size * angle) ** 2
    side_lobes = np.where(size > 100, np.minimum(first_lobe, far_lobes), far_lobes)
    return np.minimum(np.where(main_lobe > first_lobe, main_lobe, side_lobes), peak)
