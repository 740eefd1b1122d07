"""NOAA's Global Historical Climatology Network hourly: its list, and a file a station and year."""

import csv
import re
from datetime import date
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from .fetching import Wanted, is_settled

STATION_LISTS = ("ghcnh-station-list.csv", "ghcnh-station-list.txt")  # the same in two layouts
ID_LENGTH = 11
# The list's columns, with the characters at which each ends in the layout of fixed width.
COLUMNS = {
    "GHCN_ID": 11, "LATITUDE": 20, "LONGITUDE": 30, "ELEVATION": 37, "STATE": 40, "NAME": 71,
    "GSN": 75, "HCN": 79, "WMO_ID": 85, "ICAO": 90,
}  # fmt: skip
ID = re.compile(rf"[\w-]{{{ID_LENGTH}}}", re.ASCII)


class ListedStation(NamedTuple):
    """A station, with its WMO number and ICAO code among its `aliases` where it has them."""

    id: str
    lon: float
    lat: float
    aliases: frozenset[str]


def stations_in(text: str) -> list[ListedStation]:
    """The stations of the list. A row without an id or a position is passed over."""
    rows = [_cells(line) for line in text.splitlines()]
    header = [name.strip().upper() for name in rows[0]] if rows else []
    names = header if "LATITUDE" in header else list(COLUMNS)
    stations = []
    for row in rows:
        cells = dict(zip(names, map(str.strip, row), strict=False))
        id = row[0].strip() if row else ""
        try:
            lon, lat = float(cells["LONGITUDE"]), float(cells["LATITUDE"])
        except (KeyError, ValueError):
            continue
        if ID.fullmatch(id):
            stations.append(ListedStation(id, lon, lat, _aliases(id, cells)))
    return stations


def _cells(line: str) -> list[str]:
    if "," in line[: ID_LENGTH + 3]:
        return next(csv.reader([line]))
    return [line[start:end] for start, end in pairwise([0, *COLUMNS.values()])]


def _aliases(id: str, cells: dict[str, str]) -> frozenset[str]:
    """An id's third letter names its network: M ends in a WMO number, and I in an ICAO code."""
    in_id = id[-5:] if id[2:6] == "M000" else id[-4:] if id[2:7] == "I0000" else ""
    number = cells["WMO_ID"].zfill(5) if cells.get("WMO_ID") else ""
    return frozenset(filter(None, (in_id, number, cells.get("ICAO"))))


def station_year_file(station: str, year: int, url: str, folder: Path) -> Wanted:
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
