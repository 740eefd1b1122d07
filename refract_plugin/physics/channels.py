"""Radio channels: their noise, their overlap, and what interference costs a receiver."""

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, floats

THERMAL_DBM_PER_HZ = -174.0
SKIRT_WIDTHS = 2.0  # beyond a channel's edge; with its own half, 250 % of its width
ROUNDING_MHZ = 1e-6


def noise_level(bandwidth: ArrayLike, noise_figure: ArrayLike) -> Floats:
    """Compute a receiver's noise: -174 + 10 log(bandwidth in Hz) + noise figure.

    Parameters
    ----------
    bandwidth : array_like
        In MHz.
    noise_figure : array_like
        In dB.

    Returns
    -------
    ndarray
        The noise in dBm.

    Examples
    --------
    >>> print(noise_level(10, 5))
    -99.0
    """
    return THERMAL_DBM_PER_HZ + 10 * np.log10(floats(bandwidth) * 1e6) + floats(noise_figure)


def threshold_degradation(interference: ArrayLike, noise: ArrayLike) -> Floats:
    """Compute how far interference raises a receiver's threshold: 10 log(1 + I/N).

    Parameters
    ----------
    interference : array_like
        The sum of all interferers in dBm; minus infinity for none.
    noise : array_like
        In dBm.

    Returns
    -------
    ndarray
        The degradation in dB, which comes off the fade margin of every mode.

    Examples
    --------
    >>> threshold_degradation([-100, -106, -np.inf], -100).round(1).tolist()
    [3.0, 1.0, 0.0]
    """
    return 10 * np.log10(1 + 10 ** ((floats(interference) - floats(noise)) / 10))


def channel_rejection(
    offset: ArrayLike, sent: ArrayLike, received: ArrayLike, adjacent: ArrayLike
) -> Floats:
    """Compute how much of a sender's power a receiver's filter keeps out.

    The receiver gets the share of the sender's band that lies within its own. A neighbouring
    channel is rejected by no more than `adjacent`, until the gap between the two bands is twice the
    wider one. Beyond that nothing gets through.

    Parameters
    ----------
    offset : array_like
        Between the channels' centres, in MHz. Its sign is ignored.
    sent, received : array_like
        The widths of the sender's band and of the receiver's, in MHz.
    adjacent : array_like
        The rejection of a neighbouring channel, in dB.

    Returns
    -------
    ndarray
        The rejection in dB; infinite where the channels are far apart.

    Notes
    -----
    Both spectra are taken as flat. Spurious emissions, images and blocking are left out.

    Examples
    --------
    >>> channel_rejection([0, 14, 28, 500], 28, 28, 25).round(1).tolist()
    [0.0, 3.0, 25.0, inf]
    """
    sent, received = floats(sent), floats(received)
    gap = np.abs(floats(offset)) - (sent + received) / 2
    shared = np.clip(-gap, 1e-30, np.minimum(sent, received))
    rejection = np.minimum(10 * np.log10(sent / shared), floats(adjacent))
    is_apart = gap >= SKIRT_WIDTHS * np.maximum(sent, received) - ROUNDING_MHZ
    return np.where(is_apart, np.inf, rejection)
