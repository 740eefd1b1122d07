"""From a table of end coordinates, however it was saved, to a table of links."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..links.tables import END_ROLES, on_earth
from ..monitor import SILENT, Monitor
from ..options import FilePath, TableOptions
from ..readers.files.sources import Source, read_all
from ..readers.tables.cells import numbers
from ..readers.tables.reader import Wanted, require_tables
from ..readers.tables.table import Table
from ..running.tally import Tally

WANTED = Wanted((*END_ROLES, "other"), [[role] for role in END_ROLES])
PLAIN_NUMBER = re.compile(r"[-+]?(0|[1-9][\d.,' ]{0,19}|0?[.,]\d+)")  # 007 is a name


def import_links(
    source: FilePath, options: TableOptions | None = None, monitor: Monitor = SILENT
) -> pd.DataFrame:
    """The table's own columns, with `lon_a`, `lat_a`, `lon_b` and `lat_b` in degrees or NaN."""

    def read(file: Source) -> Iterator[pd.DataFrame]:
        for table in require_tables(file, WANTED, options or TableOptions()):
            table.report(tally)
            yield _links(table)

    tally = Tally()
    links = pd.concat([pd.DataFrame(), *read_all(source, read, tally, monitor)], ignore_index=True)
    placed = int(links["lon_a"].count()) if len(links) else 0
    tally.skip_many(
        "no valid coordinates; the row is kept without a line", str(source), len(links) - placed
    )
    tally.close(placed, "links", source, monitor)
    return links


def _links(table: Table) -> pd.DataFrame:
    ends = on_earth(np.column_stack([table.numbers(role) for role in END_ROLES]))
    columns = dict(zip(END_ROLES, ends.T, strict=True))
    own: dict[str, Any] = {}
    for role, (header, cells, _) in table.columns.items():
        if role not in END_ROLES:
            name = header.text
            while name.lower() in map(str.lower, (*own, *columns)):
                name += "_"
            is_number = (cells != "").any() and all(
                PLAIN_NUMBER.fullmatch(cell) for cell in cells.unique() if cell
            )
            own[name] = numbers(cells, table.decimal) if is_number else cells
    return pd.DataFrame({**own, **columns})
