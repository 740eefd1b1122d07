"""The whole members of a zip archive that was cut short, and so has no directory."""

import struct
import zlib
from collections.abc import Iterator
from typing import IO

HEADER = struct.Struct("<4s2xHH4xIIIHH")
STORED, DEFLATED = 0, 8
SIZES_FOLLOW = 0x08


def salvaged_members(stream: IO[bytes], largest: int) -> Iterator[tuple[str, bytes]]:
    """Names and contents, up to the first member that is incomplete or above `largest` bytes."""
    stream.seek(0)
    while len(header := stream.read(HEADER.size)) == HEADER.size:
        magic, flags, method, checksum, size, _, name_length, extra_length = HEADER.unpack(header)
        if magic != b"PK\x03\x04" or method not in (STORED, DEFLATED) or size > largest:
            return
        name = stream.read(name_length).decode(errors="replace")
        stream.seek(extra_length, 1)
        data = stream.read(size) if method == STORED else _inflate(stream, largest)
        if flags & SIZES_FOLLOW:
            word = stream.read(4)
            checksum = int.from_bytes(stream.read(4) if word == b"PK\x07\x08" else word, "little")
            stream.seek(8, 1)
        if zlib.crc32(data) != checksum:
            return
        if name and not name.endswith("/"):
            yield name, data


def _inflate(stream: IO[bytes], largest: int) -> bytes:
    inflater, data = zlib.decompressobj(wbits=-15), bytearray()
    while not inflater.eof and len(data) <= largest and (packed := stream.read(16384)):
        data += inflater.decompress(packed)
    stream.seek(-len(inflater.unused_data), 1)
    return bytes(data)
