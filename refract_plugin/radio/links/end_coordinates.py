"""Link lines from tables of end coordinates, and those coordinates from the lines."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Integers
from ...errors import Ambiguous, RefractError
from ...monitor import Monitor
from ...options import TableOptions
from ...readers.link_lists import valid_positions
from ...readers.tables.angles import parse_angle
from ...readers.tables.cells import parse_distinct
from ...readers.tables.choice import Choice, TableSpec
from ...readers.tables.columns import Column
from ...readers.tables.dialects import Dialect
from ...readers.tables.ends import END_ROLES, PLACES, end_columns
from ...readers.tables.headers import Header, parse_header
from ...readers.tables.normalisation import PART_ROLES, angle_parts, normalise_columns
from ...readers.tables.table import Table

__all__ = ["END_ROLES", "correct_ends", "read_ends"]
WANTED = TableSpec(END_ROLES, [], {**PART_ROLES, **PLACES})
SAMPLE_ROWS = 400
SAME_DEGREES = 1e-6  # about a decimetre


def read_ends(columns: Mapping[str, Sequence[Any]], source: str) -> Floats:
    """A row of END_ROLES in degrees for each row of a table, read as those of a file are."""
    headers, cells = [parse_header(name) for name in columns], list(columns.values())
    found = end_columns(headers)
    if not found:
        raise RefractError(f"{source} has no lines, and no fields {', '.join(END_ROLES)}.")
    chosen = {role: (n, headers[n]) for role, n in zip(END_ROLES, found, strict=True)}
    sample = [_texts(column[:SAMPLE_ROWS]) for column in cells]
    chosen.update(angle_parts(WANTED, Choice(chosen, Dialect(), []), headers, sample))
    parsed = {role: _parse_column(role, header, cells[n]) for role, (n, header) in chosen.items()}
    table = Table(source, [], len(cells[0]), parsed, TableOptions(), ".", WANTED)
    try:
        normalise_columns(table)
    except Ambiguous:
        table.doubts.append("packed")
    if table.doubts:
        raise RefractError(f"The coordinates in {source} are not degrees. Use Import links first.")
    return valid_positions(np.column_stack([table.numbers(role) for role in END_ROLES]))


def correct_ends(
    fields: pd.DataFrame, line: Integers, ends: Callable[[], Floats], monitor: Monitor
) -> dict[str, list[Any]]:
    """New cells, one for each hop, for the fields of end coordinates that its geometry belies.

    `line` is each hop's row in `fields`, and `ends` gives the true END_ROLES as four rows. Fields
    that do not hold degrees are left alone, and so are those that are right.
    """
    names = list(map(str, fields))
    headers = [parse_header(name) for name in names]
    found = end_columns(headers)
    if not found:
        return {}
    try:
        stated = read_ends({name: fields[name].tolist() for name in names}, "the links")[line].T
    except RefractError:
        return {}
    true, columns = ends(), [names[place] for place in found]
    is_stale = np.isfinite(true) & ~(np.abs((stated - true + 180) % 360 - 180) < SAME_DEGREES)
    if not is_stale.any():
        return {}
    alone = np.array(
        [
            _parse_column(role, headers[place], fields[names[place]].tolist()).cells[line]
            for role, place in zip(END_ROLES, found, strict=True)
        ]
    )
    told = f"On {is_stale.any(axis=0).sum()} hops the fields {', '.join(columns)}"
    # Such as grid coordinates, or degrees whose minutes or hemisphere stand in other fields.
    if not (np.isclose(alone, stated) | np.isnan(alone) | np.isnan(alone).any(axis=0)).all():
        monitor.warn(f"{told} may not be the ends of the line, which is what counts.")
        return {}
    monitor.warn(f"{told} were not the ends of the line, and now follow it.")
    return dict(zip(columns, np.where(is_stale, true.round(9), alone).tolist(), strict=True))


def _texts(cells: Sequence[Any]) -> list[str]:
    return [cell.strip() if isinstance(cell, str) else "" for cell in cells]


def _parse_column(role: str, header: Header, cells: Sequence[Any]) -> Column:
    if WANTED.role(role).kind == "text":
        return Column(header, pd.Series(_texts(cells), dtype=object))
    written = pd.Series(cells, dtype=object)
    return Column(
        header, parse_distinct(written, lambda cell: parse_angle(cell, role[:3], header.words))
    )
