"""From the records of weather stations to a point for each, with its cycles and gradients."""

from functools import partial
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd

from ..core.calendar import format_months
from ..core.fields import SURFACE_PERCENTS, SYNTHETIC, percent_name
from ..core.tally import Tally, list_some
from ..errors import RefractError
from ..geo.points import as_numbers, point_layer
from ..geo.raster import open_map
from ..monitor import SILENT, Monitor
from ..options import FilePath
from ..options.sites import SurfaceOptions
from ..physics.refractivity import sea_level_refractivity
from ..readers.stations.readings import read_weather
from ..weather.sites.cycles import cycle_table
from ..weather.sites.guesses import settle_guesses
from ..weather.sites.periods import with_monthly_fields
from ..weather.sites.series import read_series
from ..weather.sites.station_facts import is_synthetic, layer_facts, wmo_number
from ..weather.sites.surface import elevation_from_pressures, surface_series
from ..weather.sites.tails import DAILY, predicted_tails

COLUMNS = [
    *("station", "name", "lon", "lat", "elev_m", "count", "first", "last", "months", "ns", "n0"),
    *("ns_min", "ns_max", "day_range", "anom_lo", "anom_hi", "g80_lo", "g80_hi"),
    *(f"{letter}80_{percent_name(percent)}" for letter in "gk" for percent in SURFACE_PERCENTS),
    "note",
]


class SurfaceSites(NamedTuple):
    """Point layers in EPSG:4326. A row with no known position has no geometry.

    Attributes
    ----------
    stations : geopandas.GeoDataFrame
        A row for each station, with `ns`, `n0` and `day_range` (N-units), and the predicted
        percentiles of G over the lowest 80 m, `g80_p0001` to `g80_p9999` (N-units/km), with their
        k.
    cycles : geopandas.GeoDataFrame
        Each station's `ns` and `n0` (N-units) by month and hour, by month and by year.
    """

    stations: gpd.GeoDataFrame
    cycles: gpd.GeoDataFrame  # by month and hour, month and year


def surface_sites(
    source: FilePath,
    options: SurfaceOptions | None = None,
    monitor: Monitor = SILENT,
    *,
    stations: pd.DataFrame | None = None,
) -> SurfaceSites:
    """Derive the cycles of surface refractivity at weather stations, and predict their gradients.

    Parameters
    ----------
    source : path-like
        A file, an archive or a folder of stations' records.
    options : SurfaceOptions, optional
        How the records are read, the formula, and the median gradient. None means the defaults.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.
    stations : pandas.DataFrame, optional
        Positions for the stations whose files give none. None adds no positions.

    Returns
    -------
    SurfaceSites
        The layers of stations and of their cycles.

    Raises
    ------
    NothingUsable
        If there is no usable reading.
    RefractError
        If `stations` lacks the field `options.median_field`.

    Notes
    -----
    The gradients are predicted from surface readings, not measured. A record under 10,000 readings
    is flagged. One under 300, or with one reading a day, gives no prediction. See
    docs/methods/stations.md.

    References
    ----------
    .. [1] Valma et al. 2010, Determination of Radio Refractive Index using Meteorological Data.
    .. [2] Salamon, Hansen and Abbott, Surface Refractivity Gradient Data for Radio System Design.
    .. [3] ITU-R P.453-14, or on request P.453-9, for N.
    """
    options, tally = options or SurfaceOptions(), Tally()
    record = options.record
    reader = partial(read_weather, options=record.tables, tally=tally)
    found, readings, _ = read_series(
        source,
        reader,
        record,
        stations,
        tally,
        monitor.part(0, 0.7),
        partial(settle_guesses, tally=tally),
    )
    found["median"] = _median_gradients(found, stations, options)
    rows, cycles = [], []
    for number, (id, facts) in enumerate(found.to_dict("index").items()):
        monitor.step(0.7 + 0.3 * number / len(found))
        row, cycle = _summarise_station(
            {**facts, "station": id}, readings.pop(id), options, tally, monitor
        )
        rows.append(row)
        cycles += [] if cycle is None else [cycle]
    used = sum(row["count"] for row in rows)
    if used:
        _warn_of_notes(rows, monitor)
    tally.close(used, "readings", source, monitor)
    table = pd.DataFrame(rows).reindex(columns=COLUMNS)
    by_period = table[["station", "name", "lon", "lat"]].merge(pd.concat(cycles), on="station")
    by_period["elev_m"] = by_period["station"].map(table.set_index("station")["elev_m"])
    table = with_monthly_fields(table, by_period, "month")
    return SurfaceSites(point_layer(table), point_layer(by_period))


