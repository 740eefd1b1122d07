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
    """A station in IGRA's list.

    Attributes
    ----------
    id : str
        IGRA's id, of 11 characters.
    lat, lon : float
        The position in degrees.
    first, last : int
        The first and the last year of its record.
    """

    id: str
    lat: float
    lon: float
    first: int
    last: int

    @property
    def wmo(self) -> str | None:
        """The WMO number, or None if the id is not made of one."""
        return self.id[-5:] if self.id[2] == "M" else None


def download_radiosondes(
    folder: FilePath,
    request: SoundingRequest,
    network: NetworkOptions | None = None,
    monitor: Monitor = SILENT,
) -> Outcome:
    """Fetch the radiosonde ascents that an archive lacks, into its year folders.

    Parameters
    ----------
    folder : path-like
        The archive. IGRA's station list is saved beside the year folders.
    request : SoundingRequest
        The source, the period, and station ids, an extent in degrees, or both.
    network : NetworkOptions, optional
        The time-out, pace and proxy, and whether only to estimate. None means the defaults.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.

    Returns
    -------
    Outcome
        The files `saved`, the counts of those `present` already and `failed`, and `expected_bytes`.

    Raises
    ------
    RefractError
        If the request has neither ids nor an extent, an id is unknown, no station in the extent has
        ascents in the period, or the list or every file cannot be had.

    Notes
    -----
    The University of Wyoming is asked by WMO number, so an extent finds only the stations in IGRA's
    list that have one.
    """
    network, folder = network or NetworkOptions(), Path(folder)
    if not request.ids and not request.extent:
        raise RefractError("Give station ids, or an extent.")
    client = Client(network, monitor)
    ids = _choose_stations(_fetch_station_list(client, folder, request, monitor), request)
    if not ids:
        raise RefractError(
            f"No station in the extent ({request.extent}) has ascents in the period. "
            "Widen the extent, or its margin."
        )
    log_stations(ids, monitor)
    if request.source == "wyoming":
        client = Client(network, monitor, wyoming.ABSENT)
        return wyoming.fetch_ascents(client, folder, ids, request, monitor)
    stations = [igra.Station(id, folder, *_date_range(request)) for id in ids]
    return igra.fetch_records(client, request.igra_url, stations, monitor)


def _fetch_station_list(
    client: Client, folder: Path, request: SoundingRequest, monitor: Monitor
) -> list[Listed]:
    """Return IGRA's list if needed. IGRA's files also take their names and elevations from it."""
    from_igra = request.source == "igra"
    is_needed = request.extent or (from_igra and any(len(id) != ID_LENGTH for id in request.ids))
    if not is_needed and not from_igra:
        return []
    url = f"{request.igra_url}/doc/{STATION_LIST}"
    listed = station_list(client, url, folder / STATION_LIST, _parse_station_list, monitor)
    if is_needed and not listed:
        raise RefractError(f"The station list could not be had from {request.igra_url}.")
    return listed


def _parse_station_list(text: str) -> list[Listed]:
    return [
        Listed(id, float(lat), float(lon), int(first), int(last))
        for id, lat, lon, first, last in LISTED.findall(text)
    ]


def _choose_stations(listed: list[Listed], request: SoundingRequest) -> list[str]:
    """Return the wanted stations' IGRA ids, or for Wyoming their WMO numbers."""
    by_number = {station.wmo: station.id for station in listed}
    chosen = [_station_id(name, request.source, by_number) for name in request.ids]
    first, last = _date_range(request)
    for station in listed:
        # The list's last year may be a month old.
        active = station.first <= last.year and station.last + 1 >= first.year
        if request.extent and active and request.extent.holds(station.lon, station.lat):
            chosen.append(station.id if request.source == "igra" else station.wmo or "")
    return list(dict.fromkeys(filter(None, chosen)))


def _station_id(name: str, source: str, by_number: dict[str | None, str]) -> str:
    if source == "wyoming":
        return name[-5:] if len(name) == ID_LENGTH and name[2] == "M" else name
    if len(name) != ID_LENGTH and name.zfill(5) not in by_number:
        raise RefractError(f"{name} is no IGRA id, and no WMO number in its list.")
    return by_number.get(name.zfill(5), name)


def _date_range(request: SoundingRequest) -> tuple[date, date]:
    if request.source == "wyoming":
        return request.days()[0], request.days()[-1]
    return request.period.start or date.min, min(request.period.end or date.max, date.today())
