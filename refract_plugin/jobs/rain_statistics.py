"""From the series of rain gauges to a point for each, with its exceedance curve."""

from functools import partial
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd

from .. import climatology
from ..core.arrays import Floats
from ..core.fields import RAIN_FITS, RAIN_PERCENTS, SYNTHETIC
from ..core.tally import Tally
from ..errors import RefractError, Unusable
from ..geo.points import point_layer
from ..geo.terrain import open_terrain
from ..monitor import SILENT, Monitor
from ..options import FilePath
from ..options.sites import RecordOptions
from ..readers.stations.rain import read_rain
from ..weather.sites.rain import LEAST_YEAR, rain_tables
from ..weather.sites.rain_intervals import gauge_intervals
from ..weather.sites.rain_minutes import one_minute_rates
from ..weather.sites.series import read_series
from ..weather.sites.station_facts import is_synthetic

GREATEST_DEPARTURE = 4.0  # °C, of a gauge's mean temperature from the climatology's
COLUMNS = [
    *("station", "name", "lon", "lat", "count", "first", "last", "years", "integ_min", "rain_mm"),
    *("wet_pct", *RAIN_PERCENTS, "r001_min", "r001_max", "r001_sd", *RAIN_FITS),
    *(f"{name}_1m" for name in RAIN_PERCENTS),
    *("rate_src", "rate_note", "note"),
]
CURVE_COLUMNS = [
    *("station", "lon", "lat", "period", "percent", "rate"),
    *("r_lognorm", "r_gamma", "r_polylog", "rate_1m", "note"),
]


class RainSites(NamedTuple):
    """Point layers in EPSG:4326. A row with no known position has no geometry.

    Attributes
    ----------
    stations : geopandas.GeoDataFrame
        A row for each gauge. `r1` to `r0001` are the rates (mm/h) exceeded 1 to 0.001 % of the
        time, over `integ_min` minutes. `r1_1m` to `r0001_1m` are those over one minute.
    curves : geopandas.GeoDataFrame
        A row for each gauge, `period` and `percent` of the time, with the measured `rate`, its fits
        and `rate_1m` (mm/h).
    """

    stations: gpd.GeoDataFrame
    curves: gpd.GeoDataFrame


def rain_statistics(
    source: FilePath,
    options: RecordOptions | None = None,
    monitor: Monitor = SILENT,
    *,
    minutes: float | None = None,
    stations: pd.DataFrame | None = None,
) -> RainSites:
    """Compute the rain rates that gauges exceed for 1 to 0.001 % of the time.

    Parameters
    ----------
    source : path-like
        A file, an archive or a folder of gauges' records.
    options : RecordOptions, optional
        The period, the time zone and how to read the tables. None means the defaults.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.
    minutes : float, optional
        A longer integration time, in minutes. None means each gauge's own.
    stations : pandas.DataFrame, optional
        Positions for the stations whose files give none. None adds no positions.

    Returns
    -------
    RainSites
        The layers of gauges and of their exceedance curves.

    Raises
    ------
    NothingUsable
        If no gauge has a usable interval.
    RefractError
        If `minutes` is no multiple of a gauge's own interval.

    Notes
    -----
    A rate is given only if at least three intervals exceed it. Links need 1-minute rates. A gauge
    of 5 minutes or finer gives its own; a coarser one gets them from its monthly totals and
    temperatures, which needs 15 days of each calendar month. See docs/rain.md.

    References
    ----------
    .. [1] ITU-R P.837-7, for 1-minute rates from monthly totals.
    .. [2] Radicella 1982, Tropospheric Radiopropagation, for the polylog-normal fit.
    """
    options, tally = options or RecordOptions(), Tally()
    reader = partial(read_rain, options=options.tables, tally=tally)
    gauges, readings, _ = read_series(
        source, reader, options, stations, tally, monitor.part(0, 0.8)
    )
    rows, curves = [], []
    for id, facts in gauges.to_dict("index").items():
        monitor.check()
        series = readings.pop(id)
        try:
            row, curve = _summarise_gauge({**facts, "station": id}, series, minutes, monitor)
        except Unusable as error:
            tally.reject(id, error)
            continue
        tally.skip_many("a missing or negative value", id, int((~(series["rain"] >= 0)).sum()))
        rows.append(row)
        curves.append(curve)
    tally.close(sum(row["count"] for row in rows), "intervals of rain gauges", source, monitor)
    gauge_table = pd.DataFrame(rows).reindex(columns=COLUMNS)
    curve_table = pd.concat(curves, ignore_index=True).reindex(columns=CURVE_COLUMNS)
    return RainSites(point_layer(gauge_table), point_layer(curve_table))


