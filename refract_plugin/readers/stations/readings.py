"""Time series of weather stations, from any known format.

The batches are those of `batches`. Their quantities are in °C, hPa and %, apart from those whose
header states no unit: `sites.guesses` settles these, once all the station's files are read.
"""

from collections.abc import Iterator
from itertools import chain

import numpy as np
import pandas as pd

from ...errors import Ambiguous
from ...options import TableOptions
from ...running.tally import Tally
from .. import netcdf
from ..files.sources import ZIP_MAGIC, Source
from ..files.text import lines_in_bulk
from ..tables.reader import Wanted, require_tables
from ..tables.roles import REDUCED, has_word
from ..tables.services import SERVICES
from ..tables.table import CLOCK_ROLES, Table
from . import dwd, isd, netcdf_series
from .batches import ABOUT, station_and_time, station_in_name

__all__ = ["ABOUT", "read_weather", "station_and_time", "station_in_name"]
PRESSURES = ("pressure", "sea_pressure", "altimeter")
QUANTITIES = (*PRESSURES, "dew_point", "humidity", "temperature")
WEATHER = Wanted(
    (*ABOUT, *QUANTITIES),
    [CLOCK_ROLES, ["temperature"], PRESSURES, ["humidity", "dew_point"]],
    dialects=SERVICES,
)
UNKNOWN = "neither a table nor a known format of weather records"


def read_weather(source: Source, options: TableOptions, tally: Tally) -> Iterator[pd.DataFrame]:
    """Batches of pressure, temperature and humidity."""
    pieces = None
    if dwd.is_description(source):
        yield from dwd.read_description(source, tally)
        return
    if source.head.startswith(netcdf.MAGIC):
        source = netcdf_series.as_table(source)
    elif not source.head.startswith(ZIP_MAGIC):
        rest = lines_in_bulk(source)
        start = next(rest, b"")
        pieces = chain([start], rest)
        if isd.recognises(start):
            tally.understood(source.name, "NOAA's ISD or ISD-Lite")
            for batch in isd.read(pieces, source.name):
                yield batch.assign(
                    station=batch["station"].replace("", station_in_name(source.name))
                )
            return
    for table in require_tables(source, WEATHER, options, pieces, UNKNOWN):
        batch = _batch(table, source)
        table.report(tally)
        yield batch


def _batch(table: Table, source: Source) -> pd.DataFrame:
    batch, headers = station_and_time(table), {}
    for role in filter(table.__contains__, QUANTITIES):
        source.check()
        headers[role] = table.columns[role].header
        is_plain = headers[role].unit or role == "humidity"
        batch[role] = (table.numbers if is_plain else table.as_written)(role).astype(np.float32)
    if "humidity" in batch and batch["humidity"].iloc[:10_000].between(110, 1000).mean() > 0.5:
        cause = f"{headers['humidity'].text!r} is too large for percent"
        raise Ambiguous(table.source, cause, "COLUMNS, as in humidity=:0.1 %")
    pressure = headers.get("pressure")
    if pressure and "stated" in pressure.qualifiers and has_word(pressure.words, REDUCED):
        table.doubts.append(
            f"{pressure.text!r} is used as station pressure, as COLUMNS says, though its name "
            "suggests sea-level pressure; for that the role is sea_pressure"
        )
    if "elevation" in table and not table.dialect.name:
        headers["elevation"] = table.columns["elevation"].header
    batch.attrs["origin"] = batch.attrs["origin"]._replace(
        headers=headers, is_imperial=table.is_imperial, is_partial=table.dialect.is_partial
    )
    return batch
