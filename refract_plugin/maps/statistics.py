"""Weighted means and quantiles of many groups of points at once, with months balanced."""

import numpy as np

from ..basics.arrays import Floats, Integers, floats, ratio
from ..basics.rows import Rows
from .estimate import Estimate

MONTHS = 12


class Groups:
    """Members with weights and months, each belonging to the group that `owner` numbers."""

    def __init__(self, size: int, owner: Integers, weight: Floats, month: Integers) -> None:
        self.size, self.owner = size, owner
        self.count = np.bincount(owner, minlength=size)
        self._weight = weight / self._total(weight)[owner]
        slot = owner * MONTHS + month
        members = np.bincount(slot, minlength=size * MONTHS)
        self._in_month = members[slot]
        self._month_weight = np.bincount(slot, self._weight)[slot]
        self._month_share = 1 / np.count_nonzero(members.reshape(size, MONTHS), axis=1)[owner]

    def _total(self, terms: Floats) -> Floats:
        return floats(np.bincount(self.owner, terms, self.size))

    def mean(self, values: Floats) -> Estimate:
        """The mean in which each month that has members gets an equal share.

        What a month lacks of its share is spread evenly over its members, so near points stay
        dominant. The error takes the members as independent, with one variance.
        """
        weight = self._weight + (self._month_share - self._month_weight) / self._in_month
        deviation = values - ratio(self._total(values), self.count)[self.owner]
        variance = ratio(self._total(deviation**2), np.maximum(self.count - 1, 0))
        mean = np.where(self.count > 0, self._total(weight * values), np.nan)
        return Estimate(mean, np.sqrt(variance * self._total(weight**2)))

    def quantile(self, values: Floats, share: float) -> Estimate:
        """The value that `share` of the weight does not exceed; NaN for too small a group.

        With equal weights it is numpy's linear quantile. The error is half the distance
        between the quantiles one binomial standard deviation to each side.
        """
        weight = self._weight * self._month_share / self._month_weight
        order = np.lexsort((values, self.owner))
        rows, ranked, mass = Rows(self.count), values[order], weight[order]
        middle = rows.running_total(mass) - mass / 2
        first, last = rows.first(middle)[rows.owner], rows.last(middle)[rows.owner]
        position = np.nan_to_num(ratio(middle - first, last - first))

        def at(level: Floats) -> Floats:
            below = rows.count(position <= level[rows.owner]) - 1
            above = np.minimum(below + 1, self.count - 1)
            start, low = rows.at(position, below), rows.at(ranked, below)
            step = np.nan_to_num(ratio(level - start, rows.at(position, above) - start))
            return low + step * (rows.at(ranked, above) - low)

        spread = np.sqrt(share * (1 - share) * self._total(weight**2))
        low, high = (share - spread).clip(0, 1), (share + spread).clip(0, 1)
        error = np.where(self.count > 1, (at(high) - at(low)) * ratio(spread, high - low), np.nan)
        enough = self.count >= fewest_for(share)
        value = at(np.full(self.size, share))
        return Estimate(np.where(enough, value, np.nan), np.where(enough, error, np.nan))

    def statistic(self, values: Floats, share: float | None) -> Estimate:
        """The quantile, or without a share the mean."""
        return self.mean(values) if share is None else self.quantile(values, share)


def fewest_for(share: float) -> int:
    """The least sample that supports a quantile: one value has to lie beyond it.

    >>> [fewest_for(share) for share in (0.01, 0.5, 0.9, 0.9999)]
    [100, 1, 10, 10000]
    """
    return 1 if share == 0.5 else int(np.ceil(1 / min(share, 1 - share) - 1e-6))
