"""Attenuation by oxygen and water vapour, line by line after ITU-R P.676-13 Annex 1."""

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, floats
from .gas_lines import OXYGEN, WATER_VAPOUR

VAPOUR_CONSTANT = 216.7  # g K / (m³ hPa)
CASES_AT_ONCE = 1024  # keeps the tables of cases by lines small


def vapour_density(vapour_pressure: ArrayLike, temperature: ArrayLike) -> Floats:
    """Convert the pressure of water vapour to its density.

        density = 216.7 e/T

    Parameters
    ----------
    vapour_pressure : array_like
        Vapour pressure e, in hPa.
    temperature : array_like
        Temperature T in K, not °C.

    Returns
    -------
    ndarray
        Density in g/m³.

    References
    ----------
    .. [1] ITU-R P.676-11, Annex 1, equation (4).

    Examples
    --------
    216.7 · 10/300 = 7.22.

    >>> round(float(vapour_density(10, 300)), 2)
    7.22
    """
    return VAPOUR_CONSTANT * floats(vapour_pressure) / floats(temperature)


def specific_attenuation(
    frequency: ArrayLike, dry_pressure: ArrayLike, temperature: ArrayLike, vapour_density: ArrayLike
) -> Floats:
    """Compute the attenuation by oxygen and water vapour, line by line.

    It sums strength times shape over the 44 lines of oxygen and the 35 of water vapour in
    `physics.gas_lines`::

        attenuation = 0.182 f (Σ strength · shape + dry continuum)

    Parameters
    ----------
    frequency : array_like
        Frequency f, in GHz.
    dry_pressure : array_like
        Pressure of the dry air alone, in hPa: the total less the vapour's.
    temperature : array_like
        Temperature in K, not °C.
    vapour_density : array_like
        Density of water vapour, in g/m³.

    Returns
    -------
    ndarray
        Attenuation by both gases together, in dB/km.

    Notes
    -----
    Valid from 1 to 1000 GHz.

    References
    ----------
    .. [1] ITU-R P.676-13, Annex 1, section 1, equation (1) and Tables 1 and 2.

    Examples
    --------
    ITU's validation examples give 0.0141985 and 14.778317 dB/km.

    >>> specific_attenuation([10, 60], 1013.25, 288.15, 7.5).round(4).tolist()
    [0.0142, 14.7783]
    """
    arguments = np.broadcast_arrays(
        *map(floats, (frequency, dry_pressure, temperature, vapour_density))
    )
    cases = np.column_stack([values.ravel() for values in arguments])
    attenuation = np.empty(len(cases))
    for start in range(0, len(cases), CASES_AT_ONCE):
        run = slice(start, start + CASES_AT_ONCE)
        distinct, which = np.unique(cases[run], axis=0, return_inverse=True)
        attenuation[run] = _attenuation(*distinct.T[:, :, None]).ravel()[which.ravel()]
    return attenuation.reshape(arguments[0].shape)


def _attenuation(frequency: Floats, dry: Floats, temperature: Floats, density: Floats) -> Floats:
    """Each argument is a column of cases, so that the lines can lie along the rows."""
    air = frequency, dry, density * temperature / VAPOUR_CONSTANT, 300 / temperature
    return 0.182 * frequency * (_oxygen(*air) + _water_vapour(*air) + _dry_continuum(*air))


def _oxygen(frequency: Floats, dry: Floats, vapour: Floats, theta: Floats) -> Floats:
    centre, a1, a2, a3, a4, a5, a6 = np.array(OXYGEN).T
    strength = 1e-7 * a1 * dry * theta**3 * np.exp(a2 * (1 - theta))
    width = 1e-4 * a3 * (dry * theta ** (0.8 - a4) + 1.1 * vapour * theta)
    with_zeeman = np.sqrt(width**2 + 2.25e-6)
    mixing = 1e-4 * (a5 + a6 * theta) * (dry + vapour) * theta**0.8
    return (strength * _line_shape(frequency, centre, with_zeeman, mixing)).sum(
        axis=1, keepdims=True
    )


def _water_vapour(frequency: Floats, dry: Floats, vapour: Floats, theta: Floats) -> Floats:
    centre, b1, b2, b3, b4, b5, b6 = np.array(WATER_VAPOUR).T
    strength = 0.1 * b1 * vapour * theta**3.5 * np.exp(b2 * (1 - theta))
    width = 1e-4 * b3 * (dry * theta**b4 + b5 * vapour * theta**b6)
    with_doppler = 0.535 * width + np.sqrt(0.217 * width**2 + 2.1316e-12 * centre**2 / theta)
    return (strength * _line_shape(frequency, centre, with_doppler, 0.0)).sum(axis=1, keepdims=True)


def _dry_continuum(frequency: Floats, dry: Floats, vapour: Floats, theta: Floats) -> Floats:
    width = 5.6e-4 * (dry + vapour) * theta**0.8
    debye = 6.14e-5 * width / (width**2 + frequency**2)
    nitrogen = 1.4e-12 * dry * theta**1.5 / (1 + 1.9e-5 * frequency**1.5)
    return frequency * dry * theta**2 * (debye + nitrogen)


def _line_shape(frequency: Floats, centre: Floats, width: Floats, mixing: Floats | float) -> Floats:
    below, above = (
        (width - mixing * offset) / (offset**2 + width**2)
        for offset in (centre - frequency, centre + frequency)
    )
    return frequency / centre * (below + above)
