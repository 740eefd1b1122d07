"""Radiosonde files of any known format."""

from collections.abc import Iterator
from itertools import chain

import pandas as pd

from ...errors import Unusable
from ...options import TableOptions
from ...profiles.ragged import Profiles, with_facts
from ...running.tally import Tally
from .. import netcdf
from ..files.sources import ZIP_MAGIC, Source
from ..files.text import lines_in_bulk
from . import arm, igra, igra_stations, wyoming
from . import table as sounding_table

# Each has `recognises(text)` and `read(pieces)`.
FORMATS = (igra, wyoming)
UNKNOWN = "not in a known format of soundings"


def read_soundings(
    source: Source, options: TableOptions | None = None, tally: Tally | None = None
) -> Iterator[Profiles | pd.DataFrame]:
    """Batches of ascent reports, or the table of a station list."""
    found = False
    for item in _contents(source, options or TableOptions(), tally or Tally()):
        found = True
        is_list = isinstance(item, pd.DataFrame)
        yield item if is_list else with_facts(item, source=[source.name] * item.sizes["profile"])
    if not found:
        raise Unusable(
            "a reply that says there is no data" if wyoming.NO_DATA.search(source.head) else UNKNOWN
        )


def _contents(
    source: Source, options: TableOptions, tally: Tally
) -> Iterator[Profiles | pd.DataFrame]:
    if source.head.startswith(netcdf.MAGIC):
        with netcdf.open_any(source.whole()) as file:
            return iter([arm.read(file)] if arm.recognises(file) else [])
    if source.head.startswith(ZIP_MAGIC):
        return sounding_table.read(source, None, options, tally)
    rest = lines_in_bulk(source)
    start = next(rest, b"")
    pieces = chain([start], rest)
    for known in FORMATS:
        if known.recognises(start):
            return known.read(piece.expandtabs() if b"\t" in piece else piece for piece in pieces)
    if igra_stations.recognises(start):
        return map(igra_stations.read, pieces)
    return sounding_table.read(source, pieces, options, tally)
