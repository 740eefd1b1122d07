"""From the series of rain gauges to a point for each, with its exceedance curve."""

from functools import partial
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd

from ..errors import Unusable
from ..fields import RAIN_FITS, RAIN_PERCENTS, SYNTHETIC
from ..geo.points import point_layer
from ..monitor import SILENT, Monitor
from ..options import FilePath
from ..options.sites import RecordOptions
from ..readers.stations.rain import read_rain
from ..running.tally import Tally
from ..sites.known import is_synthetic
from ..sites.rain import LEAST_YEAR, rain_rates, rain_tables
from ..sites.series import read_series

COLUMNS = [
    *("station", "name", "lon", "lat", "count", "first", "last", "years", "integ_min", "rain_mm"),
    *("wet_pct", *RAIN_PERCENTS, "r001_min", "r001_max", "r001_sd", *RAIN_FITS, "note"),
]
CURVE_COLUMNS = [
    "station",
    "lon",
    "lat",
    "period",
    "percent",
    "rate",
    "r_lognorm",
    "r_gamma",
    "r_polylog",
    "note",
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
    known, readings, shift = read_series(
        source, reader, options, stations, tally, monitor.part(0, 0.8)
    )
    rows, curves = [], []
    for id, facts in known.to_dict("index").items():
        monitor.check()
        series = readings.pop(id)
        try:
            rates, interval = rain_rates(series, id, minutes, monitor)
            if rates.empty:
                raise Unusable("no whole interval has a value")
        except Unusable as error:
            tally.reject(id, error)
            continue
        tally.skip_many("a missing or negative value", id, int((~(series["rain"] >= 0)).sum()))
        fields, curve = rain_tables(rates, interval)
        row = {
            **facts,
            **fields,
            "station": id,
            "first": rates.index[0] - shift,
            "last": rates.index[-1] - shift,
        }
        rows.append({**row, "note": _note(row)})
        about = {name: row[name] for name in ("station", "lon", "lat")}
        curves.append(curve.assign(**about, note=SYNTHETIC * is_synthetic(id, facts["name"])))
        monitor.info(f"{id}: {row['years']:.2f} years at {interval:g} min. {rows[-1]['note']}")
    tally.close(sum(row["count"] for row in rows), "intervals of rain gauges", source, monitor)
    tables = (
        pd.DataFrame(rows).reindex(columns=COLUMNS),
        pd.concat(curves, ignore_index=True).reindex(columns=CURVE_COLUMNS),
    )
    return RainSites(*map(point_layer, tables))


def _note(row: dict[str, Any]) -> str:
    unsupported = [percent for name, percent in RAIN_PERCENTS.items() if np.isnan(row[name])]
    remarks = {
        f"too short a record for {max(unsupported, default=0):g} % and less": bool(unsupported),
        "under a year: these are not annual percentages": row["years"] < LEAST_YEAR,
        f"{row['integ_min']:g}-minute rates, lower than the 1-minute rates that links need": row[
            "integ_min"
        ]
        > 1,
        "position unknown": np.isnan(row["lon"]),
        SYNTHETIC: is_synthetic(row["station"], row["name"]),
    }
    return "; ".join(text for text, holds in remarks.items() if holds)
