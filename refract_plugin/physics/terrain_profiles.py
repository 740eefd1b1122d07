"""The ground along many paths, in order from end A to end B. Distances in km, heights in m."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, floats, ratio
from ..core.rows import Rows
from .clutter import CLEARING_M, SAME_PLACE_KM, standing_clutter

CLUTTER_FREE_KM = CLEARING_M / 1000  # at each end, unless another clearing is given


class TerrainProfiles:
    """Profiles of unequal length, which lie end to end in flat arrays.

    `distance` rises from 0 in each row. `height` is above sea level, and NaN in a void.
    `clutter` stands on the ground, except within `clearing` m of an end.
    `cover` is what then stands at each point.

    Obstacles can only stand between the ends. `inner` is the layout of those points, and
    `from_a`, `from_b`, `bare` and `covered` are their distances and their heights without and
    with clutter.

    >>> hill = TerrainProfiles(Rows([3]), [0, 4, 10], [5, 80, 20], clutter=15)
    >>> hill.length.tolist(), hill.from_b.tolist(), hill.covered.tolist()
    ([10.0], [6.0], [95.0])
    """

    def __init__(
        self,
        rows: Rows,
        distance: ArrayLike,
        height: ArrayLike,
        clutter: ArrayLike = 0.0,
        clearing: ArrayLike = CLEARING_M,
    ) -> None:
        self.rows, self.distance, self.height = rows, floats(distance), floats(height)
        self.length = rows.last(self.distance)
        self.ground_a, self.ground_b = rows.first(self.height), rows.last(self.height)
        remaining = rows.spread(self.length) - self.distance
        to_an_end = np.minimum(self.distance, remaining)
        between = to_an_end > SAME_PLACE_KM
        self.inner = Rows(rows.count(between))
        self.from_a, self.from_b = self.distance[between], remaining[between]
        self.bare = self.covered = self.height[between]
        self.cover = np.zeros(len(self.height))
        if np.any(clutter):
            self.cover = standing_clutter(clutter, to_an_end, rows.spread(self.per_path(clearing)))
            self.covered = self.bare + self.cover[between]

    def per_path(self, value: ArrayLike) -> Floats:
        """A number, or one for each path, as one for each path."""
        return np.broadcast_to(floats(value), self.length.shape)

    def line(self, at_a: Floats, at_b: Floats) -> Floats:
        """At each inner point, the height of a straight line between heights at the ends."""
        slope = ratio(at_b - at_a, self.length)
        return self.inner.spread(at_a) + self.inner.spread(slope) * self.from_a

    def bulge(self, radius: Floats) -> Floats:
        """At each inner point, the rise of an Earth of that radius (km) above the chord."""
        return self._distance_product * self.inner.spread(500 / radius)

    @cached_property
    def _distance_product(self) -> Floats:
        return self.from_a * self.from_b

    @cached_property
    def zone_shape(self) -> Floats:
        """At each inner point, what the Fresnel radius is proportional to: √(from_a · from_b)."""
        return np.sqrt(self._distance_product)

    @cached_property
    def fitted_ends(self) -> tuple[Floats, Floats]:
        """The heights at A and B of the least-squares line through the bare ground.

        >>> slope = TerrainProfiles(Rows([3]), [0, 1, 4], [10, 20, 50])
        >>> [end.round(6).tolist() for end in slope.fitted_ends]
        [[10.0], [50.0]]
        """
        x1, h1 = self.distance, self.height
        x0, h0 = np.roll(x1, 1), np.roll(h1, 1)
        firsts = self.rows.start[self.rows.size > 0]
        x0[firsts], h0[firsts] = x1[firsts], h1[firsts]
        step = x1 - x0
        area = self.rows.total(step * (h1 + h0))
        moment = self.rows.total(step * (h1 * (2 * x1 + x0) + h0 * (x1 + 2 * x0)))
        squared = self.length**2
        return (
            ratio(2 * area * self.length - moment, squared),
            ratio(moment - area * self.length, squared),
        )
