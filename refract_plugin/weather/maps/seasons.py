"""Taking the seasonal cycle out of points, so that their mean weighs months equally."""

import numpy as np

from ...core.arrays import Floats, Integers, ratio
from ...monitor import Monitor
from .estimate import Points
from .pooling import block_numbers, compact_blocks
from .statistics import MONTHS, month_fullness

PER_MONTH = 16  # points that a region should have in one of its rarer months
MOST_REGIONS, PLACES_PER_REGION = 256, 12
RIDGE = 0.1  # points' worth of belief that a month is average; settles what the data cannot
STRAY = 0.5  # of a whole month; a month with less is no reason to look for a seasonal cycle


def month_shares(counts: Integers) -> Floats:
    """The share of each month in a map, from the numbers of points along the last axis.

    >>> month_shares(np.array([3000, 100, 1, 0])).round(3).tolist()
    [0.5, 0.5, 0.0, 0.0]
    """
    fullness = month_fullness(counts)
    return ratio(fullness, fullness.sum(axis=-1, keepdims=True))


def remove_seasons(points: Points, monitor: Monitor) -> tuple[Floats, float]:
    """The values less their month's regional anomaly, and the variance that this adds to a map.

    Within a region, values are fitted as a place's level plus a month's anomaly. The anomalies
    average to 0 by the months' shares, so what remains is on the level of the mean over months.
    """
    counts = np.bincount(points.month, minlength=MONTHS)
    fullness = month_fullness(counts)
    counts = counts[fullness >= STRAY]
    if len(counts) < 2:
        return points.value, 0.0
    total, vectors = len(points.value), points.vectors
    rarer = np.sort(counts)[(len(counts) - 1) // 4]
    size = max(PER_MONTH * total / rarer, total / MOST_REGIONS)
    adjusted, added = points.value.copy(), []
    for members in compact_blocks(vectors, int(2 * size)):
        monitor.check()
        anomaly, variance = _anomalies(points.only(members), vectors[members], fullness)
        adjusted[members] -= anomaly[points.month[members]]
        added.append(variance)
    return adjusted, float(np.mean(added))


def _anomalies(points: Points, vectors: Floats, overall: Floats) -> tuple[Floats, float]:
    """A region's anomalies and their variance. No month is fuller than it is `overall`."""
    count, weight = len(points.value), points.weight
    place = block_numbers(compact_blocks(vectors, max(count // PLACES_PER_REGION, 2 * MONTHS)))
    table = np.bincount(place * MONTHS + points.month, weight, (place.max() + 1) * MONTHS)
    table = table.reshape(-1, MONTHS)
    by_place, by_month = table.sum(axis=1), table.sum(axis=0)
    local = points.value - (np.bincount(place, weight * points.value) / by_place)[place]
    normal = np.diag(by_month) - table.T @ (table / by_place[:, None])
    inverse = np.linalg.inv(normal + RIDGE * np.eye(MONTHS))
    sums = np.bincount(points.month, weight * local, MONTHS)
    anomaly = inverse @ sums
    freedom = max(count - len(by_place) - np.count_nonzero(by_month) + 1, 1)
    noise = max(weight @ local**2 - anomaly @ sums, 0) / freedom
    counts = np.bincount(points.month, minlength=MONTHS)
    # Regions are cut to give a month PER_MONTH points, so half of that is no stray.
    regional = np.maximum(month_fullness(counts), (2 * counts / PER_MONTH) ** 2)
    fullness = np.minimum(regional, overall)
    share = fullness / fullness.sum()
    shift = by_month / by_month.sum() - share
    return anomaly - share @ anomaly, float(noise * shift @ inverse @ normal @ inverse @ shift)
