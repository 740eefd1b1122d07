"""A table's columns by role, as numbers in standard units, as text or as times."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...basics.arrays import Floats
from ...basics.calendar import calendar_times
from ...errors import Ambiguous, Unusable
from ...options import TableOptions
from .dates import FIRST, OFFSET, SECONDS, times_from
from .headers import Header
from .units import CONVERSIONS, MISSING_CODES, fitting_units

TEXT_ROLES = ("station", "name", "file", "profile", "summer_time", "bad", "other")
TIME_ROLES = ("time", "date", "hour")
ANGLE_ROLES = ("lat", "lon", "lat_a", "lon_a", "lat_b", "lon_b")
CLOCK_ROLES = ("time", "date", "year", "month", "day", "hour", "minute")


class Column(NamedTuple):
    """A header with the unit that applies, and the parsed cells."""

    header: Header
    cells: Any


class Times(NamedTuple):
    """Clock times as written, and their offsets from UTC in seconds; NaN where none is stated."""

    clock: NDArray[Any]
    offset: Floats

    @property
    def utc(self) -> NDArray[Any]:
        """The times in UTC, taking those without an offset as UTC."""
        return self.clock - np.nan_to_num(self.offset).astype("timedelta64[s]")


@dataclass
class Table:
    """`assumed` gathers the units that were told from the values, for the log."""

    source: str
    titles: list[str]
    size: int
    columns: dict[str, Column]
    options: TableOptions
    decimal: str
    assumed: dict[str, str] = field(default_factory=dict)

    def __contains__(self, role: str) -> bool:
        return role in self.columns

    def texts(self, role: str, default: str = "") -> pd.Series:
        """A column of text, with `default` for an empty cell or a missing column."""
        if role not in self:
            return pd.Series(default, index=range(self.size), dtype=object)
        cells = self.columns[role].cells
        return cells.where(cells != "", default)

    def numbers(self, role: str, height: float = np.nan, usual: str = "") -> Floats:
        """A column in °C, hPa, % or m; NaN for missing codes, and throughout if it is absent.

        `height`, where it is known, tells hPa on a mountain from mmHg at the coast. `usual` is the
        unit to take where the values fit none, or it and another.
        """
        if role not in self:
            return np.full(self.size, np.nan)
        header, cells = self.columns[role]
        # 999.9 is a real pressure, and 9999 a real height or a pressure in Pa.
        exempt = role in ("pressure", "sea_pressure", "altimeter", "height")
        codes = [code for code in MISSING_CODES if not (exempt and 0 < code < 9999.5)]
        values = np.where(np.isin(cells, codes), np.nan, cells)
        if role not in CONVERSIONS:
            return values
        unit = header.unit
        if role in ("dew_point", "depression") and not unit and "temperature" in self:
            self.numbers("temperature")
            unit = self.columns["temperature"].header.unit or self.assumed["temperature"]
        if not unit or unit == "percent":
            unit = self._evident_unit(role, values, height, usual)
        if unit not in CONVERSIONS[role]:
            raise Ambiguous(
                self.source, f"{unit} is no unit of {role}", f"COLUMNS, as in {role}=name:unit"
            )
        scale, offset = CONVERSIONS[role][unit]
        return values * scale + offset

    def _evident_unit(self, role: str, values: Floats, height: float, usual: str) -> str:
        units, header = fitting_units(role, values, height), self.columns[role].header
        units = units or fitting_units(role, values)
        if usual and (not units or usual in fitting_units(role, values)):
            units = [usual]
        if len(units) != 1:
            could = f"could be in {' or '.join(units)}" if units else "fits no known unit"
            example = (*units, *CONVERSIONS[role])[0]
            raise Ambiguous(
                self.source, f"{header.text!r} {could}", f"COLUMNS, as in {role}=:{example}"
            )
        if units[0] != header.unit:
            self.assumed[role] = units[0]
        return units[0]

    def times(self) -> Times | None:
        """Each row's time from one column, from a date and a time, or from calendar fields."""
        written = [self.columns[role] for role in TIME_ROLES if role in self]
        dated = [cells for _, cells in written if np.isfinite(cells[FIRST]).any()]
        clocks = [cells for _, cells in written if np.nan_to_num(cells[SECONDS]).any()]
        timed = next((cells for cells in clocks if np.isnan(cells[FIRST]).all()), None)
        clock = next(iter(clocks), None) if timed is None else timed
        seconds, offset = np.zeros(self.size), np.full(self.size, np.nan)
        if clock is not None:
            seconds, offset = clock[SECONDS].astype(float), clock[OFFSET]
            seconds = (
                seconds + 60 * np.nan_to_num(self.numbers("minute"))
                if clock is timed
                else np.nan_to_num(seconds)
            )
        elif dated:
            offset = dated[0][OFFSET]
        if any(header.unit == "utc" for header, _ in written):
            offset = np.nan_to_num(offset)
        if dated:
            dated[0][SECONDS] = np.nan_to_num(seconds, nan=-1)
            return Times(times_from(dated[0], self.options.date_order, self.source), offset)
        if all(role in self for role in ("year", "month", "day")):
            year, month, day = map(self.numbers, ("year", "month", "day"))
            return Times(calendar_times(year, month, day, seconds), offset)
        if written:
            raise Unusable("no readable dates", f"in the column {written[0].header.text!r}")
        return None
