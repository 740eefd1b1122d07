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
    """Point layers in EPSG:4326. A row with no known position has no geometry."""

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
    """The gauges under `source`, at their own integration time or at a longer one in `minutes`."""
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
            row, curve = _gauge({**facts, "station": id}, series, minutes, monitor)
        except Unusable as error:
            tally.reject(id, error)
            continue
        tally.skip_many("a missing or negative value", id, int((~(series["rain"] >= 0)).sum()))
        rows.append(row)
        curves.append(curve)
    tally.close(sum(row["count"] for row in rows), "intervals of rain gauges", source, monitor)
    tables = (
        pd.DataFrame(rows).reindex(columns=COLUMNS),
        pd.concat(curves, ignore_index=True).reindex(columns=CURVE_COLUMNS),
    )
    return RainSites(*map(point_layer, tables))


def no_gauges() -> RainSites:
    """Layers with every field and no row."""
    tables = (pd.DataFrame(columns=names, dtype=float) for names in (COLUMNS, CURVE_COLUMNS))
    return RainSites(*(point_layer(table.astype({"note": object})) for table in tables))


def _gauge(
    facts: dict[str, Any],
    series: pd.DataFrame,
    minutes: float | None,
    monitor: Monitor,
) -> tuple[dict[str, Any], pd.DataFrame]:
    """One gauge's row and its curves."""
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
    row = {
        **facts,
        **fields,
        **minute.fields(),
        **{"first": rates.index[0] - shift, "last": rates.index[-1] - shift},
    }
    synthetic = SYNTHETIC if is_synthetic(id, facts["name"]) else ""
    row["note"] = "; ".join(
        filter(None, [*facts["remarks"], *intervals.remarks, *_caveats(row), synthetic])
    )
    for remark in intervals.remarks:
        monitor.warn(f"{id}: {remark}.")
    monitor.info(f"{id}: {row['years']:.2f} years at {row['integ_min']:g} min. {row['note']}")
    return row, minute.added_to(curve).assign(
        station=id, lon=row["lon"], lat=row["lat"], note=synthetic
    )


def _monthly_temperature(facts: dict[str, Any], series: pd.DataFrame) -> Floats:
    """Each month's mean in °C: the record's own where it has one, else the climatology's."""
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


def _caveats(row: dict[str, Any]) -> list[str]:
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
