"""From a file to tables."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, zip_longest

from ...errors import Ambiguous, Unusable
from ...options import TableOptions
from ..files.kinds import foreign_kind, is_text
from ..files.sources import ZIP_MAGIC, Source
from ..files.text import lines_in_bulk
from . import aligned
from .cells import decimal_marks
from .choice import Choice, Chooser, Sample, Wanted
from .columns import Columns
from .headers import Header, parsed_header, unit_named
from .layout import (
    BLANKS,
    LOOKED_AT,
    SEPARATORS,
    Layout,
    cells_of,
    find_layout,
    headerless,
    is_regular,
)
from .limit import within_row_limit
from .qualifying import PART_ROLES, angle_parts, qualify
from .records import one_line_each, without_footer
from .refusal import refusal
from .roles import SPARE_ROLES
from .table import Table
from .titles import with_legend
from .workbook import sheets

__all__ = ["Wanted", "read_tables", "require_tables"]
SAMPLE = 400_000  # bytes in which the layout is looked for
SAMPLE_ROWS = 400
GLIMPSE_ROWS = 20  # by which a header is judged
DIALECT_POINTS = 5


def read_tables(
    source: Source, wanted: Wanted, options: TableOptions, pieces: Iterator[bytes] | None = None
) -> Iterator[Table]:
    """The fitting tables in a file: one, or a workbook's sheets.

    `pieces` is the file's text, if reading it has begun.
    """
    for reading in _readings(source, wanted, options, pieces):
        if table := reading.table():
            yield table


def require_tables(
    source: Source,
    wanted: Wanted,
    options: TableOptions,
    pieces: Iterator[bytes] | None = None,
    unknown: str = "",
) -> Iterator[Table]:
    """As `read_tables`, but raises `Unusable` with the cause if no table fits.

    `unknown` is the cause to give for a file that is no table, and of no kind that can be named.
    """
    unfit, found = [], False
    for reading in _readings(source, wanted, options, pieces):
        if table := reading.table():
            found = True
            yield table
        elif not found:
            unfit.append(reading)
    if not found:
        if kind := foreign_kind(source.head):
            raise Unusable(kind)
        refusals = [each for reading in unfit if (each := reading.refusal())]
        nothing = Unusable(unknown or "not a table with rows of numbers")
        raise min(refusals, key=lambda each: len(each.reason), default=nothing)


def _readings(
    source: Source, wanted: Wanted, options: TableOptions, pieces: Iterator[bytes] | None
) -> Iterator["_Reading"]:
    if source.head.startswith(b"\xd0\xcf\x11\xe0"):
        raise Unusable("an old .xls workbook; save it as .xlsx or CSV")
    if source.head.startswith(ZIP_MAGIC):
        for sheet in sheets(source):
            yield _Reading(source, wanted, options, sheet)
    elif is_text(source.head) and not foreign_kind(source.head):
        yield _Reading(source, wanted, options, pieces or lines_in_bulk(source))


class _Reading:
    """One text, which may hold a table."""

    def __init__(
        self, source: Source, wanted: Wanted, options: TableOptions, pieces: Iterator[bytes]
    ) -> None:
        self._source, self._options = source, options
        self._wanted = wanted._replace(own={**PART_ROLES, **wanted.own})
        self._keeps_all = "other" in wanted.roles
        self._pieces = one_line_each(pieces)
        self._first = next(self._pieces, b"")
        self._lines = self._first[:SAMPLE].decode(errors="replace").split("\n")[:-1]

    def table(self) -> Table | None:
        """The table, if the text has one with the roles that are needed."""
        layout = self._layout()
        if layout is None:
            return None
        rows = self._rows(layout, SAMPLE_ROWS)
        headers, separator, body = self._body(layout)
        if layout.separator == BLANKS:
            start = next(body, b"")
            body = chain([start], body)
            lines = start[:SAMPLE].decode(errors="replace").split("\n")[:SAMPLE_ROWS]
            rows = [line.split(separator) for line in lines]
        sample = _by_column(rows, len(headers))
        headers = with_legend(headers, layout.titles)
        choice = self._choice(headers, sample, layout.titles)
        if choice.errors:
            raise choice.errors[0]
        if choice.unmet(self._wanted):
            raise refusal(self._wanted, choice, headers, self._options.columns)
        choice.columns.update(angle_parts(self._wanted, choice, headers, sample))
        decimal = self._decimal(choice, rows, sample)
        columns = Columns(self._wanted, choice, headers, separator, decimal)
        columns.add(next(body, b""))
        for piece in body:
            columns.add(piece)
        table = Table(
            self._source.name, layout.titles, columns.size, columns.joined(), self._options,
            decimal, self._wanted, headers, sample, choice.dialect, doubts=[*self._source.doubts],
        )  # fmt: skip
        qualify(table)
        return table

    def refusal(self) -> Unusable | None:
        """What the text's table lacks; None if it holds no table."""

        def score(layout: Layout) -> float:
            is_table = is_regular(layout, self._lines) and any(layout.names)
            return 2 + len(_named(self._glimpse(layout))) if is_table else 0

        layout = find_layout(self._lines, score)
        if layout is None and (layout := headerless(self._lines)):
            if not is_regular(layout, self._lines):
                return None
            layout = layout._replace(names=self._rows(layout, 1)[0])
        if layout is None:
            return Unusable("a header with no rows under it") if self._ends_in_header() else None
        choice = self._glimpse(layout)
        if not choice.unmet(self._wanted):
            return None
        return refusal(self._wanted, choice, layout.headers, self._options.columns)

    def _ends_in_header(self) -> bool:
        last = next(filter(str.strip, reversed(self._lines)), "")
        layouts = (
            Layout(each, [], [last], len(self._lines), cells_of(last, each)) for each in SEPARATORS
        )
        return any(layout.names and self._score(layout) >= 2 for layout in layouts)

    def _layout(self) -> Layout | None:
        lines = self._lines
        for dialect in filter(lambda each: each.header, self._wanted.dialects):
            starts = (
                n for n, line in enumerate(lines[:LOOKED_AT]) if re.match(dialect.first_row, line)
            )
            if (start := next(starts, None)) is not None:
                names = dialect.header.split(",")
                names += [""] * (lines[start].count(",") + 1 - len(names))
                fixed = Layout(",", lines[:start], [dialect.header], start, names)
                if dialect.fits(fixed.headers, fixed.titles):
                    return fixed if self._score(fixed) else None
        layout = find_layout(lines, self._score)
        if layout is None and any(name.isdigit() for _, name, _ in self._options.overrides):
            layout = headerless(lines)
        return _with_every_row(layout) if layout and self._keeps_all else layout

    def _score(self, layout: Layout) -> float:
        """The count of columns with a role, if the roles that are needed are among them."""
        choice = self._glimpse(layout)
        if choice.unmet(self._wanted):
            return 0
        found = _named(choice)
        if any(name.isdigit() for _, name, _ in self._options.overrides):
            # Any line has numbered columns, so only its width shows it to be the header.
            if not is_regular(layout, self._lines):
                return 0
            found += [0] * (not any(map(unit_named, layout.names[1:3])))
        distinct = len(set(layout.names)) / len(layout.names)
        return (
            sum(n >= 0 for n in found) + DIALECT_POINTS * bool(choice.dialect.name) + distinct / 2
        )

    def _glimpse(self, layout: Layout) -> Choice:
        sample = _by_column(self._rows(layout, GLIMPSE_ROWS), len(layout.names))
        return self._choice(layout.headers, sample, layout.titles)

    def _choice(self, headers: Sequence[Header], sample: Sample, titles: Sequence[str]) -> Choice:
        chooser = Chooser(self._source.name, self._wanted, headers, sample)
        return chooser.choice(titles, self._options)

    def _rows(self, layout: Layout, count: int) -> list[list[str]]:
        lines = self._lines[layout.start : layout.start + count]
        return [cells_of(line, layout.separator) for line in lines]

    def _body(self, layout: Layout) -> tuple[list[Header], str, Iterator[bytes]]:
        """The headers, and the rows under them with a separator between the cells."""
        body: Iterator[bytes] = chain([self._first.split(b"\n", layout.start)[-1]], self._pieces)
        body = within_row_limit(body, self._source)
        if not self._keeps_all:
            body = without_footer(body)
        if layout.separator != BLANKS:
            rows, width = self._rows(layout, SAMPLE_ROWS), len(layout.names)
            if 2 * sum(any(map(str.strip, row[width:])) for row in rows) > len(rows):
                raise Unusable(
                    "rows have more cells than the header, as with unquoted decimal commas"
                )
            return layout.headers, layout.separator, body
        start = next(body)
        headers, separated = aligned.aligned_columns(layout.header_lines, start.decode())
        if layout.names != cells_of(layout.header_lines[0], BLANKS):
            headers = layout.headers if len(layout.names) == len(headers) else headers
        pieces = (separated(piece.decode()).encode() for piece in chain([start], body))
        return headers, aligned.SEPARATOR, pieces

    def _decimal(self, choice: Choice, rows: list[list[str]], sample: Sample) -> str:
        if self._options.decimal != "auto":
            return {"point": ".", "comma": ","}[self._options.decimal]
        if choice.dialect.decimal or self._source.head.startswith(ZIP_MAGIC):
            return choice.dialect.decimal or "."
        numeric = [
            sample[number]
            for role, (number, _) in choice.columns.items()
            if self._wanted.role(role).kind not in ("time", "text")
        ]
        marks = decimal_marks(chain.from_iterable(numeric))
        if len(marks) > 1 or not any("." in cell or "," in cell for cell in chain(*numeric)):
            marks = decimal_marks(chain.from_iterable(rows))
        if len(marks) > 1:
            raise Ambiguous(
                self._source.name, "a comma could mark decimals or thousands", "DECIMAL"
            )
        return marks[0]


def _named(choice: Choice) -> list[int]:
    """The columns that have a role by their headers."""
    return [n for role, (n, _) in choice.columns.items() if not role.startswith(SPARE_ROLES)]


def _by_column(rows: list[list[str]], width: int) -> Sample:
    columns = [[cell.strip() for cell in column] for column in zip_longest(*rows, fillvalue="")]
    return [*columns[:width], *([] for _ in range(width - len(columns)))]


def _with_every_row(layout: Layout) -> Layout:
    """The layout with its data from the first line that is neither blank nor a row of units."""
    for number, line in enumerate(layout.header_lines[1:], 1):
        cells = [cell for cell in cells_of(line, layout.separator) if cell.strip("-=+ ")]
        units = [cell for cell in cells if parsed_header(f"x ({cell})")[2:4] != ("", 1)]
        if 2 * len(units) < len([cell for cell in cells if cell.strip() not in "°NSEW"]):
            start = layout.start - len(layout.header_lines) + number
            return layout._replace(header_lines=layout.header_lines[:number], start=start)
    return layout
