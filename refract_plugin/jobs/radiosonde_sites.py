"""From radiosonde files to a point for each station and for each ascent."""

from typing import NamedTuple

import geopandas as gpd
import pandas as pd

from ..core.fields import ASCENT_VALUES
from ..core.tally import list_some
from ..geo.points import point_layer
from ..monitor import SILENT, Monitor
from ..options import FilePath
from ..options.sites import SoundingOptions
from ..weather.sites.ascents import read_ascents
from ..weather.sites.caveats import WORDS
from ..weather.sites.periods import with_monthly_fields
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
    """Point layers in EPSG:4326. A row with no known position has no geometry.

    Attributes
    ----------
    stations : geopandas.GeoDataFrame
        A row for each station, with `n0` and `dn` (N-units), `g` and percentiles such as `g65_p01`
        (N-units/km), `k`, `beta0` and the shares of ducts (%), and `caveats`.
    soundings : geopandas.GeoDataFrame
        A row for each ascent, with its `time` (UTC), refractivity, gradients and ducts.
    statistics : geopandas.GeoDataFrame
        Each station's statistics by month, season, year and launch hour.
    """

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
    """Derive refractivity, gradients and ducts from radiosondes, by ascent and by station.

    Parameters
    ----------
    source : path-like
        A file, an archive or a folder of soundings.
    options : SoundingOptions, optional
        The formula, the layer of G and the period. None means the defaults.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.
    stations : pandas.DataFrame, optional
        Positions for the stations whose files give none. None adds no positions.

    Returns
    -------
    Sites
        The layers of stations, of ascents and of statistics by period.

    Raises
    ------
    NothingUsable
        If there is no usable ascent.

    Notes
    -----
    Ducts are sought up to 3 km. Finer reports show more of them, so compare stations by
    `cduct_pct`. A percentile with no ascent beyond it is missing. `caveats` marks a coarse, partial
    or doubtful record: see docs/methods/stations.md.

    References
    ----------
    .. [1] ITU-R P.453-14, or on request P.453-9, for N.
    """
    options = options or SoundingOptions()
    ascents = read_ascents(source, options, stations, monitor)
    table = station_table(ascents, options.derivation, options.equal_months)
    _warn_of_caveats(table, monitor)
    monitor.check()
    periods = period_table(ascents, table, options.derivation, options.equal_months)
    monitor.check()
    monitor.info(f"Sites: {len(table)}. Ascents with values: {table['count'].sum()}.")
    periods = periods.merge(table[["station", "elev_m", "layer_m"]], on="station", how="left")
    table = with_monthly_fields(table, periods, "period")
    return Sites(point_layer(table), point_layer(ascents[COLUMNS]), point_layer(periods))


def _warn_of_caveats(stations: pd.DataFrame, monitor: Monitor) -> None:
    if len(unplaced := stations["station"][stations["lon"].isna()]):
        monitor.warn(f"No position is known for {_list_ids(unplaced)}. Set POSITION or STATIONS.")
    if len(mixed := stations["station"][stations["note"].str.contains(SEVERAL)]):
        monitor.warn(
            f"{_list_ids(mixed)}: {SEVERAL}. Give each station a folder, or name the column of ids "
            "in COLUMNS, as in station=1."
        )
    for code, words in WORDS.items():
        if len(affected := stations["station"][stations["caveats"].str.contains(code)]):
            monitor.warn(f"{_list_ids(affected)}: {words}.")


def _list_ids(ids: pd.Series) -> str:
    return list_some(ids.tolist(), STATIONS_NAMED)
