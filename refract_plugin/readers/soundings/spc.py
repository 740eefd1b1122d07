"""The text soundings of NOAA's Storm Prediction Center, which SHARPpy also reads and writes."""

import re
from collections.abc import Iterator
from datetime import datetime
from typing import Any

import numpy as np

from ...core.calendar import calendar_times
from ..files.text import decode_text, records_in_bulk
from ..profiles.ascents import build_reports
from ..profiles.ragged import Profiles
from .headings import heading_facts
from .records import as_columns, numeric_rows

KIND = "soundings in the text format of SPC and SHARPpy"
MARKER, LEVELS_START, LEVELS_END = b"%TITLE%", b"%RAW%", b"%END%"
TITLE = re.compile(
    r"\s*(?P<station>.*?)\s*(?P<year>(?:\d\d)?\d\d)(?P<month>\d\d)(?P<day>\d\d)/(?P<hour>\d\d)"
    r"(?P<minute>\d\d)?(?:[ \t]+(?P<lat>-?\d+\.?\d*), ?(?P<lon>-?\d+\.?\d*))?"
)
# Pressure, height, temperature and dew point. A line that ends there may have been cut off.
LEVEL = re.compile(rb"^ *(\d[\d.]*(?:(?: *, *| +)[-+.\w]+){3})(?= *,| +\S)", re.MULTILINE)


def recognises(text: bytes) -> bool:
    """Whether text holds a title and the start of the levels."""
    return MARKER in text and LEVELS_START in text


def read(pieces: Iterator[bytes]) -> Iterator[Profiles]:
    """The soundings of a file, which may be several joined."""
    for text in records_in_bulk(pieces, MARKER):
        parts = [record.partition(LEVELS_START) for record in text.split(MARKER)[1:]]
        if not parts:
            continue
        bodies = [body.partition(LEVELS_END)[0] for _, _, body in parts]
        layout, cells = numeric_rows(bodies, LEVEL, 4)
        levels = dict(zip(("pressure", "height", "temperature", "dew_point"), cells, strict=True))
        facts = as_columns([_facts(decode_text(heading)) for heading, _, _ in parts])
        yield build_reports(layout.size, levels, facts)


def _facts(heading: str) -> dict[str, Any]:
    """The title's facts. Some writers add the lines of the ground station's own heading."""
    facts: dict[str, Any] = {"kind": "SPC", "station": "", "time": np.datetime64("NaT", "ns")}
    facts.update(lon=np.nan, lat=np.nan, elevation=np.nan)
    if title := TITLE.match(heading[:500]):
        year = int(title["year"])
        if year < 100:
            year += 2000 if 2000 + year <= datetime.now().year + 1 else 1900
        seconds = 3600 * int(title["hour"]) + 60 * int(title["minute"] or 0)
        facts["station"] = title["station"]
        facts["time"] = calendar_times(year, int(title["month"]), int(title["day"]), seconds)[()]
        if title["lat"]:
            facts.update(lon=float(title["lon"]), lat=float(title["lat"]))
    if "%LOCATION%" in heading:
        stated = heading_facts(heading.split("\n"))
        facts.update({name: stated[name] for name in facts if name in stated})
    return facts
