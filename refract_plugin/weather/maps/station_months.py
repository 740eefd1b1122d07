"""What stations measured in some months of the year, from a site layer's monthly fields."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from ...core.arrays import Floats, ratio
from ...core.calendar import format_months
from ...core.fields import MONTHLY_VALUES, monthly_field
from ...geo.points import as_numbers
from ...monitor import Monitor
from .stations import station_dates, station_months

FEWEST_IN_MONTH = 5  # readings; fewer are a few days' weather
YEARLY_ONLY = "stations without monthly values give every month their yearly offset"


def one_row_each(stations: pd.DataFrame, monitor: Monitor) -> pd.DataFrame:
    """A site layer as it is, or a table of statistics by period as a site layer."""
    if not {"split", "station"} <= set(stations) or not (stations["split"] == "all").any():
        return stations
    monitor.warn(
        "STATIONS is a table by period, which does not say on what days the stations measured. "
        "Their site layer does, and is the better choice."
    )
    sites, rows = (stations[stations["split"] == split] for split in ("all", "month"))
    month = as_numbers(rows, "month" if "month" in rows else "period")
    fields = {}
    for number in range(1, 13):
        found = rows[month == number].drop_duplicates("station").set_index("station")
        for name in (*MONTHLY_VALUES, "count"):
            values = as_numbers(found.reindex(sites["station"]), name)
            fields[monthly_field(name, number)] = values
    counts = np.column_stack([fields[monthly_field("count", number)] for number in range(1, 13)])
    months = _list_months(counts > 0, range(1, 13))
    return sites.assign(**fields, months=months).reset_index(drop=True)


def in_months(stations: pd.DataFrame, months: Collection[int]) -> pd.DataFrame:
    """The stations as if they had measured in these months alone, each month weighing the same.

    `n0`, `dn`, `g`, `count`, `months`, `first` and `last` are those of the months. A station
    without monthly fields keeps its values if it measured in no other month, and else has none.
    """
    chosen = sorted(months)

    def by_month(name: str) -> Floats:
        return np.column_stack([as_numbers(stations, monthly_field(name, n)) for n in chosen])

    count = by_month("count")
    is_known = np.isfinite([by_month(name) for name in MONTHLY_VALUES]).any(axis=0)
    is_used = is_known & ~(count < FEWEST_IN_MONTH)
    is_within = station_months(stations).map(lambda own: bool(own) and {*own} <= {*chosen})
    keeps_own = is_within.to_numpy(bool) & ~is_used.any(axis=1)
    found = {}
    for name in MONTHLY_VALUES:
        values = np.where(is_used, by_month(name), np.nan)
        found[name] = ratio(np.nansum(values, axis=1), np.isfinite(values).sum(axis=1))
    # So many readings, were they spread evenly, would give as sure a mean.
    inverse = np.where(is_used, 1 / np.fmax(count, 1), 0).sum(axis=1)
    found["count"] = np.where(
        np.isnan(count).all(axis=1), np.nan, ratio(is_used.sum(1) ** 2, inverse)
    )
    found = {name: np.where(keeps_own, as_numbers(stations, name), v) for name, v in found.items()}
    listed = _list_months(is_used, chosen)
    own = np.where(keeps_own, stations.reindex(columns=["months"])["months"], listed)
    return stations.assign(**found, months=own, **_dates_within(stations, chosen))


def has_values(stations: pd.DataFrame) -> pd.Series:
    """Which stations have any of N0, ΔN and G."""
    known = np.isfinite([as_numbers(stations, name) for name in MONTHLY_VALUES]).any(axis=0)
    return pd.Series(known, stations.index)


def _list_months(is_present: np.ndarray, months: Collection[int]) -> list[str]:
    return [format_months(np.array(months)[row]) for row in is_present]


def _dates_within(stations: pd.DataFrame, months: list[int]) -> dict[str, pd.Series]:
    """Each station's first and last day in the months, if the layer has dates."""
    if not {"first", "last"} <= set(stations):
        return {}
    first, end = station_dates(stations)
    last = end - pd.Timedelta(days=1)
    for _ in range(11):
        first = first.where(first.dt.month.isin(months), first + pd.offsets.MonthBegin())
        last = last.where(last.dt.month.isin(months), last - pd.offsets.MonthEnd())
    return {"first": first, "last": last}
