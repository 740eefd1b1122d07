"""The annual and half-yearly waves that the climatology is made of, and parts of the year."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, floats
from ..options import require

YEAR_DAYS = 365.25
MONTH_DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
MONTH_OF_DAY = np.repeat(np.arange(12), MONTH_DAYS)  # both are counted from 0
SLIGHT_MONTH = 0.1  # of the weight of a season's main month
NOONS = np.arange(365) + 1.5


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


class Season(NamedTuple):
    """A part of the year, as a weight for each of its 365 days. The weights sum to 1."""

    days: Floats

    @property
    def months(self) -> tuple[int, ...]:
        """The months, from 1 to 12, that have a say in it."""
        weights = np.bincount(MONTH_OF_DAY, self.days)
        return tuple((np.flatnonzero(weights >= SLIGHT_MONTH * weights.max()) + 1).tolist())

    def by_month(self) -> tuple[Floats, Floats]:
        """For each month that the season has days in, their mean `waves` and their weight."""
        weights = np.bincount(MONTH_OF_DAY, self.days)
        sums = np.add.reduceat(self.days[:, None] * waves(NOONS), MONTH_DAYS.cumsum() - MONTH_DAYS)
        return sums[weights > 0] / weights[weights > 0, None], weights[weights > 0]


def season_of_months(months: Collection[int] = ()) -> Season:
    """Some months from 1 to 12, or without any the year. Each month weighs the same."""
    require(all(month in range(1, 13) for month in months), "Months must be from 1 to 12.")
    is_chosen = np.isin(MONTH_OF_DAY + 1, list(months) or range(1, 13))
    weights = is_chosen / MONTH_DAYS[MONTH_OF_DAY]
    return Season(weights / weights.sum())


def season_of_days(day: Floats, weight: Floats | None = None) -> Season:
    """The part of the year that some values of `day_of_year` sample."""
    weights = np.bincount(np.minimum(day.astype(np.int64), 365) - 1, weight, minlength=365)
    return Season(weights / weights.sum())


def monthly_waves() -> Floats:
    """A row of the mean `waves` for each month."""
    return season_of_months().by_month()[0]


YEAR = season_of_months()
