"""BUFR files, decoded a message at a time by ecCodes or by pybufrkit, whichever is installed."""

import os
from collections.abc import Callable, Container, Iterator
from typing import NamedTuple, TypeVar

from ...core.packages.dependencies import is_available, remedy
from ...core.tally import Tally
from ...errors import Unusable
from ..files.bulletins import BUFR, messages_in
from ..files.sources import Source
from .report import UNDECODED, Report

__all__ = ["Report", "Wanted", "read_reports"]
TABLES = 11  # the category of the messages with which NCEP's files begin

Item = TypeVar("Item")


class Wanted(NamedTuple):
    """A kind of report: its name for the log, and the descriptors of which it has one.

    A descriptor is a number, as 310026 is the sequence 3 10 026. Other messages are not decoded.
    """

    kind: str
    descriptors: Container[int]


def read_reports(
    source: Source, wanted: Wanted, read: Callable[[Report], Item], tally: Tally
) -> Iterator[Item]:
    """What `read` makes of each report. Those that fail, or that it finds unusable, are counted."""
    decode, is_told = _decoder(), False
    for _, message in messages_in(source, BUFR, tally):
        try:
            for report in decode(message) if _is_wanted(message, wanted) else ():
                try:
                    yield read(report)
                except Unusable as error:
                    tally.reject(source.name, error)
                    continue
                if not is_told:
                    tally.record_kind(source.name, f"{wanted.kind} in BUFR")
                    is_told = True
        except Unusable as error:
            tally.reject(source.name, error)


def _is_wanted(message: bytes, wanted: Wanted) -> bool:
    """Whether a message has reports. Raises `Unusable` if they are of another kind."""
    category, has_local_section = (18, 17) if message[7] > 3 else (16, 15)
    sections, place = [], 8
    for _ in range(4 if message[has_local_section] & 0x80 else 3):
        length = int.from_bytes(message[place : place + 3], "big")
        sections.append(message[place : place + length])
        place += length
    description = sections[-2]
    if place > len(message) - 4 or len(description) < 7:
        raise Unusable(UNDECODED, "its sections do not fit its length")
    if message[category] == TABLES or description[4:6] == bytes(2):
        return False
    pairs = zip(description[7::2], description[8::2], strict=False)
    template = [(high >> 6) * 100_000 + (high & 63) * 1000 + low for high, low in pairs]
    if not any(each in wanted.descriptors for each in template):
        first = "".join(f"{each:06}" for each in template[:1])
        raise Unusable(f"a BUFR message that holds no {wanted.kind}", f"descriptor {first}")
    return True


def _decoder() -> Callable[[bytes], Iterator[Report]]:
    # ecCodes would otherwise end the whole program at tables that it does not have.
    os.environ.setdefault("ECCODES_NO_ABORT", "1")
    if is_available("eccodes"):
        from .by_eccodes import decode
    elif is_available("pybufrkit"):
        from .by_pybufrkit import decode
    else:
        raise Unusable(
            "BUFR, which needs the package pybufrkit or eccodes; install one", remedy(["pybufrkit"])
        )
    return decode
