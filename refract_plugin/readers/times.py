"""Times from calendar fields."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arrays import floats

FIRST_YEAR, LAST_YEAR = 1800, 2200


def calendar_times(
    year: ArrayLike, month: ArrayLike, day: ArrayLike, seconds: ArrayLike
) -> NDArray[Any]:
    """Times from dates and seconds since midnight; NaT where there is no such date.

    >>> calendar_times(2017, 2, [28, 29], 3600).astype("datetime64[h]").astype(str).tolist()
    ['2017-02-28T01', 'NaT']
    """
    y, m, d, s = np.broadcast_arrays(*map(floats, (year, month, day, seconds)))
    valid = (y >= FIRST_YEAR) & (y <= LAST_YEAR) & (m >= 1) & (m <= 12) & (d >= 1) & (d <= 31)
    valid &= (s >= 0) & (s <= 86401)
    y, m, d, s = (np.where(valid, field, 1).astype(np.int64) for field in (y, m, d, s))
    months = np.where(valid, (y - 1970) * 12 + m - 1, 0).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (d - 1).astype("timedelta64[D]")
    times = (days + s.astype("timedelta64[s]")).astype("datetime64[ns]")
    return np.where(valid & (days.astype("datetime64[M]") == months), times, np.datetime64("NaT"))
