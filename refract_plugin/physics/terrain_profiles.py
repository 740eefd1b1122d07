"""The ground along many paths, in order from end A to end B. Distances in km, heights in m."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, floats, ratio
from ..core.rows import Rows
from .clutter import CLEARING_M, SAME_PLACE_KM, standing_clutter

CLUTTER_FREE_KM = CLEARING_M / 1000  # at each end, unless another clearing is given


class TerrainProfiles:
    """Hold terrain profiles of unequal length, which lie end to end in flat arrays.

    Obstacles can stand only at the inner points, which are those between the ends A and B.

    Parameters
    ----------
    rows : Rows
        The number of points in each profile.
    distance : array_like
        Each point's distance from A, in km. It rises from 0 in each profile.
    height : array_like
        Height of the ground above sea level at each point, in m; NaN in a void.
    clutter : array_like, optional
        Height of trees and buildings above the ground, in m: a number, or one for each point.
    clearing : array_like, optional
        Radius round each end that is free of clutter, in m: a number, or one for each path.
    obstacles : array_like, optional
        Height above the ground of what was surveyed at each point, in m; NaN for none. It counts
        where it is higher than the clutter, also in a clearing.

    Attributes
    ----------
    rows, distance, height
        As given.
    length : ndarray
        Each path's length, in km.
    ground_a, ground_b : ndarray
        Height of the ground above sea level at each path's ends, in m.
    cover : ndarray
        Height of the clutter or the obstacle that stands at each point, in m.
    inner : Rows
        The number of inner points in each profile.
    from_a, from_b : ndarray
        Each inner point's distances from the ends, in km.
    bare, covered : ndarray
        Each inner point's height above sea level without and with clutter, in m.

    Examples
    --------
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
        obstacles: ArrayLike = np.nan,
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
        if np.isfinite(surveyed := floats(obstacles)).any():
            self.cover = np.where(between & (surveyed > self.cover), surveyed, self.cover)
        if self.cover.any():
            self.covered = self.bare + self.cover[between]

    def per_path(self, value: ArrayLike) -> Floats:
        """Broadcast a setting to the paths.

        Parameters
        ----------
        value : array_like
            A number, or one for each path.

        Returns
        -------
        ndarray
            A read-only array with one number for each path.
        """
        return np.broadcast_to(floats(value), self.length.shape)

    def line(self, at_a: Floats, at_b: Floats) -> Floats:
        """Interpolate a straight line between heights at the two ends of each path.

        Parameters
        ----------
        at_a, at_b : ndarray
            Heights at A and at B for each path, in m.

        Returns
        -------
        ndarray
            Height of the line at each inner point, in m.
        """
        slope = ratio(at_b - at_a, self.length)
        return self.inner.spread(at_a) + self.inner.spread(slope) * self.from_a

    def bulge(self, radius: Floats) -> Floats:
        """Compute how far the Earth rises above each path's chord: 500 from_a from_b / radius.

        Parameters
        ----------
        radius : ndarray
            Effective radius of the Earth for each path, in km.

        Returns
        -------
        ndarray
            Height to add to the terrain at each inner point, in m.
        """
        return self._distance_product * self.inner.spread(500 / radius)

    @cached_property
    def _distance_product(self) -> Floats:
        return self.from_a * self.from_b

    @cached_property
    def zone_shape(self) -> Floats:
        """Compute √(from_a · from_b), to which the Fresnel radius along a path is proportional.

        Returns
        -------
        ndarray
            Its value at each inner point, in km.
        """
        return np.sqrt(self._distance_product)

    @cached_property
    def fitted_ends(self) -> tuple[Floats, Floats]:
        """Fit a straight line to the bare ground of each path, by least squares.

        The ground is taken as linear between the points, so their spacing does not weight the fit.

        Returns
        -------
        at_a, at_b : ndarray
            Heights of the line above sea level at A and at B, in m; NaN for a path of no length.

        References
        ----------
        .. [1] ITU-R P.452-18, the smooth-Earth surface of its path profile analysis.

        Examples
        --------
        An even slope is its own line.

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
