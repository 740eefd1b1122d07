"""Which rows of a table of occultations belong to one profile.

A profile's time and position drift from level to level, so neither simply tells profiles apart.
"""

import numpy as np
import pandas as pd

from ...core.arrays import Integers
from ...geo.sphere import distance_km

LONGEST_EVENT = pd.Timedelta(minutes=10)
WIDEST_KM, LONGEST_STEP_KM = 1000.0, 300.0  # of one profile, and between two of its levels
RESTART = 2000.0  # m against the order of the heights, where the next profile begins
FEWEST_LEVELS = 5  # in the usual run of rows, for a table to be in the order of its profiles


def number_profiles(rows: pd.DataFrame) -> Integers:
    """A number for each row's profile, from `file`, `profile`, `time`, `lon`, `lat` and `height`.

    A named profile stays whole, unless it is too long or too wide to be one, or repeats its
    heights. Other rows are parted where they jump, or in a shuffled table by the times and
    positions that many rows share.
    """
    rows = rows.reset_index(drop=True)
    if rows["profile"].nunique() > max(len(rows) / 2, 1):  # it only counts the rows
        rows = rows.assign(profile="")
    name = rows.groupby(["file", "profile"], sort=False).ngroup()
    is_whole = _is_one_event(rows, name)
    is_whole &= ~_repeats_heights(rows, name)
    runs = _runs(rows, name)
    if (
        len(rows) >= FEWEST_LEVELS * runs.max()
        and _repeats_heights(rows, pd.Series(runs)).mean() < 0.5
    ):
        is_whole &= (rows["profile"] != "") | (
            pd.Series(runs).groupby(name).transform("nunique") == 1
        )
        parts = runs
    else:
        steady = [key for key in ("time", "lon", "lat") if rows[key].nunique() <= len(rows) / 3]
        parts = rows.assign(name=name).groupby(["name", *steady], dropna=False).ngroup() + 1
        is_whole &= (rows["profile"] != "") | (rows["time"].groupby(name).transform("nunique") < 2)
    return np.where(is_whole, -name, parts)


def _repeats_heights(rows: pd.DataFrame, group: pd.Series) -> pd.Series:
    """For each row, whether many heights of its group come again at another time or place."""
    distinct = ~rows.assign(group=group).duplicated(["group", "height", "time", "lon", "lat"])
    again = rows.assign(group=group).duplicated(["group", "height"]) & distinct
    return again.groupby(group).transform("mean") > 0.2


def _is_one_event(rows: pd.DataFrame, name: pd.Series) -> pd.Series:
    first = rows.groupby(name)[["time", "lon", "lat"]].transform("first")
    is_far = distance_km(rows["lon"], rows["lat"], first["lon"], first["lat"]) > WIDEST_KM
    is_apart = is_far | ((rows["time"] - first["time"]).abs() > LONGEST_EVENT)
    return ~pd.Series(is_apart).groupby(name).transform("any")


def _runs(rows: pd.DataFrame, name: pd.Series) -> Integers:
    """A number from 1 for each run of rows that goes on in name, time, place and height."""
    filled = rows[["time", "lon", "lat"]].ffill()
    before, climb = filled.shift(), rows["height"].diff()
    moved = distance_km(filled["lon"], filled["lat"], before["lon"], before["lat"])
    # The direction of the next rows counts, since profiles may run upward or downward.
    trend = np.sign(climb).rolling(5, min_periods=1, center=True).median()
    is_break = (name != name.shift()) | (moved > LONGEST_STEP_KM) | (climb * trend < -RESTART)
    is_break |= (filled["time"] - before["time"]).abs() > LONGEST_EVENT
    is_break |= (trend * trend.shift() < 0) & ((moved > 0) | (filled["time"] != before["time"]))
    return is_break.cumsum().to_numpy()
