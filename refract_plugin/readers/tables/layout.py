"""Where a text table's header is, and how its cells are separated."""

import csv
import re
from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import NamedTuple

from .headers import Header, parse_header, with_unit

BLANKS = " "  # as a separator: aligned columns, or any run of blanks
SEPARATORS = ("\t", ";", "|", ",", BLANKS)
LOOKED_AT = 200  # lines in which the header must come
UNIT_LINES = 12  # between the header and the data, at most
LONGEST_HEADER = 20_000
# A cell that starts like a number or a coordinate, but is no scaled unit and no phrase.
NUMERIC = re.compile(
    r"(?!\W*0[.,]0*1 ?[^\W\d]|\W*0[.,]0*1 ?°)\s*['(]?(?:[-+\u2212]|[NSEWnsew] ?(?=\d+\W|\d{4}))?"
    r"[.,]?\d(?!.*[^\W\d]{8})"
)
NAME_AFTER_DIGIT = re.compile(
    r"(?<![\w.:/-])\d{1,3} ?m?[ _]?(?=[A-Za-z]{3}[A-Za-z ()]*(?:[,;|\t\"]|$))"
)
DATE = re.compile(
    r"\s*'?(?:\d{1,4}[-/. ]\w{1,9}[-/. ]\d{2,4}|(?:19|20)\d{6}|\w{3,9} \d\d?,? \d{4})"
)


class Layout(NamedTuple):
    """The lines above the header, the header and its unit lines, and the first line of data.

    `names` are the header's cells, joined with those above them where names run over two lines.
    """

    separator: str
    titles: list[str]
    header_lines: list[str]
    start: int
    names: list[str]

    @property
    def headers(self) -> list[Header]:
        """The headers, with the units in the lines under them."""
        units = [cells_of(line, self.separator) for line in self.header_lines[1:]]
        if self.separator == BLANKS:
            units = [row for row in units if len(row) == len(self.names)]
        return with_units(self.names, units)


def cells_of(line: str, separator: str) -> list[str]:
    """A line's cells."""
    if separator == BLANKS:
        # A unit in brackets stays with its name.
        joined = re.sub(r"(?<=\S) (?=[(\[])", "", line).strip()
        return re.split(r"\s+", joined)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []


def is_data(line: str, separator: str) -> bool:
    """Whether a line has two cells like numbers, or two cells of which one is a date."""
    cells = cells_of(line, separator)
    return sum(bool(NUMERIC.match(cell)) for cell in cells) >= 2 or (
        separator != BLANKS and len(cells) > 1 and any(map(DATE.match, cells))
    )


def find_layout(lines: Sequence[str], score: Callable[[Layout], float]) -> Layout | None:
    """The layout with data under its header and the best score, which is 2 at least."""
    best, found = 2.0, None
    for number, line in enumerate(lines[:LOOKED_AT]):
        if found and number > found.start + UNIT_LINES:
            break
        header = _strip_comment(line)
        for separator in SEPARATORS:
            if separator not in header or len(line) > LONGEST_HEADER:
                continue
            # Names may start with a digit, as 2m temp does.
            if is_data(NAME_AFTER_DIGIT.sub("x", header), separator):
                continue
            below = range(number + 1, min(number + UNIT_LINES, len(lines)))
            start = next((n for n in below if is_data(lines[n], separator)), None)
            if start is None:
                continue
            heading = [header, *map(_strip_comment, lines[number + 1 : start])]
            names = cells_of(header, separator)
            layout = Layout(separator, list(lines[:number]), heading, start, names)
            points = score(layout)
            is_incomplete = points < 2 or len(set(names)) < len(names)
            if (
                number
                and is_incomplete
                and (longer := _join_with_line_above(lines[number - 1], header, separator))
            ):
                joined = layout._replace(names=longer)
                if (more := score(joined)) > max(points, best if found else 0):
                    layout, points = joined, more
            if points >= best:  # of equals, the one nearer the data
                best, found = points, layout
            if points >= 2:
                break
    return found


def headerless_layout(lines: Sequence[str]) -> Layout | None:
    """The layout of a table that has only data, with its columns named by number."""
    for start, line in enumerate(lines[:LOOKED_AT]):
        for separator in SEPARATORS:
            if separator in line and is_data(line, separator):
                names = [f"column{n + 1}" for n in range(len(cells_of(line, separator)))]
                return Layout(separator, list(lines[:start]), [separator.join(names)], start, names)
    return None


def is_regular(layout: Layout, lines: Sequence[str]) -> bool:
    """Whether the lines under a header are rows of its width, and not just text with numbers."""
    rows = [cells_of(line, layout.separator) for line in lines[layout.start :][:50] if line.strip()]
    share = 0.5 if layout.separator == BLANKS else 0.2
    fitting = [
        row
        for row in rows
        if abs(len(row) - len(layout.names)) <= 1
        and sum(bool(NUMERIC.match(cell)) for cell in row) >= share * sum(map(bool, row))
    ]
    return len(fitting) >= 0.8 * len(rows) > 0


def with_units(names: Sequence[str], unit_rows: Sequence[Sequence[str]]) -> list[Header]:
    """Headers, with the units that stand in rows under them."""
    headers = [parse_header(name) for name in names]
    for row in unit_rows:
        for number, cell in enumerate(row[: len(headers)]):
            headers[number] = with_unit(headers[number], cell)
    return headers


def _strip_comment(line: str) -> str:
    return line.replace("#", " ", 1) if re.match(r"#(?![,;|\t])", line) else line


def _join_with_line_above(above: str, header: str, separator: str) -> list[str]:
    """A header's names, each after what stands over it; none if that line is no part of them."""
    if separator not in above or is_data(above, separator):
        return []
    if separator == BLANKS:
        over, names = (list(re.finditer(r"\S+", line)) for line in (above, header))
        tops = [
            " ".join(
                top[0] for top in over if top.start() < name.end() and name.start() < top.end()
            )
            for name in names
        ]
        return [f"{top} {name[0]}".strip() for top, name in zip(tops, names, strict=True)]
    tops, cells = cells_of(above, separator), cells_of(header, separator)
    if not 2 <= sum(map(bool, tops)) <= len(cells):
        return []
    if len(set(cells)) < len(cells) and 2 * sum(map(bool, tops)) <= len(cells):
        # Merged cells leave their text in the first of the columns that they span.
        tops += [""] * (len(cells) - len(tops))
        for number in range(1, len(cells)):
            if cells.count(cells[number]) > 1:
                tops[number] = tops[number] or tops[number - 1]
    pairs = zip_longest(tops[: len(cells)], cells, fillvalue="")
    return [f"{top.strip()} {cell.strip()}".strip() for top, cell in pairs]
