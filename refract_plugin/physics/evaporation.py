"""The evaporation duct over the sea."""

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, floats

NEUTRAL_GRADIENT = 0.125  # M-units/m, far above the duct
ROUGHNESS_M = 0.00015


def evaporation_duct(height: ArrayLike, duct: ArrayLike) -> Floats:
    """Compute how M changes from the sea upwards, in neutral air.

        M - M0 = 0.125 [z - δ ln(1 + z/0.00015)]

    Parameters
    ----------
    height : array_like
        Height z above the sea, in m.
    duct : array_like
        The duct's height δ in m, at which M is least.

    Returns
    -------
    ndarray
        M less its value on the sea, in M-units.

    Notes
    -----
    This is the usual log-linear profile. Where the air and the sea differ in temperature, the
    profile bends otherwise.

    Examples
    --------
    >>> evaporation_duct([0, 5, 15, 45], 15).round(1).tolist()
    [0.0, -18.9, -19.7, -18.0]
    """
    z = floats(height)
    return NEUTRAL_GRADIENT * (z - floats(duct) * np.log1p(z / ROUGHNESS_M))
