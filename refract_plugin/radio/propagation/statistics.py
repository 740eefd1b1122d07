"""What the losses of many ascents say: percentiles, and the best height and spacing at B.

An infinite loss is one that is known only to be deep. It counts in the order, and has no value.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.signal import find_peaks

from ...core.arrays import Floats, nan_filled
from ...weather.maps.statistics import least_sample

FEWEST_FOR_A_MEDIAN = 3  # in a month or at an hour
# Heights are judged by the first of these percentiles that has enough ascents beyond it, else by
# the median. With fewer, the best of many heights would be the luckiest.
JUDGED_AT, FEWEST_BEYOND = (99, 90), 10
LEAST_GAIN_DB, NEAR_BEST_DB = 3.0, 0.5
LOBES_MOVE = 0.3  # of the antenna's height, up and down
UNKNOWN_DB = 1e9  # stands for an infinite loss while values are interpolated


class Heights(NamedTuple):
    """The best antenna height at B and the best spacing under it, in m; NaN for none.

    They make the loss least that is not exceeded in `percent` of the ascents. `gain` is the dB
    that the second antenna takes off that loss, or in a single air off the deepest null near B.
    """

    best: float
    spacing: float
    gain: float
    percent: float


def percentile(loss: Floats, percent: float) -> Floats:
    """The loss that is not exceeded in a share of the rows; NaN if none would lie beyond it.

    >>> losses = np.arange(10.0)
    >>> [percentile(losses, each).item() for each in (50, 90, 99)]
    [4.5, 8.1, nan]
    """
    if len(loss) < least_sample(percent / 100):
        return np.full(loss.shape[1:], np.nan)
    found = np.percentile(np.minimum(loss, UNKNOWN_DB), percent, axis=0)
    return np.where(found <= loss[np.isfinite(loss)].max(initial=-np.inf), found, np.nan)


def grouped_percentiles(loss: Floats, groups: pd.Series) -> pd.DataFrame:
    """By group, the number of `ascents`, and the losses at 10, 50 and 90 % that they support."""
    rows = {
        name: [len(own), *(percentile(loss[own], each).item() for each in (10, 50, 90))]
        for name, own in groups.groupby(groups).indices.items()
    }
    table = pd.DataFrame.from_dict(rows, "index", columns=["ascents", 10, 50, 90])
    table.loc[table["ascents"] < FEWEST_FOR_A_MEDIAN, 50] = np.nan
    return table


def best_heights(heights: Floats, by_height: Floats, own_height: float, own: Floats) -> Heights:
    """The `Heights` from each ascent's row of losses by height, and its loss at B's own height.

    Of heights that are as good to 0.5 dB, the lowest lobe's is taken.
    """
    beyond = (each for each in JUDGED_AT if len(own) * (100 - each) >= 100 * FEWEST_BEYOND)
    percent = next(beyond, 50)
    judged = nan_filled(percentile(by_height, percent), UNKNOWN_DB)
    if judged.min() >= UNKNOWN_DB or np.ptp(judged) < NEAR_BEST_DB:
        return Heights(np.nan, np.nan, np.nan, percent)
    dips = np.r_[find_peaks(-judged)[0], judged.argmin()]
    best = heights[dips[judged[dips] <= judged.min() + NEAR_BEST_DB].min()]
    if len(own) == 1:
        spacings, gains = _gains_as_lobes_move(heights, judged, own_height)
    elif percent > 50:
        lower = np.flatnonzero(heights < own_height)[::-1]
        paired = percentile(np.minimum(by_height[:, lower], own[:, None]), percent)
        spacings, gains = own_height - heights[lower], nan_filled(percentile(own, percent) - paired)
    else:
        spacings = gains = np.empty(0)
    if gains.max(initial=0) < LEAST_GAIN_DB:
        return Heights(best, np.nan, np.nan, percent)
    peaks = np.r_[find_peaks(gains)[0], gains.argmax()]
    nearest = peaks[gains[peaks] >= gains.max() - NEAR_BEST_DB].min()
    return Heights(best, spacings[nearest], gains[nearest], percent)


def _gains_as_lobes_move(heights: Floats, loss: Floats, own: float) -> tuple[Floats, Floats]:
    """Rising spacings in one air, and what each takes off the deepest null near a height.

    A change of the air moves the lobes up and down the mast. There is no gain without a null.
    """
    near = np.flatnonzero(np.abs(heights - own) <= LOBES_MOVE * own)
    nulls = find_peaks(loss, prominence=LEAST_GAIN_DB)[0]
    if not np.isin(nulls, near).any() or loss[near].max() >= UNKNOWN_DB:
        return np.empty(0), np.empty(0)
    steps = np.arange(1, near[0] + 1)
    paired = np.minimum(loss[near], loss[near - steps[:, None]]).max(axis=1, initial=0)
    return steps * (heights[1] - heights[0]), loss[near].max() - paired
