"""Radiosonde files of any known format."""

import re
from collections.abc import Iterator
from itertools import chain

import pandas as pd

from ...core.tally import Tally
from ...errors import Unusable
from ...options import TableOptions
from .. import netcdf
from ..files.bulletins import BUFR, holds
from ..files.kinds import BUSY
from ..files.sources import ZIP_MAGIC, Source
from ..files.text import lines_in_bulk
from ..profiles.ragged import Profiles, with_facts
from . import arm, cf, eol, fsl, igra, igra_stations, spc, temp, wyoming
from . import table as sounding_table

# Each has `KIND` for the log, `recognises(text)` and `read(pieces)`.
FORMATS = (igra, wyoming, spc, fsl)
LOOKED_AT = 2**18  # bytes in which a format is looked for

# Files that come with soundings, or are taken for them, and what to say of each.
UNREAD = {
    wyoming.NO_DATA: "a reply that says there is no data",
    re.compile(rb"Invalid TIME parameter|<TITLE>University of Wyoming - Radiosonde"): "a reply of "
    "the University of Wyoming that holds no sounding",
    re.compile(rb"(?m)^SNPARM *="): "BUFKIT's profiles of a weather model, not of radiosondes",
    re.compile(rb"\bTT(?:AA|BB) +\d{5} \d{5} "): "a coded TEMP message, which Refract does not "
    "decode; take the same sounding from the University of Wyoming or from IGRA",
    re.compile(rb'<Row SoundingIdPk="'): "part of a Vaisala .mwx archive, which Refract does not "
    "read; export the sounding from the ground station as an EDT text report",
}


def read_soundings(
    source: Source, options: TableOptions | None = None, tally: Tally | None = None
) -> Iterator[Profiles | pd.DataFrame]:
    """Batches of ascent reports, or the table of a station list."""
    for item in _read_by_format(source, options or TableOptions(), tally or Tally()):
        is_list = isinstance(item, pd.DataFrame)
        yield item if is_list else with_facts(item, source=[source.name] * item.sizes["profile"])


def _read_by_format(
    source: Source, options: TableOptions, tally: Tally
) -> Iterator[Profiles | pd.DataFrame]:
    if source.head.startswith(netcdf.MAGIC):
        with netcdf.open_any(source.whole()) as file:
            stated = arm.read_facts(file) if arm.recognises(file) else {}
            return iter([cf.read(file, source.name, tally, stated)])
    if source.head.startswith(ZIP_MAGIC):
        return sounding_table.read(source, None, options, tally)
    if holds(source.head, BUFR):
        return temp.read(source, tally)
    rest = lines_in_bulk(source)
    first = next(rest, b"")
    pieces, start = chain([first], rest), first[:LOOKED_AT].expandtabs()
    untabbed = (piece.expandtabs() if b"\t" in piece else piece for piece in pieces)
    for known in FORMATS:
        if known.recognises(start):
            tally.record_kind(source.name, known.KIND)
            return _require_batches(known.read(untabbed), source)
    if eol.recognises(start):
        tally.record_kind(source.name, eol.KIND)
        return eol.read(untabbed, source.name, tally)
    if igra_stations.recognises(start):
        tally.record_kind(source.name, "IGRA's station list")
        return map(igra_stations.read, pieces)
    _refuse_unread(source)
    return sounding_table.read(source, pieces, options, tally)


def _require_batches(batches: Iterator[Profiles], source: Source) -> Iterator[Profiles]:
    """The batches. Raises `Unusable` if there is none."""
    first = next(batches, None)
    if first is None:
        _refuse_unread(source)
        raise Unusable(sounding_table.UNKNOWN)
    return chain([first], batches)


def _refuse_unread(source: Source) -> None:
    if BUSY.search(source.head):
        return  # the reader of tables names such a page
    for sign, reason in UNREAD.items():
        if sign.search(source.head):
            raise Unusable(reason)
