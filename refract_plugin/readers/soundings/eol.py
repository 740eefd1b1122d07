"""NCAR's text soundings: the EOL format, and the Sounding Composite format that follows CLASS."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...core.tally import Tally
from ...errors import Unusable
from ..files.text import decode_text, records_in_bulk
from ..profiles.ragged import Profiles
from .flight_logs import logged_ascents, require_flights
from .headings import heading_facts
from .records import numeric_rows

KIND = "soundings in NCAR's EOL or composite format"
MARKER = b"Data Type"
LAUNCH_TIME = re.compile(rb"^ *(?:UTC|GMT) (?:Launch|Release) Time \(y,m,d", re.MULTILINE)
# The line of names, in which -- UTC -- stands over hours, minutes and seconds, and that of units.
NAMES = re.compile(rb"^ *(Time .* Press +Temp +Dewpt .*)\n\s*(.*)\n", re.MULTILINE)
COLUMNS = {
    "pressure": ("Press",),
    "temperature": ("Temp",),
    "dew_point": ("Dewpt",),
    "humidity": ("RH",),
    "height": ("GeoPoAlt", "Alt", "GPSAlt"),
}
QUALITY = {"pressure": "Qp", "temperature": "Qt", "dew_point": "Qrh", "humidity": "Qrh"}
BAD = 3  # the composite format's code
NO_TIME = (-999, 9999)


def recognises(text: bytes) -> bool:
    """Whether text has the heading's launch time, and the columns."""
    return LAUNCH_TIME.search(text) is not None and NAMES.search(text) is not None


def read(pieces: Iterator[bytes], source: str, tally: Tally) -> Iterator[Profiles]:
    """The ascents of a file, which in the composite format often holds a day of them."""
    for text in records_in_bulk(pieces, MARKER):
        for record in text.split(MARKER):
            if names := NAMES.search(record):
                try:
                    yield _ascents(record, names, source, tally)
                except Unusable as error:  # the file's other soundings may be good
                    tally.reject(source, error)


def _ascents(record: bytes, names: re.Match[bytes], source: str, tally: Tally) -> Profiles:
    headers = decode_text(names[1]).split()
    whole_row = re.compile(rb"^ *-?[\d.]+(?: +\S+){%d}" % (len(headers) - 1), re.MULTILINE)
    _, cells = numeric_rows([record[names.end() :]], whole_row, len(headers))
    columns = dict(zip(headers, cells, strict=True))
    absent = np.full(cells.shape[1], np.nan)
    levels = {}
    for role, choices in COLUMNS.items():
        levels[role] = next((columns[name] for name in choices if name in columns), absent)
        if b"code" in names[2] and QUALITY.get(role) in columns:
            levels[role] = np.where(columns[QUALITY[role]] == BAD, np.nan, levels[role])
    facts: dict[str, Any] = heading_facts(decode_text(record[: names.start()]).split("\n"))
    rows = {
        "group": np.zeros(len(absent), dtype=np.int64),
        "time": np.full(len(absent), facts.pop("time", np.datetime64("NaT", "ns"))),
        "elapsed": np.where(np.isin(columns["Time"], NO_TIME), np.nan, columns["Time"]),
        "lon": columns.get("Lon", absent),
        "lat": columns.get("Lat", absent),
    }
    found = require_flights(levels, rows, source, tally)
    return logged_ascents(found, levels, rows, {"station": "", **facts, "kind": "EOL"})
