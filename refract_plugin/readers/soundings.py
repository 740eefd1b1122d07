"""Radiosonde files of any known format."""

from collections.abc import Iterator
from itertools import chain

import pandas as pd

from ..errors import Unusable
from ..profiles.ragged import Profiles, with_facts
from . import igra, igra_stations, wyoming
from .sources import Source
from .text import lines_in_bulk

# Each has `recognises(text)` and `read(pieces)`.
FORMATS = (igra, wyoming)


def read_soundings(source: Source) -> Iterator[Profiles | pd.DataFrame]:
    """Batches of ascent reports, or the table of a station list."""
    rest = lines_in_bulk(source)
    start = next(rest, b"")
    pieces = (piece.expandtabs() for piece in chain([start], rest))
    for known in FORMATS:
        if known.recognises(start):
            for batch in known.read(pieces):
                yield with_facts(batch, source=[source.name] * batch.sizes["profile"])
            return
    if igra_stations.recognises(start):
        yield from map(igra_stations.read, pieces)
    elif wyoming.NO_DATA.search(start):
        raise Unusable("a reply that says there is no data")
    else:
        raise Unusable("not a Wyoming page or an IGRA 2 file")
