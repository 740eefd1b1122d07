"""The daily and yearly cycles of surface refractivity, after Valma et al."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...core.arrays import Integers

FEWEST_HOURS = 4  # of the day, for a daily range
LONGEST_SHIFT = np.timedelta64(14, "h")  # between a clock and UTC
FEWEST_SHARE = 0.2  # of the readings of a month's best hour, for another hour to count


def cycle_table(series: pd.DataFrame) -> pd.DataFrame:
    """Rows by month and hour, by month, by year and overall, told apart by `split`.

    `day_range` is a month's largest less its smallest hourly mean. `ns_max` and `ns_min` are the
    largest and smallest of those hourly means.
    """
    year = _years(series["time"].to_numpy())
    slot = (year * 16 + series["month"].to_numpy()) * 32 + series["hour"].to_numpy()
    cells = series["ns"].groupby(slot).agg(["sum", "count"])
    cells = cells.assign(
        year=cells.index // 512, month=cells.index // 32 % 16, hour=cells.index % 32, all="all"
    )
    hourly = _means(cells, ["month", "hour"])
    usual, yearly = (
        _well_sampled(hourly, ["month"]),
        _well_sampled(_means(cells, ["year", "month", "hour"]), ["year", "month"]),
    )
    monthly = _means(cells, ["month"]).join(_extremes(usual, "month"), on="month")
    enough = monthly["month"].map(usual.groupby("month").size()) >= FEWEST_HOURS
    monthly["day_range"] = (monthly["ns_max"] - monthly["ns_min"]).where(enough)
    overall = _means(cells, ["all"]).assign(
        ns_min=usual["ns"].min(), ns_max=usual["ns"].max(), day_range=monthly["day_range"].max()
    )
    parts = {
        "all": overall.drop(columns="all"),
        "year": _means(cells, ["year"]).join(_extremes(yearly, "year"), on="year"),
        "month": monthly,
        "month and hour": hourly,
    }
    table = pd.concat(
        [part.assign(split=split) for split, part in parts.items()], ignore_index=True
    )
    return table[["split", "year", "month", "hour", "count", "ns", "ns_min", "ns_max", "day_range"]]


def _years(time: NDArray[Any]) -> Integers:
    """The years of sorted times. A few hours that a clock's shift moves over make no year."""
    first, last = time[0] + LONGEST_SHIFT, time[-1] - LONGEST_SHIFT
    years = np.arange(
        *np.array([first, last] if first < last else time[[0, -1]], "datetime64[Y]")
        + np.array([0, 1])
    )
    starts = np.searchsorted(time, years[1:].astype(time.dtype))
    return np.repeat(years.astype(np.int64) + 1970, np.diff(starts, prepend=0, append=len(time)))


def _means(cells: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    totals = cells.groupby(keys)[["sum", "count"]].sum()
    return totals.assign(ns=totals.pop("sum") / totals["count"]).reset_index()


def _well_sampled(means: pd.DataFrame, month: list[str]) -> pd.DataFrame:
    """Without the hours at which there are only stray readings."""
    return means[means["count"] >= FEWEST_SHARE * means.groupby(month)["count"].transform("max")]


def _extremes(means: pd.DataFrame, key: str) -> pd.DataFrame:
    return means.groupby(key)["ns"].agg(ns_min="min", ns_max="max")
