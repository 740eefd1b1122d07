"""Rays through a profile of M, over a flattened Earth."""

import numpy as np

from ..core.arrays import Floats

STANDARD_M_GRADIENT = 0.118  # M-units/m, used beyond the profile's ends
STEPS = 2000


def traced(
    height: Floats, m: Floats, start: float, angles: Floats, length: float
) -> tuple[Floats, Floats]:
    """Distances in km, and each ray's heights in m above sea level there.

    The rays leave the height `start` at `angles` in mrad. They bend by dM/dh, so in a constant
    gradient they follow the arc of its k exactly.
    """
    bending = 1e-6 * np.concatenate(
        [[STANDARD_M_GRADIENT], np.diff(m) / np.diff(height), [STANDARD_M_GRADIENT]]
    )
    step, slope = 1000 * length / STEPS, angles / 1000
    rays = np.full((STEPS + 1, len(angles)), start, dtype=float)
    for number in range(STEPS):
        middle = rays[number] + slope * step / 2
        slope = slope + step * bending[np.searchsorted(height, middle)]
        rays[number + 1] = middle + slope * step / 2
    return np.linspace(0, length, STEPS + 1), rays.T
