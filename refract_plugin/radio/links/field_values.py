"""A parameter's value for each hop: from a number, a list, a named field or one of a usual name."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Mask, nan_filled, nan_outside
from ...core.declarations import Parameter
from ...core.declarations.parameter import NO_LIMIT
from ...core.fields import NAME_LENGTH
from ...options.links import PerLink
from .hops import Hops, field_named, line_values, with_unit_column
from .usual_names import END_LOSSES, PARTIAL_LOSSES, match_names, usual_fields

TILTS = {"h": 0, "horizontal": 0, "v": 90, "vertical": 90, "c": 45, "circular": 45}
UNITS = {"m above ground": "m", "% of the year": "percent", "°C": "c"}  # as cells name them
CONVERTED = ("ghz", "m", "db", "dbm", "dbi", "mm/h", "percent", "hpa", "c", "mhz", "mbit/s", "m/s")


class UsualFields(NamedTuple):
    """The fields with a setting's usual names.

    Attributes
    ----------
    used : list[str]
        The best, or for losses all the parts that are added up.
    others : list[str]
        Those that were passed over.
    values : Floats
        NaN where they are empty or unusable.
    is_blank : Mask
        Where they are empty, and everywhere if there are none.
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
        return nan_outside(values, -180, 180)
    low = -np.inf if parameter.low == -NO_LIMIT else parameter.low
    return nan_outside(values, low, np.inf if parameter.high == NO_LIMIT else parameter.high)


def read_values(hops: Hops, parameter: Parameter, value: PerLink) -> Floats:
    """A setting for each hop, in the parameter's unit and limits."""
    return in_limits(parameter, _parse(hops.lines.fields, parameter, value))[hops.line]


def sum_of_fields(hops: Hops, parameter: Parameter, names: list[str]) -> tuple[Floats, Mask] | None:
    """The sum of some fields, and where all are empty; None if the lines lack one.

    A name that a Shapefile has cut short is read as it was, with the unit that it stated.
    """
    fields = hops.lines.fields
    total, all_blank = np.zeros(len(fields)), np.ones(len(fields), dtype=bool)
    for name in names:
        found = field_named(f"field:{name}", fields) or _shapefile_name(name, fields)
        if not found:
            return None
        cells = with_unit_column(fields, found) if unit_of(parameter) else fields[found]
        is_blank = (cells.isna() | (cells.astype(str).str.strip() == "")).to_numpy()
        total += np.where(is_blank, 0, _parse(cells.to_frame(name), parameter, f"field:{name}"))
        all_blank &= is_blank
    return in_limits(parameter, np.where(all_blank, np.nan, total))[hops.line], all_blank[hops.line]


def _shapefile_name(name: str, fields: pd.DataFrame) -> str:
    """What a Shapefile has left of a name, unless it had to number others that began alike."""
    stem = name[: NAME_LENGTH - 2].lower()
    numbered = re.compile(rf"{re.escape(stem)}[_\d]\d")
    is_ambiguous = any(numbered.fullmatch(str(each).lower()) for each in fields)
    return "" if is_ambiguous else field_named(f"field:{name[:NAME_LENGTH]}", fields)


def find_fields(hops: Hops, parameter: Parameter, names: list[str], had_field: bool) -> UsualFields:
    """Which of the `names` hold a setting.

    A field without any number is of something else, unless the setting `had_field`: an earlier
    plan found it in such a field. A return channel that cannot be read is still one.
    """
    if parameter.key == "LOSSES":
        return _find_losses(hops, parameter, names)
    candidates = usual_fields(names, parameter.key)
    cells = {name: _parse(hops.lines.fields, parameter, f"field:{name}") for name in candidates}
    found = [name for name in candidates if np.isfinite(cells[name]).any()]
    if (had_field or parameter.key == "FREQUENCY_B") and not found:
        found = candidates
    return UsualFields(found[:1], found[1:], *_sum_or_nothing(hops, parameter, found[:1]))


def _find_losses(hops: Hops, parameter: Parameter, names: list[str]) -> UsualFields:
    """The greater of a field of all losses and the sum of the parts. Neither may be unreadable."""
    totals, parts = usual_fields(names, "LOSSES"), match_names(names, PARTIAL_LOSSES)
    total, no_total = _sum_or_nothing(hops, parameter, totals[:1])
    of_parts, no_parts = _sum_or_nothing(hops, parameter, parts)
    values = np.select([no_total, no_parts], [of_parts, total], np.maximum(total, of_parts))
    used = parts or totals[:1]
    others = [name for name in sorted(names) if "loss" in name.lower() and name not in used]
    return UsualFields(used, others, values, no_total & no_parts)


def losses_by_end(hops: Hops, parameter: Parameter, names: list[str], total: Floats) -> Floats:
    """The losses at A and at B, as two rows: each end's own fields, and half of the rest."""
    ends = (_sum_or_nothing(hops, parameter, match_names(names, each))[0] for each in END_LOSSES)
    own = nan_filled(np.array(list(ends)))
    rest = total - own.sum(axis=0)
    return np.where(rest >= -1e-9, own + rest / 2, total / 2)


def _sum_or_nothing(hops: Hops, parameter: Parameter, names: list[str]) -> tuple[Floats, Mask]:
    found = sum_of_fields(hops, parameter, names) if names else None
    return found or (np.broadcast_to(np.nan, len(hops.line)), np.ones(len(hops.line), dtype=bool))


def _parse(fields: pd.DataFrame, parameter: Parameter, value: PerLink) -> Floats:
    words = TILTS if parameter.key == "POLARISATION" else None
    return line_values(value, fields, words, unit_of(parameter))