def _summarise_station(
    row: dict[str, Any],
    readings: pd.DataFrame,
    options: SurfaceOptions,
    tally: Tally,
    monitor: Monitor,
) -> tuple[dict[str, Any], pd.DataFrame | None]:
    """Return a station's row, from its facts, and its cycles if it has any sound reading."""
    id = row["station"]
    synthetic = [SYNTHETIC] if is_synthetic(id, row["name"]) else []
    remarks = [*synthetic, *row["remarks"]]
    if np.isnan(row["lon"]):
        remarks.append("position unknown")
    if np.isnan(row["elev_m"]):
        row["elev_m"] = elevation_from_pressures(readings)
        is_implied = np.isfinite(row["elev_m"])
        remarks.append(
            "elevation from the two pressures" if is_implied else "no N0: elevation unknown"
        )
    series = surface_series(readings, id, row["elev_m"], options.formula, tally, monitor)
    if series.empty:
        note = "; ".join(["no usable reading: see the log", *remarks])
        return {**row, "count": 0, "note": note}, None
    cycle = cycle_table(series)
    cycle.insert(6, "n0", sea_level_refractivity(cycle["ns"], row["elev_m"], options.scale_height))
    months = cycle["month"][cycle["split"] == "month"].astype(int).tolist()
    first, last = series["time"].iloc[[0, -1]] - row["shift"]
    if last - first >= pd.Timedelta(days=1) and cycle["hour"].nunique() == 1:
        tails, flags = dict[str, Any](), [DAILY]
    else:
        tails, flags = predicted_tails(series["anomaly"].to_numpy(), row["median"], len(months))
    if options.has_median and np.isnan(row["median"]):
        flags.append("the median gradient is unknown")
    row.update(cycle.iloc[0], **tails, months=format_months(months), first=first, last=last)
    row["note"] = "; ".join([*remarks, *flags])
    return row, cycle.assign(station=id, note="".join(synthetic))


def _warn_of_notes(rows: list[dict[str, Any]], monitor: Monitor) -> None:
    """Warn once of each distinct note, and name its first stations."""
    by_note: dict[str, list[str]] = {}
    for row in rows:
        if row["note"].replace(SYNTHETIC, ""):
            by_note.setdefault(row["note"], []).append(row["station"])
    for note, ids in by_note.items():
        monitor.warn(f"{list_some(ids)}: {note}.")


def _median_gradients(
    placed: pd.DataFrame, layer: pd.DataFrame | None, options: SurfaceOptions
) -> pd.Series:
    """Return each station's median G: from its field, else from the map, else the number."""
    found = pd.Series(np.nan, placed.index)
    if options.median_field:
        if layer is None or options.median_field not in layer:
            raise RefractError(f"STATIONS has no field {options.median_field} for the median.")
        listed = layer_facts(layer.assign(median=as_numbers(layer, options.median_field)))["median"]
        if len(layer) == len(placed) == 1:
            found[:] = listed.iloc[0]
        else:
            found[:] = wmo_number(placed.index.to_series()).map(listed[~listed.index.duplicated()])
    if options.median_map is not None and len(placed):
        with open_map(options.median_map, "g") as raster:
            mapped = raster.sample(placed["lon"].to_numpy(float), placed["lat"].to_numpy(float))
        found = found.fillna(pd.Series(mapped, placed.index))
    return found if options.median is None else found.fillna(options.median)
