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
JUDGED_AT = (99, 90, 50)  # the first percentile that the ascents support judges a height
LEAST_LOBE_DB, LEAST_GAIN_DB, NEAR_BEST_DB = 3.0, 1.0, 0.5
UNKNOWN_DB = 1e9  # stands for an infinite loss while values are interpolated


class Heights(NamedTuple):
    """The best antenna height at B and the best spacing under it, in m; NaN for none.

    They make the loss least that is not exceeded in `percent` of the ascents. `gain` is the dB
    that the second antenna takes off that loss.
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

    Of heights that are as good to 0.5 dB, the lowest lobe's is taken. In a single air the spacing
    is from a lobe's peak to its null, so that one antenna is at its best when the other fades.
    """
    percent = next(each for each in JUDGED_AT if len(own) >= least_sample(each / 100))
    judged = nan_filled(percentile(by_height, percent), UNKNOWN_DB)
    if judged.min() >= UNKNOWN_DB or np.ptp(judged) < NEAR_BEST_DB:
        return Heights(np.nan, np.nan, np.nan, percent)
    dips = np.r_[find_peaks(-judged)[0], judged.argmin()]
    best = heights[dips[judged[dips] <= judged.min() + NEAR_BEST_DB].min()]
    if len(own) == 1:
        return Heights(best, _half_a_lobe(heights, judged, own_height), np.nan, percent)
    is_lower = heights < own_height
    paired = percentile(np.minimum(by_height[:, is_lower], own[:, None]), percent)
    gains = nan_filled(percentile(own, percent) - paired)
    if percent == 50 or gains.max(initial=0) < LEAST_GAIN_DB:
        return Heights(best, np.nan, np.nan, percent)
    nearest = np.flatnonzero(gains >= gains.max() - NEAR_BEST_DB / 5)[-1]
    return Heights(best, own_height - heights[nearest], gains[nearest], percent)


def _half_a_lobe(heights: Floats, loss: Floats, near: float) -> float:
    """The m between the peak and the null that are nearest to a height."""
    turns = [find_peaks(sign * loss, prominence=LEAST_LOBE_DB)[0] for sign in (1, -1)]
    ordered = heights[np.sort(np.concatenate(turns))]
    if not len(turns[0]) or len(ordered) < 2:
        return np.nan
    middles = (ordered[1:] + ordered[:-1]) / 2
    return float(np.diff(ordered)[np.abs(middles - near).argmin()])
