"""How much of a background's local detail the data bear out."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from .estimate import Points
from .pooling import compact_blocks, merge_points, pool_points

FEWEST_PLACES = 8  # a plane and a slope take four, and the rest show the noise
PLACE_KM = 5.0  # points closer than this say nothing about detail
NEIGHBOURHOOD = 48  # places, at most; about as many as a kriged value averages
MOST_NEIGHBOURHOODS = 512
PRIOR_DOUBT = 0.4  # before any data the weight is 1, give or take this


class Trust(NamedTuple):
    """A background's weight from 0 to 1, and the variance that its uncertainty adds to a map."""

    weight: float
    variance: float


def fit_trust(background: Floats, points: Points) -> Trust:
    """The regression of the points on the background's values at them, among neighbours.

    A plane is taken out of both in each neighbourhood. Gridding finds such broad features by
    itself, and they would earn trust for detail that the real field does not have.
    """
    vectors = points.vectors
    places = pool_points(vectors, points.value, points.weight, PLACE_KM)
    if len(places.value) < FEWEST_PLACES:
        return Trust(1.0, 0.0)
    expected = merge_points(vectors, background, points.weight, places.owner).value
    parts = compact_blocks(places.vectors, NEIGHBOURHOOD)
    parts = parts[:: len(parts) // MOST_NEIGHBOURHOODS + 1]
    size = min(map(len, parts))
    members = np.array([part[:size] for part in parts])
    root = np.sqrt(places.weight[members])[:, :, None]
    planes = np.linalg.qr(root * _plane_terms(places.vectors[members]))[0]
    both = root * np.stack([expected[members], places.value[members]], axis=-1)
    detail, seen = (both - planes @ (planes.swapaxes(1, 2) @ both)).reshape(-1, 2).T
    power, freedom = detail @ detail, len(parts) * (size - planes.shape[2]) - 1
    if power <= 1e-18 * (both**2).sum():
        return Trust(1.0, 0.0)
    slope = detail @ seen / power
    doubt = ((seen - slope * detail) ** 2).sum() / freedom / power
    belief = PRIOR_DOUBT**2 / (PRIOR_DOUBT**2 + doubt)
    weight = float(np.clip(1 + belief * (slope - 1), 0, 1))
    return Trust(weight, float(belief * doubt * power / (root**2).sum()))


def _plane_terms(vectors: Floats) -> Floats:
    """For each neighbourhood of unit vectors: 1, and the positions along its two longest axes."""
    offsets = vectors - vectors.mean(axis=1, keepdims=True)
    axes = np.linalg.eigh(offsets.swapaxes(1, 2) @ offsets)[1][:, :, 1:]
    return np.concatenate([np.ones_like(offsets[:, :, :1]), offsets @ axes], axis=2)
