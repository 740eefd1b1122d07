"""The regular files of a tar stream, one after another.

tarfile takes half as long for a member as its decompression does, and takes a broken header
for the end of the archive without a word.
"""

import io
import re
import zlib
from collections.abc import Callable, Iterator
from tarfile import ReadError
from typing import Any

BLOCK = 512
END = bytes(BLOCK)
SMALL = 2**20  # a member up to this size is read at once
LONGEST_SKIP = 2**30
REGULAR = b"0\x007"
LONG_NAME, EXTENDED = b"Lx"


class _Member(io.RawIOBase):
    def __init__(self, read: Callable[[int], bytes], size: int) -> None:
        self._read, self.left = read, size

    def read(self, size: Any = -1) -> bytes:
        data = _read_exactly(self._read, min(size, self.left))
        self.left -= len(data)
        return data


def members(read: Callable[[int], bytes]) -> Iterator[tuple[str, int, Any]]:
    """Each file's name, size and stream, which is valid until the next. Names are only labels."""
    stated: dict[bytes, bytes] = {}
    while (header := _read_exactly(read, BLOCK)) != END:
        if _parse_number(header[148:156]) != _checksum(header):
            raise ReadError("a member's header is damaged")
        size = int(stated[b"size"]) if b"size" in stated else _parse_number(header[124:136])
        kind, padding = header[156], -size % BLOCK
        stream: Any = (
            io.BytesIO(_read_exactly(read, size)) if size <= SMALL else _Member(read, size)
        )
        if kind == LONG_NAME:
            stated[b"path"] = stream.read(SMALL).rstrip(b"\0")
        elif kind == EXTENDED:
            text = stream.read(SMALL)
            stated.update(
                re.findall(rb"\d+ (path)=(.*)\n", text)
                + re.findall(rb"\d+ (size)=(\d{1,19})\n", text)
            )
        else:
            if kind in REGULAR:
                yield (stated.get(b"path") or _name(header)).decode(errors="replace"), size, stream
            stated = {}
        if size > SMALL:
            _skip(stream)
        _read_exactly(read, padding)


def _checksum(header: bytes) -> int:
    """The sum of the bytes, with the sum's own field as blanks. Adler-32 holds a sum plus 1."""
    parts = (header[:148], header[156:400], header[400:])
    return sum([(zlib.adler32(part) & 0xFFFF) - 1 for part in parts]) + 8 * ord(" ")


def _name(header: bytes) -> bytes:
    name = header[:100].partition(b"\0")[0]
    has_prefix = header[345] and header[257:263] == b"ustar\0"
    return header[345:500].partition(b"\0")[0] + b"/" + name if has_prefix else name


def _parse_number(field: bytes) -> int:
    if field[0] == 0x80:
        return int.from_bytes(field[1:], "big")
    try:
        return abs(int(field.partition(b"\0")[0].strip() or b"0", 8))
    except ValueError:
        raise ReadError("a member's header is damaged") from None


def _read_exactly(read: Callable[[int], bytes], size: int) -> bytes:
    data = read(size) if size else b""
    if len(data) < size:
        raise ReadError("the archive ends early")
    return data


def _skip(member: _Member) -> None:
    if member.left > LONGEST_SKIP:
        raise ReadError("an unused member of more than 1 GB stands before the rest")
    while member.left:
        member.read(SMALL)
