"""Text whose columns are set apart by blanks, turned into text with a separator."""

import re
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Mask
from ...errors import Unusable
from .headers import Header, parse_header
from .layout import BLANKS, cells_of, with_units
from .roles import LOOSE, ROLES, find_fits

SEPARATOR = "\x1f"
WIDEST = 2000
DATE_THEN_CLOCK = re.compile(r"(?<=\d[-/.]\d\d) (?=\d\d?:\d\d)|(?<=[-/.]\d{4}) (?=\d\d?:\d\d)")
TWO_NUMBERS = re.compile(r"\s*-?[\d.,]+(\s+-?[\d.,]+)+\s*")
RULE = re.compile(r"[-=+ ]*")

# The headers, and what puts SEPARATOR between the cells of some text. Lines that do not fit go.
Columns = tuple[list[Header], Callable[[str], str]]


def aligned_columns(header_lines: list[str], text: str) -> Columns:
    """The columns that a table's header and its first rows show."""
    header_lines, lines = [line.expandtabs() for line in header_lines], _lines(text)
    ways = [_cut_at_blanks, _cut_by_position]
    if "  " in header_lines[0]:  # a padded header suggests fixed columns
        ways.reverse()
    found = next(filter(None, (way(header_lines, lines) for way in ways)), None)
    if found is None:
        raise Unusable("columns do not line up with their headers")
    return found


def _lines(text: str) -> list[str]:
    return [line for line in text.expandtabs().splitlines() if not RULE.fullmatch(line)]


def _cut_at_blanks(header_lines: list[str], lines: list[str]) -> Columns | None:
    """Cut at every run of blanks, which is safe only if no cell is empty."""
    names = cells_of(header_lines[0], BLANKS)
    units = [cells_of(line, BLANKS) for line in _lines("\n".join(header_lines[1:]))]
    joins = len(DATE_THEN_CLOCK.sub("T", lines[0]).split()) == len(names)

    def rows(some: list[str]) -> list[list[str]]:
        cut = ((DATE_THEN_CLOCK.sub("T", line) if joins else line).split() for line in some)
        return [row for row in cut if len(row) == len(names)]

    fewest_rows = max(0.95 * len(lines) - 1, 1)
    if any(len(row) != len(names) for row in units) or len(rows(lines)) < fewest_rows:
        return None
    return with_units(names, units), lambda text: "\n".join(map(SEPARATOR.join, rows(_lines(text))))


def _cut_by_position(header_lines: list[str], lines: list[str]) -> Columns | None:
    """Cut where the header and nearly all lines are blank. This keeps empty cells in place."""
    header = header_lines[0]
    written = _characters([header, *lines], 0) != ord(" ")
    filled = written[1:].sum(axis=0)
    # A stray line, such as a footer, must not close the gaps.
    spans = _spans(header, written[0], filled > (len(lines) > 20) + len(lines) // 500)
    names, middle = [header[start:end] for start, end in spans], lines[len(lines) // 2]
    # Columns that only seem aligned run together, so that one cell holds two numbers.
    if not all(map(str.strip, names)) or any(TWO_NUMBERS.fullmatch(middle[a:b]) for a, b in spans):
        return None
    units = [[""] * len(spans) for _ in header_lines[1:]]
    for row, line in zip(units, header_lines[1:], strict=True):
        for word in re.finditer(r"\S+", line):
            overlaps = [min(end, word.end()) - max(start, word.start()) for start, end in spans]
            row[int(np.argmax(overlaps))] = word[0]
    cuts = [a + int(filled[a:b].argmin()) for (_, a), (b, _) in pairwise(spans)]

    def separated(text: str) -> str:
        grid = _characters(_lines(text), len(header))
        grid = grid[(grid[:, cuts] == ord(" ")).all(axis=1)]
        grid[:, cuts], grid[:, -1] = ord(SEPARATOR), ord("\n")
        return grid.tobytes().decode("utf-32-le")

    return with_units(names, units), separated


def _characters(lines: list[str], least: int) -> NDArray[Any]:
    width = max([least, *map(len, lines)]) + 2
    if width > WIDEST:
        raise Unusable(f"aligned text with lines of more than {WIDEST} characters")
    grid = np.array(lines, dtype=f"<U{width}").view("<u4").reshape(-1, width)
    grid[grid == 0] = ord(" ")
    return grid


def _spans(header: str, in_header: Mask, in_data: Mask) -> list[tuple[int, int]]:
    """Runs of written places. One that lacks a name or data joins a neighbour one blank away."""
    edges = np.flatnonzero(np.diff(in_header | in_data, prepend=False, append=False))
    spans: list[tuple[int, int]] = []
    for start, end in edges.reshape(-1, 2).tolist():
        if spans and start - spans[-1][1] == 1:
            left, right = slice(*spans[-1]), slice(start, end)
            whole = all(in_header[part].any() and in_data[part].any() for part in (left, right))
            spoils = _is_known(header[left]) and not _is_known(header[left.start : end])
            if not (whole or spoils):
                start = spans.pop()[0]
        spans.append((start, end))
    return spans


def _is_known(name: str) -> bool:
    header = parse_header(name)
    roles = (role for role in ROLES.values() if not role.find)
    return any(fit.rank[0] < LOOSE for role in roles for fit in find_fits(role, [header]))
