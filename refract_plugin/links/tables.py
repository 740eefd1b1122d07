"""Link lines from tables of end coordinates."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..basics.arrays import Floats, within
from ..errors import RefractError
from ..readers.tables.cells import numbers
from ..readers.tables.headers import only_match, parsed_header

END_ROLES = ("lon_a", "lat_a", "lon_b", "lat_b")


def ends_in(columns: Mapping[str, Sequence[Any]], source: str) -> Floats:
    """A row of END_ROLES in degrees for each row of a table, from its recognisable columns."""
    names = list(columns)
    found = [only_match(role, list(map(parsed_header, names)), source) for role in END_ROLES]
    if None in found:
        raise RefractError(f"{source} has no lines, and no fields {', '.join(END_ROLES)}.")
    cells = (pd.Series(columns[names[match[0]]], dtype=object) for match in found if match)
    return on_earth(np.column_stack([numbers(column, ".", angles=True) for column in cells]))


def on_earth(ends: Floats) -> Floats:
    """Rows of END_ROLES, all NaN where one is no coordinate."""
    valid = np.isfinite(within(ends[:, ::2], -360, 360) + within(ends[:, 1::2], -90, 90)).all(
        axis=1
    )
    return np.where(valid[:, None], ends, np.nan)
