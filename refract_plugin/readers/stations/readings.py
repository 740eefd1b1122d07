"""Time series of weather stations, from any known format.

The batches are those of `batches`. Their quantities are in °C, hPa and %, apart from those whose
header states no unit: `sites.guesses` settles these, once all the station's files are read.
"""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...core.tally import Tally
from ...errors import Ambiguous
from ...options import TableOptions
from .. import netcdf
from ..files.sources import Source
from ..tables.reader import TableSpec, require_tables
from ..tables.roles import REDUCED, has_word
from ..tables.services import SERVICES
from ..tables.table import CLOCK_ROLES, Table
from ..tables.titles import unit_in_titles
from . import dwd, isd, netcdf_series
from .batches import ABOUT, STATION_ROLES, station_and_time
from .pressures import PRESSURE_ROLES, RIVAL, settle_pressures

__all__ = ["ABOUT", "read_weather"]
PRESSURES = ("pressure", "sea_pressure", "altimeter")
QUANTITIES = (*PRESSURES, "dew_point", "humidity", "temperature")
WEATHER = TableSpec(
    (*ABOUT, *QUANTITIES, RIVAL),
    [CLOCK_ROLES, ["temperature"], PRESSURES, ["humidity", "dew_point"]],
    {**STATION_ROLES, **PRESSURE_ROLES},
    SERVICES,
)
UNKNOWN = "neither a table nor a known format of weather records"


def read_weather(source: Source, options: TableOptions, tally: Tally) -> Iterator[pd.DataFrame]:
    """Batches of pressure, temperature and humidity."""
    if dwd.is_description(source):
        yield from dwd.read_description(source, tally)
        return
    if source.head.startswith(netcdf.MAGIC):
        source = netcdf_series.as_table(source)
    is_isd, pieces = isd.sniff_format(source)
    if is_isd and pieces:
        tally.record_kind(source.name, isd.NAME)
        yield from isd.read(pieces, source.name)
        return
    for table in require_tables(source, WEATHER, options, pieces, UNKNOWN):
        settle_pressures(table)
        _apply_titles(table)
        batch = _batch(table, source)
        table.report(tally)
        yield batch


def _apply_titles(table: Table) -> None:
    """Take the units and the level of pressure that only the lines above the table state."""
    for role, subject in (("temperature", "temp|unit"), ("pressure", "press|unit")):
        if role in table and not (header := table.columns[role].header).unit:
            unit = unit_in_titles(table.titles, subject, table.wanted.role(role).units)
            table.columns[role] = table.columns[role]._replace(header=header._replace(unit=unit))
    is_alone = [role for role in PRESSURES if role in table] == ["pressure"]
    if is_alone and not table.columns["pressure"].header.qualifiers & {"station", "stated"}:
        about = [title.lower() for title in table.titles if re.search("(?i)pressure", title)]
        if about and all(re.search(r"sea.?level|\b(msl|qnh|qff)\b", title) for title in about):
            table.columns["sea_pressure"] = table.columns.pop("pressure")
            table.doubts.append("the pressure is taken to be for sea level, as the titles say")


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
