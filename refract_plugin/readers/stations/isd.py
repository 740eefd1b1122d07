"""NOAA's Integrated Surface Database, in full and as ISD-Lite. Times are UTC."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...basics.arrays import Floats
from ...basics.calendar import calendar_times
from ..files.fixed_columns import Lines

FULL = re.compile(rb"^\d{4}\w{6}\d{17}.[-+]\d{5}[-+]\d{6}", re.MULTILINE)
LITE = re.compile(rb"^\d{4} [ \d]\d [ \d]\d [ \d]\d(?:[ \d-]{5}\d){8} *$", re.MULTILINE)
PRESSURES = re.compile(rb"^.{105}ADD(?:(?!REM).)*?MA1([0-9]{5}\w[0-9]{5}\w)|^.*", re.MULTILINE)
ID_IN_NAME = re.compile(r"\w{6}-\d{5}")
REJECTED = b"2367"  # the quality codes of suspect and erroneous values


def recognises(text: bytes) -> bool:
    """Whether text starts with records of either kind."""
    return bool(FULL.search(text, 0, 4096) or LITE.search(text, 0, 4096))


def read(pieces: Iterator[bytes], name: str) -> Iterator[pd.DataFrame]:
    """Readings, some thousands at a time."""
    for text in pieces:
        yield _full(text) if FULL.search(text, 0, 4096) else _lite(text, name)


def _lite(text: bytes, name: str) -> pd.DataFrame:
    lines = Lines(text)
    lines = lines.only(lines.length > 12)
    date = (lines.numbers(first, last) for first, last in ((1, 4), (6, 7), (9, 10)))
    values = {
        role: lines.numbers(first, first + 5)
        for role, first in (("temperature", 14), ("dew_point", 20), ("sea_pressure", 26))
    }
    named = ID_IN_NAME.search(name.rpartition("/")[2])
    year, month, day = date
    return pd.DataFrame(
        {
            "station": named[0] if named else "",
            "time": calendar_times(year, month, day, 3600 * lines.numbers(12, 13)),
            "offset": 0.0,
            **{
                role: np.where(tenths == -9999, np.nan, tenths / 10)
                for role, tenths in values.items()
            },
        }
    )


def _full(text: bytes) -> pd.DataFrame:
    records = [line for line in text.split(b"\n") if len(line) >= 105]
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
            "temperature": _checked(lines, 88, 92),
            "dew_point": _checked(lines, 94, 98),
            "sea_pressure": _checked(lines, 100, 104),
            "altimeter": _checked(groups, 1, 5),
            "pressure": _checked(groups, 7, 11),
        }
    )


def _checked(lines: Lines, first: int, last: int) -> Floats:
    """A value in tenths that is followed by its quality code."""
    tenths = lines.numbers(first, last)
    missing = np.isin(lines.texts(first, last), ["9999", "99999"])
    return np.where(missing | lines.has(last + 1, REJECTED), np.nan, tenths / 10)
