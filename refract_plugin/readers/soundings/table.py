"""Soundings in any table with a row for each level: Wyoming's CSV, IEM's, or the user's own."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ...basics.calendar import calendar_times
from ...basics.rows import Rows
from ...errors import Unusable
from ...options import TableOptions
from ...profiles.ascents import ascents
from ...profiles.ragged import Profiles
from ...running.tally import Tally
from ..files.sources import Source
from ..tables.reader import Wanted, read_tables
from ..tables.table import CLOCK_ROLES, Table
from ..tables.titles import title_facts

MOISTURE = ("dew_point", "depression", "humidity")
PLACE = ("lon", "lat", "elevation")
WANTED = Wanted(
    (
        *CLOCK_ROLES,
        *PLACE,
        "pressure",
        "height",
        *MOISTURE,
        "temperature",
        "level_code",
        "station",
        "name",
    ),
    [["pressure"], ["temperature"], MOISTURE],
)
SURFACE_CODE = 9  # in IEM's tables
NEW_ASCENT_SECONDS = 1800  # times that step by less belong to the levels of one flight
LEAST_FALL = 0.03  # of the pressure, from a typical ascent's first level to its last
TIME_IN_NAME = re.compile(
    r"(?<!\d)((?:19|20)\d\d)[-_.]?(\d\d)[-_.]?(\d\d)[-_ T]?(\d\d)"
    r"(?:[-_:h]?(\d\d)(?:[-_:]?\d\d)?)?(?!\d)"
)
ID_IN_NAME = re.compile(r"(\d{5}|[A-Z]{3,4})[-_ ](?:19|20)\d\d")


def read(
    source: Source, pieces: Iterator[bytes] | None, options: TableOptions, tally: Tally
) -> Iterator[Profiles]:
    """The ascents of each table in a file."""
    for table in read_tables(source, WANTED, options, pieces):
        yield _ascents(table)
        tally.assume(source.name, table.assumed)


def _ascents(table: Table) -> Profiles:
    height, name = table.numbers("height"), table.source.rpartition("/")[2]
    # No sounding gives mmHg unlabelled, so only the order of size is in question.
    pressure, temperature = table.numbers("pressure", usual="hpa"), table.numbers("temperature")
    dew_point = table.numbers("dew_point")
    dew_point = np.where(np.isnan(dew_point), temperature - table.numbers("depression"), dew_point)
    levels = {
        "pressure": pressure,
        "height": height,
        "temperature": temperature,
        "dew_point": dew_point,
        "humidity": table.numbers("humidity"),
    }
    stated, named = title_facts(table.titles), ID_IN_NAME.match(name)
    station = table.texts("station", stated.get("station") or (named[1] if named else ""))
    time = _times(table, name)
    order, layout = _grouped(station, time, np.isfinite(pressure))
    levels = {role: values[order] for role, values in levels.items()}
    rising = layout.least(levels["pressure"]) / -layout.least(-levels["pressure"]) < 1 - LEAST_FALL
    if rising.mean() < 0.5 if len(order) else True:
        raise Unusable("a table whose pressures do not fall as in a sounding")
    facts: dict[str, Any] = {
        "time": time[order[layout.start]],
        "station": station.to_numpy()[order[layout.start]],
    }
    facts["name"] = table.texts("name", stated.get("name", "")).to_numpy()[order[layout.start]]
    at_launch = levels["pressure"] == layout.spread(-layout.least(-levels["pressure"]))
    for role in PLACE:
        values = table.numbers(role)[order]
        # A balloon's next position serves for a missing first one; its next height would not.
        serves = at_launch if role == "elevation" else np.isfinite(values)
        found = layout.first_where(values, at_launch)
        found = np.where(np.isfinite(found), found, layout.first_where(values, serves))
        facts[role] = np.nan_to_num(found, nan=stated.get(role, np.nan))
    if "level_code" in table:
        is_surface = table.numbers("level_code")[order] == SURFACE_CODE
        facts.update(
            marked=is_surface.any(), surface=layout.first_where(levels["pressure"], is_surface)
        )
    return ascents(layout.size, levels, facts)


def _times(table: Table, name: str) -> Any:
    """Each row's time. A table with no dates, or only the seconds of flight, has it in its name."""
    stamp = TIME_IN_NAME.search(name)
    try:
        times = table.times()
    except Unusable:
        if not stamp:
            raise
        times = None
    if times is not None:
        return pd.Series(times.utc).ffill().to_numpy()  # a time may stand only on the first level
    if not stamp:
        raise Unusable("no time in the table, and none such as 2017010112 in the file's name")
    year, month, day, hour, minute = (int(part or 0) for part in stamp.groups())
    return np.full(table.size, calendar_times(year, month, day, 3600 * hour + 60 * minute))


def _grouped(station: pd.Series, time: Any, usable: Any) -> tuple[Any, Rows]:
    """The usable rows in order of station and time, and which of them make up each ascent."""
    code, seconds = pd.factorize(station)[0], time.astype("datetime64[s]").astype(np.int64)
    order = np.lexsort((seconds, code))
    order = order[usable[order]]
    step = np.diff(seconds[order].astype(float), prepend=-np.inf)
    opens = (step > NEW_ASCENT_SECONDS) | (np.diff(code[order], prepend=-1) != 0)
    return order, Rows(np.diff(np.flatnonzero(opens), append=len(order)))
