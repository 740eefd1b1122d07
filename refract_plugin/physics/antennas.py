"""Reference patterns of the dishes of fixed links."""

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, floats


def f699_gain(peak: ArrayLike, angle: ArrayLike) -> Floats:
    """The envelope of a dish's gain by ITU-R F.699, from 1 to 70 GHz.

    Second-hand: restated from public implementations.

    Args:
        peak: The gain on the axis, in dBi. It gives the dish's diameter in wavelengths.
        angle: Off the axis, in degrees.

    Returns:
        The gain in dBi, and never more than `peak`.

    >>> f699_gain(47.7, [0, 0.4, 10, 90]).round(1).tolist()  # 100 wavelengths
    [47.7, 43.7, 7.0, -10.0]
    """
    peak, angle = floats(peak), np.maximum(np.abs(floats(angle)), 1e-9)
    size = 10 ** ((peak - 7.7) / 20)
    first_lobe = 2 + 15 * np.log10(size)
    smallness = 10 * np.log10(100 / np.minimum(size, 100))
    far_lobes = smallness + np.where(angle < 48, 32 - 25 * np.log10(angle), -10)
    main_lobe = peak - 0.0025 * (size * angle) ** 2
    return np.minimum(np.maximum(main_lobe, np.minimum(first_lobe, far_lobes)), peak)
