"""From radiosonde files to a point for each station and for each ascent."""

from typing import NamedTuple

import geopandas as gpd
import pandas as pd

from ..fields import ASCENT_VALUES
from ..geo.points import point_layer
from ..monitor import SILENT, Monitor
from ..options import FilePath
from ..options.sites import SoundingOptions
from ..sites.ascents import read_ascents
from ..sites.sonde_statistics import ONE_LAUNCH, period_table, station_table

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
    table = station_table(ascents, options.derivation)
    if unplaced := table["station"][table["lon"].isna()].tolist():
        monitor.warn(f"No position is known for {', '.join(unplaced)}. Set POSITION or STATIONS.")
    if once := table["station"][table["note"].str.contains(ONE_LAUNCH)].tolist():
        monitor.warn(f"{', '.join(once)}: {ONE_LAUNCH}.")
    monitor.check()
    periods = period_table(ascents, table, options.derivation)
    monitor.check()
    return Sites(point_layer(table), point_layer(ascents[COLUMNS]), point_layer(periods))
