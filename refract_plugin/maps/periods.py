"""Splitting profiles by month, season, year or local time of day."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Integers

MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
SEASON_NAMES = ("DJF", "MAM", "JJA", "SON")
HOURS_PER_BIN = 3


class Periods(NamedTuple):
    """Each row's period, and each period's name and start on a time axis."""

    number: Integers
    names: list[str]
    starts: pd.DatetimeIndex


def season_number(month: Integers) -> Integers:
    """The place in SEASON_NAMES of months counted from 1.

    >>> season_number(np.array([12, 2, 3, 11])).tolist()
    [0, 0, 1, 3]
    """
    return month % 12 // 3


def split(table: pd.DataFrame, kind: str) -> Periods:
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
