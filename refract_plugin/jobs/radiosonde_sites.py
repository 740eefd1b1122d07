"""From radiosonde files to a point for each station and for each ascent."""

from typing import NamedTuple

import geopandas as gpd
import pandas as pd

from ..core.fields import ASCENT_VALUES
from ..geo.points import point_layer
from ..monitor import SILENT, Monitor
from ..options import FilePath
from ..options.sites import SoundingOptions
from ..weather.sites.ascents import read_ascents
from ..weather.sites.caveats import WORDS
from ..weather.sites.sonde_statistics import SEVERAL, period_table, station_table

STATIONS_NAMED = 8  # in one warning
COLUMNS = [
    "station",
    "name",
    "time",
    "hour",
    "lon",
    "lat",
    "ground_m",
    *ASCENT_VALUES,
    "source",
    "note",
]


class Sites(NamedTuple):
    """Point layers in EPSG:4326. A row with no known position has no geometry."""

    stations: gpd.GeoDataFrame
    soundings: gpd.GeoDataFrame
    statistics: gpd.GeoDataFrame  # by month, season, year and launch hour


def radiosonde_sites(
    source: FilePath,
    options: SoundingOptions | None = None,
    monitor: Monitor = SILENT,
    *,
    stations: pd.DataFrame | None = None,
) -> Sites:
    """The stations and ascents under `source`. `stations` places those whose files do not."""
    options = options or SoundingOptions()
    ascents = read_ascents(source, options, stations, monitor)
    table = station_table(ascents, options.derivation, options.equal_months)
    _warn(table, monitor)
    monitor.check()
    periods = period_table(ascents, table, options.derivation, options.equal_months)
    monitor.check()
    monitor.info(f"Sites: {len(table)}. Ascents with values: {table['count'].sum()}.")
    return Sites(point_layer(table), point_layer(ascents[COLUMNS]), point_layer(periods))


def _warn(stations: pd.DataFrame, monitor: Monitor) -> None:
    if len(unplaced := stations["station"][stations["lon"].isna()]):
        monitor.warn(f"No position is known for {_listed(unplaced)}. Set POSITION or STATIONS.")
    if len(mixed := stations["station"][stations["note"].str.contains(SEVERAL)]):
        monitor.warn(
            f"{_listed(mixed)}: {SEVERAL}. Give each station a folder, or name the column of ids "
            "in COLUMNS, as in station=1."
        )
    for code, words in WORDS.items():
        if len(affected := stations["station"][stations["caveats"].str.contains(code)]):
            monitor.warn(f"{_listed(affected)}: {words}.")


def _listed(ids: pd.Series) -> str:
    rest = len(ids) - STATIONS_NAMED
    return ", ".join(ids[:STATIONS_NAMED]) + (f" and {rest} more" if rest > 0 else "")
