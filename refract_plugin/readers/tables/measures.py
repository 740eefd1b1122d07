"""Numbers with a unit in the cell or in the header, as in "900 MHz" and freq_mhz."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from .cells import number_and_mark, parse_distinct
from .headers import parse_header, unit_named
from .units import (
    ANGLE,
    FREQUENCY,
    HUMIDITY,
    LENGTH,
    PRESSURE,
    RAIN_RATE,
    SPEED,
    TEMPERATURE,
    Conversions,
)

POWER: Conversions = {"dbm": (1.0, 0.0), "dbw": (1.0, 30.0)}
GAIN: Conversions = {"dbi": (1.0, 0.0), "db": (1.0, 0.0), "dbd": (1.0, 2.15)}
BIT_RATE: Conversions = {"mbit/s": (1.0, 0.0), "gbit/s": (1e3, 0.0), "kbit/s": (1e-3, 0.0)}
QUANTITIES = (
    FREQUENCY, LENGTH, POWER, GAIN, BIT_RATE, RAIN_RATE, ANGLE, TEMPERATURE, PRESSURE, HUMIDITY,
    SPEED,
)  # fmt: skip
MILLIWATTS = {"w": 1000.0, "mw": 1.0}
SIGNS = {"'": "ft", "\u2032": "ft", '"': "in", "°": "deg", "º": "deg"}


def unit_of_mark(mark: str) -> str:
    """The unit that the text after a number names, or an empty string."""
    return SIGNS.get(mark) or unit_named(mark)


def in_unit(cells: Iterable[Any], unit: str, header: str = "", decimal: str = ".") -> Floats:
    """Cells in `unit`, from their own unit, else from their header's. A bare number stays.

    A cell whose unit is unknown, or is of another quantity, gives NaN.

    >>> in_unit(["900 MHz", 7500, "9 ft"], "ghz", "freq_mhz").round(3).tolist()
    [0.9, 7.5, nan]
    """
    parsed = parse_header(header)
    is_stated = bool(np.isfinite(convert_unit(np.ones(1), parsed.unit, unit))[0])

    def from_header(values: Floats) -> Floats:
        return convert_unit(values * parsed.scale, parsed.unit if is_stated else unit, unit)

    def parse(cell: object) -> float:
        value, mark = number_and_mark(cell, decimal)
        values = np.array(value)
        return float(
            convert_unit(values, unit_of_mark(mark), unit) if mark else from_header(values)
        )

    column = cells if isinstance(cells, pd.Series) else pd.Series(list(cells), dtype=object)
    values = parse_distinct(column, parse)
    return from_header(values) if pd.api.types.is_numeric_dtype(column) else values


def convert_unit(values: Floats, unit: str, target: str) -> Floats:
    """Values in another unit of the same quantity; NaN if it is of a different one."""
    if unit == target:
        return values
    if unit in MILLIWATTS and target in POWER:
        milliwatts = np.where(values > 0, values, np.nan) * MILLIWATTS[unit]
        values, unit = 10 * np.log10(milliwatts), "dbm"
    for units in QUANTITIES:
        if unit in units and target in units:
            return convert_within(values, units, unit, target)
    return np.full(np.shape(values), np.nan)


def convert_within(values: Floats, units: Conversions, unit: str, target: str) -> Floats:
    """Values taken from one of `units` to another."""
    (scale, offset), (target_scale, target_offset) = units[unit], units[target]
    return (values * scale + offset - target_offset) / target_scale
