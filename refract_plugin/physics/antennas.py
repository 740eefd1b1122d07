"""Reference patterns of the dishes of fixed links."""

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, floats


def f699_gain(peak: ArrayLike, angle: ArrayLike) -> Floats:
    """Compute the envelope of a dish's gain by ITU-R F.699.

    With the diameter in wavelengths r = 10^((peak - 7.7)/20), and φ off the axis::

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
    size = 10 ** ((peak - 7.7) / 20)
    first_lobe = 2 + 15 * np.log10(size)
    smallness = 10 * np.log10(100 / np.minimum(size, 100))
    far_lobes = smallness + np.where(angle < 48, 32 - 25 * np.log10(angle), -10)
    main_lobe = peak - 0.0025 * (size * angle) ** 2
    return np.minimum(np.maximum(main_lobe, np.minimum(first_lobe, far_lobes)), peak)
