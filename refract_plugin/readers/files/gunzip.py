"""gzip decompression that runs ahead of its reader, on a thread of its own."""

import zlib
from collections.abc import Callable, Generator, Iterator
from itertools import chain, repeat
from typing import Any

from ...core.read_ahead import read_ahead

MAGIC = b"\x1f\x8b"
# Large steps, because the thread has to win back Python's lock for each.
PACKED_STEP, PLAIN_STEP = 4 * 2**20, 16 * 2**20
FIRST_STEPS = (2**18, 2**20, 2**21)  # so that the reader soon has work
AHEAD = 3  # chunks, so that the thread has work while the reader digests a batch
THREAD_FROM = 2**18
SALVAGE_STEP = 512


class Gunzip:
    """A readable stream over gzip data. What precedes a fault is given before the error."""

    def __init__(self, read: Callable[[int], bytes]) -> None:
        self._chunks = _prefetch(_inflate(read))
        self._chunk, self._at = b"", 0

    def read(self, size: int) -> bytes:
        """The next `size` bytes; fewer only at the end."""
        data = self._chunk[self._at : self._at + size]
        self._at += len(data)
        while len(data) < size and (chunk := next(self._chunks, b"")):
            self._chunk, self._at = chunk, min(size - len(data), len(chunk))
            data += chunk[: self._at]
        return data

    def __enter__(self) -> "Gunzip":
        return self

    def __exit__(self, *error: object) -> None:
        self._chunks.close()


def _inflate(read: Callable[[int], bytes]) -> Iterator[bytes]:
    steps = chain(FIRST_STEPS, repeat(PACKED_STEP))
    packed = read(next(steps))
    while packed.startswith(MAGIC):  # files may be joined end to end
        inflater = zlib.decompressobj(wbits=31)
        while not inflater.eof:
            before = inflater.copy()
            try:
                plain = inflater.decompress(packed, PLAIN_STEP)
            except zlib.error:
                yield from _inflate_until_fault(before, packed)
                raise
            if not (plain or packed or inflater.eof):
                raise EOFError("the compressed data end early")
            if plain:
                yield plain
            if not inflater.eof:
                packed = inflater.unconsumed_tail or read(next(steps))
        packed = inflater.unused_data
        packed += read(PACKED_STEP) if len(packed) < len(MAGIC) else b""


def _inflate_until_fault(inflater: Any, packed: bytes) -> Iterator[bytes]:
    steps = (packed[at : at + SALVAGE_STEP] for at in range(0, len(packed), SALVAGE_STEP))
    return filter(None, map(inflater.decompress, steps))


def _prefetch(chunks: Iterator[bytes]) -> Generator[bytes, None, None]:
    """The chunks, with the next few being made meanwhile. A small file needs no thread."""
    for chunk in chunks:
        if len(chunk) >= THREAD_FROM:
            yield from read_ahead(chain([chunk], chunks), AHEAD)
            return
        yield chunk
