"""The limit on a table's rows, found out before the time is spent on parsing them."""

from collections.abc import Callable, Iterator
from typing import Any

from ...errors import Unusable
from ..files.sources import CHUNK, Source

MOST_ROWS = 20_000_000
ROWS_BEFORE_COUNTING = 500_000  # of a compressed file, whose size is not known
SURELY_OVER = 1.2  # an estimate this far over the limit needs no count


def within_row_limit(pieces: Iterator[bytes], source: Source) -> Iterator[bytes]:
    """The pieces of a table. Raises `Unusable` as soon as it is clear that they are too many."""
    rows = size = 0
    is_counted = False
    for piece in pieces:
        rows, size = rows + piece.count(b"\n"), size + len(piece)
        expected = rows * source.whole_size / max(size, 1)
        if not source.whole_size and rows > ROWS_BEFORE_COUNTING:
            expected = MOST_ROWS
        is_over = rows > MOST_ROWS
        if source.reopen is None:
            is_over |= size > CHUNK and expected > SURELY_OVER * MOST_ROWS
        elif not is_counted and expected > MOST_ROWS / 2:
            is_over, is_counted = is_over or _has_too_many_lines(source.reopen, source.check), True
        if is_over:
            raise Unusable(f"more than the limit of {MOST_ROWS:,} rows")
        yield piece


def _has_too_many_lines(reopen: Callable[[], Any], check: Callable[[], None]) -> bool:
    lines = -1  # the header
    with reopen() as stream:
        while lines <= MOST_ROWS and (chunk := stream.read(CHUNK)):
            check()
            lines += chunk.count(b"\n") or chunk.count(b"\r")
    return lines > MOST_ROWS
