"""The fixed layouts of services and instruments, whose headers do not explain themselves."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from .headers import Header, columns_named, scaled_unit

# A column's number, and its header with the unit and qualifiers that apply.
ChosenColumn = tuple[int, Header]
ENTRY = re.compile(r"\s*(\w+)=([^:@]+?)\s*(?::([^@]*?)\s*)?(?:@(.*))?")


class Dialect(NamedTuple):
    """One layout.

    It applies if a table has all the blank-separated headers in `signs`, if `title` is found in
    the lines above them, and if `inches`, where it is set, says truly whether the pressures are
    in inHg. The named groups of `title` are facts of the station, as in `titles.title_facts`.
    The first row of data, with commas between its cells, matches `first_row`. `header` serves
    files that have none.

    `columns` is written like COLUMNS. In it and in `signs`, a|b is either name and * is any text.
    After an @ come qualifiers, and the minutes that an amount covers. Of several entries for a
    role the first that is there counts. Roles with no entry go by their headers. `cells` has a
    pattern for each role whose number is only a part of the cell.

    `utc_offset` is that of the times, in hours; `is_local` says that they are local, and
    `is_standard` that they have no summer time. `missing` and `trace` are codes. With
    `is_partial`, a station's quantities come in separate files. `caveat` goes into its note.
    """

    name: str = ""
    signs: str = ""
    columns: str = ""
    title: str = ""
    inches: bool | None = None
    header: str = ""
    first_row: str = ""
    cells: Mapping[str, str] = {}
    decimal: str = ""
    date_order: str = "auto"
    utc_offset: float | None = None
    is_local: bool = False
    is_standard: bool = False
    missing: tuple[float, ...] = ()
    trace: tuple[float, ...] = ()
    is_partial: bool = False
    caveat: str = ""

    def fits(self, headers: Sequence[Header], titles: Sequence[str]) -> bool:
        """Whether a table has this dialect's headers and title."""
        return all(
            _find_column(names, headers) is not None for names in self.signs.split()
        ) and bool(re.search(self.title, "\n".join(titles), re.MULTILINE))

    def claims(self, headers: Sequence[Header]) -> list[tuple[str, ChosenColumn]]:
        """Each role with a column of the table, in the order of the entries."""
        found = []
        for role, names, unit, scale, tags in _entries(self.columns):
            if (number := _find_column(names, headers)) is not None:
                header = headers[number].qualified(*(tag for tag in tags if not tag.isdigit()))
                if role == "pressure" and "reduced" not in tags:
                    header = header.qualified("station")
                if not header.unit:
                    header = header._replace(unit=unit, scale=scale if unit else header.scale)
                minutes = next((int(tag) for tag in tags if tag.isdigit()), header.minutes)
                found.append((role, (number, header._replace(minutes=minutes))))
        return found


def _find_column(names: str, headers: Sequence[Header]) -> int | None:
    """The column of the first name that is there. Of columns with one name it is the last."""
    found = next(filter(None, (columns_named(name, headers) for name in names.split("|"))), None)
    return found[-1] if found else None


@lru_cache(maxsize=256)
def _entries(columns: str) -> list[tuple[str, str, str, float, list[str]]]:
    entries = []
    for entry in filter(str.strip, columns.split(";")):
        match = ENTRY.fullmatch(entry)
        unit = scaled_unit(match[3] or "") if match else None
        if not (match and unit):
            raise ValueError(f"{entry!r} is no entry of a dialect")
        entries.append((match[1], match[2], *unit, (match[4] or "").split()))
    return entries
