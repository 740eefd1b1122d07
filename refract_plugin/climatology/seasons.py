"""The annual and half-yearly waves that the climatology is made of."""

from collections.abc import Collection

import numpy as np
from numpy.typing import ArrayLike

from ..basics.arrays import Floats, floats
from ..options import require

YEAR_DAYS = 365.25
MONTH_DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


def day_of_year(times: ArrayLike) -> Floats:
    """The day of UTC times, from 1.0 at the start of 1 January; NaN for NaT.

    >>> day_of_year(["2017-02-01T12:00"]).tolist()
    [32.5]
    """
    moments = np.asarray(times, dtype="datetime64[s]")
    return 1 + (moments - moments.astype("datetime64[Y]")) / np.timedelta64(1, "D")


def waves(day: ArrayLike) -> Floats:
    """1, cos w, sin w, cos 2w and sin 2w along a new last axis, where w goes round in a year."""
    angle = 2 * np.pi * floats(day) / YEAR_DAYS
    cos, sin = np.cos(angle), np.sin(angle)
    return np.stack([np.ones_like(angle), cos, sin, cos**2 - sin**2, 2 * sin * cos], axis=-1)


def monthly_waves(months: Collection[int] = ()) -> Floats:
    """A row of the mean `waves` for each of some months from 1 to 12, or for all of them."""
    require(all(month in range(1, 13) for month in months), "Months must be from 1 to 12.")
    noons = np.split(np.arange(365) + 1.5, np.cumsum(MONTH_DAYS)[:-1])
    chosen = sorted(set(months)) or range(1, 13)
    return np.array([waves(noons[month - 1]).mean(axis=0) for month in chosen])
