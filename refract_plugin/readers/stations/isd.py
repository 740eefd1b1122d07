"""NOAA's Integrated Surface Database, in full and as ISD-Lite. Times are UTC."""

import re
from collections.abc import Iterator
from itertools import chain

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...core.calendar import calendar_times
from ...errors import Unusable
from ..files.fixed_columns import Lines
from ..files.sources import ZIP_MAGIC, Source
from ..files.text import lines_in_bulk
from .batches import station_in_name

FULL = re.compile(rb"^\d{4}\w{6}\d{17}.[-+]\d{5}[-+]\d{6}", re.MULTILINE)
LITE = re.compile(rb"^\d{4} [ \d]\d [ \d]\d [ \d]\d(?:[ \d-]{5}\d){8} *$", re.MULTILINE)
PRESSURES = re.compile(rb"^.{105}ADD(?:(?!REM).)*?MA1([0-9]{5}\w[0-9]{5}\w)|^.*", re.MULTILINE)
# The hours and the tenths of a millimetre, of an amount that is whole or a trace, and not suspect.
RAIN = re.compile(rb"AA[1-4](\d\d)(?!9999)(\d{4})[29][^2367]")
RAIN_HOURS = (1, 3, 6, 12, 24)
REPEATING_REPORTS = (b"FM-16", b"SAOSP", b"SOD  ", b"SOM  ")  # specials and summaries
NAME = "NOAA's ISD or ISD-Lite"
ID_IN_NAME = re.compile(r"\w{6}-\d{5}")
REJECTED = b"2367"  # the quality codes of suspect and erroneous values


def recognises(text: bytes) -> bool:
    """Whether text starts with records of either kind."""
    return bool(FULL.search(text, 0, 4096) or LITE.search(text, 0, 4096))


def sniff_format(source: Source) -> tuple[bool, Iterator[bytes] | None]:
    """Whether a file is of either kind, and its text unless it is a workbook."""
    if source.head.startswith(ZIP_MAGIC):
        return False, None
    rest = lines_in_bulk(source)
    start = next(rest, b"")
    return recognises(start), chain([start], rest)


def read_rain(pieces: Iterator[bytes], name: str) -> pd.DataFrame:
    """A file's `rain` in mm and its `span` in seconds, for its shortest well-kept period."""
    parts = []
    for text in pieces:
        is_full = FULL.search(text, 0, 4096)
        rows = (_read_full(text) if is_full else _read_lite(text, name)).filter(
            ["station", "time", "offset", "lon", "lat", "elev_m"]
        )
        for hours, rain in (_full_rain(text) if is_full else _lite_rain(text)).items():
            parts.append(rows.assign(rain=rain, span=3600.0 * hours)[np.isfinite(rain)])
    amounts = pd.concat(parts, ignore_index=True).assign(is_rate=False)
    if amounts.empty:
        raise Unusable("an ISD file without rain")
    covered = amounts.groupby("span")["span"].sum()
    return amounts[amounts["span"] == covered.index[covered >= covered.max() / 2][0]].copy()


def _lite_rain(text: bytes) -> dict[int, Floats]:
    lines = Lines(text)
    lines = lines.only(lines.length > 12)
    tenths = {1: lines.numbers(50, 55), 6: lines.numbers(56, 61)}
    # -1 is a trace.
    return {
        hours: np.where(each == -9999, np.nan, each.clip(0) / 10) for hours, each in tenths.items()
    }


def _full_rain(text: bytes) -> dict[int, Floats]:
    records = _records(text)
    found = {hours: np.full(len(records), np.nan) for hours in RAIN_HOURS}
    for row, record in enumerate(records):
        if record[41:46] not in REPEATING_REPORTS:
            for hours, tenths in RAIN.findall(record[105:].partition(b"REM")[0]):
                if int(hours) in found:
                    found[int(hours)][row] = int(tenths) / 10
    return found


def _records(text: bytes) -> list[bytes]:
    return [line for line in text.split(b"\n") if len(line) >= 105]


def read(pieces: Iterator[bytes], name: str) -> Iterator[pd.DataFrame]:
    """Readings, some thousands at a time."""
    for text in pieces:
        yield _read_full(text) if FULL.search(text, 0, 4096) else _read_lite(text, name)


def _read_lite(text: bytes, name: str) -> pd.DataFrame:
    lines = Lines(text)
    lines = lines.only(lines.length > 12)
    year, month, day = lines.numbers(1, 4), lines.numbers(6, 7), lines.numbers(9, 10)
    values = {
        role: lines.numbers(first, first + 5)
        for role, first in (("temperature", 14), ("dew_point", 20), ("sea_pressure", 26))
    }
    named = ID_IN_NAME.search(name.rpartition("/")[2])
    return pd.DataFrame(
        {
            "station": named[0] if named else station_in_name(name),
            "time": calendar_times(year, month, day, 3600 * lines.numbers(12, 13)),
            "offset": 0.0,
            **{
                role: np.where(tenths == -9999, np.nan, tenths / 10)
                for role, tenths in values.items()
            },
        }
    )


def _read_full(text: bytes) -> pd.DataFrame:
    records = _records(text)
    lines = Lines(b"\n".join([*(record[:105].replace(b"+", b" ") for record in records), b""]))
    groups = Lines(b"".join(PRESSURES.findall(record)[0] + b"\n" for record in records))
    seconds = 3600 * lines.numbers(24, 25) + 60 * lines.numbers(26, 27)
    return pd.DataFrame(
        {
            "station": lines.texts(5, 10) + "-" + lines.texts(11, 15),
            "time": calendar_times(
                lines.numbers(16, 19), lines.numbers(20, 21), lines.numbers(22, 23), seconds
            ),
            "offset": 0.0,
            "lat": lines.numbers(29, 34) / 1000,
            "lon": lines.numbers(35, 41) / 1000,
            "elev_m": lines.numbers(47, 51),
            "temperature": _accepted_values(lines, 88, 92),
            "dew_point": _accepted_values(lines, 94, 98),
            "sea_pressure": _accepted_values(lines, 100, 104),
            "altimeter": _accepted_values(groups, 1, 5),
            "pressure": _accepted_values(groups, 7, 11),
        }
    )


def _accepted_values(lines: Lines, first: int, last: int) -> Floats:
    """A value in tenths that is followed by its quality code."""
    tenths = lines.numbers(first, last)
    missing = np.isin(lines.texts(first, last), ["9999", "99999"])
    return np.where(missing | lines.has(last + 1, REJECTED), np.nan, tenths / 10)
