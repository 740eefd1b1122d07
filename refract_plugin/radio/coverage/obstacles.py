"""Which point of a profile decides the height of an antenna at each distance along it.

Heights are in m above the site's antenna, and distances in km. To clear a point at x that rises to
z, an antenna at d must be at least

    d [z / x + bulge (d - x) + fresnel sqrt(1 / x - 1 / d)]

which is ITU-R P.530's clearance, solved for that antenna.
"""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Integers
from ...core.rows import Rows
from ...physics.clearance import earth_bulge, fresnel_radius
from ...physics.gradient import effective_gradient, k_factor


class Criterion(NamedTuple):
    """What a path must keep clear: a share of the first Fresnel zone at a frequency in GHz.

    `k` is None for Boithias's effective k, which goes by the length of each path.
    """

    k: float | None
    share: float
    frequency: float

    @property
    def fresnel(self) -> float:
        """The clearance in m at x is this times sqrt(x (d - x) / d)."""
        return float(self.share * fresnel_radius(2, 2, self.frequency))

    def bulge(self, length: Floats) -> Floats:
        """For paths of each length d, the Earth's bulge in m at x is this times x (d - x)."""
        k = k_factor(effective_gradient(length, np.nan, False)) if self.k is None else self.k
        return np.broadcast_to(earth_bulge(1, 1, k).astype(np.float32), length.shape)


def height_to_clear(slope: Floats, x: Floats, d: Floats, bulge: Floats, fresnel: float) -> Floats:
    """The antenna height in m by the module's formula, for points whose z is `slope` times x."""
    beyond = np.maximum(d - x, 0)
    return d * (slope + bulge * beyond + fresnel * np.sqrt(beyond / (x * d)))


def deciding_points(slope: Floats, x: Floats, ends: Floats, criterion: Criterion) -> Integers:
    """For each profile and each of `ends`, the flat index of the point that needs most height.

    `slope` and `x` have a row for each profile, with equally many points in each step up to an
    end. Only a point in sight of the site can decide, and a farther end never goes back to a
    nearer point. So the middle end is solved first, and halves the search for those beside it.
    """
    bulge, fresnel = criterion.bulge(ends), criterion.fresnel
    elevation = slope - bulge.min() * x
    seen = np.ones(x.shape, dtype=bool)
    seen[:, 1:] = elevation[:, 1:] > np.maximum.accumulate(elevation, axis=1)[:, :-1]
    points, per_step = np.flatnonzero(seen), x.shape[1] // len(ends)
    counted = np.cumsum(seen, dtype=np.int32).reshape(x.shape) - 1
    last = counted[:, per_step - 1 :: per_step]
    if not fresnel and criterion.k is not None:
        return points.take(last)
    slope, x = slope.ravel()[points], x.ravel()[points]
    # By end, counted from 1, between two columns that bound the search.
    best = np.column_stack([counted[:, 0], last, last[:, -1]])
    for stride in 2 ** np.arange(len(ends).bit_length())[::-1]:
        now = np.arange(stride, len(ends) + 1, 2 * stride)
        low = best.take(now - stride, axis=1)
        high = np.minimum(best.take(np.minimum(now + stride, len(ends) + 1), 1), last[:, now - 1])
        undecided = np.flatnonzero(high > low)
        if len(undecided):
            first, end = low.ravel()[undecided], now[undecided % len(now)] - 1
            searches = Rows(high.ravel()[undecided] - first + 1)
            owner = searches.owner
            tried = np.arange(len(owner)) + (first - searches.start).take(owner)
            d, bulges = ends.take(end).take(owner), bulge.take(end).take(owner)
            need = height_to_clear(slope.take(tried), x.take(tried), d, bulges, fresnel)
            most = np.flatnonzero(need == np.maximum.reduceat(need, searches.start).take(owner))
            low.ravel()[undecided.take(owner.take(most))] = tried.take(most)
        best[:, now] = low
    return points.take(best[:, 1:-1])
