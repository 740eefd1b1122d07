"""Where a text table's header is, and how its cells are separated."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from .headers import Header, parsed_header, unit_named

BLANKS = " "  # as a separator: aligned columns, or any run of blanks
SEPARATORS = ("\t", ";", "|", ",", BLANKS)
LOOKED_AT = 80  # lines in which the header must come
LONGEST_HEADER = 20_000
DIGITS = re.compile(r"\s*'?[-+\u2212]?[.,]?\d")
FOOTER = re.compile(
    rb'^(?:(?:```|"?(?:totals?|sum|average|mean):?"?(?:[,;|\t]| +[-\d])).*\n(?:[,;|\t ]*\n)*)+\Z',
    re.IGNORECASE | re.MULTILINE,
)


class Layout(NamedTuple):
    """The lines above the header, the header and its unit lines, and the first line of data."""

    separator: str
    titles: list[str]
    header_lines: list[str]
    start: int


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
    """Whether a line has at least two cells that start like a number."""
    return sum(bool(DIGITS.match(cell)) for cell in cells_of(line, separator)) >= 2


def find_layout(lines: Sequence[str], score: Callable[[list[Header]], int]) -> Layout | None:
    """The layout whose header has the most known names, two at least, and data under it."""
    best, found = 1, None
    for number, line in enumerate(lines[:LOOKED_AT]):
        header = line.replace("#", " ", 1) if line.startswith("#") else line
        for separator in SEPARATORS:
            if separator not in header or len(line) > LONGEST_HEADER or is_data(header, separator):
                continue
            points = score([parsed_header(cell) for cell in cells_of(header, separator)])
            if points < 2:
                continue
            below = range(number + 1, min(number + 12, len(lines)))
            start = next((n for n in below if is_data(lines[n], separator)), None)
            if start is None:
                continue
            # A quoted cell with a line break makes the first row begin further up.
            start = next(
                (n for n in range(number + 1, start) if _opens_cell(lines, n, start)), start
            )
            if points >= best:  # of equals, the one nearer the data
                heading = [header, *lines[number + 1 : start]]
                best, found = points, Layout(separator, list(lines[:number]), heading, start)
            break
    return found


def _opens_cell(lines: Sequence[str], number: int, until: int) -> bool:
    """Whether a line opens a quoted cell that is still open where line `until` begins."""
    return lines[number].count('"') % 2 == 1 and '"' not in "".join(lines[number + 1 : until])


def without_footer(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """A table's text without the rows of totals at its end."""
    held = next(pieces, b"")
    for piece in pieces:
        yield held
        held = piece
    footer = FOOTER.search(held, max(len(held) - LONGEST_HEADER, 0))
    yield held[: footer.start()] if footer else held


def headerless(lines: Sequence[str]) -> Layout | None:
    """The layout of a table that has only data, with its columns named by number."""
    for start, line in enumerate(lines[:LOOKED_AT]):
        for separator in SEPARATORS:
            if separator in line and is_data(line, separator):
                names = [f"column{n + 1}" for n in range(len(cells_of(line, separator)))]
                return Layout(separator, list(lines[:start]), [separator.join(names)], start)
    return None


def with_units(names: Sequence[str], unit_rows: Sequence[Sequence[str]]) -> list[Header]:
    """Headers, with the units that stand in rows under them."""
    headers = [parsed_header(name) for name in names]
    for row in unit_rows:
        for number, cell in enumerate(row[: len(headers)]):
            if unit := unit_named(cell):
                headers[number] = headers[number]._replace(unit=headers[number].unit or unit)
    return headers
