"""Array operations on rows of unequal length that lie end to end in one flat array."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .arrays import Floats, Integers, Mask


class Rows:
    """The layout of the rows, given their sizes.

    >>> Rows([2, 0, 1]).total(np.array([1.0, 2.0, 5.0])).tolist()
    [3.0, 0.0, 5.0]
    """

    def __init__(self, size: ArrayLike) -> None:
        self.size: Integers = np.asarray(size, dtype=np.int64)
        self.start: Integers = np.cumsum(self.size) - self.size

    @cached_property
    def owner(self) -> Integers:
        """Each item's row."""
        return np.repeat(np.arange(len(self.size)), self.size)

    def spread(self, values: ArrayLike) -> Floats:
        """For each item, its row's value."""
        if np.shape(values) == self.size.shape:
            return np.asarray(values).take(self.owner)  # quicker than a repeat
        return np.repeat(values, self.size)

    def _reduced(self, operation: Any, values: ArrayLike, empty: float, kind: Any) -> Floats:
        result, filled = np.full(len(self.size), empty, dtype=kind), self.size > 0
        result[filled] = operation.reduceat(values, self.start[filled], dtype=kind)
        return result

    @property
    def rank(self) -> Integers:
        """Each item's position in its row."""
        return np.arange(self.size.sum()) - self.spread(self.start)

    def total(self, values: ArrayLike) -> Floats:
        """The sum of each row."""
        return self._reduced(np.add, values, 0, np.float64)

    def count(self, mask: Mask) -> Integers:
        """The number of marked items in each row."""
        marked = np.flatnonzero(mask)  # quicker than a sum, which converts every item first
        return np.searchsorted(marked, self.start + self.size) - np.searchsorted(marked, self.start)

    def count_up_to(self, ascending: Floats, limit: Floats) -> Integers:
        """The number of items that do not exceed their row's limit, in rows of ascending values.

        >>> Rows([3, 0, 1]).count_up_to(np.array([1, 2, 3, 1]), np.array([2, 9, np.nan])).tolist()
        [2, 0, 0]
        """
        count = np.zeros_like(self.size)
        for power in reversed(range(int(self.size.max(initial=0)).bit_length())):  # by bisection
            more = count + 2**power
            is_below = ascending.take(self.start + more - 1, mode="clip") <= limit
            count = np.where(is_below & (more <= self.size), more, count)
        return count

    def least(self, values: Floats) -> Floats:
        """The least item of each row that is not NaN."""
        return self._reduced(np.fmin, values, np.nan, np.float64)

    def greatest(self, values: Floats) -> Floats:
        """The greatest item of each row that is not NaN."""
        return self._reduced(np.fmax, values, np.nan, np.float64)

    def at(self, values: Floats, rank: ArrayLike) -> Floats:
        """The item at a position in each row, or NaN if the row has none there."""
        position = np.asarray(rank)
        held = (position >= 0) & (position < self.size)
        picked = np.full(len(self.size), np.nan)
        picked[held] = values[(self.start + position)[held]]
        return picked

    def first(self, values: Floats) -> Floats:
        """The first item of each row."""
        return self.at(values, 0)

    def last(self, values: Floats) -> Floats:
        """The last item of each row."""
        return self.at(values, self.size - 1)

    def first_where(self, values: Floats, mask: Mask) -> Floats:
        """The first marked item of each row."""
        return Rows(self.count(mask)).first(values[mask])

    def before(self, values: Floats) -> Floats:
        """The item before each in its row, and NaN for the first."""
        shifted = np.roll(values, 1)
        shifted[self.start[self.size > 0]] = np.nan
        return shifted

    def running_total(self, values: Floats) -> Floats:
        """The cumulative sum within each row, in which NaN counts as 0."""
        return pd.Series(values).fillna(0).groupby(self.owner).cumsum().to_numpy()

    def rising(self, values: Floats) -> Mask:
        """Which items exceed all before them in their row."""
        highest = pd.Series(values).groupby(self.owner).cummax().to_numpy()
        return ~(values <= self.before(highest))

    def filled(self, values: Floats, position: Floats) -> Floats:
        """Values with NaN interpolated along `position` in each row, and held past the ends."""
        known = pd.DataFrame({"y": values, "x": np.where(np.isnan(values), np.nan, position)})
        groups = known.groupby(self.owner)
        (y0, x0), (y1, x1) = groups.ffill().to_numpy().T, groups.bfill().to_numpy().T
        between = y0 + (y1 - y0) * (position - x0) / np.where(x1 == x0, 1, x1 - x0)
        return np.where(np.isnan(y0), y1, np.where(np.isnan(y1), y0, between))
