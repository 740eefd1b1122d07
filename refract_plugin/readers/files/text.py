"""Text files, however they were saved, as UTF-8 bytes with plain line ends."""

import codecs
import re
from collections.abc import Iterator

from ...errors import Unusable
from .code_pages import code_page
from .sources import DAMAGE, LARGEST, Source

BLOCK = 4 * 2**20
# A logger that loses power leaves a block of NUL bytes after part of a line.
BROKEN_LINE = re.compile(rb"^[^\n\0]*\0{16,}", re.MULTILINE)
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def wide_encoding(head: bytes) -> str | None:
    """The kind of UTF-16 or UTF-32 that a file starts in, if any."""
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 10 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _normalise(data: bytes, source: Source) -> bytes:
    if b"\r" in data:
        data = re.sub(rb"\r+\n", b"\n", data) if b"\r\r\n" in data else data.replace(b"\r\n", b"\n")
        data = data.replace(b"\r", b"\n")
    if b"\0" in data and b"\x01" not in data:
        data = BROKEN_LINE.sub(b"", data.rstrip(b"\0\n") + b"\n").replace(b"\0", b"")
    if not data.isascii():
        # Joined files have a byte-order mark at each join.
        data = decode_text(data, source).replace("\ufeff", "").replace("\xa0", " ").encode()
    return data


def decode_text(data: bytes, source: Source | None = None) -> str:
    """UTF-8, or else a code page. A source keeps its code page, and any doubt about it."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        text = data.decode(errors="replace")
        stray = text.count("\ufffd")
        if len(text) - len(text.encode("ascii", "ignore")) > 5 * stray:
            return text  # UTF-8 with a few stray bytes
    if source is None:
        return data.decode(code_page(data).name, "replace")
    if not source.code_page:
        source.code_page, is_sure = code_page(data)
        if not is_sure:
            source.doubts.append(
                f"the text is taken to be in the code page {source.code_page}. If names are "
                "garbled, save the file as UTF-8, or see that charset_normalizer is installed"
            )
    return data.decode(source.code_page, "replace")


def _chunks(source: Source) -> Iterator[bytes]:
    encoding = wide_encoding(source.head)
    chunks = iter(lambda: source.read(BLOCK), b"")
    if encoding is None:
        return chunks
    return (text.encode() for text in codecs.iterdecode(chunks, encoding, "replace"))


def lines_in_bulk(source: Source) -> Iterator[bytes]:
    """The text in pieces of a few megabytes, each ending with a line end."""
    rest, chunks = b"", filter(None, _chunks(source))
    following = next(chunks, b"")
    while following:
        data, damage = rest + following, None
        try:
            following = next(chunks, b"")
        except DAMAGE as error:  # what came before it is still good
            following, damage = b"", error
        if not (following or damage or data.endswith(b"\n")):
            data += b"\n"
        cut = data.rfind(b"\n") + 1 or data.rfind(b"\r", 0, -1) + 1
        if len(data) - cut > BLOCK:
            raise Unusable("not a text file")
        if cut:
            yield _normalise(data[:cut], source)
        if damage:
            raise damage
        rest = data[cut:]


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
