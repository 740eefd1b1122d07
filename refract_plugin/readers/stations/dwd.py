"""The descriptions of a station that come with its readings in an archive of the DWD."""

from collections.abc import Iterator

import pandas as pd

from ...core.tally import Tally
from ..files.sources import Source
from ..files.text import decode_text
from ..tables.cells import number
from .batches import Origin

PLACES = b"stations_id;stationshoehe;geogr.breite;geogr.laenge;von_datum;bis_datum;stationsname"


def is_description(source: Source) -> bool:
    """Whether a file describes a station or its instruments."""
    name = source.name.rpartition("/")[2]
    return source.head.lower().startswith(PLACES) or name.startswith("Metadaten_")


def read_description(source: Source, tally: Tally) -> Iterator[pd.DataFrame]:
    """A batch that gives each station its latest place, if the file lists places."""
    if not source.head.lower().startswith(PLACES):
        tally.filter("a description of instruments", 1)
        return
    lines = decode_text(source.whole()).splitlines()[1:]
    rows = [[cell.strip() for cell in line.split(";")] for line in lines if line.count(";") >= 6]
    places = pd.DataFrame(
        [(row[0], *(number(cell, ".") for cell in row[1:4]), row[6]) for row in rows],
        columns=["station", "elev_m", "lat", "lon", "name"],
    ).drop_duplicates("station", keep="last")
    places.attrs["origin"] = Origin(source.name, is_listing=True)
    tally.record_kind(source.name, "the DWD's list of a station's places")
    yield places
