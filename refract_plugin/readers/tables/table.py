"""A table's columns by role, as numbers in standard units, as text or as times."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...core.tally import Tally
from ...errors import Ambiguous
from ...options import TableOptions
from .choice import CLOCK_ROLES, Sample, TableSpec, has_inches
from .clock import Times, times_in
from .columns import Column
from .dialects import Dialect
from .headers import Header
from .roles import SPARE_ROLES
from .units import (
    HUMIDITY,
    IMPERIAL,
    LENGTH,
    MISSING_CODES,
    PRESSURE,
    Conversions,
    fitting_units,
    symbol,
)

__all__ = ["CLOCK_ROLES", "Table"]
LOWEST_IN_METRES = 130  # a profile whose heights all lie below this has them in km


@dataclass
class Table:
    """The columns by role. `headers` and `sample` are of all the file's columns.

    `assumed` gathers the units that were told from the values, and `doubts` what the user must
    be warned of.
    """

    source: str
    titles: list[str]
    size: int
    columns: dict[str, Column]
    options: TableOptions
    decimal: str
    wanted: TableSpec
    headers: Sequence[Header] = ()
    sample: Sample = ()
    dialect: Dialect = Dialect()
    assumed: dict[str, str] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)
    header_lines: Sequence[str] = ()
    sheet: str = ""  # its title, in a workbook

    def __contains__(self, role: str) -> bool:
        return role in self.columns

    @property
    def is_imperial(self) -> bool:
        """Whether any column is in °F, inches or miles."""
        headers = [*self.headers, *(column.header for column in self.columns.values())]
        return any(h.unit in IMPERIAL for h in headers) or has_inches(self.headers, self.sample)

    def texts(self, role: str, default: str = "") -> pd.Series:
        """A column of text, with `default` for an empty cell or a missing column."""
        if role not in self:
            return pd.Series(default, index=range(self.size), dtype=object)
        cells = self.columns[role].cells
        return cells.where(cells != "", default) if default else cells

    def as_written(self, role: str) -> Floats:
        """A column in its header's unit, which may be none; NaN for missing codes."""
        header, cells, _ = self.columns[role]
        # 999.9 is a real pressure, and 9999 a real height or a pressure in Pa or tenths.
        exempt = self.wanted.role(role).units is PRESSURE or role == "height"
        codes = [code for code in MISSING_CODES if not (exempt and 0 < code < 9999.5)]
        codes += [code for code in self.dialect.missing if not (exempt and 0 < code < 1100)]
        # Most columns lie wholly between the codes, which spares a search for each.
        low, high = np.fmin.reduce(cells, initial=np.inf), np.fmax.reduce(cells, initial=-np.inf)
        if codes := [code for code in codes if low <= code <= high]:
            cells = np.where(np.isin(cells, codes), np.nan, cells)
        return cells * header.scale

    def numbers(self, role: str, usual: str = "") -> Floats:
        """A column in °C, hPa, %, m or degrees; NaN for missing codes, and if it is absent.

        `usual` is the unit to take where the values fit none, or it and another. Rain stays in its
        header's unit.
        """
        if role not in self:
            return np.full(self.size, np.nan)
        values, units = self.as_written(role), self.wanted.role(role).units
        header = self.columns[role].header
        if not units or self.wanted.role(role).kind == "amount":
            return values
        unit = header.unit
        if role in ("dew_point", "depression") and not unit and "temperature" in self:
            self.numbers("temperature")
            unit = self.columns["temperature"].header.unit or self.assumed["temperature"]
        if not unit or (units is HUMIDITY and "stated unit" not in header.qualifiers):
            unit = self._evident_unit(role, values, usual)
        scale, offset = self.conversion(role, unit)
        return values if (scale, offset) == (1, 0) else values * scale + offset

    def conversion(self, role: str, unit: str) -> tuple[float, float]:
        """The scale and offset from a unit to the role's own. Raises if it is no such unit."""
        units = self.wanted.role(role).units
        if unit not in units:
            name = role.partition(" ")[0]
            example = f"COLUMNS, as in {name}=:{next(iter(units))}"
            raise Ambiguous(self.source, f"{symbol(unit)} is no unit of {name}", example)
        return units[unit]

    def _evident_unit(self, role: str, values: Floats, usual: str) -> str:
        header = self.columns[role].header
        quantity: Conversions = self.wanted.role(role).units
        anywhere = fitting_units(quantity, values)
        if quantity is LENGTH and role == "height" and np.isfinite(values).any():
            anywhere = ["km" if np.nanpercentile(values, 98) < LOWEST_IN_METRES else "m"]
        units = anywhere
        if quantity is PRESSURE and role != "pressure":  # what fits sea level comes first
            units = fitting_units(quantity, values, height=0) or anywhere
        if usual and (not units or usual in anywhere):
            units = [usual]
        if len(units) != 1:
            could = f"could be in {' or '.join(units)}" if units else "fits no known unit"
            example = (*units, *quantity)[0]
            raise Ambiguous(
                self.source, f"{header.text!r} {could}", f"COLUMNS, as in {role}=:{example}"
            )
        if units[0] != header.unit:
            self.assumed[role] = units[0]
        return units[0]

    def times(self) -> Times | None:
        """Each row's time from one column, from a date and a time, or from calendar fields."""
        order = self.options.date_order
        order = self.dialect.date_order if order == "auto" else order
        return times_in(self.columns, self.size, order, self.source)

    def report(self, tally: Tally) -> None:
        """Record how the table was understood, with its guesses and doubts."""
        parts = []
        for role, (header, _, _) in self.columns.items():
            if not role.startswith(SPARE_ROLES):
                has_unit = self.wanted.role(role).units and (header.unit or header.scale != 1)
                unit = f" in {symbol(header.unit, header.scale)}" if has_unit else ""
                parts.append(f"{role} = {header.text!r}{unit}")
        kind = f"a table of {self.dialect.name}" if self.dialect.name else "a table"
        tally.record_kind(self.source, f"{kind}, with {', '.join(parts)}")
        usual = (("humidity", "percent"), ("elevation", "m"))
        guessed = {
            role: symbol(unit) for role, unit in self.assumed.items() if (role, unit) not in usual
        }
        tally.assume(self.source, guessed)
        for doubt in self.doubts:
            tally.doubt(self.source, doubt)
