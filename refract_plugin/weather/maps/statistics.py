"""Weighted means and quantiles of many groups of points at once, with months balanced."""

import numpy as np

from ...core.arrays import Floats, Integers, floats, ratio
from ...core.rows import Rows
from .estimate import Estimate

MONTHS = 12


def month_fullness(counts: Integers) -> Floats:
    """How far each month counts as a whole one, from 0 to 1, given the points in each.

    The months lie along the last axis. With M months present and n points in the best-sampled
    one, √(n/M) points make a whole month. Below that the weight falls with the square of the
    count, so a stray point weighs about as much as any other point.

    >>> month_fullness(np.array([200, 10, 5, 1, 0])).tolist()
    [1.0, 1.0, 0.5, 0.02, 0.0]
    """
    present = np.count_nonzero(counts, axis=-1, keepdims=True)
    best = np.maximum(counts.max(axis=-1, keepdims=True), 1)
    return np.minimum(present * floats(counts) ** 2 / best, 1)


class Groups:
    """Members with weights and months, each belonging to the group that `owner` numbers.

    In a group, each month has a share by `month_fullness`, and its members divide that share
    by their own weights. So no weight is negative.
    """

    def __init__(self, size: int, owner: Integers, weight: Floats, month: Integers) -> None:
        self.size, self.owner = size, owner
        self.count = np.bincount(owner, minlength=size)
        if month.any():
            slot = owner * MONTHS + month
            counts = np.bincount(slot, minlength=size * MONTHS).reshape(size, MONTHS)
            weight = weight * month_fullness(counts).ravel()[slot] / np.bincount(slot, weight)[slot]
        self._weight = weight / self._total(weight)[owner]

    def _total(self, terms: Floats) -> Floats:
        return floats(np.bincount(self.owner, terms, self.size))

    def mean(self, values: Floats) -> Estimate:
        """The weighted mean. Its error takes the members as independent, with one variance."""
        deviation = values - ratio(self._total(values), self.count)[self.owner]
        variance = ratio(self._total(deviation**2), np.maximum(self.count - 1, 0))
        mean = np.where(self.count > 0, self._total(self._weight * values), np.nan)
        return Estimate(mean, np.sqrt(variance * self._total(self._weight**2)))

    def quantile(self, values: Floats, share: float) -> Estimate:
        """The value that `share` of the weight does not exceed; NaN for too small a group.

        With equal weights it is numpy's linear quantile. The error is half the distance
        between the quantiles one binomial standard deviation to each side. Where the unweighted
        ones lie further apart they are taken, because a dominant member is still a noisy one.
        """
        order = np.lexsort((values, self.owner))
        rows = Rows(self.count)
        weighted = _Ranked(rows, values[order], self._weight[order])
        plain = _Ranked(rows, values[order], 1 / rows.spread(self.count))
        spread = np.sqrt(share * (1 - share) * self._total(self._weight**2))
        low, high = (share - spread).clip(0, 1), (share + spread).clip(0, 1)
        distance = np.maximum(*(ranked.at(high) - ranked.at(low) for ranked in (weighted, plain)))
        error = np.where(self.count > 1, distance.clip(min=0) * ratio(spread, high - low), np.nan)
        enough = self.count >= least_sample(share)
        value = weighted.at(np.full(self.size, share))
        return Estimate(np.where(enough, value, np.nan), np.where(enough, error, np.nan))

    def statistic(self, values: Floats, share: float | None) -> Estimate:
        """The quantile, or without a share the mean."""
        return self.mean(values) if share is None else self.quantile(values, share)


class _Ranked:
    """Rows of ascending values. Each value fills a stretch of 0 to 1 as long as its weight."""

    def __init__(self, rows: Rows, values: Floats, weight: Floats) -> None:
        self._rows, self._values = rows, values
        self._end = rows.running_total(weight)
        self._start = self._end - weight

    def at(self, level: Floats) -> Floats:
        """For each row of n values, their mean over a window of width 1/n that holds the level."""
        rows = self._rows
        width = 1 / np.maximum(rows.size, 1)
        low = level * (1 - width)
        inside = np.minimum(self._end, rows.spread(low + width))
        inside = (inside - np.maximum(self._start, rows.spread(low))).clip(min=0)
        return ratio(rows.total(inside * self._values), rows.total(inside))


def least_sample(share: float) -> int:
    """The least sample that supports a quantile: one value has to lie beyond it.

    >>> [least_sample(share) for share in (0.01, 0.5, 0.9, 0.9999)]
    [100, 1, 10, 10000]
    """
    return 1 if share == 0.5 else int(np.ceil(1 / min(share, 1 - share) - 1e-6))
