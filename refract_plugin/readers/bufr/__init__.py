"""BUFR files, decoded a message at a time by ecCodes or by pybufrkit, whichever is installed."""

from collections.abc import Callable, Iterator
from typing import TypeVar

from ...core.packages.dependencies import is_available, remedy
from ...core.tally import Tally
from ...errors import Unusable
from ..files.bulletins import BUFR, messages_in
from ..files.sources import Source
from .report import Report

__all__ = ["Report", "read_reports"]
TABLES = 11  # the category of the messages with which NCEP's files begin

Item = TypeVar("Item")


def read_reports(source: Source, read: Callable[[Report], Item], tally: Tally) -> Iterator[Item]:
    """What `read` makes of each report. Those that fail, or that it finds unusable, are counted."""
    decode = _decoder()
    for _, message in messages_in(source, BUFR, tally):
        if message[18 if message[7] > 3 else 16] == TABLES:
            continue
        try:
            for report in decode(message):
                try:
                    yield read(report)
                except Unusable as error:
                    tally.reject(source.name, error)
        except Unusable as error:
            tally.reject(source.name, error)


def _decoder() -> Callable[[bytes], Iterator[Report]]:
    if is_available("eccodes"):
        from .by_eccodes import decode
    elif is_available("pybufrkit"):
        from .by_pybufrkit import decode
    else:
        raise Unusable(
            "BUFR, which needs the package pybufrkit or eccodes; install one", remedy(["pybufrkit"])
        )
    return decode
