"""Times from calendar fields, and the months, seasons, years and hours that they fall in."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from .arrays import Integers, floats

MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
SEASON_NAMES = ("DJF", "MAM", "JJA", "SON")
HOURS_PER_BIN = 3
YEAR_MINUTES = 365.25 * 1440
FIRST_YEAR, LAST_YEAR = 1800, 2200


class Periods(NamedTuple):
    """Each row's period, and each period's name and start on a time axis."""

    number: Integers
    names: list[str]
    starts: pd.DatetimeIndex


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
    return np.where(
        valid & (days.astype("datetime64[M]") == months), times, np.datetime64("NaT", "ns")
    )


def month_list(times: pd.Series) -> str:
    """The months that occur, as in 1,2,12."""
    return format_months(sorted(times.dropna().dt.month.unique()))


def format_months(months: Iterable[int]) -> str:
    """Months in their given order, as fields, tags and notes hold them.

    >>> format_months((12, 1, 2))
    '12,1,2'
    """
    return ",".join(map(str, months))


def season_number(month: Integers) -> Integers:
    """The place in SEASON_NAMES of months counted from 1.

    >>> season_number(np.array([12, 2, 3, 11])).tolist()
    [0, 0, 1, 3]
    """
    return month % 12 // 3


def split_into_periods(table: pd.DataFrame, kind: str) -> Periods:
    """The periods of rows with `time` and `lon`. Repeating ones are laid in the first year."""
    time = table["time"].dt
    first, month = int(time.year.min()), time.month.to_numpy()
    if kind == "month":
        return Periods(
            month - 1, list(MONTH_NAMES), pd.date_range(f"{first}", periods=12, freq="MS")
        )
    if kind == "season":
        starts = pd.date_range(f"{first - 1}-12", periods=4, freq="3MS")
        return Periods(season_number(month), list(SEASON_NAMES), starts)
    if kind == "year":
        years = [str(year) for year in range(first, time.year.max() + 1)]
        return Periods(time.year.to_numpy() - first, years, pd.to_datetime(years))
    solar = (time.hour + time.minute / 60 + table["lon"] / 15).to_numpy() % 24
    hours = np.arange(0, 24, HOURS_PER_BIN)
    names = [f"{hour:02d}-{hour + HOURS_PER_BIN:02d}h" for hour in hours]
    starts = pd.Timestamp(f"{first}") + pd.to_timedelta(hours, unit="h")
    return Periods((solar // HOURS_PER_BIN).astype(np.int64) % len(hours), names, starts)
