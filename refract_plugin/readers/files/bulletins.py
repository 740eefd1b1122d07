"""The messages in a file of BUFR or GRIB, one at a time, past any bulletins' headings."""

import re
from collections.abc import Iterator

from ...core.tally import Tally
from .sources import CHUNK, LARGEST, Source

BUFR, GRIB = b"BUFR", b"GRIB"
END = b"7777"
OPENING = 16  # bytes that hold any message's length
SHORTEST = 40
STARTS = {BUFR: re.compile(rb"(?s)BUFR...[\x02-\x04]"), GRIB: re.compile(rb"(?s)GRIB...[\x01\x02]")}


def holds(head: bytes, mark: bytes) -> bool:
    """Whether a file's first bytes have the start of a message of BUFR or GRIB."""
    return STARTS[mark].search(head) is not None


def messages_in(source: Source, mark: bytes, tally: Tally) -> Iterator[tuple[int, bytes]]:
    """Each whole message, with its place in the file. Those that are cut short are counted."""
    held, before, place = b"", 0, 0
    while True:
        found = STARTS[mark].search(held, place)
        start = found.start() if found else max(len(held) - OPENING, place)
        length = _length(held[start : start + OPENING]) if found else 0
        if start + max(length, OPENING) >= len(held) and (more := source.read(max(length, CHUNK))):
            held, before, place = held[start:] + more, before + start, 0
        elif not found:
            return
        elif length >= SHORTEST and held[start + length - len(END) : start + length] == END:
            source.check()
            yield before + start, held[start : start + length]
            place = start + length
        else:
            tally.skip(f"a {mark.decode()} message that is damaged or cut short", [source.name])
            place = start + len(mark)


def _length(opening: bytes) -> int:
    """The length that a message states; 0 for one that is too great to be true."""
    is_long_form = opening.startswith(GRIB) and opening[7] == 2
    length = int.from_bytes(opening[8:16] if is_long_form else opening[4:7], "big")
    return length if length <= LARGEST else 0
