"""Where trees and buildings stand on a path: the one rule of links, coverage and interference."""

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, floats

CLEARING_M = 50.0  # the radius that ITU-R P.452-18 keeps free at each end
LEAST_CLEARING_M = 1.0  # the mast's own foot
SAME_PLACE_KM = 1e-9


def clutter_edge(clearing: ArrayLike) -> Floats:
    """The distance in km from a site at which clutter begins, for a clearing's radius in m."""
    return np.maximum(floats(clearing), LEAST_CLEARING_M) / 1000


def standing_clutter(height: ArrayLike, to_site: ArrayLike, clearing: ArrayLike) -> Floats:
    """The height of the clutter at points of a path.

    Args:
        height: Of the trees and buildings above the ground, in m.
        to_site: Each point's distance from the nearer end of its path, in km.
        clearing: The radius round each end that is free of them, in m.

    >>> standing_clutter(15, [0, 0.049, 0.05, 3], 50).tolist()
    [0.0, 0.0, 15.0, 15.0]
    """
    return np.where(floats(to_site) > clutter_edge(clearing) - SAME_PLACE_KM, floats(height), 0)
