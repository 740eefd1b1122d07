"""A table's text without the totals and the other tables after it, and its plain cells."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...core.arrays import Texts

LONGEST_FOOTER, WIDEST_PLAIN = 20_000, 40
TOTAL = rb"(?:totals?|sum|summe|average|mean)"
FOOTER = re.compile(
    rb'^(?:(?:```|"?%s:?"?(?:[,;|\t]| +[-\d]))(?!.*\d[-/:]\d).*\n(?:[,;|\t ]*\n)*)+\Z' % TOTAL,
    re.IGNORECASE | re.MULTILINE,
)


def without_footer(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """A table's text without the rows of totals at its end. A row with a time is no total."""
    held = next(pieces, b"")
    for piece in pieces:
        yield held
        held = piece
    footer = FOOTER.search(held, max(len(held) - LONGEST_FOOTER, 0))
    yield held[: footer.start()] if footer else held


def until_next_table(
    pieces: Iterator[bytes], header: str, separator: str, doubts: list[str], title: str
) -> Iterator[bytes]:
    """A table's text, up to another header that starts as its own does, or another #SECTION."""
    first, whole = (re.escape(text.encode()) for text in (header.split(separator)[0], header))
    another = re.compile(rb"\n\n(?!%s\n)%s%s" % (whole, first, re.escape(separator.encode())))
    if section := re.fullmatch(r"(#[A-Z_]+),*", title.strip()):
        another = re.compile(rb"\n(?!%s,*\n)#[A-Z_]+,*\n" % section[1].encode())
    for piece in pieces:
        if first and (match := another.search(piece)):
            doubts.append("a second table, of other columns or values, is left out")
            yield piece[: match.start() + 1]
            return
        yield piece


def plain_cells(piece: bytes, separator: str, width: int, places: Sequence[int]) -> list[Texts]:
    """Some columns as arrays of bytes, which is far quicker than making a string of each cell.

    Gives none unless every line has `width` cells, without quotes.

    >>> plain_cells(b"ab,1\\nc,22\\n", ",", 2, [0])[0].tolist()
    [b'ab', b'c']
    """
    if not places or b'"' in piece or not piece.endswith(b"\n"):
        return []
    characters = np.frombuffer(piece + bytes(WIDEST_PLAIN), np.uint8)
    ends = np.flatnonzero((characters == ord(separator)) | (characters == ord("\n")))
    is_last = characters[ends] == ord("\n")
    if len(ends) != width * is_last.sum() or not is_last[width - 1 :: width].all():
        return []
    starts, found = np.concatenate([[0], ends[:-1] + 1]), []
    for place in places:
        lengths = ends[place::width] - starts[place::width]
        longest = int(np.clip(lengths.max(), 1, WIDEST_PLAIN))
        cells = sliding_window_view(characters, longest)[starts[place::width]]
        if lengths.min() < longest:
            cells[np.arange(longest) >= lengths[:, None]] = 0
        found.append(cells.view(f"S{longest}").ravel())
    return found