def no_gauges() -> RainSites:
    """Return the layers of a run that has no gauges.

    Returns
    -------
    RainSites
        Layers with every field and no row.
    """
    tables = (pd.DataFrame(columns=names, dtype=float) for names in (COLUMNS, CURVE_COLUMNS))
    return RainSites(*(point_layer(table.astype({"note": object})) for table in tables))


def _summarise_gauge(
    facts: dict[str, Any], series: pd.DataFrame, minutes: float | None, monitor: Monitor
) -> tuple[dict[str, Any], pd.DataFrame]:
    """Return one gauge's row and its curves."""
    id, shift = facts["station"], facts["shift"]
    if series.empty:
        raise Unusable("no reading in the period")
    intervals = gauge_intervals(series)
    own_rates = intervals.rates(intervals.minutes)
    try:
        rates = intervals.rates(minutes) if minutes else own_rates
    except RefractError as error:
        raise RefractError(f"{id}: {error}") from error
    fields, curve = rain_tables(rates, minutes or intervals.minutes)
    minute = one_minute_rates(own_rates, intervals.minutes, _monthly_temperature(facts, series))
    first, last = rates.index[0] - shift, rates.index[-1] - shift
    row = {**facts, **fields, **minute.fields(), "first": first, "last": last}
    synthetic = SYNTHETIC if is_synthetic(id, facts["name"]) else ""
    remarks = [*facts["remarks"], *intervals.remarks, *_gauge_caveats(row), synthetic]
    row["note"] = "; ".join(filter(None, remarks))
    for remark in intervals.remarks:
        monitor.warn(f"{id}: {remark}.")
    monitor.info(f"{id}: {row['years']:.2f} years at {row['integ_min']:g} min. {row['note']}")
    return row, minute.added_to(curve).assign(
        station=id, lon=row["lon"], lat=row["lat"], note=synthetic
    )


def _monthly_temperature(facts: dict[str, Any], series: pd.DataFrame) -> Floats:
    """Return each month's mean in °C: the record's own if plausible, else the climatology's."""
    readings = series.get("temperature", pd.Series(np.nan, series.index))
    means = readings.where(readings.between(-90, 60)).groupby(series["time"].dt.month).mean()
    own = means.reindex(range(1, 13)).to_numpy(float)
    lon, lat, elevation = np.array([[facts[name]] for name in ("lon", "lat", "elev_m")], float)
    if np.isnan(lon + lat).any():
        return own
    if np.isnan(elevation).any():
        with open_terrain() as terrain:
            elevation, _ = terrain.heights(lon, lat)
    usual = climatology.monthly_air(lon, lat, elevation).temperature[0]
    # Daily minima or maxima, or another unit, would move the rates.
    is_plausible = np.isfinite(own).any() and abs(np.nanmean(own - usual)) < GREATEST_DEPARTURE
    return np.where(np.isfinite(own) & is_plausible, own, usual)


def _gauge_caveats(row: dict[str, Any]) -> list[str]:
    unsupported = [percent for name, percent in RAIN_PERCENTS.items() if np.isnan(row[name])]
    minutes = row["integ_min"]
    remarks = {
        f"too short a record for {max(unsupported, default=0):g} % and less": bool(unsupported),
        "under a year: these are not annual percentages": row["years"] < LEAST_YEAR,
        f"r1 to r0001 are {minutes:g}-minute rates; links use r1_1m to r0001_1m": minutes > 1,
        row["rate_note"]: row["rate_src"] is None,
        "position unknown": np.isnan(row["lon"]),
    }
    return [text for text, holds in remarks.items() if holds]
