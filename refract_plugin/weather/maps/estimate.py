"""What every gridding method takes and gives."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...core.arrays import Floats, Integers, nan_filled
from ...geo.sphere import unit_vectors
from ...monitor import Monitor

GAP_THAT_HALVES = 1000.0  # m; there the extension's error equals the weather's scatter


class Points(NamedTuple):
    """Finite values at positions in degrees.

    A point's noise variance is inversely proportional to its `weight`. `month` runs from 0
    to 11, and points of different months are balanced; all are 0 where that is not wanted.
    """

    lon: Floats
    lat: Floats
    value: Floats
    weight: Floats
    month: Integers

    @property
    def vectors(self) -> Floats:
        """The positions on the unit sphere."""
        return unit_vectors(self.lon, self.lat)

    def only(self, which: Any) -> "Points":
        """Some of the points."""
        return Points._make(column[which] for column in self)


class Estimate(NamedTuple):
    """Values and their standard errors, NaN where there are no data."""

    value: Floats
    error: Floats


# An estimate at any longitudes and latitudes.
Surface = Callable[[Floats, Floats, Monitor], Estimate]


def weighted_points(
    lon: Floats,
    lat: Floats,
    value: Floats,
    gap: Floats | None = None,
    month: Integers | None = None,
) -> Points:
    """The points that have a position and a value, weighted by their gap to the ground in m."""
    gaps = np.zeros(len(lon)) if gap is None else nan_filled(gap).clip(min=0)
    months = np.zeros(len(lon), dtype=np.int64) if month is None else month
    points = Points(lon, lat, value, 1 / (1 + gaps / GAP_THAT_HALVES), months)
    return points.only(np.isfinite(lon + value) & (np.abs(lat) <= 90))


def no_estimate(size: int) -> Estimate:
    """An estimate with no data anywhere."""
    return Estimate(np.full(size, np.nan), np.full(size, np.nan))
