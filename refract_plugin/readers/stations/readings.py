"""Time series of weather stations, from any known format.

A batch of readings has `station`, the clock `time`, its `offset` from UTC in seconds where the
file gives one, and `summer` where the file marks summer time. It may have `name`, `lon`, `lat`
and `elev_m`. Its quantities are in °C, hPa and %.
"""

import re
from collections.abc import Iterator
from itertools import chain

import numpy as np
import pandas as pd

from ...errors import Unusable
from ...options import TableOptions
from ...options.sites import Place
from ...running.tally import Tally
from ..files.sources import ZIP_MAGIC, Source
from ..files.text import lines_in_bulk
from ..tables.reader import Wanted, read_tables
from ..tables.services import SERVICES
from ..tables.table import CLOCK_ROLES, Table
from ..tables.titles import title_facts
from . import isd

PRESSURES = ("pressure", "sea_pressure", "altimeter")
QUANTITIES = (*PRESSURES, "dew_point", "humidity", "temperature")
ABOUT = (*CLOCK_ROLES, "summer_time", "station", "name", "lon", "lat", "elevation")
WEATHER = Wanted(
    (*ABOUT, *QUANTITIES),
    [CLOCK_ROLES, ["temperature"], PRESSURES, ["dew_point", "humidity"]],
    dialects=SERVICES,
)
# What tells one export of a station from the next: a date, a year, or a copy's number.
EXPORT_MARK = re.compile(
    r"(?<!\d)(?:(?:\d\d[-_.]){0,2}(?:19|20)\d\d(?:[-_.]?\d\d){0,2})(?!\d)|\(\d+\)"
)
NOT_SUMMER = ("", "0", "false", "no", "n")


def read_weather(
    source: Source, options: TableOptions, place: Place, tally: Tally
) -> Iterator[pd.DataFrame]:
    """Batches of pressure, temperature and humidity."""
    pieces = None
    if not source.head.startswith(ZIP_MAGIC):
        rest = lines_in_bulk(source)
        start = next(rest, b"")
        pieces = chain([start], rest)
        if isd.recognises(start):
            for batch in isd.read(pieces, source.name):
                yield batch.assign(
                    station=batch["station"].replace("", station_in_name(source.name))
                )
            return
    found = False
    for table in read_tables(source, WEATHER, options, pieces):
        batch, found = station_and_time(table), True
        known = (
            batch["elev_m"].median()
            if "elev_m" in batch and batch["elev_m"].notna().any()
            else place.elevation
        )
        for role in filter(table.__contains__, QUANTITIES):
            source.check()
            batch[role] = table.numbers(role, np.nan if known is None else known).astype(np.float32)
        tally.assume(source.name, table.assumed)
        yield batch
    if not found:
        raise Unusable(
            "no columns of time, temperature, pressure and humidity; COLUMNS can name them"
        )


def station_in_name(source: str) -> str:
    """A file's name without its ending and its dates.

    >>> station_in_name("a/sao_cristovao_201601_Met.txt"), station_in_name("b/2016.csv")
    ('sao_cristovao_Met', 'b')
    """
    for part in reversed(source.split("/")):
        stem = re.sub(r"(\.[A-Za-z]\w{1,3})+$", "", part)
        if name := re.sub(r"[-_. ]{2,}", "_", EXPORT_MARK.sub("", stem)).strip("-_. "):
            return name
    return "station"


def station_and_time(table: Table) -> pd.DataFrame:
    """The start of a batch of readings: what a table says of each row's station and time."""
    times, stated = table.times(), title_facts(table.titles)
    if times is None:
        raise Unusable("no dates; COLUMNS can name them")
    default = stated.get("station") or stated.get("name") or station_in_name(table.source)
    role = "station" if "station" in table else "name"
    batch = pd.DataFrame(
        {"station": table.texts(role, default), "time": times.clock, "offset": times.offset}
    )
    # GHCNh's calendar fields are UTC.
    if "pressure" in table and table.columns["pressure"].header.name == "stationlevelpressure":
        batch["offset"] = batch["offset"].fillna(0)
    if "summer_time" in table:
        marks = table.texts("summer_time")
        batch["summer"] = ~marks.isin(
            [mark for mark in marks.unique() if mark.lower() in NOT_SUMMER]
        )
    if "name" in table or "name" in stated:
        batch["name"] = table.texts("name", stated.get("name", ""))
    for column, role in (("lon", "lon"), ("lat", "lat"), ("elev_m", "elevation")):
        if role in table or role in stated:
            batch[column] = table.numbers(role) if role in table else stated[role]
    return batch
