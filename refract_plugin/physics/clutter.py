"""Where trees and buildings stand on a path: the one rule of links, coverage and interference."""

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, floats

CLEARING_M = 50.0  # the radius that ITU-R P.452-18 keeps free at each end
LEAST_CLEARING_M = 1.0  # the mast's own foot
SAME_PLACE_KM = 1e-9


def clutter_edge(clearing: ArrayLike) -> Floats:
    """Compute the distance from a site at which trees and buildings begin.

    Parameters
    ----------
    clearing : array_like
        Radius of the clearing round the site, in m. Less than 1 m counts as 1 m.

    Returns
    -------
    ndarray
        Distance in km.

    Examples
    --------
    >>> clutter_edge([0, 50]).tolist()
    [0.001, 0.05]
    """
    return np.maximum(floats(clearing), LEAST_CLEARING_M) / 1000


def standing_clutter(height: ArrayLike, to_site: ArrayLike, clearing: ArrayLike) -> Floats:
    """Compute the height of the clutter at points of a path, leaving a clearing at each end.

    Parameters
    ----------
    height : array_like
        Height of the trees and buildings above the ground, in m.
    to_site : array_like
        Distance from each point to the nearer end of its path, in km.
    clearing : array_like
        Radius round each end that is free of clutter, in m. Less than 1 m counts as 1 m.

    Returns
    -------
    ndarray
        Height in m: 0 inside the clearing, and `height` from its edge on.

    Notes
    -----
    It is 0, not NaN, where `to_site` or `clearing` is NaN.

    References
    ----------
    .. [1] ITU-R P.452-18, which keeps 50 m free at each end.

    Examples
    --------
    >>> standing_clutter(15, [0, 0.049, 0.05, 3], 50).tolist()
    [0.0, 0.0, 15.0, 15.0]
    """
    return np.where(floats(to_site) > clutter_edge(clearing) - SAME_PLACE_KM, floats(height), 0)
