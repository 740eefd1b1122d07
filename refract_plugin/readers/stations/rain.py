"""Time series of rain gauges, in the batches of `batches`."""

import io
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...core.arrays import Mask
from ...core.tally import Tally
from ...options import TableOptions
from .. import netcdf
from ..files.sources import Source
from ..tables.rain_columns import RAIN_ROLES, rain_columns
from ..tables.reader import TableSpec, require_tables
from ..tables.roles import ROLES
from ..tables.services import SERVICES
from ..tables.table import CLOCK_ROLES, Table
from . import dwd, isd, netcdf_series, opensense_gauges
from .batches import ABOUT, STATION_ROLES, station_and_time

RAIN = TableSpec(
    (*ABOUT, *RAIN_ROLES, "temperature"),
    [CLOCK_ROLES, ["rain"]],
    own={**STATION_ROLES, "temperature": ROLES["temperature"]._replace(takes_first=True)},
    dialects=SERVICES,
)
UNKNOWN = "neither a table nor a known format of rain records"
# The kinds of report in NOAA's files.
SUMMARY, SPECIAL = "SO[DMY]", "FM-?16|SPECI|SAOSP"
HOURLY, SYNOPTIC = "FM-?15|METAR", "FM-?12|SYNOP"


def read_rain(source: Source, options: TableOptions, tally: Tally) -> Iterator[pd.DataFrame]:
    """A batch for each gauge, with `rain` in mm, or in mm/h where `is_rate`.

    Where the file says so, it has `span`, the seconds that an amount covers, `is_counter`, and
    `temperature` in °C.
    """
    if dwd.is_description(source):
        yield from dwd.read_description(source, tally)
        return
    if source.head.startswith(netcdf.MAGIC):
        data = source.whole()
        if opensense_gauges.recognises(data):
            tally.record_kind(source.name, "rain gauges in OpenSense's layout")
            yield from opensense_gauges.read(data)
            return
        source = netcdf_series.as_table(Source(source.name, io.BytesIO(data), source.check))
    is_isd, pieces = isd.sniff_format(source)
    if is_isd and pieces:
        yield isd.read_rain(pieces, source.name)
        tally.record_kind(source.name, isd.NAME)
        return
    for table in require_tables(source, RAIN, options, pieces, UNKNOWN):
        batches = list(_gauges(table, tally))
        table.report(tally)
        yield from batches


def _gauges(table: Table, tally: Tally) -> Iterator[pd.DataFrame]:
    about, columns, routine = station_and_time(table), rain_columns(table), _is_routine(table)
    if "temperature" in table and table.columns["temperature"].header.unit:
        about["temperature"] = table.numbers("temperature").astype(np.float32)
    origin = about.attrs["origin"]
    tally.filter("a special report or a summary", int((~routine).sum()))
    for column in columns:
        batch = about.assign(rain=column.values, is_rate=column.is_rate)
        if column.is_counter:
            batch["is_counter"] = True
        elif "period" in table:
            batch["span"] = table.numbers("period").astype(np.float32)
        elif np.isfinite(column.minutes) and not column.is_rate:
            batch["span"] = np.float32(60 * column.minutes)
        if len(columns) > 1:
            has_ids = "station" in table
            batch["station"] = about["station"] + " " + column.label if has_ids else column.label
        batch = batch if routine.all() else batch[routine].copy()
        remarks = tuple(filter(None, (*origin.remarks, column.note)))
        batch.attrs["origin"] = origin._replace(remarks=remarks)
        yield batch


def _is_routine(table: Table) -> Mask:
    """The rows whose rain no other row repeats, where the file gives each one's kind of report."""
    if "report_type" not in table:
        return np.ones(table.size, dtype=bool)
    kinds = table.texts("report_type").astype("category").str
    hourly, synoptic, other = (
        kinds.contains(pattern, case=False).to_numpy(bool)
        for pattern in (HOURLY, SYNOPTIC, f"{SUMMARY}|{SPECIAL}")
    )
    repeats = other | synoptic if hourly.sum() > synoptic.sum() else other
    return ~repeats if not repeats.all() else repeats
