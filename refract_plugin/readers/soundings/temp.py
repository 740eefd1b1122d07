"""TEMP reports in BUFR: the old sequences, and 3 09 052 and 3 09 057 at any resolution."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...core.calendar import calendar_times
from ...core.tally import Tally
from ...errors import Unusable
from ...physics.atmosphere import STANDARD_GRAVITY
from ...physics.refractivity import KELVIN
from ..bufr import Report, Wanted, read_reports
from ..files.sources import Source
from ..profiles.ascents import build_reports
from ..profiles.ragged import Profiles
from .records import as_columns

DESCENTS = {309053, 309056}  # the sequences of dropsondes and of a sonde's fall
WANTED = Wanted("ascents", {*range(309000, 309256), 303014, 303054, 303056} - DESCENTS)
# By element, the flag of the surface level and the value that says that all flags are missing.
SURFACE_FLAGS = {
    "extendedVerticalSoundingSignificance": (2**17, 2**18 - 1),
    "verticalSoundingSignificance": (2**6, 2**7 - 1),
}
BATCH_LEVELS = 100_000


class _Ascent(NamedTuple):
    levels: dict[str, Floats]
    facts: dict[str, Any]


def read(source: Source, tally: Tally) -> Iterator[Profiles]:
    """The ascents of a file, in batches."""
    held: list[_Ascent] = []
    levels = 0
    for ascent in read_reports(source, WANTED, _ascent, tally):
        held.append(ascent)
        levels += len(ascent.levels["pressure"])
        if levels >= BATCH_LEVELS:
            yield _batch(held)
            held, levels = [], 0
    if held:
        yield _batch(held)


def _ascent(report: Report) -> _Ascent:
    temperature, pressure = report.values("airTemperature"), report.values("pressure") / 100
    count, flags = len(temperature), {name: report.values(name) for name in SURFACE_FLAGS}
    element = max(flags, key=lambda name: len(flags[name]))
    height = report.values("nonCoordinateGeopotentialHeight")
    if not len(height):
        height = report.values("nonCoordinateGeopotential") / STANDARD_GRAVITY
    dew_point = report.values("dewpointTemperature")
    if np.isnan(temperature).all():
        raise Unusable("a report of winds only")
    # The levels of wind shear follow those of the air, and have only a pressure and flags.
    if not count == len(dew_point) == len(height) <= len(pressure) == len(flags[element]):
        raise Unusable("a TEMP in an unknown layout")
    surface, missing = SURFACE_FLAGS[element]
    marks = np.where(flags[element] < missing, flags[element], 0)[:count].astype(np.int64)
    at_surface = pressure[:count][(marks & surface > 0) & np.isfinite(pressure[:count])]
    number = 1000 * report.first("blockNumber") + report.first("stationNumber")
    facts = {
        "station": f"{number:05.0f}" if number > 0 else report.call_sign(),
        "date": report.calendar(),
        "lon": report.first("longitude"),
        "lat": report.first("latitude"),
        "elevation": report.first("heightOfStation", "heightOfStationGroundAboveMeanSeaLevel"),
        "surface": at_surface.max() if len(at_surface) else np.nan,
        "kind": "BUFR, by release" if element.startswith("extended") else "BUFR",
    }
    air = {"temperature": temperature - KELVIN, "dew_point": dew_point - KELVIN}
    return _Ascent({"pressure": pressure[:count], "height": height, **air}, facts)


def _batch(ascents: list[_Ascent]) -> Profiles:
    facts = as_columns([each.facts for each in ascents])
    year, month, day, hour, minute, second = facts.pop("date").T
    facts["time"] = calendar_times(year, month, day, 3600 * hour + 60 * minute + second)
    levels = {name: np.concatenate([a.levels[name] for a in ascents]) for name in ascents[0].levels}
    sizes = [len(each.levels["pressure"]) for each in ascents]
    return build_reports(sizes, levels, {**facts, "marked": True})
