"""Text whose columns are set apart by blanks, turned into text with a separator."""

import re
from contextlib import suppress
from itertools import pairwise

import numpy as np

from ...errors import Unusable
from .headers import Header
from .layout import BLANKS, cells_of, with_units

SEPARATOR = "\x1f"
WIDEST = 2000
DATE_THEN_CLOCK = re.compile(r"(?<=\d[-/.]\d\d) (?=\d\d?:\d\d)|(?<=[-/.]\d{4}) (?=\d\d?:\d\d)")
TWO_NUMBERS = re.compile(r"\s*-?[\d.,]+(\s+-?[\d.,]+)+\s*")
RULE = re.compile(r"^[-=+ ]*\n", re.MULTILINE)


def separated(header_lines: list[str], text: str) -> tuple[list[Header], str]:
    """The headers, and the text with SEPARATOR between its cells."""
    text = RULE.sub("", text.expandtabs())
    header_lines = [line.expandtabs() for line in header_lines]
    names, count = cells_of(header_lines[0], BLANKS), text.count("\n")
    if "  " in header_lines[0] and count:
        with suppress(Unusable):
            return _by_position(header_lines, text.splitlines())
    units = [cells_of(line, BLANKS) for line in header_lines[1:] if re.search(r"[\w%]", line)]
    if all(len(row) == len(names) for row in units):
        for joined in (DATE_THEN_CLOCK.sub("T", text), text):
            rows = [line.split() for line in joined.splitlines()]
            if sum(len(row) == len(names) for row in rows) >= count - 1 and len(rows[0]) == len(
                names
            ):
                whole = (SEPARATOR.join(row) for row in rows if len(row) == len(names))
                return with_units(names, units), "\n".join(whole)
    return _by_position(header_lines, text.splitlines())


def _by_position(header_lines: list[str], lines: list[str]) -> tuple[list[Header], str]:
    """Cut where the header and nearly all lines are blank. This keeps empty cells in place."""
    width = max(map(len, [header_lines[0], *lines])) + 2
    if width > WIDEST:
        raise Unusable("not a table with recognisable columns")
    grid = np.array([header_lines[0], *lines], dtype=f"U{width}").view(np.uint32).reshape(-1, width)
    grid[grid == 0] = ord(" ")
    written = grid != ord(" ")
    # A stray line, such as a footer, must not close the gaps.
    in_data = written[1:].sum(axis=0) > (len(lines) > 20) + len(lines) // 500
    spans = _spans(written[0], in_data)
    names = [header_lines[0][start:end] for start, end in spans]
    if not all(name.strip() for name in names):
        raise Unusable("columns do not line up with their headers")
    units = [[""] * len(spans) for _ in header_lines[1:]]
    for row, line in zip(units, header_lines[1:], strict=True):
        for word in re.finditer(r"\S+", line):
            overlaps = [min(end, word.end()) - max(start, word.start()) for start, end in spans]
            row[int(np.argmax(overlaps))] = word[0]
    blank = ~written[1:]
    gaps = [(end, start) for (_, end), (start, _) in pairwise(spans)]
    cuts = np.array([a + blank[:, a:b].sum(axis=0).argmax() for a, b in gaps], dtype=int)
    body = grid[1:][blank[:, cuts].all(axis=1)]
    # Columns that only seem aligned run together, so that one cell holds two numbers.
    middle = lines[len(lines) // 2]
    if any(TWO_NUMBERS.fullmatch(middle[start:end]) for start, end in spans):
        raise Unusable("columns do not line up with their headers")
    body[:, cuts], body[:, -1] = ord(SEPARATOR), ord("\n")
    return with_units(names, units), body.tobytes().decode("utf-32-le")


def _spans(in_header: np.ndarray, in_data: np.ndarray) -> list[tuple[int, int]]:
    """Runs of written places. One that lacks a name or data joins a neighbour one blank away."""
    edges = np.flatnonzero(np.diff(in_header | in_data, prepend=False, append=False))
    spans: list[tuple[int, int]] = []
    for start, end in edges.reshape(-1, 2).tolist():
        if spans and start - spans[-1][1] == 1:
            pair = (slice(*spans[-1]), slice(start, end))
            if not all(in_header[part].any() and in_data[part].any() for part in pair):
                start = spans.pop()[0]
        spans.append((start, end))
    return spans
