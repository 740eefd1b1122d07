"""From a file to tables."""

import io
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, count
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...errors import Ambiguous, Unusable
from ...options import TableOptions
from ..files.sources import ZIP_MAGIC, Source
from ..files.text import lines_in_bulk
from . import aligned
from .cells import decimal_marks, numbers
from .dates import time_fields
from .headers import NAMES, Header, loose_matches, matches, only_match, parsed_header, unit_named
from .layout import (
    BLANKS,
    LOOKED_AT,
    Layout,
    cells_of,
    find_layout,
    headerless,
    with_units,
    without_footer,
)
from .table import ANGLE_ROLES, TEXT_ROLES, TIME_ROLES, Column, Table
from .workbook import sheets

MOST_ROWS = 20_000_000
SAMPLE = 200_000  # bytes in which the layout is looked for
NO_VALUE = ["", "M", "ND", "-", "NA", "NaN", "nan", "null", "NULL", "N/A", "#N/A"]

# The columns of a table by role, each with its number and unit.
Choice = dict[str, tuple[int, str]]


class Wanted(NamedTuple):
    """The roles to read, and groups of roles of which a table must have one each.

    The role `rain` takes every column that fits, as `rain`, `rain 2` and so on, and `other`
    takes all that are left.
    """

    roles: Sequence[str]
    needs: Sequence[Sequence[str]]


def read_tables(
    source: Source, wanted: Wanted, options: TableOptions, pieces: Iterator[bytes] | None = None
) -> Iterator[Table]:
    """The fitting tables in a file: one, or a workbook's sheets.

    `pieces` is the file's text, if reading it has begun.
    """
    if source.head.startswith(b"\xd0\xcf\x11\xe0"):
        raise Unusable("an old .xls workbook; save it as .xlsx or CSV")
    texts = (
        sheets(source) if source.head.startswith(ZIP_MAGIC) else [pieces or lines_in_bulk(source)]
    )
    for text in texts:
        if table := _Reading(source.name, wanted, options).table(text):
            yield table


class _Reading:
    def __init__(self, source: str, wanted: Wanted, options: TableOptions) -> None:
        roles, self._needs = wanted
        self._source, self._roles, self._options = source, roles, options
        self._stated = {
            role: (name, unit) for role, name, unit in options.overrides if role in roles
        }

    def table(self, pieces: Iterator[bytes]) -> Table | None:
        first = next(pieces, b"")
        lines = first[:SAMPLE].decode(errors="replace").split("\n")[:-1]
        layout = None if b"\0" in first[:SAMPLE] else find_layout(lines, self._score)
        if layout is None and any(name.isdigit() for name, _ in self._stated.values()):
            layout = headerless(lines)
        if layout is None:
            return None
        decimal = self._decimal(layout, lines[layout.start :])
        rows = chain([first.split(b"\n", layout.start)[-1]], pieces)
        body = without_footer(_outside_quotes(rows))
        separator = layout.separator
        if separator == BLANKS:
            start = next(body)
            named, separated = aligned.aligned_columns(layout.header_lines, start.decode())
            separator = aligned.SEPARATOR
            body = (separated(piece.decode()).encode() for piece in chain([start], body))
        else:
            names, *units = (cells_of(line, separator) for line in layout.header_lines)
            named = with_units(names, units)
        choice = self._choice(named)
        headers = {
            role: named[number]._replace(unit=unit) for role, (number, unit) in choice.items()
        }
        parts: dict[str, list[Any]] = {}
        size = 0
        for piece in body:
            frame = _frame(piece, separator, len(named), choice, decimal)
            size += len(frame)
            if size > MOST_ROWS:
                raise Unusable(f"more than the limit of {MOST_ROWS:,} rows")
            for role in headers:
                parts.setdefault(role, []).append(_parsed(frame[role], role, decimal))
        columns = {
            role: Column(header, _joined(parts.pop(role))) for role, header in headers.items()
        }
        return Table(self._source, layout.titles, size, columns, self._options, decimal)

    def _score(self, headers: list[Header]) -> int:
        names = {parsed_header(name).name for name, _ in self._stated.values() if name}
        headers = _as_rp5(headers)
        found = {role: matches(role, headers) for role in self._roles if role in NAMES}
        named = {n for n, header in enumerate(headers) if header.name in names}
        had = {role for role in found if found[role] or self._stated.get(role, [""])[0]}
        if not all(had.intersection(group) for group in self._needs):
            return 0
        return len(named.union(n for columns in found.values() for n, _ in columns))

    def _decimal(self, layout: Layout, lines: list[str]) -> str:
        rows = [cells_of(line, layout.separator) for line in lines[: 5 * LOOKED_AT]]
        width = len(cells_of(layout.header_lines[0], layout.separator))
        if layout.separator != BLANKS and 2 * sum(any(row[width:]) for row in rows) > len(rows):
            raise Unusable("rows have more cells than the header, as with unquoted decimal commas")
        if self._options.decimal != "auto":
            return {"point": ".", "comma": ","}[self._options.decimal]
        marks = decimal_marks(chain.from_iterable(rows))
        if len(marks) > 1:
            raise Ambiguous(self._source, "a comma could mark decimals or thousands", "DECIMAL")
        return marks[0]

    def _choice(self, headers: list[Header]) -> Choice:
        chosen = {
            role: self._stated_column(name, unit, headers)
            for role, (name, unit) in self._stated.items()
            if name
        }
        choice = {role: found for role, found in chosen.items() if found}
        headers = _as_rp5(headers)
        taken = {number for number, _ in choice.values()}
        free = [Header("", "", "") if number in taken else h for number, h in enumerate(headers)]
        for role in self._roles:
            if role in choice:
                continue
            if role == "rain":
                found = loose_matches(NAMES[role][1], free) or matches(role, free)
            elif role == "other":
                found = [(number, "") for number, header in enumerate(free) if header.text]
            else:
                found = list(filter(None, [only_match(role, free, self._source)]))
            for (number, unit), place in zip(found, count(1), strict=False):
                stated = unit_named(self._stated.get(role, ("", ""))[1])
                choice[role if place == 1 else f"{role} {place}"] = number, stated or unit
                free[number] = Header("", "", "")
        return choice

    def _stated_column(self, name: str, unit: str, headers: list[Header]) -> tuple[int, str] | None:
        if unit and not unit_named(unit):
            raise Ambiguous(self._source, f"{unit!r} is not a known unit", "COLUMNS")
        fits: list[Callable[[int, Header], bool]] = [
            lambda _, header: header.text.casefold() == name.casefold(),
            lambda _, header: header.name == parsed_header(name).name,
            lambda number, _: name == str(number + 1),
        ]
        number = next(
            (n for fit in fits for n, header in enumerate(headers) if fit(n, header)), None
        )
        if number is None:
            raise Unusable(f"no column {name!r}, which COLUMNS names")
        return number, unit_named(unit) or headers[number].unit


