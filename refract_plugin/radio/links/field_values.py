"""A parameter's value for each hop: from a number, a list, a named field or one of a usual name."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Mask, within
from ...core.declarations import Parameter
from ...core.declarations.parameter import NO_LIMIT
from ...core.fields import NAME_LENGTH
from ...options.links import PerLink
from .hops import Hops, field_named, per_line
from .usual_names import PARTIAL_LOSSES, matching, usual_fields

TILTS = {"h": 0, "horizontal": 0, "v": 90, "vertical": 90, "c": 45, "circular": 45}
UNITS = {"m above ground": "m", "% of the year": "percent", "°C": "c"}  # as cells name them
CONVERTED = ("ghz", "m", "db", "dbm", "dbi", "mm/h", "percent", "hpa", "c")


class UsualFields(NamedTuple):
    """The fields with a setting's usual names.

    Attributes:
        used: The best, or for losses all the parts that are added up.
        others: Those that were passed over.
        values: NaN where they are empty or unusable.
        is_blank: Where they are empty, and everywhere if there are none.
    """

    used: list[str]
    others: list[str]
    values: Floats
    is_blank: Mask


def unit_of(parameter: Parameter) -> str:
    """The unit that cells are converted to; empty for a plain number."""
    unit = UNITS.get(parameter.unit, parameter.unit.lower())
    return unit if unit in CONVERTED else ""


def in_limits(parameter: Parameter, values: Floats) -> Floats:
    """The values, with NaN for those that the parameter does not take."""
    if parameter.key == "POLARISATION":
        return within(values, -180, 180)
    low = -np.inf if parameter.low == -NO_LIMIT else parameter.low
    return within(values, low, np.inf if parameter.high == NO_LIMIT else parameter.high)


def values_of(hops: Hops, parameter: Parameter, value: PerLink) -> Floats:
    """A setting for each hop, in the parameter's unit and limits."""
    return in_limits(parameter, _parsed(hops.lines.fields, parameter, value))[hops.line]


def sum_of_fields(hops: Hops, parameter: Parameter, names: list[str]) -> tuple[Floats, Mask] | None:
    """The sum of some fields, and where all are empty; None if the lines lack one.

    A name that a Shapefile has cut short is read as it was, with the unit that it stated.
    """
    fields = hops.lines.fields
    total, all_blank = np.zeros(len(fields)), np.ones(len(fields), dtype=bool)
    for name in names:
        found = field_named(f"field:{name}", fields) or _cut_short(name, fields)
        if not found:
            return None
        cells = fields[found]
        is_blank = (cells.isna() | (cells.astype(str).str.strip() == "")).to_numpy()
        total += np.where(is_blank, 0, _parsed(cells.to_frame(name), parameter, f"field:{name}"))
        all_blank &= is_blank
    return in_limits(parameter, np.where(all_blank, np.nan, total))[hops.line], all_blank[hops.line]


def _cut_short(name: str, fields: pd.DataFrame) -> str:
    """What a Shapefile has left of a name, unless it had to number others that began alike."""
    stem = name[: NAME_LENGTH - 2].lower()
    alike = [
        each
        for each in map(str, fields)
        if re.fullmatch(f"{re.escape(stem)}[_\\d]\\d", each.lower())
    ]
    return "" if alike else field_named(f"field:{name[:NAME_LENGTH]}", fields)


def find_usual(hops: Hops, parameter: Parameter, names: list[str], is_watched: bool) -> UsualFields:
    """Which of the `names` hold a setting.

    A field without any number is of something else, unless the setting `is_watched`: an earlier
    plan found it in such a field.
    """

    def with_numbers(candidates: list[str]) -> list[str]:
        cells = (_parsed(hops.lines.fields, parameter, f"field:{name}") for name in candidates)
        return [
            name for name, each in zip(candidates, cells, strict=True) if np.isfinite(each).any()
        ]

    if parameter.key == "LOSSES":
        return _find_losses(hops, parameter, names)
    found = with_numbers(usual_fields(names, parameter.key))
    if is_watched and not found:
        found = usual_fields(names, parameter.key)
    return UsualFields(found[:1], found[1:], *_sum_or_nothing(hops, parameter, found[:1]))


def _find_losses(hops: Hops, parameter: Parameter, names: list[str]) -> UsualFields:
    """The greater of a field of all losses and the sum of the parts. Neither may be unreadable."""
    totals, parts = usual_fields(names, "LOSSES"), matching(names, PARTIAL_LOSSES)
    total, no_total = _sum_or_nothing(hops, parameter, totals[:1])
    of_parts, no_parts = _sum_or_nothing(hops, parameter, parts)
    values = np.select([no_total, no_parts], [of_parts, total], np.maximum(total, of_parts))
    used = parts or totals[:1]
    others = [name for name in sorted(names) if "loss" in name.lower() and name not in used]
    return UsualFields(used, others, values, no_total & no_parts)


def _sum_or_nothing(hops: Hops, parameter: Parameter, names: list[str]) -> tuple[Floats, Mask]:
    found = sum_of_fields(hops, parameter, names) if names else None
    return found or (np.broadcast_to(np.nan, len(hops.line)), np.ones(len(hops.line), dtype=bool))


def _parsed(fields: pd.DataFrame, parameter: Parameter, value: PerLink) -> Floats:
    words = TILTS if parameter.key == "POLARISATION" else None
    return per_line(value, fields, words, unit_of(parameter))
