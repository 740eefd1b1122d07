"""The ground as straight facets, each of which is one step of the solver.

The solver follows a facet's slope exactly, but each degree of slope costs it resolution. A facet
that is too steep to send a wave to the receiver is therefore tilted back under the real ground,
and a wall makes up the rest. So every point of the profile still casts its own shadow.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats, Integers, Mask
from ...core.rows import Rows
from .problem import Link

SHORTEST_FACET = 1e-6  # m; two points in one place are a wall


class Facets(NamedTuple):
    """Hold the steps from A to B. Lengths are in m.

    Attributes
    ----------
    distance, ground : ndarray
        Of the points between the facets, with both ends.
    slope : ndarray
        Of each facet as the solver takes it.
    start : ndarray
        The height at which each begins, which is under the ground for a steep descent.
    permittivity : ndarray of complex
        Of each.
    """

    distance: Floats
    ground: Floats
    slope: Floats
    start: Floats
    permittivity: NDArray[Any]

    @property
    def length(self) -> Floats:
        """The horizontal length of each."""
        return np.diff(self.distance)

    @property
    def end(self) -> Floats:
        """The height at which each ends, which is under the ground for a steep rise."""
        return self.start + self.slope * self.length


def cut_facets(link: Link, longest: float, steepest: float, tolerance: float) -> Facets:
    """Cut the ground of a link into facets.

    Parameters
    ----------
    link : Link
        Has the ground.
    longest : float
        The greatest length of a facet, in m.
    steepest : float
        The greatest slope that is followed.
    tolerance : float
        A point is left out if it lies within so many m of the facet that passes it.

    Returns
    -------
    Facets
        The same, whichever end is A.
    """
    distance = link.distance + SHORTEST_FACET * np.r_[0, np.cumsum(np.diff(link.distance) <= 0)]
    is_fixed = np.r_[True, link.permittivity[1:-1] != link.permittivity[:-2], True]
    corners = _corners(distance, link.ground, is_fixed, tolerance)
    spans = np.diff(distance[corners])
    pieces = Rows(np.ceil(spans / longest - 1e-9).clip(min=1))
    first = pieces.spread(corners[:-1])
    x = np.r_[distance[first] + pieces.rank * pieces.spread(spans / pieces.size), distance[-1]]
    ground = np.interp(x, distance[corners], link.ground[corners])
    slope = np.clip(np.diff(ground) / np.diff(x), -steepest, steepest)
    start = np.minimum(ground[:-1], ground[1:] - slope * np.diff(x))
    return Facets(x, ground, slope, start, link.permittivity[first])


def taut_string(link: Link) -> tuple[Floats, Floats]:
    """Find the shortest way from one antenna to the other that stays above the ground.

    Parameters
    ----------
    link : Link
        Has the antennas and the ground.

    Returns
    -------
    distance, height : ndarray
        Of its ends and its bends, in m.
    """
    is_inner = (link.distance > 0) & (link.distance < link.length - SHORTEST_FACET)
    # Of points in one place, as at a wall or an obstacle, only the highest counts.
    along, ground = link.distance[is_inner], link.ground[is_inner]
    firsts = np.flatnonzero(np.diff(along, prepend=0) > SHORTEST_FACET)
    tops = np.maximum.reduceat(ground, firsts) if len(firsts) else ground[:0]
    x, z = np.r_[0, along[firsts], link.length], np.r_[link.altitudes[0], tops, link.altitudes[1]]
    ends = np.r_[True, np.zeros(len(x) - 2, dtype=bool), True]
    bends = _corners(x, z, ends, 1e-6, only_above=True)
    return x[bends], z[bends]


def _corners(
    x: Floats, z: Floats, is_fixed: Mask, tolerance: float, only_above: bool = False
) -> Integers:
    """Return the points that Douglas and Peucker's method keeps, splitting all spans at once."""
    is_kept = is_fixed.copy()
    while True:
        kept = np.flatnonzero(is_kept)
        off = np.where(is_kept, 0, z - np.interp(x, x[kept], z[kept]))
        off = off if only_above else np.abs(off)
        farthest = np.maximum.reduceat(off, kept)[np.cumsum(is_kept) - 1]
        is_new = (off > tolerance) & (off == farthest)
        if not is_new.any():
            return kept
        is_kept |= is_new
