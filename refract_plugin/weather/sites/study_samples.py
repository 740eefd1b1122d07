"""The sources of a site's study, and the figures that a sample of a given size supports."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.stats import binom

from ...core.arrays import Floats, floats
from ...physics.gradient import DUCTING, finite_k

SONDES, OCCULTATIONS = "sondes", "occultations"
QUANTITIES = {"n0": "N0", "dn": "ΔN"}  # both in N-units
BAND = (10, 90)  # percentiles of single profiles
FEWEST = 20  # profiles behind a band, a share or a launch hour


def k_unless_ducting(gradient: ArrayLike) -> Floats:
    """k of a gradient in N-units/km. At -157 and below no ray leaves the Earth, and it is NaN."""
    g = floats(gradient)
    return np.where(g > DUCTING, finite_k(g), np.nan)


def band_of(values: ArrayLike) -> Floats:
    """The BAND percentiles down the first axis; NaN where under FEWEST values are finite."""
    sample = floats(values)
    columns = sample.reshape(len(sample), -1)
    enough = np.isfinite(columns).sum(axis=0) >= FEWEST
    band = np.full((2, columns.shape[1]), np.nan)
    if enough.any():
        band[:, enough] = np.nanpercentile(columns[:, enough], BAND, axis=0)
    return band.reshape(2, *sample.shape[1:])


def share_of(flags: ArrayLike) -> float:
    """The percentage of the known flags that are set; NaN if under FEWEST are known."""
    known = pd.Series(floats(flags)).dropna()
    return 100 * float(known.mean()) if len(known) >= FEWEST else np.nan


def bounded_percentile(values: ArrayLike, percent: float) -> tuple[float, float, float]:
    """A percentile and the ends of its 95 % interval, or NaN if the sample holds no such interval.

    The ends are two of the ranked values, so they assume independence but no distribution.

    >>> bounded_percentile(np.arange(1, 101), 50)
    (50.5, 40.0, 61.0)
    """
    ranked = np.sort(floats(values))
    low, high = binom.ppf([0.025, 0.975], len(ranked), percent / 100).astype(int)
    if low < 1 or high >= len(ranked):
        return np.nan, np.nan, np.nan
    return float(np.percentile(ranked, percent)), float(ranked[low - 1]), float(ranked[high])
