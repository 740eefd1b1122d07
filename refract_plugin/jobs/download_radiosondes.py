"""Radiosonde ascents from NOAA's IGRA or from the University of Wyoming."""

import re
from datetime import date
from pathlib import Path
from typing import NamedTuple

from ..downloads import igra, wyoming
from ..downloads.fetching import Outcome
from ..downloads.http import Client
from ..downloads.station_lists import log_stations, station_list
from ..errors import RefractError
from ..monitor import SILENT, Monitor
from ..options import FilePath
from ..options.downloads import NetworkOptions, SoundingRequest

STATION_LIST = "igra2-station-list.txt"
ID_LENGTH = 11
# The years are found from the end of the line, because a name's letters may take several bytes.
LISTED = re.compile(
    r"^(\w{11}) +(-?\d+\.\d+) +(-?\d+\.\d+) .* (\d{4}) (\d{4}) +\d+\s*$", re.MULTILINE
)


class Listed(NamedTuple):
    """A station of IGRA's list, with its first and last year."""

    id: str
    lat: float
    lon: float
    first: int
    last: int

    @property
    def wmo(self) -> str | None:
        """Its WMO number, if its id is made of one."""
        return self.id[-5:] if self.id[2] == "M" else None


def download_radiosondes(
    folder: FilePath,
    request: SoundingRequest,
    network: NetworkOptions | None = None,
    monitor: Monitor = SILENT,
) -> Outcome:
    """Fetch what `folder` lacks into its year folders, with IGRA's station list beside them.

    The request's extent must be in degrees.
    """
    network, folder = network or NetworkOptions(), Path(folder)
    if not request.ids and not request.extent:
        raise RefractError("Give station ids, or an extent.")
    client = Client(network, monitor)
    ids = _chosen(_listed(client, folder, request, monitor), request)
    if not ids:
        raise RefractError(
            f"No station in the extent ({request.extent}) has ascents in the period. "
            "Widen the extent, or its margin."
        )
    log_stations(ids, monitor)
    if request.source == "wyoming":
        client = Client(network, monitor, wyoming.ABSENT)
        return wyoming.fetch_ascents(client, folder, ids, request, monitor)
    stations = [igra.Station(id, folder, *_span(request)) for id in ids]
    return igra.fetch_records(client, request.igra_url, stations, monitor)


def _listed(
    client: Client, folder: Path, request: SoundingRequest, monitor: Monitor
) -> list[Listed]:
    """IGRA's list. Its own files also take their names and elevations from it."""
    from_igra = request.source == "igra"
    is_needed = request.extent or (from_igra and any(len(id) != ID_LENGTH for id in request.ids))
    if not is_needed and not from_igra:
        return []
    url = f"{request.igra_url}/doc/{STATION_LIST}"
    listed = station_list(client, url, folder / STATION_LIST, _stations_in, monitor)
    if is_needed and not listed:
        raise RefractError(f"The station list could not be had from {request.igra_url}.")
    return listed


def _stations_in(text: str) -> list[Listed]:
    return [
        Listed(id, float(lat), float(lon), int(first), int(last))
        for id, lat, lon, first, last in LISTED.findall(text)
    ]


def _chosen(listed: list[Listed], request: SoundingRequest) -> list[str]:
    """IGRA's ids, or for Wyoming the WMO numbers."""
    by_number = {station.wmo: station.id for station in listed}
    chosen = [_id_of(name, request.source, by_number) for name in request.ids]
    first, last = _span(request)
    for station in listed:
        # The list's last year may be a month old.
        active = station.first <= last.year and station.last + 1 >= first.year
        if request.extent and active and request.extent.holds(station.lon, station.lat):
            chosen.append(station.id if request.source == "igra" else station.wmo or "")
    return list(dict.fromkeys(filter(None, chosen)))


def _id_of(name: str, source: str, by_number: dict[str | None, str]) -> str:
    if source == "wyoming":
        return name[-5:] if len(name) == ID_LENGTH and name[2] == "M" else name
    if len(name) != ID_LENGTH and name.zfill(5) not in by_number:
        raise RefractError(f"{name} is no IGRA id, and no WMO number in its list.")
    return by_number.get(name.zfill(5), name)


def _span(request: SoundingRequest) -> tuple[date, date]:
    if request.source == "wyoming":
        return request.days()[0], request.days()[-1]
    return request.period.start or date.min, min(request.period.end or date.max, date.today())
