"""From the records of weather stations to a point for each, with its cycles and gradients."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd

from ..errors import RefractError
from ..fields import SURFACE_PERCENTS, SYNTHETIC, percent_name
from ..geo.points import numbers, point_layer
from ..geo.raster import open_map
from ..monitor import SILENT, Monitor
from ..options import FilePath
from ..options.sites import SurfaceOptions
from ..physics.refractivity import sea_level_refractivity
from ..readers.stations.readings import read_weather
from ..running.tally import Tally
from ..sites.cycles import cycle_table
from ..sites.known import from_layer, is_synthetic, wmo_number
from ..sites.series import read_series
from ..sites.surface import elevation_from_pressures, surface_series
from ..sites.tails import predicted_tails

COLUMNS = [
    *("station", "name", "lon", "lat", "elev_m", "count", "first", "last", "months", "ns", "n0"),
    *("ns_min", "ns_max", "day_range", "anom_lo", "anom_hi", "g80_lo", "g80_hi"),
    *(f"{letter}80_{percent_name(percent)}" for letter in "gk" for percent in SURFACE_PERCENTS),
    "note",
]


class SurfaceSites(NamedTuple):
    """Point layers in EPSG:4326. A row with no known position has no geometry."""

    stations: gpd.GeoDataFrame
    cycles: gpd.GeoDataFrame  # by month and hour, month and year


def surface_sites(
    source: FilePath,
    options: SurfaceOptions | None = None,
    monitor: Monitor = SILENT,
    *,
    stations: pd.DataFrame | None = None,
) -> SurfaceSites:
    """The stations under `source`. `stations` places those whose files do not."""
    options, tally = options or SurfaceOptions(), Tally()
    record = options.record
    lone = stations is not None and len(stations) == 1 and record.place.elevation is None
    height = (
        from_layer(stations)["elev_m"].iloc[0]
        if stations is not None and lone
        else record.place.elevation
    )
    reader = partial(
        read_weather,
        options=record.tables,
        place=replace(record.place, elevation=height),
        tally=tally,
    )
    known, readings, shift = read_series(
        source, reader, record, stations, tally, monitor.part(0, 0.7)
    )
    medians = _medians(known, stations, options)
    rows, cycles = [], []
    for number, (id, facts) in enumerate(known.to_dict("index").items()):
        monitor.step(0.7 + 0.3 * number / len(known))
        row: dict[str, Any] = {**facts, "station": id, "count": 0}
        remarks = [SYNTHETIC] * is_synthetic(id, facts["name"]) + ["position unknown"] * bool(
            np.isnan(row["lon"])
        )
        if np.isnan(row["elev_m"]):
            row["elev_m"] = elevation_from_pressures(readings[id])
            remarks.append(
                "no N0: elevation unknown"
                if np.isnan(row["elev_m"])
                else "elevation from the two pressures"
            )
        series = surface_series(
            readings.pop(id), id, row["elev_m"], options.formula, tally, monitor
        )
        if len(series):
            cycle = cycle_table(series)
            cycle.insert(
                6, "n0", sea_level_refractivity(cycle["ns"], row["elev_m"], options.scale_height)
            )
            months = cycle["month"][cycle["split"] == "month"].astype(int).tolist()
            tails, flags = predicted_tails(series["anomaly"].to_numpy(), medians[id], len(months))
            row.update(cycle.iloc[0], **tails, months=",".join(map(str, months)))
            row.update(first=series["time"].iloc[0] - shift, last=series["time"].iloc[-1] - shift)
            cycles.append(cycle.assign(station=id, note=SYNTHETIC * (SYNTHETIC in remarks)))
            remarks += flags + ["the median gradient is unknown"] * bool(
                np.isnan(medians[id]) and options.has_median
            )
        rows.append(
            {
                **row,
                "note": "; ".join(
                    remarks if len(series) else ["no usable reading: see the log", *remarks]
                ),
            }
        )
    tally.close(sum(row["count"] for row in rows), "readings", source, monitor)
    table = pd.DataFrame(rows).reindex(columns=COLUMNS)
    for row in rows:
        if row["note"].replace(SYNTHETIC, ""):
            monitor.warn(f"{row['station']}: {row['note']}.")
    by_period = table[["station", "name", "lon", "lat"]].merge(pd.concat(cycles), on="station")
    return SurfaceSites(point_layer(table), point_layer(by_period))


def _medians(known: pd.DataFrame, layer: pd.DataFrame | None, options: SurfaceOptions) -> pd.Series:
    """Each station's median gradient: from its field, else from the map, else the number."""
    found = pd.Series(np.nan, known.index)
    if options.median_field:
        if layer is None or options.median_field not in layer:
            raise RefractError(f"STATIONS has no field {options.median_field} for the median.")
        listed = from_layer(layer.assign(median=numbers(layer, options.median_field)))["median"]
        lone = len(layer) == len(known) == 1
        found[:] = (
            listed.iloc[0]
            if lone
            else wmo_number(known.index.to_series()).map(listed[~listed.index.duplicated()])
        )
    if options.median_map is not None and len(known):
        with open_map(options.median_map, "g") as raster:
            mapped = raster.sample(known["lon"].to_numpy(float), known["lat"].to_numpy(float))
        found = found.fillna(pd.Series(mapped, known.index))
    return found if options.median is None else found.fillna(options.median)
