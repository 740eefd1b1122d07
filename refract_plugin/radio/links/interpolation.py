"""Piecewise linear interpolation, for many hops at once."""

import numpy as np

from ...core.arrays import Floats, ratio


def interpolate(x: Floats, xs: Floats, ys: Floats) -> Floats:
    """For each column of ascending points, the straight pieces through them, continued at the ends.

    Points may be NaN. A column with only one gives NaN, except at that point.

    >>> interpolate(np.array([3.0]), np.array([[0.0], [1.0]]), np.array([[5.0], [7.0]])).tolist()
    [11.0]
    """
    result = np.fmax.reduce(np.where(np.abs(xs - x) < 1e-6, ys, np.nan))
    for first in range(len(xs) - 1):
        slope = ratio(ys[first + 1] - ys[first], xs[first + 1] - xs[first])
        line = ys[first] + slope * (x - xs[first])
        result = np.where(np.isfinite(line) & (np.isnan(result) | (x >= xs[first])), line, result)
    return result
