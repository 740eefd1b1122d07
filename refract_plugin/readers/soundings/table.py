"""Soundings in any table with a row for each level: an archive's, a ground station's, a user's."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Integers
from ...core.tally import Tally
from ...errors import Ambiguous, Unusable
from ...options import TableOptions
from ..files.sources import Source
from ..profiles.ascents import vapour_of_mixing_ratio
from ..profiles.ragged import Profiles
from ..radians import positions_in_degrees
from ..tables.dates import SECONDS
from ..tables.reader import require_tables
from ..tables.table import Table
from .flight_logs import at_launch, logged_ascents, require_flights
from .headings import heading_facts, id_in_name, missing_codes, plain_heading
from .heights import resolve_heights
from .launch_times import launch_times, time_in_name
from .roles import METEOMODEM, WANTED

SURFACE_CODE = 9  # in IEM's tables
DAY, NEAR_NAMED_HOUR = 86400, 3 * 3600  # s
HIGHEST_DECK, COLDEST_EQUATOR = 50.0, 18.0  # m and °C, for a launch from the equatorial sea
# DigiCORA's listings have one name over the minutes and the seconds of flight.
TWO_COLUMN_TIME = re.compile(rb"^ *Time(?= .*\n *min +s )", re.MULTILINE)
UNKNOWN = "not in a known format of soundings"
NO_TIME = (
    "no time in the table or above it, and none such as 2017010112 in the file's name; "
    "COLUMNS can name a column of dates, as in time=1"
)


def read(
    source: Source, pieces: Iterator[bytes] | None, options: TableOptions, tally: Tally
) -> Iterator[Profiles]:
    """The ascents of each table in a file."""
    if pieces is not None:
        pieces = chain([TWO_COLUMN_TIME.sub(b"Minutes Seconds", next(pieces, b""), 1)], pieces)
    for table in require_tables(source, WANTED, options, pieces, UNKNOWN):
        if codes := missing_codes(table.titles):
            table.dialect = table.dialect._replace(missing=(*table.dialect.missing, *codes))
        batch = _ascents(table, tally)
        table.report(tally)
        yield batch


def _ascents(table: Table, tally: Tally) -> Profiles:
    stated, levels = heading_facts(table.titles), _levels(table)
    pressure = levels["pressure"]
    ids = {role: _ids(table, role) for role in ("station", "name", "profile")}
    rows = {"lon": table.numbers("lon"), "lat": table.numbers("lat")}
    rows["elapsed"] = table.numbers("elapsed")
    rows["time"] = _times(table, stated["time"] if "time" in stated else _launch_time(table))
    sites = ids["station"] if any(ids["station"]) else ids["name"]
    rows["group"] = _groups([sites, ids["profile"]], rows["lon"], rows["lat"])
    found = require_flights(levels, rows, table.source, tally)
    heights = resolve_heights(
        table, found, pressure, levels["temperature"], stated.get("elevation", np.nan)
    )
    levels["height"] = heights.height
    inland = (at_launch(found, pressure, heights.height) > HIGHEST_DECK) | (
        at_launch(found, pressure, levels["temperature"]) < COLDEST_EQUATOR
    )
    rows["lon"], rows["lat"] = positions_in_degrees(table, not_at_sea=bool(inland.all()))
    launches = found.order[found.layout.start]
    station, name = (ids[role][launches] for role in ("station", "name"))
    facts: dict[str, Any] = {
        **{role: stated[role] for role in ("lon", "lat") if role in stated},
        "station": np.where(
            station == "", stated.get("station") or id_in_name(table.source), station
        ),
        "id_guessed": (station == "") & ("station" not in stated),
        "name": np.where(name == "", stated.get("name", ""), name),
        "elevation": heights.elevation,
        "above_ground": heights.above_ground,
        "kind": table.dialect.name or "table",
    }
    if "level_code" in table:
        is_surface = table.numbers("level_code") == SURFACE_CODE
        surface = found.layout.first_where(pressure[found.order], is_surface[found.order])
        facts.update(marked=is_surface.any(), surface=surface)
    return logged_ascents(found, levels, rows, facts)


def _levels(table: Table) -> dict[str, Floats]:
    # No sounding gives mmHg unlabelled, so only the order of size is in question.
    pressure, temperature = table.numbers("pressure", usual="hpa"), table.numbers("temperature")
    dew_point = table.numbers("dew_point")
    dew_point = np.where(np.isnan(dew_point), temperature - table.numbers("depression"), dew_point)
    levels = {"pressure": pressure, "temperature": temperature, "dew_point": dew_point}
    levels["humidity"] = table.numbers("humidity")
    if np.isnan(dew_point).all() and np.isnan(levels["humidity"]).all():
        mixing = table.numbers("mixing_ratio")
        mixing = mixing / 1000 if (mixing > 0.05).any() else mixing  # no air has 0.05 kg/kg
        levels["vapour"] = vapour_of_mixing_ratio(mixing, pressure)
        if "vapour" in table:
            levels["vapour"] = table.numbers("vapour", usual="hpa")
    return levels


def _ids(table: Table, role: str) -> Any:
    """A column of ids, which may stand only on a first level. One that counts rows is none."""
    if role not in table:
        return np.full(table.size, "", dtype=object)
    number, texts = pd.factorize(table.texts(role))
    if len(texts) > max(table.size / 2, 1):
        return np.full(table.size, "", dtype=object)
    written = np.asarray(texts, dtype=object)[number]
    if np.mean(written == "") <= 0.5:
        return written
    return written[np.maximum.accumulate(np.where(written != "", np.arange(table.size), 0))]


def _groups(ids: list[Any], lon: Floats, lat: Floats) -> Integers:
    """A number for each row's station and flight, as far as the table tells them."""
    keys, group = list(ids), np.zeros(len(lon), dtype=np.int64)
    # The rows of stations without an id may alternate.
    if np.sum(np.abs(np.diff(lon)) + np.abs(np.diff(lat)) > 1) > len(lon) / 3:
        keys += [np.round(lon), np.round(lat)]
    for key in keys:
        number, distinct = pd.factorize(key)
        group = pd.factorize(group * (len(distinct) + 1) + number + 1)[0]
    return group


