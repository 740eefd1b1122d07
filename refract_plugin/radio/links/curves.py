"""Lines through points, and searches along curves, for many hops at once."""

from collections.abc import Callable

import numpy as np

from ...core.arrays import Floats, ratio

DEEPEST = 2000.0  # dB
HALVINGS = 22


def broken_line(x: Floats, xs: Floats, ys: Floats) -> Floats:
    """For each column of ascending points, the straight pieces through them, continued at the ends.

    Points may be NaN. A column with only one gives NaN, except at that point.

    >>> broken_line(np.array([3.0]), np.array([[0.0], [1.0]]), np.array([[5.0], [7.0]])).tolist()
    [11.0]
    """
    result = np.fmax.reduce(np.where(np.abs(xs - x) < 1e-6, ys, np.nan))
    for first in range(len(xs) - 1):
        slope = ratio(ys[first + 1] - ys[first], xs[first + 1] - xs[first])
        line = ys[first] + slope * (x - xs[first])
        result = np.where(np.isfinite(line) & (np.isnan(result) | (x >= xs[first])), line, result)
    return result


def margin_for(percent_at: Callable[[Floats], Floats], percent: Floats) -> Floats:
    """The least depth in dB that is exceeded no more than `percent` of the time."""
    low, high = np.zeros(len(percent)), np.full(len(percent), DEEPEST)
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        too_often = percent_at(middle) > percent
        low, high = np.where(too_often, middle, low), np.where(too_often, high, middle)
    return np.where(percent_at(high) <= percent, high, np.nan)
