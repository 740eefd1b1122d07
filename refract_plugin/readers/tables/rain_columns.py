"""A table's columns of rain, one for each gauge, in mm or mm/h."""

import re
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Mask
from ...errors import Ambiguous
from .headers import Header
from .roles import has_word
from .table import Table
from .units import RAIN_RATE, TEMPERATURE, fitting_units

RAIN_ROLES = ("rain", "report_type", "period")
DRY_MARKS = (
    "t", "tr", "trace", "ip", "no precipitation", "trace of precipitation", "осадков нет",
    "следы осадков",
)  # fmt: skip
# Words that do not tell one gauge from another.
COMMON_WORDS = (
    "*rain *rainin rainfall* rainrate* precip* prcp chuva lluvia pluie niederschlag* amount depth "
    "total tot sum rate intens* cum* accum* acum* since today counter running storm event ytd "
    "hourly daily weekly monthly yearly day week month year last past previous in of the per "
    "dans les"
)
UNIT_AT_END = re.compile(r"[ _-]*[(\[]?(?<![A-Za-z])(mm|in)(/h)?[)\]]?$")


class RainColumn(NamedTuple):
    """`values` are in mm, or in mm/h if `is_rate`. `blank` marks the empty cells.

    `minutes` is the period that an amount covers, where the table says; else NaN. `note` is a
    guess that the user has to know of, or is empty.
    """

    label: str
    values: Floats
    blank: Mask
    is_rate: bool
    minutes: float
    is_counter: bool
    note: str


def rain_columns(table: Table) -> list[RainColumn]:
    """The best column of each gauge: amounts before rates before counters, and short periods first.

    The others are taken out of the table.
    """
    gauges: dict[tuple[str, ...], list[str]] = {}
    for role, column in table.columns.items():
        if role.partition(" ")[0] == "rain":
            gauges.setdefault(_gauge(column.header), []).append(role)
    found = []
    for roles in gauges.values():
        best = min(roles, key=lambda role: _rank(table, role))
        for role in set(roles) - {best}:
            del table.columns[role]
        found.append(_rain(table, best))
    return found


def _gauge(header: Header) -> tuple[str, ...]:
    if "stated" in header.qualifiers:
        return (header.text,)
    plain = re.sub(r"\bsince\b.*", "", " ".join(header.words))
    return tuple(word for word in plain.split() if not has_word([word], COMMON_WORDS))


def _is_rate(header: Header) -> bool:
    return header.unit in RAIN_RATE or "rate" in header.qualifiers


def _rank(table: Table, role: str) -> tuple[bool, bool, bool, float]:
    header, cells, _ = table.columns[role]
    is_counter = "cumulative" in header.qualifiers
    return not np.isfinite(cells).any(), is_counter, _is_rate(header), header.minutes


def _rain(table: Table, role: str) -> RainColumn:
    header, cells, marks = table.columns[role]
    values, blank = table.as_written(role), np.isnan(cells)
    values[np.isin(cells, table.dialect.trace)] = 0
    if marks is not None:
        values[marks.isin([m for m in marks.categories if m.lower() in DRY_MARKS])] = 0
        blank &= np.asarray(marks == "")
    unit, note = header.unit, ""
    if not unit:
        unit, note = _unlabelled_unit(table, header, values)
        table.assumed["rain"] = unit = f"{unit}/h" if _is_rate(header) else unit
    if note:
        table.doubts.append(f"{note}; COLUMNS can state the unit")
    return RainColumn(
        UNIT_AT_END.sub("", header.text), values * table.conversion(role, unit)[0], blank,
        _is_rate(header), header.minutes or np.nan, "cumulative" in header.qualifiers, note,
    )  # fmt: skip


def _has_fahrenheit(table: Table) -> bool:
    """Whether a temperature that states no unit is too high for °C."""
    if "temperature" not in table or table.columns["temperature"].header.unit:
        return False
    values = table.as_written("temperature")
    has_decimals = bool((values % 1 > 0).any())  # whole numbers may be tenths of °C
    return has_decimals and fitting_units(TEMPERATURE, values) == ["f"]


def _unlabelled_unit(table: Table, header: Header, values: Floats) -> tuple[str, str]:
    """A bucket tips at 0.01 in, or at 0.1 mm or more. The other columns show which is likely."""
    wet = np.unique(values[values > 0])
    in_hundredths = len(wet) and wet[0] < 0.095 and np.allclose(wet, wet.round(2), atol=1e-6)
    if not (table.is_imperial or _has_fahrenheit(table)) or not len(wet):
        is_doubtful = in_hundredths and wet[-1] < 2 and not table.dialect.caveat
        return "mm", "rain is taken as mm, but its steps suit inches too" if is_doubtful else ""
    if in_hundredths:
        return "in", "rain is taken as inches, like the other columns"
    raise Ambiguous(
        table.source, f"{header.text!r} could be in mm or in inches", "COLUMNS, as in rain=:in"
    )
