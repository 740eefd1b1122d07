"""NOAA's Global Historical Climatology Network hourly: its list, and a file a station and year."""

import csv
from datetime import date
from pathlib import Path
from typing import NamedTuple

from .fetching import Wanted, is_settled

STATION_LIST = "ghcnh-station-list.csv"
ID_LENGTH = 11
# The list's columns, which its older issues have no header to name.
COLUMNS = ("GHCN_ID", "LATITUDE", "LONGITUDE", "ELEVATION", "STATE", "NAME", "GSN", "HCN")
COLUMNS += ("WMO_ID", "ICAO")


class Listed(NamedTuple):
    """A station, with its WMO number and ICAO code among its `aliases` where it has them."""

    id: str
    lon: float
    lat: float
    aliases: frozenset[str]


def stations_in(text: str) -> list[Listed]:
    """The stations of the list. A row without an id or a position is passed over."""
    rows = list(csv.reader(text.splitlines()))
    header = [name.strip().upper() for name in rows[0]] if rows else []
    stations = []
    for row in rows:
        cells = dict(
            zip(header if "LATITUDE" in header else COLUMNS, map(str.strip, row), strict=False)
        )
        id = row[0].strip() if row else ""
        try:
            lon, lat = float(cells["LONGITUDE"]), float(cells["LATITUDE"])
        except (KeyError, ValueError):
            continue
        if len(id) == ID_LENGTH and id.isascii() and id.replace("-", "").replace("_", "").isalnum():
            stations.append(Listed(id, lon, lat, _aliases(id, cells)))
    return stations


def _aliases(id: str, cells: dict[str, str]) -> frozenset[str]:
    """An id's third letter names its network: M ends in a WMO number, and I in an ICAO code."""
    in_id = id[-5:] if id[2:6] == "M000" else id[-4:] if id[2:7] == "I0000" else ""
    number = cells.get("WMO_ID", "")
    return frozenset(filter(None, (in_id, number and number.zfill(5), cells.get("ICAO"))))


def year_of(station: str, year: int, url: str, folder: Path) -> Wanted:
    """A station's year. It is asked for again until it was fetched well after the year's end."""
    path = folder / str(year) / f"GHCNh_{station}_{year}.psv"
    is_open = path.exists() and not is_settled(path, date(year, 12, 31))
    return Wanted(f"{url}/access/by-year/{year}/psv/{path.name}", path, refresh=is_open)


def is_record(head: bytes) -> bool:
    """Whether a file begins with the header of a station's record."""
    return b"|temperature" in head.lower()


def is_whole(start: bytes, end: bytes) -> bool:
    """Whether the last row has its line end, or at least all its cells."""
    header, last = start.partition(b"\n")[0], end.rpartition(b"\n")[2]
    return not last.strip() or last.count(b"|") >= header.count(b"|")
