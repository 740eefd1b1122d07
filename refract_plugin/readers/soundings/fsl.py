"""NOAA's FSL rawinsonde format, original and new, and its successor, the GSD sounding format.

A sounding is four lines of heading and then a line for each level. Each line starts with its type.
"""

import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np

from ...core.calendar import calendar_times
from ...errors import Unusable
from ..profiles.ascents import build_reports
from ..profiles.ragged import Profiles, select_profiles
from .records import as_columns, month_number, numeric_rows

KIND = "soundings in NOAA's FSL format"
HEADING = re.compile(
    rb"^ *(?P<type>[\w.-]+) +(?P<hour>\d\d?) +(?P<day>\d\d?) +(?P<month>[A-Za-z]{3}) +"
    rb"(?P<year>\d{4}) *\n(?:\s*CAPE.*\n)?\s*1 +\d+ +(?P<wmo>\d+) *(?P<place>.*)\n",
    re.MULTILINE,
)
# The position's fields touch where the longitude has three digits.
PLACE = re.compile(
    rb"(?P<lat>-?\d+\.\d+) ?(?P<north>[NS]?) *(?P<lon>-?\d+\.\d+) ?(?P<east>[EW]?) *"
    rb"(?P<elevation>-?\d+)(?: +(?P<release>\d+))?"
)
CALL_SIGN = re.compile(rb"^ *3 +([A-Z0-9]{3,4}) ", re.MULTILINE)
LEVEL = re.compile(rb"^ *([4-9](?: +-?\d+){4})(?= +-?\d)", re.MULTILINE)
OBSERVED = (b"254", b"RAOB")
MISSING = (32767, 99999)
SURFACE = 9
AMERICAS, SHEMYA = range(70000, 89000), 70414  # WMO numbers; that one island lies east of 180°


def recognises(text: bytes) -> bool:
    """Whether text holds a sounding's first two lines."""
    return HEADING.search(text) is not None


def read(pieces: Iterator[bytes]) -> Iterator[Profiles]:
    """The observed soundings of a file. The same service gives model profiles in this format."""
    held, found = b"", False
    for piece in chain(pieces, [b""]):
        held += piece
        starts = [heading.start() for heading in HEADING.finditer(held)]
        cut = starts[-1] if piece and starts else len(held)  # the last may go on in the next piece
        for batch in _read_observed(held[:cut]):
            found = True
            yield batch
        held = held[cut:]
    if not found:
        raise Unusable("profiles of a weather model, aircraft or radar, not of radiosondes")


def _read_observed(text: bytes) -> Iterator[Profiles]:
    headings = list(HEADING.finditer(text))
    observed = np.array([heading["type"].upper() in OBSERVED for heading in headings], bool)
    if not observed.any():
        return
    ends = [*(heading.start() for heading in headings[1:]), len(text)]
    bodies = [text[heading.end() : end] for heading, end in zip(headings, ends, strict=True)]
    layout, cells = numeric_rows(bodies, LEVEL, 5)
    kind, pressure, height, temperature, dew_point = np.where(
        np.isin(cells, MISSING), np.nan, cells
    )
    # The original format has whole hectopascals, and the new one tenths.
    pressure = pressure / layout.spread(np.where(layout.greatest(pressure) > 1100, 10, 1))
    facts = as_columns([_facts(*each) for each in zip(headings, bodies, strict=True)])
    facts["time"] = calendar_times(*facts.pop("date").T)
    facts.update(kind="FSL", marked=True, surface=layout.first_where(pressure, kind == SURFACE))
    levels = {
        "pressure": pressure,
        "height": height,
        "temperature": temperature / 10,
        "dew_point": dew_point / 10,
    }
    yield select_profiles(build_reports(layout.size, levels, facts), observed)


def _facts(heading: re.Match[bytes], body: bytes) -> dict[str, Any]:
    wmo, sign = int(heading["wmo"]), CALL_SIGN.search(body)
    name = sign[1].decode() if sign and not sign[1].startswith(b"999") else ""
    numbered = wmo not in (0, *MISSING)
    date = (heading["year"], month_number(heading["month"]), heading["day"])
    facts = {
        "station": f"{wmo:05d}" if numbered else name,
        "name": name,
        "date": (*map(int, date), 3600 * int(heading["hour"])),
        **dict.fromkeys(("lon", "lat", "elevation"), np.nan),
        "release": -1,
    }
    if place := PLACE.match(heading["place"]):
        lon, release = float(place["lon"]), int(place["release"] or MISSING[0])
        # The North American archive has no letters, and counts longitudes westward.
        american = wmo in AMERICAS and wmo != SHEMYA if numbered else heading["type"] == b"254"
        west = place["east"] == b"W" or (not place["east"] and american)
        facts.update(
            lon=-abs(lon) if west else lon,
            lat=-abs(float(place["lat"])) if place["north"] == b"S" else float(place["lat"]),
            elevation=float(place["elevation"]),
            release=release if release < 2400 else -1,
        )
    return facts