def _frame(piece: bytes, separator: str, width: int, choice: Choice, decimal: str) -> pd.DataFrame:
    as_text = {
        n for role, (n, _) in choice.items() if role.split()[0] in (*TEXT_ROLES, *TIME_ROLES)
    }
    wanted = sorted({number for number, _ in choice.values()})
    # A first line of numbered names fixes the width, however long or short the rows are.
    numbered = separator.join(map(str, range(width))).encode() + b"\n"
    try:
        frame = pd.read_csv(
            io.BytesIO(numbered + piece), sep=separator, decimal=decimal, usecols=wanted,
            index_col=False, skipinitialspace=True, low_memory=False, keep_default_na=False,
            dtype={str(number): object for number in as_text},
            na_values={str(n): [""] if n in as_text else NO_VALUE for n in wanted},
        )  # fmt: skip
    except ValueError as error:
        raise Unusable("not readable as a table", str(error).strip()) from error
    if frame.select_dtypes("number").isna().all(axis="columns").any():
        frame = frame.dropna(how="all")
    return pd.DataFrame({role: frame[str(number)] for role, (number, _) in choice.items()})


def _as_rp5(headers: list[Header]) -> list[Header]:
    """At rp5.ru, Po and P are station and sea-level pressure in mmHg, and U is humidity."""
    meant = {"po": ("po", "mmhg"), "p": ("slp", "mmhg"), "u": ("rh", "percent"), "t": ("t", "c")}
    if not {"po", "u", "t"} <= {header.name for header in headers}:
        return headers
    return [
        Header(header.text, meant[header.name][0], header.unit or meant[header.name][1])
        if header.name in meant
        else header
        for header in headers
    ]


def _outside_quotes(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """The pieces, joined where a quoted cell runs on into the next."""
    for piece in pieces:
        whole = piece + next(pieces, b"") if b'"' in piece and piece.count(b'"') % 2 else piece
        if whole.strip():
            yield whole


def _parsed(column: pd.Series, role: str, decimal: str) -> Any:
    if role.split()[0] in TEXT_ROLES:
        which, distinct = pd.factorize(column)
        return pd.Series(np.array([*(text.strip() for text in distinct), ""], dtype=object)[which])
    return (
        time_fields(column) if role in TIME_ROLES else numbers(column, decimal, role in ANGLE_ROLES)
    )


def _joined(parts: list[Any]) -> Any:
    if isinstance(parts[0], pd.Series):
        return pd.concat(parts, ignore_index=True)
    return np.concatenate(parts, axis=-1)
