"""A table's text with each row on one line, and without the totals at its end."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...core.arrays import Texts

LINE_BREAK = "\x1e"  # stands for one inside a quoted cell
LONGEST_CELL, WIDEST_PLAIN = 20_000, 40
QUOTED = re.compile(rb'(?<![^,;\t|\n]) *"[^"]*(?:""[^"]*)*(?:"(?= *[,;\t|\n])|(?P<open>\Z))')
TOTAL = rb"(?:totals?|sum|summe|average|mean)"
FOOTER = re.compile(
    rb'^(?:(?:```|"?%s:?"?(?:[,;|\t]| +[-\d]))(?!.*\d[-/:]\d).*\n(?:[,;|\t ]*\n)*)+\Z' % TOTAL,
    re.IGNORECASE | re.MULTILINE,
)


def one_line_each(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """The pieces, with LINE_BREAK for the line breaks in quoted cells.

    >>> list(one_line_each(iter([b'1,2\\n"a\\n', b'b",3\\n'])))
    [b'1,2\\n', b'"a\\x1eb",3\\n']
    """
    rest = b""
    for piece in pieces:
        text, rest = rest + piece, b""
        if b'"' in text and _has_open_line(text):
            text = QUOTED.sub(_fold_line_breaks, text)
            last = list(QUOTED.finditer(text, max(len(text) - LONGEST_CELL, 0)))[-1:]
            if last and last[0]["open"] is not None:
                cut = text.rfind(b"\n", 0, last[0].start()) + 1
                text, rest = text[:cut], text[cut:]
        if text:
            yield text
    if rest:
        yield rest


def without_footer(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """A table's text without the rows of totals at its end. A row with a time is no total."""
    held = next(pieces, b"")
    for piece in pieces:
        yield held
        held = piece
    footer = FOOTER.search(held, max(len(held) - LONGEST_CELL, 0))
    yield held[: footer.start()] if footer else held


def until_next_table(
    pieces: Iterator[bytes], header: str, separator: str, doubts: list[str]
) -> Iterator[bytes]:
    """A table's text, up to a blank line and another header that starts as its own does."""
    first, whole = (re.escape(text.encode()) for text in (header.split(separator)[0], header))
    another = re.compile(rb"\n\n(?!%s\n)%s%s" % (whole, first, re.escape(separator.encode())))
    for piece in pieces:
        if first and (match := another.search(piece)):
            doubts.append("a second table, with other columns, is left out")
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


def _has_open_line(text: bytes) -> bool:
    characters = np.frombuffer(text, np.uint8)
    quotes, ends = (np.flatnonzero(characters == ord(sign)) for sign in '"\n')
    return bool((np.searchsorted(quotes, ends) % 2).any())


def _fold_line_breaks(cell: re.Match[bytes]) -> bytes:
    return cell[0] if cell["open"] is not None else cell[0].replace(b"\n", LINE_BREAK.encode())
