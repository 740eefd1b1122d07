"""Text files, however they were saved, as UTF-8 bytes with plain line ends."""

import codecs
import re
from collections.abc import Iterator

from ...errors import Unusable
from .sources import LARGEST, Source

BLOCK = 4 * 2**20
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 10 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _plain(data: bytes) -> bytes:
    if b"\r" in data:
        data = re.sub(rb"\r+\n", b"\n", data) if b"\r\r\n" in data else data.replace(b"\r\n", b"\n")
        data = data.replace(b"\r", b"\n")
    if not data.isascii():
        # Joined files have a byte-order mark at each join.
        data = decoded(data).replace("\ufeff", "").replace("\xa0", " ").encode()
    return data


def decoded(data: bytes) -> str:
    """UTF-8, or else a Windows code page: Cyrillic if whole words are outside ASCII."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        text = data.decode(errors="replace")
        stray = text.count("\ufffd")
        if len(text) - len(text.encode("ascii", "ignore")) > 5 * stray:
            return text  # UTF-8 with a few stray bytes
        return data.decode("cp1251" if re.search(rb"[\xc0-\xff]{4}", data) else "cp1252", "replace")


def _chunks(source: Source) -> Iterator[bytes]:
    encoding = _wide_encoding(source.head)
    chunks = iter(lambda: source.read(BLOCK), b"")
    if encoding is None:
        return chunks
    return (text.encode() for text in codecs.iterdecode(chunks, encoding, "replace"))


def lines_in_bulk(source: Source) -> Iterator[bytes]:
    """The text in pieces of a few megabytes, each ending with a line end."""
    rest = b""
    for chunk in _chunks(source):
        data = rest + chunk
        cut = data.rfind(b"\n") + 1 or data.rfind(b"\r", 0, -1) + 1
        if len(data) - cut > BLOCK:
            raise Unusable("not a text file")
        if cut:
            yield _plain(data[:cut])
        rest = data[cut:]
    if rest:
        yield _plain(rest + b"\n")


def records_in_bulk(pieces: Iterator[bytes], marker: bytes) -> Iterator[bytes]:
    """Text in pieces that split no record. A record starts at a line that holds `marker`."""
    held = next(pieces, b"")
    for piece in pieces:
        cut = held.rfind(b"\n", 0, max(held.rfind(marker), 0)) + 1
        if cut:
            yield held[:cut]
        held = held[cut:] + piece
        if len(held) > LARGEST:
            raise Unusable(f"a record is larger than the limit of {LARGEST // 2**20} MB")
    yield held
