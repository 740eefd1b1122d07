"""From a file to tables."""

from collections.abc import Iterator
from itertools import chain

from ...errors import Ambiguous, Unusable
from ...options import TableOptions
from ..files.kinds import foreign_kind, is_text
from ..files.quotes import one_line_each
from ..files.sources import ZIP_MAGIC, Source
from ..files.text import lines_in_bulk
from . import aligned
from .cells import decimal_marks
from .choice import Choice, Sample, TableSpec
from .columns import Columns
from .headers import Header
from .layout import BLANKS, Layout, cells_of
from .limit import within_row_limit
from .normalisation import PART_ROLES, angle_parts, normalise_columns
from .records import until_next_table, without_footer
from .search import Search, by_column, refusal
from .table import Table
from .titles import title_facts, with_legend
from .workbook import sheets

__all__ = ["TableSpec", "require_tables"]
SAMPLE = 400_000  # bytes in which the layout is looked for
SAMPLE_ROWS = 400


def require_tables(
    source: Source,
    wanted: TableSpec,
    options: TableOptions,
    pieces: Iterator[bytes] | None = None,
    unknown: str = "",
) -> Iterator[Table]:
    """Yield the fitting tables in a file, or raise `Unusable` with the cause if there is none.

    A text holds one table at most, and a workbook one for each sheet. `pieces` is the file's text,
    if reading it has begun. `unknown` is the cause to give for a file that is no table, and of no
    kind that can be named.
    """
    unfit, found = [], False
    for reading in _texts_in(source, wanted, options, pieces):
        if table := reading.table():
            found = True
            yield table
        elif not found:
            unfit.append(reading)
    if not found:
        if kind := foreign_kind(source.head):
            raise Unusable(kind)
        refusals = [each for reading in unfit if (each := reading.search.refusal())]
        nothing = Unusable(unknown or "not a table with rows of numbers")
        raise min(refusals, key=lambda each: len(each.reason), default=nothing)


def _texts_in(
    source: Source, wanted: TableSpec, options: TableOptions, pieces: Iterator[bytes] | None
) -> Iterator["_TableText"]:
    if source.head.startswith(b"\xd0\xcf\x11\xe0"):
        raise Unusable("an old .xls workbook; save it as .xlsx or CSV")
    if source.head.startswith(ZIP_MAGIC):
        for title, sheet in sheets(source):
            yield _TableText(source, wanted, options, sheet, title)
    elif is_text(source.head) and not foreign_kind(source.head):
        yield _TableText(source, wanted, options, pieces or lines_in_bulk(source))


class _TableText:
    """One text, which may hold a table."""

    def __init__(
        self,
        source: Source,
        wanted: TableSpec,
        options: TableOptions,
        pieces: Iterator[bytes],
        sheet: str = "",
    ) -> None:
        self._source, self._options, self._sheet = source, options, sheet
        self._wanted = wanted._replace(own={**PART_ROLES, **wanted.own})
        self._keeps_all = "other" in wanted.roles
        self._pieces = one_line_each(pieces, source.doubts)
        self._first = next(self._pieces, b"")
        lines = self._first[:SAMPLE].decode(errors="replace").split("\n")[:-1]
        self.search = Search(source.name, self._wanted, options, lines)

    def table(self) -> Table | None:
        """The table, if the text has one with the roles that are needed."""
        layout = self.search.layout()
        if layout is None:
            return None
        rows = self.search.rows(layout, SAMPLE_ROWS)
        headers, separator, body = self._body(layout)
        if layout.separator == BLANKS:
            start = next(body, b"")
            body = chain([start], body)
            lines = start[:SAMPLE].decode(errors="replace").split("\n")[:SAMPLE_ROWS]
            rows = [line.split(separator) for line in lines]
        sample = by_column(rows, len(headers))
        headers = with_legend(headers, layout.titles)
        choice = self.search.choice(headers, sample, layout.titles)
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
            self._source.name, layout.titles, columns.size, columns.finish(), self._options,
            decimal, self._wanted, headers, sample, choice.dialect,
            doubts=[*self._source.doubts, *columns.doubts], header_lines=layout.header_lines,
            sheet=self._sheet,
        )  # fmt: skip
        normalise_columns(table)
        return table

    def _body(self, layout: Layout) -> tuple[list[Header], str, Iterator[bytes]]:
        """The headers, and the rows under them with a separator between the cells."""
        body: Iterator[bytes] = chain([self._first.split(b"\n", layout.start)[-1]], self._pieces)
        body = _require_one_station(within_row_limit(body, self._source), layout)
        if not self._keeps_all:
            header, doubts = layout.header_lines[0], self._source.doubts
            title = "".join(layout.titles[-1:])
            body = without_footer(until_next_table(body, header, layout.separator, doubts, title))
        if layout.separator != BLANKS:
            rows, width = self.search.rows(layout, SAMPLE_ROWS), len(layout.names)
            wide = sum(any(map(str.strip, row[width:])) for row in rows)
            if 2 * wide > len(rows) or (wide and self._wanted.is_strict):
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


def _require_one_station(pieces: Iterator[bytes], layout: Layout) -> Iterator[bytes]:
    """The pieces. Raises `Unusable` if the header comes again under another station's titles."""
    stated, header = title_facts(layout.titles), layout.header_lines[0].strip().encode()
    for piece in pieces:
        for before in piece.split(header)[:-1] if stated else []:
            lines = before[-SAMPLE:].decode(errors="replace").split("\n")[:-1]
            again = title_facts(lines[-len(layout.titles) :])
            if any(
                again.get(fact, stated[fact]) != stated[fact] for fact in stated.keys() - {"offset"}
            ):
                raise Unusable("the exports of several stations in one file; save each by itself")
        yield piece
