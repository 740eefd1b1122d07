"""Link lines from tables of end coordinates."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..basics.arrays import Floats, within
from ..errors import RefractError
from ..readers.tables.angles import angle, in_hemisphere, own_hemisphere
from ..readers.tables.cells import each_distinct
from ..readers.tables.ends import END_ROLES, end_columns
from ..readers.tables.headers import Header, parsed_header

__all__ = ["END_ROLES", "ends_in", "on_earth"]


def ends_in(columns: Mapping[str, Sequence[Any]], source: str) -> Floats:
    """A row of END_ROLES in degrees for each row of a table, from its recognisable columns."""
    names = list(columns)
    headers = [parsed_header(name) for name in names]
    found = end_columns(headers)
    if not found:
        raise RefractError(f"{source} has no lines, and no fields {', '.join(END_ROLES)}.")
    partners = [found[1], found[0], found[3], found[2]]
    ends = [
        _degrees(columns[names[number]], headers[number], headers[partner], role[:3])
        for role, number, partner in zip(END_ROLES, found, partners, strict=True)
    ]
    return on_earth(np.column_stack(ends))


def _degrees(cells: Sequence[Any], header: Header, partner: Header, axis: str) -> Floats:
    values = each_distinct(pd.Series(cells, dtype=object), lambda cell: angle(cell, axis))
    return in_hemisphere(
        np.degrees(values) if header.unit == "rad" else values, own_hemisphere(header, partner)
    )


def on_earth(ends: Floats) -> Floats:
    """Rows of END_ROLES, all NaN where one is no coordinate."""
    valid = np.isfinite(within(ends[:, ::2], -360, 360) + within(ends[:, 1::2], -90, 90)).all(
        axis=1
    )
    return np.where(valid[:, None], ends, np.nan)
