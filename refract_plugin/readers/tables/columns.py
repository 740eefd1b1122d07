"""The cells of the chosen columns, parsed piece by piece."""

import io
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...errors import Unusable
from ..files.quotes import LINE_BREAK
from .angles import parse_angle
from .cells import number_and_mark, parse_distinct
from .choice import Choice, TableSpec
from .dates import FIRST, SECONDS, time_fields
from .headers import Header, parse_header
from .records import plain_cells

NO_VALUE = [
    "", "M", "MM", "ND", "-", "--", "---", "NA", "NaN", "NAN", "nan", "null", "NULL", "N/A", "#N/A",
    "mq",
]  # fmt: skip


class Column(NamedTuple):
    """A header with the unit that applies, and the parsed cells.

    `marks` has the text after each number, or in its place; it is None if no cell has any.
    """

    header: Header
    cells: Any
    marks: pd.Categorical | None = None


class Columns:
    """Gathers a table's rows."""

    def __init__(
        self,
        wanted: TableSpec,
        choice: Choice,
        headers: Sequence[Header],
        separator: str,
        decimal: str,
    ) -> None:
        self._choice, self._headers = choice, headers
        self._separator, self._decimal = separator, decimal
        self._kinds = {role: wanted.role(role).kind for role in choice.columns}
        self._keeps_all = "other" in wanted.roles
        self._parts: dict[str, list[Column]] = {role: [] for role in choice.columns}
        self._is_strict = wanted.is_strict
        self.size = 0
        self.doubts: list[str] = []

    def add(self, piece: bytes) -> None:
        """Parse some whole lines."""
        places = {role: number for role, (number, _) in self._choice.columns.items()}
        timed = [role for role, kind in self._kinds.items() if kind == "time"]
        plain = plain_cells(piece, self._separator, len(self._headers), [places[r] for r in timed])
        times = dict(zip(timed, plain, strict=False))
        frame = self._read_frame(
            piece, {role: str(n) for role, n in places.items() if role not in times}
        )
        if plain and len(plain[0]) != len(frame):  # pandas has passed over a blank line
            times, frame = {}, self._read_frame(piece, {role: str(n) for role, n in places.items()})
        parsed = {
            role: self._parse_column(
                role, times[role] if role in times else frame[str(number)], header
            )
            for role, (number, header) in self._choice.columns.items()
        }
        if self._keeps_all:
            keep = frame.notna().any(axis="columns").to_numpy()
        elif not (keep := self._has_data(parsed, len(frame))).all():
            self._refuse_other_header(frame[~keep])
            self._name_left_out(frame[~keep] if self._is_strict else frame[:0])
        for role, column in parsed.items():
            self._parts[role].append(column if keep.all() else _select_rows(column, keep))
        self.size += int(keep.sum())

    def finish(self) -> dict[str, Column]:
        """Join the pieces, and hand over each role's whole column."""
        return {role: _join_parts(self._parts.pop(role)) for role in self._choice.columns}

    def _read_frame(self, piece: bytes, places: dict[str, str]) -> pd.DataFrame:
        as_text = {
            place
            for role, place in places.items()
            if self._kinds[role] in ("text", "time") or role in self._choice.dialect.cells
        }
        exact = as_text | {place for role, place in places.items() if self._kinds[role] == "amount"}
        # A first line of numbered names fixes the width, however long or short the rows are.
        numbered = self._separator.join(map(str, range(len(self._headers)))).encode() + b"\n"
        try:
            return pd.read_csv(
                io.BytesIO(numbered + piece), sep=self._separator, decimal=self._decimal,
                usecols=sorted(set(places.values())), index_col=False, skipinitialspace=True,
                low_memory=False, keep_default_na=False, dtype=dict.fromkeys(as_text, object),
                na_values={n: [""] if n in exact else NO_VALUE for n in places.values()},
            )  # fmt: skip
        except ValueError as error:
            raise Unusable("not readable as a table", str(error).strip()) from error

    def _parse_column(self, role: str, cells: Any, header: Header) -> Column:
        kind = self._kinds[role]
        if kind == "time":
            return Column(header, time_fields(cells, is_hour=role == "hour"))
        if kind == "angle":
            degrees = parse_distinct(cells, lambda cell: parse_angle(cell, role[:3], header.words))
            return Column(header, degrees)
        if pd.api.types.is_bool_dtype(cells):
            return Column(header, np.full(len(cells), np.nan))
        if pd.api.types.is_numeric_dtype(cells):
            return Column(header, cells.to_numpy(dtype=np.float64))
        which, distinct = pd.factorize(cells.to_numpy(dtype=object))
        if kind == "text":
            texts = [text.strip().replace(LINE_BREAK, "\n") for text in distinct]
            return Column(header, pd.Series(np.array([*texts, ""], object)[which], dtype=object))
        if pattern := self._choice.dialect.cells.get(role):
            distinct = [
                match[1] if (match := re.match(pattern, text)) else "M" for text in distinct
            ]
        pairs = [*(number_and_mark(cell, self._decimal) for cell in distinct), (np.nan, "")]
        marks = pd.Categorical([mark for _, mark in pairs])
        return Column(
            header,
            np.array([value for value, _ in pairs])[which],
            marks.take(which, allow_fill=False),
        )

    def _has_data(self, parsed: dict[str, Column], size: int) -> Any:
        """Rows with a number or a time. The others are blank, or are legends or headers."""
        found = np.zeros(size, dtype=bool)
        for role, column in parsed.items():
            if self._kinds[role] == "time":
                found |= np.isfinite(column.cells[FIRST]) | np.isfinite(column.cells[SECONDS])
            elif self._kinds[role] != "text":
                found |= np.isfinite(column.cells)
            if found.all():
                break
        return found

    def _name_left_out(self, rows: pd.DataFrame) -> None:
        """Rows without numbers, other than the header and remarks in one cell."""
        headers = {header.text for header in self._headers}
        for _, row in rows.head(100).iterrows():
            cells = [cell for cell in row if isinstance(cell, str) and cell not in headers]
            if len(cells) > 1:
                self.doubts.append(f"the row {', '.join(cells)!r} has no numbers, and is left out")

    def _refuse_other_header(self, rows: pd.DataFrame) -> None:
        """Joined files may differ in the order or the units of their columns."""
        names = {header.name for header in self._headers if header.name}
        for _, row in rows.drop_duplicates().head(100).iterrows():
            found = {int(n): parse_header(cell) for n, cell in row.items() if isinstance(cell, str)}
            named = {n: header for n, header in found.items() if header.name in names}
            if len(named) > 1 and any(
                header.name not in self._headers[n].name
                or header.unit not in ("", self._headers[n].unit)
                for n, header in named.items()
            ):
                raise Unusable("a second header, with other columns; save the parts as two files")


def _select_rows(column: Column, keep: Any) -> Column:
    header, cells, marks = column
    cells = cells[keep] if isinstance(cells, pd.Series) else cells[..., keep]
    return Column(header, cells, None if marks is None else marks[keep])


def _join_parts(parts: list[Column]) -> Column:
    header = parts[0].header
    if isinstance(parts[0].cells, pd.Series):
        return Column(header, pd.concat([part.cells for part in parts], ignore_index=True))
    cells: Floats = np.concatenate([part.cells for part in parts], axis=-1)
    if all(part.marks is None for part in parts):
        return Column(header, cells)
    marks = [
        pd.Categorical.from_codes(np.zeros(len(part.cells), np.int8), [""])
        if part.marks is None
        else part.marks
        for part in parts
    ]
    return Column(header, cells, pd.api.types.union_categoricals(marks))
