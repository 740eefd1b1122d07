"""From one gauge's readings to its rain rates over equal, whole intervals."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Integers, nan_filled
from ...core.rows import Rows
from ...errors import RefractError, Unusable
from .rain_reports import DAY, HOUR, interval_totals

GREATEST_RATE, GREATEST_HOURLY = 1200.0, 400.0  # mm/h, over any time and over an hour
RECORD_HOUR, RECORD_EXPONENT = 422.0, 0.475  # Jennings's envelope of the world's falls: mm by hours
GREATEST_YEAR = 17_500.0  # mm; the wettest places on Earth have 12,000 in a usual year
VERY_WET_YEAR = 6000.0  # mm, which only a few places reach
YEAR = 365.25 * DAY
OTHER_UNIT = "a rate, a running total or another unit? COLUMNS can state it, as in rain=:mm/h"
LEAST_SHARE = 0.05  # of the time, for a spacing to be one of the record's own
MANY_BLANK, OFTEN_WET = 0.2, 0.15  # shares of the intervals, of an hour or less


class Intervals(NamedTuple):
    """A gauge's rain in pieces of time that do not overlap.

    Attributes
    ----------
    end
        Each piece's end, in seconds since 1970, on a multiple of the readings' spacing.
    span
        Its length in seconds.
    depth
        Its rain in mm.
    remarks
        How the readings were understood, where that was not plain.
    """

    end: Integers
    span: Integers
    depth: Floats
    remarks: list[str]

    @property
    def minutes(self) -> float:
        """The shortest integration time that all of the record supports."""
        return int(np.lcm.reduce(np.unique(self.span))) / 60

    def rates(self, minutes: float) -> pd.Series:
        """Rates in mm/h, by the end of each interval of that length that the pieces fill.

        Raises
        ------
        RefractError
            If the length is no multiple of the gauge's own.
        Unusable
            If no interval is filled, or the wet ones seldom are.
        """
        interval = round(60 * minutes)
        if (interval % self.span).any():
            raise RefractError(
                f"INTEGRATION must be a multiple of the gauge's {self.span.max() / 60:g} min."
            )
        pieces = pd.DataFrame({"depth": self.depth, "span": self.span})
        totals = pieces.groupby(-(-self.end // interval)).sum()
        whole = totals[totals["span"] == interval]
        if whole.empty:
            raise Unusable("no whole interval has a value")
        doubled = totals[totals["span"] > interval]
        if doubled["depth"].sum() > 0.1 * totals["depth"].sum():
            raise Unusable("readings that come irregularly while it rains")
        time = (whole.index.to_numpy() * interval).astype("datetime64[s]").astype("datetime64[ns]")
        return pd.Series(whole["depth"].to_numpy() * HOUR / interval, time)


def gauge_intervals(series: pd.DataFrame) -> Intervals:
    """The pieces of a series with `time`, `rain`, `is_rate` and perhaps the stated `span` in s.

    Raises
    ------
    Unusable
        If it is no record of the rain in regular intervals.
    """
    seconds = series["time"].to_numpy().astype("datetime64[s]").astype(np.int64)
    series = series.assign(seconds=(seconds + 5) // 10 * 10)  # loggers drift by a second or two
    readings, remarks = interval_totals(series[series["rain"] >= 0].drop_duplicates("seconds"))
    seconds, rain = readings["seconds"].to_numpy(), readings["rain"].to_numpy(dtype=float)
    step = _steps(seconds)
    depth = np.where(readings["is_rate"], rain * step / HOUR, rain)
    stated = readings["span"].fillna(0).to_numpy(np.int64) if "span" in readings else 0
    span = np.where(stated, stated, _spans(depth, step))
    for spacing, length in np.unique([step[span > step], span[span > step]], axis=1).T:
        remarks.append(
            f"values every {spacing / 60:g} min are totals of the last {length / 60:g} min"
        )
    rows_apart = np.median(np.diff(series["seconds"]))
    if not remarks and not np.any(stated) and np.median(step) >= 2 * rows_apart:
        remarks.append(
            f"values between empty rows are taken as totals of {np.median(step) / 60:g} min"
        )
    remarks += _doubt_about_blanks(series, readings, step)
    limit = np.where(span < HOUR, GREATEST_RATE, GREATEST_HOURLY) * span / HOUR
    # Running totals overlap, so only those that follow one another are added.
    used = (depth <= limit) & ((span <= step) | (seconds % span < step))
    if not used.any():
        raise Unusable("no possible value of rain")
    remarks += _check_total(depth[used].sum(), span[used].sum())
    end = seconds - seconds % np.minimum(step, span)
    return Intervals(end[used], span[used], depth[used], remarks)


def _check_total(depth: float, seconds: float) -> list[str]:
    """A remark on a total in mm that few places have. Raises `Unusable` for one that none has."""
    yearly = depth * YEAR / seconds
    record = RECORD_HOUR * (seconds / HOUR) ** RECORD_EXPONENT
    if depth > record or (seconds > 0.75 * YEAR and yearly > GREATEST_YEAR):
        told = f"{depth:,.0f} mm in {seconds / DAY:.0f} days: {OTHER_UNIT}"
        raise Unusable("more rain than falls anywhere", told)
    # A wet week or season may go at several times the pace of its year.
    is_a_storm = depth < record / 8 or seconds < 2 * DAY
    if yearly < (VERY_WET_YEAR if seconds > 0.75 * YEAR else GREATEST_YEAR) or is_a_storm:
        return []
    return [
        f"{depth:,.0f} mm in {seconds / DAY:.0f} days is implausible in all but the wettest "
        f"places: is it {OTHER_UNIT}"
    ]


def _doubt_about_blanks(series: pd.DataFrame, readings: pd.DataFrame, step: Integers) -> list[str]:
    """A remark, if many rows that are due have no value and the others are often wet."""
    spacing = np.median(step)
    usual = (readings["seconds"] % spacing).mode()[0]
    blank = int((series["seconds"][series["rain"].isna()] % spacing == usual).sum())
    wet, due = int((readings["rain"] > 0).sum()), len(readings) + blank
    if spacing > HOUR or blank < MANY_BLANK * due or wet < OFTEN_WET * len(readings):
        return []
    return [
        f"{100 * blank / due:.0f} % of the intervals have no value: if they were dry, wet_pct is "
        f"{100 * wet / due:.0f} and the rates are too high (write 0 where it was dry)"
    ]


def _spans(depth: Floats, step: Integers) -> Integers:
    """The time that each value is the total of, as the values themselves show."""
    span = step.copy()
    for spacing in np.unique(step):
        span[step == spacing] *= _running_width(depth[step == spacing], step.max() // spacing)
    return span


def _steps(seconds: Integers) -> Integers:
    """The spacing in force at each reading: the last that held three times running."""
    gaps = pd.Series(np.diff(seconds, prepend=seconds[:1]))
    steady = gaps.where((gaps == gaps.shift()) & (gaps == gaps.shift(2)) & (gaps > 0))
    counts = steady.value_counts()
    time = counts * counts.index
    finer = (counts >= 20) & (counts.index < (time.idxmax() if len(time) else 0))
    usual = counts.index[(time >= LEAST_SHARE * time.sum()) | finer]
    steady = steady.where(steady.isin(usual))
    if steady.count() < len(gaps) / 2:
        raise Unusable("not a regular series with its dry intervals")
    return (
        steady.where(~gaps.isin(usual), gaps.where(steady.bfill() == gaps))
        .ffill()
        .bfill()
        .to_numpy(np.int64)
    )


def _running_width(depth: Floats, expected: int) -> int:
    """Over how many readings the values are running totals; 1 if they are not.

    Each tip then shows in that many readings. So no shower is shorter, and in each the readings
    that far apart add up to the same. With a width to expect, a few showers are evidence enough.
    """
    depth = nan_filled(depth)
    edges = np.flatnonzero(np.diff(depth > 0, prepend=False, append=False)).reshape(-1, 2)
    showers = Rows(edges[:, 1] - edges[:, 0])
    if len(edges) < 3 or (expected == 1 and (len(edges) < 30 or len(np.unique(showers.size)) < 5)):
        return 1
    width, wet = (
        expected if expected > 1 else int(np.bincount(showers.size).argmax()),
        depth[depth > 0],
    )
    if not 1 < width <= 60:
        return 1
    sums = np.array(
        [showers.total(wet * (showers.rank % width == place)) for place in range(width)]
    )
    return width if np.mean(np.ptp(sums, axis=0) < 0.01) > 0.7 else 1
