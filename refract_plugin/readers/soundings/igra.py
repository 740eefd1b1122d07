"""NOAA's Integrated Global Radiosonde Archive, version 2: sounding data and derived files."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...core.arrays import Floats, Mask, nan_filled, nan_outside
from ...core.calendar import calendar_times
from ...core.rows import Rows
from ...physics.refractivity import KELVIN
from ..files.fixed_columns import Lines
from ..files.text import records_in_bulk
from ..profiles.ascents import build_reports
from ..profiles.ragged import Profiles

KIND = "soundings of IGRA 2"
HEADER = re.compile(rb"^#\w{11} \d{4} [ \d]\d [ \d]\d [ \d]\d [ \d]{4}.*", re.MULTILINE)
DERIVED_HEADER_FROM = 100  # characters
MISSING_UP_TO = -8888  # -8888 is removed, -9999 and -99999 missing
SYNTHETIC_SOURCE = "synthet"


def recognises(text: bytes) -> bool:
    """Whether text holds an IGRA header."""
    return HEADER.search(text) is not None


def read(pieces: Iterator[bytes]) -> Iterator[Profiles]:
    """The ascents of a file, a few thousand at a time."""
    for text in records_in_bulk(pieces, b"#"):
        if header := HEADER.search(text):
            derived = len(header[0].rstrip()) >= DERIVED_HEADER_FROM
            yield (_read_derived if derived else _read_soundings)(text)


def _split(text: bytes) -> tuple[Lines, Lines, Rows]:
    """The headers, the levels, and which levels follow which header."""
    lines = Lines(text)
    is_header = lines.has(1, b"#")
    headers = lines.only(is_header)
    owner = np.cumsum(is_header) - 1
    candidates = np.flatnonzero(~is_header & (owner >= 0) & (lines.length > 9))
    layout = Rows(np.bincount(owner[candidates], minlength=len(headers.length)))
    # Lines past the stated count belong to an ascent whose header was lost.
    counted: Mask = layout.rank < headers.numbers(32, 36)[layout.owner]
    return headers, lines.only(candidates[counted]), Rows(layout.count(counted))


def _field(lines: Lines, first: int, last: int) -> Floats:
    values = lines.numbers(first, last)
    return np.where(values > MISSING_UP_TO, values, np.nan)


def _facts(headers: Lines) -> dict[str, Any]:
    hour, release = nan_outside(headers.numbers(25, 26), 0, 23), headers.numbers(28, 31)
    released = (
        nan_outside(release // 100, 0, 23) * 3600
        + np.where(release % 100 < 60, release % 100, 0) * 60
    )
    seconds = np.where(np.isnan(hour), released, hour * 3600)
    date = (headers.numbers(14, 17), headers.numbers(19, 20), headers.numbers(22, 23))
    return {
        "station": headers.texts(2, 12),
        "time": calendar_times(*date, nan_filled(seconds)),
        "timed": np.isfinite(hour),
        "release": np.where(np.isnan(released), -1, release).astype(np.int64),
        "marked": True,
        "kind": "IGRA",
    }


def _read_soundings(text: bytes) -> Profiles:
    headers, lines, layout = _split(text)
    pressure, temperature = _field(lines, 10, 15) / 100, _field(lines, 23, 27) / 10
    levels = {
        "pressure": pressure,
        "height": _field(lines, 17, 21),
        "temperature": temperature,
        "humidity": _field(lines, 29, 33) / 10,
        "dew_point": temperature - _field(lines, 35, 39) / 10,
    }
    facts = {
        **_facts(headers),
        "lat": headers.numbers(56, 62) / 1e4,
        "lon": headers.numbers(64, 71) / 1e4,
        "surface": layout.first_where(pressure, lines.has(2, b"1") & np.isfinite(pressure)),
        "synthetic": headers.texts(38, 45) == SYNTHETIC_SOURCE,
    }
    return build_reports(layout.size, levels, facts)


def _read_derived(text: bytes) -> Profiles:
    """NOAA derives only ascents that start at the surface. These files give no position."""
    headers, lines, layout = _split(text)
    pressure, reported = _field(lines, 1, 7) / 100, _field(lines, 9, 15)
    levels = {
        "pressure": pressure,
        "height": np.where(np.isnan(reported), _field(lines, 17, 23), reported),
        "temperature": _field(lines, 25, 31) / 10 - KELVIN,
        "vapour": _field(lines, 73, 79) / 1000,
    }
    facts = {**_facts(headers), "surface": layout.first(pressure)}
    return build_reports(layout.size, levels, facts)
