"""Link lines from tables of end coordinates."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..basics.arrays import Floats, within
from ..errors import Ambiguous, RefractError
from ..options import TableOptions
from ..readers.tables.angles import angle
from ..readers.tables.cells import each_distinct
from ..readers.tables.choice import Choice, Wanted
from ..readers.tables.columns import Column
from ..readers.tables.dialects import Dialect
from ..readers.tables.ends import END_ROLES, end_columns
from ..readers.tables.headers import Header, parsed_header
from ..readers.tables.qualifying import PART_ROLES, angle_parts, qualify
from ..readers.tables.table import Table

__all__ = ["END_ROLES", "ends_in", "on_earth"]
WANTED = Wanted(END_ROLES, [], PART_ROLES)
SAMPLE_ROWS = 400


def ends_in(columns: Mapping[str, Sequence[Any]], source: str) -> Floats:
    """A row of END_ROLES in degrees for each row of a table, read as those of a file are."""
    headers, cells = [parsed_header(name) for name in columns], list(columns.values())
    found = end_columns(headers)
    if not found:
        raise RefractError(f"{source} has no lines, and no fields {', '.join(END_ROLES)}.")
    chosen = {role: (n, headers[n]) for role, n in zip(END_ROLES, found, strict=True)}
    sample = [_texts(column[:SAMPLE_ROWS]) for column in cells]
    chosen.update(angle_parts(WANTED, Choice(chosen, Dialect(), []), headers, sample))
    parsed = {role: _column(role, header, cells[n]) for role, (n, header) in chosen.items()}
    table = Table(source, [], len(cells[0]), parsed, TableOptions(), ".", WANTED)
    try:
        qualify(table)
    except Ambiguous:
        table.doubts.append("packed")
    if table.doubts:
        raise RefractError(f"The coordinates in {source} are not degrees. Use Import links first.")
    return on_earth(np.column_stack([table.numbers(role) for role in END_ROLES]))


def _texts(cells: Sequence[Any]) -> list[str]:
    return [cell.strip() if isinstance(cell, str) else "" for cell in cells]


def _column(role: str, header: Header, cells: Sequence[Any]) -> Column:
    if WANTED.role(role).kind == "text":
        return Column(header, pd.Series(_texts(cells), dtype=object))
    written = pd.Series(cells, dtype=object)
    return Column(header, each_distinct(written, lambda cell: angle(cell, role[:3], header.words)))


def on_earth(ends: Floats) -> Floats:
    """Rows of END_ROLES, all NaN where one is no coordinate."""
    valid = np.isfinite(within(ends[:, ::2], -360, 360) + within(ends[:, 1::2], -90, 90)).all(
        axis=1
    )
    return np.where(valid[:, None], ends, np.nan)
