"""What a gauge's values stand for. Not every record gives the rain since the reading before.

Airports add special reports between their hourly totals, loggers count up from midnight, and some
exports leave the dry intervals out. Each function takes readings with `seconds` and `rain` in mm.
"""

import numpy as np
import pandas as pd

from ...errors import Unusable

HOUR, DAY = 3600, 86400
FEWEST_READINGS, FEWEST_RESETS = 4, 10
ROUTINE_SHARE = 0.6  # of the hours, in which a routine report's minute has to occur
RESET_SHARE = 0.9  # of a counter's falls, which have to come at its reset
TOLERANCE = 1e-3  # mm


def interval_totals(readings: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """The readings as the rain of separate intervals, and remarks on how they were understood.

    Raises
    ------
    Unusable
        If the values cannot be turned into that.
    """
    if len(readings) < FEWEST_READINGS:
        raise Unusable(f"fewer than {FEWEST_READINGS} values of rain")
    remarks = []
    steps = {
        "special reports between the hourly totals are left out": _without_special_reports,
        "a counter that restarts each day: its differences are used": _daily_counter_differences,
        "a counter that restarts each hour: its last value is used": _hourly_counter_totals,
        "a counter, as its header says: its differences are used": _named_counter_differences,
    }
    for remark, step in () if readings["is_rate"].any() else steps.items():
        if (changed := step(readings)) is not None:
            readings = changed
            remarks.append(remark)
    _refuse_wet_intervals_alone(readings)
    overlaps = np.any(readings.get("span", 0) > 1.5 * np.median(np.diff(readings["seconds"])))
    if not (readings["is_rate"].any() or overlaps):
        _refuse_counter(readings["rain"].to_numpy())
    return readings, remarks


def _without_special_reports(readings: pd.DataFrame) -> pd.DataFrame | None:
    """The routine reports, if one minute of the hour has them and the others come seldom.

    A station's minute may change over the years, so each month has its own.
    """
    seconds = readings["seconds"].to_numpy()
    minute, month = seconds // 60 % 60, seconds.astype("datetime64[s]").astype("datetime64[M]")
    _, first, month_number = np.unique(month, return_index=True, return_inverse=True)
    counts = np.bincount(60 * month_number + minute, minlength=60 * len(first)).reshape(-1, 60)
    hours = np.add.reduceat(np.diff(seconds // HOUR, prepend=-1) > 0, first, dtype=np.int64)
    frequent = counts >= ROUTINE_SHARE * hours[:, None]
    is_hourly = frequent.sum(axis=1) == 1
    routine = (minute == counts.argmax(axis=1)[month_number]) | ~is_hourly[month_number]
    if routine.all() or is_hourly.mean() < 0.5:
        return None
    rain = readings["rain"]
    wet_special = ~routine & (rain > 0)
    beyond_the_total = rain > rain.where(routine).bfill() + TOLERANCE
    if wet_special.sum() >= 5 and beyond_the_total[wet_special].mean() > 0.15:
        raise Unusable("readings between the hourly ones that are no part of the hourly totals")
    return readings[routine]


def _falls(readings: pd.DataFrame, cycle: int) -> np.ndarray:
    """The places of values below the one before, where that is less than half a cycle earlier."""
    close = np.diff(readings["seconds"]) <= cycle / 2
    return np.flatnonzero(close & (np.diff(readings["rain"]) < -TOLERANCE)) + 1


def _hourly_counter_totals(readings: pd.DataFrame) -> pd.DataFrame | None:
    falls, minute = _falls(readings, HOUR), readings["seconds"].to_numpy() // 60 % 60
    # Where the file says that values cover an hour, one minute's values are right in any case.
    is_hourly = np.all(readings.get("span", 0) == HOUR)
    if len(falls) < (1 if is_hourly else FEWEST_RESETS):
        return None
    before_a_fall = np.bincount(minute[falls - 1])
    if before_a_fall.max() < RESET_SHARE * len(falls):
        return None
    last_of_each_hour = readings[minute == before_a_fall.argmax()].assign(is_counter=False)
    # A counter over a longer time stays up past most hours.
    return last_of_each_hour if len(falls) > (last_of_each_hour["rain"] > 0).sum() / 2 else None


def _daily_counter_differences(readings: pd.DataFrame) -> pd.DataFrame | None:
    falls, seconds = _falls(readings, DAY), readings["seconds"].to_numpy()
    if len(falls) < 3:
        return None
    time_of_day = seconds[falls] % DAY
    usual = pd.Series(time_of_day).mode()[0]
    # Summer time moves the reset by an hour.
    at_reset = np.isin((time_of_day - usual) % DAY, (0, HOUR, DAY - HOUR))
    rain, step = readings["rain"].to_numpy(dtype=float), np.median(np.diff(seconds))
    if at_reset.mean() < RESET_SHARE or not _stays_up(rain) or step > 3 * HOUR:
        return None
    is_reset = np.zeros(len(rain), dtype=bool)
    is_reset[falls[at_reset]] = True
    if (time_of_day[at_reset] == usual).all():  # a wet first interval can hide a fall
        is_reset |= seconds % DAY == usual
    return _differences(readings, is_reset)


def _named_counter_differences(readings: pd.DataFrame) -> pd.DataFrame | None:
    """Many a column of amounts is also called accumulated, but only a counter stays up."""
    rain = readings["rain"].to_numpy(dtype=float)
    is_named = "is_counter" in readings and readings["is_counter"].eq(True).all()
    if not (is_named and _stays_up(rain)):
        return None
    before = np.concatenate([[np.nan], rain[:-1]])
    falls, is_reset = rain < before - TOLERANCE, rain < before / 2
    if is_reset.sum() < RESET_SHARE * falls.sum():
        raise Unusable("a running total that falls without restarting")
    return _differences(readings, is_reset)


def _stays_up(rain: np.ndarray) -> bool:
    repeated = np.abs(np.diff(rain, prepend=np.nan)[rain > 0]) < TOLERANCE
    return len(repeated) > 0 and repeated.mean() > 0.4


def _differences(readings: pd.DataFrame, is_reset: np.ndarray) -> pd.DataFrame:
    """A counter's rises. The one after a gap in the readings is of no single interval."""
    seconds, rain = readings["seconds"].to_numpy(), readings["rain"].to_numpy(dtype=float)
    depth = np.where(is_reset, rain, np.diff(rain, prepend=np.nan).round(4))
    follows = np.diff(seconds, prepend=seconds[0]) <= 1.5 * np.median(np.diff(seconds))
    return readings.assign(rain=depth, is_counter=False, span=np.nan)[follows & (depth >= 0)]


def _refuse_wet_intervals_alone(readings: pd.DataFrame) -> None:
    gaps = np.diff(readings["seconds"])
    step = np.percentile(gaps, 25, method="lower")
    covered = len(gaps) * step / gaps.sum()
    if (readings["rain"] > 0).mean() > (0.5 if step <= HOUR else 0.9) and covered < 0.7:
        raise Unusable("not a regular series with its dry intervals", "write 0 where it was dry")


def _refuse_counter(rain: np.ndarray) -> None:
    """A counter stays where it is in dry weather, and hardly ever falls."""
    wet, rise = rain[1:] > 0, np.diff(rain)
    if wet.mean() > 0.15 and (rise[wet] == 0).mean() > 0.5 and (rise < 0).sum() < 0.02 * wet.sum():
        raise Unusable("a running total, not the rain of each interval")