def _launch_time(table: Table) -> np.datetime64:
    """The time in the file's name, or else that of a heading whose date has slashes."""
    named = time_in_name(table.source)
    readings = launch_times(plain_heading(table.titles))
    if table.options.date_order in readings:
        return readings[table.options.date_order]
    if not np.isnat(named):
        return named
    # Ground stations write the year last.
    times = [readings[order] for order in ("dmy", "mdy") if order in readings]
    if len(set(times)) > 1:
        if not any("balloon release date" in title.lower() for title in table.titles):
            raise Ambiguous(table.source, "the launch's date can be read two ways", "DATE_ORDER")
        table.doubts.append("the date is taken as day first, as is Vaisala's; or set DATE_ORDER")
    return times[0] if times else named


def _times(table: Table, launch: np.datetime64) -> Any:
    """Each row's time. A table with no dates has that of the launch in its heading or its name."""
    try:
        times = table.times()
    except Unusable:
        times = None
    if times is not None and not np.isnat(times.clock).all():
        return pd.Series(times.utc).ffill().to_numpy()  # a time may stand only on the first level
    if np.isnat(launch):
        raise Unusable(NO_TIME)
    named = (launch - launch.astype("datetime64[D]")) / np.timedelta64(1, "s")
    if table.dialect.name == METEOMODEM.name:  # its file's name has only the nominal hour
        first = np.fmin.reduce(table.numbers("elapsed")[:1], initial=DAY)
        start = launch + _time_from_nominal(first, named) if first < DAY else launch
        return np.full(table.size, start)
    column = table.columns.get("time")
    written = zip(table.headers, table.sample, strict=True)
    if not column or not any(
        h.text == column.header.text and ":" in "".join(c) for h, c in written
    ):
        return np.full(table.size, launch)
    # A clock without a date: of the day if it is near the launch, and otherwise of the flight.
    clock = pd.Series(column.cells[SECONDS], dtype=float).ffill().bfill().fillna(0).to_numpy()
    since = (np.unwrap(clock, period=DAY) - clock[0]).astype("timedelta64[s]")
    return launch + _time_from_nominal(clock[0], named) + since


def _time_from_nominal(clock: float, named: float) -> np.timedelta64:
    """The time from a named hour to a clock's, in seconds of the day; 0 if far apart."""
    seconds = (clock - named + DAY / 2) % DAY - DAY / 2
    return np.timedelta64(round(seconds) if abs(seconds) <= NEAR_NAMED_HOUR else 0, "s")
