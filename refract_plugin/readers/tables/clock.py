"""Each row's time, from one column, from a date and a clock time, or from calendar fields."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats, nan_filled
from ...core.calendar import calendar_times
from ...errors import Unusable
from .choice import CLOCK_ROLES
from .columns import Column
from .dates import FIRST, OFFSET, SECONDS, THIRD, ZONES, times_from
from .headers import words_in

WRITTEN_ROLES = ("time", "date", "hour")
ORDER_IN_HEADER = {
    "dmy": r"(dd|tt|jj)\W?mm\W?(yy|jj|aa)", "mdy": r"mm\W?dd\W?yy", "ymd": r"yy\W?mm\W?dd",
}  # fmt: skip
OFFSET_IN_TEXT = re.compile(r"(?:UTC|GMT) ?([-+\u2212]) ?(\d\d?)(?::?(\d\d))?", re.IGNORECASE)
DAY = np.timedelta64(1, "D")
NOON = 12 * 3600  # s


class Times(NamedTuple):
    """Clock times as written, and their offsets from UTC in seconds; NaN where none is stated."""

    clock: NDArray[Any]
    offset: Floats

    @property
    def utc(self) -> NDArray[Any]:
        """The times in UTC, taking those without an offset as UTC."""
        return self.clock - nan_filled(self.offset).astype("timedelta64[s]")


def offset_named(text: str) -> float:
    """The seconds from UTC of the zone that a text names, or NaN.

    >>> [offset_named(text) for text in ("Date Time, GMT-05:30", "Zeit (MEZ)", "time")]
    [-19800.0, 3600.0, nan]
    """
    if match := OFFSET_IN_TEXT.search(text):
        return (1 if match[1] == "+" else -1) * (3600.0 * int(match[2]) + 60 * int(match[3] or 0))
    words = ["utc" if word == "universal" else word for word in words_in(text)]
    zones = {3600.0 * ZONES[word] for word in words if word in ZONES}
    return zones.pop() if len(zones) == 1 else np.nan


def times_in(columns: Mapping[str, Column], size: int, order: str, source: str) -> Times | None:
    """The times in a table's columns; None if it has no column for them."""
    written = [columns[role] for role in WRITTEN_ROLES if role in columns]
    dated = [column for column in written if np.isfinite(column.cells[FIRST]).any()]
    # A spreadsheet gives a bare clock time one fixed date.
    if len(dated) > 1 and _is_one_day(dated[0].cells) and not _has_clock(dated[1].cells):
        dated = dated[1:]
    clock = next((each.cells for each in (*dated[:1], *written) if _has_clock(each.cells)), None)
    seconds = np.zeros(size) if clock is None else clock[SECONDS].astype(float)
    if dated and clock is dated[0].cells:
        seconds = nan_filled(seconds)  # midnight is often left out
    elif "minute" in columns and not nan_filled(seconds % 3600).any():
        seconds = seconds + 60 * nan_filled(columns["minute"].cells)
    if "half_day" in columns:
        half = columns["half_day"].cells.str[:1].str.lower().to_numpy()
        seconds = np.where(half == "", seconds, seconds % NOON + NOON * (half == "p"))
    offset = _offsets(
        columns, [each for each in (clock, *(d.cells for d in dated)) if each is not None], size
    )
    if dated:
        header, fields, _ = dated[0]
        if order == "auto":
            stated = (
                k for k, sign in ORDER_IN_HEADER.items() if re.search(sign, header.text.lower())
            )
            order = next(stated, order)
        return Times(times_from(fields, seconds, order, source), offset)
    if (time := _from_calendar(columns, seconds)) is not None:
        return Times(time, offset)
    if written:
        raise Unusable("no readable dates", f"in the column {written[0].header.text!r}")
    return None


def _has_clock(fields: Floats) -> bool:
    return bool((fields[SECONDS] > 0).any())


def _is_one_day(fields: Floats) -> bool:
    days = fields[FIRST] + fields[THIRD]
    return bool(np.nanmin(days) == np.nanmax(days))


def _offsets(columns: Mapping[str, Column], written: list[Floats], size: int) -> Floats:
    """The offsets in the cells, else the one that a header names."""
    offset = written[0][OFFSET].copy() if written else np.full(size, np.nan, np.float32)
    headers = [columns[role].header for role in CLOCK_ROLES if role in columns]
    if not any("local" in header.qualifiers for header in headers):
        stated = [0.0 if h.unit == "utc" else np.nan for h in headers]
    else:
        stated = []
        headers = [header for header in headers if "local" in header.qualifiers]
    for seconds in (*(offset_named(header.text) for header in headers), *stated):
        if np.isfinite(seconds):
            return np.where(np.isnan(offset), np.float32(seconds), offset)
    return offset


def _from_calendar(columns: Mapping[str, Column], seconds: Floats) -> NDArray[Any] | None:
    cells = {role: columns[role].cells for role in CLOCK_ROLES if role in columns}
    if "year" not in cells:
        return None
    year = cells["year"]
    year = np.where(year < 100, year + np.where(year < 50, 2000, 1900), year)
    if "month" in cells and "day" in cells:
        return calendar_times(year, cells["month"], cells["day"], seconds)
    day = cells.get("day_of_year", None if "month" in cells else cells.get("day"))
    if day is None:
        return None
    if not nan_filled(seconds).any():
        seconds = np.round(day % 1 * 1440) * 60
    is_day = (day >= 1) & (day < 366 + (year % 4 == 0))
    first = calendar_times(np.where(is_day, year, np.nan), 1, 1, seconds)
    return first + (np.where(is_day, day, 1).astype(np.int64) - 1) * DAY
