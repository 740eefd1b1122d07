"""Rays through a profile of M, over a flattened Earth."""

import numpy as np

from ..core.arrays import Floats

STANDARD_M_GRADIENT = 0.118  # M-units/m, used beyond the profile's ends
STEPS = 2000


def traced(
    height: Floats, m: Floats, start: float, angles: Floats, length: float
) -> tuple[Floats, Floats]:
    """Trace rays through a profile of modified refractivity M, over a flattened Earth.

    With the height h and the distance x both in m, a ray follows::

        d²h/dx² = 1e-6 dM/dh

    Parameters
    ----------
    height : ndarray
        Heights of the profile's levels above sea level, in m, strictly rising.
    m : ndarray
        M at those levels, in M-units, without NaN. It is linear between them, and rises by 0.118
        M-units/m beyond them.
    start : float
        Height above sea level from which the rays leave, in m.
    angles : ndarray
        Launch angles above the horizontal, in mrad.
    length : float
        Distance over which the rays are traced, in km.

    Returns
    -------
    distance : ndarray, shape (2001,)
        Distances from 0 to `length`, in km.
    heights : ndarray, shape (len(angles), 2001)
        Each ray's height above sea level at those distances, in m.

    Notes
    -----
    Valid for small angles, in air that is the same all along the path. Rays pass through the
    ground, and are not reflected. In a constant gradient the steps add no error.

    Examples
    --------
    In 10 km at 0.1 M-units/m, a level ray rises by 1e-7 · 10000²/2 = 5 m; 1 mrad adds 10 m.

    >>> _, heights = traced(np.array([0, 1000]), np.array([300, 400]), 50, np.array([0, 1]), 10)
    >>> heights[:, -1].round(3).tolist()
    [55.0, 65.0]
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
