"""Hourly records of weather stations from NOAA's GHCNh."""

from pathlib import Path

from ..downloads import ghcnh
from ..downloads.fetching import Outcome, fetch_missing, make_verifier
from ..downloads.http import Client
from ..downloads.station_lists import log_stations, station_list
from ..errors import RefractError
from ..monitor import SILENT, Monitor
from ..options import FilePath
from ..options.downloads import NetworkOptions, WeatherRequest

MOST_FILES = 50_000


def download_weather(
    folder: FilePath,
    request: WeatherRequest,
    network: NetworkOptions | None = None,
    monitor: Monitor = SILENT,
) -> Outcome:
    """Fetch the years of GHCNh stations that an archive lacks, into its year folders.

    Parameters
    ----------
    folder : path-like
        The archive.
    request : WeatherRequest
        The years, and station ids, an extent in degrees, or both.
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
        If the request has neither ids nor an extent, an id is unknown, the extent holds no station,
        it comes to over 50,000 files, or the list or every file cannot be had.

    Notes
    -----
    GHCNh's list does not say which years a station has, so a year without a file is only counted in
    the log.
    """
    network, folder = network or NetworkOptions(), Path(folder)
    if not request.ids and not request.extent:
        raise RefractError("Give station ids, or an extent.")
    client, url, years = Client(network, monitor), request.base_url.rstrip("/"), request.years()
    stations = _choose_stations(_fetch_station_list(client, folder, request, monitor), request)
    if len(stations) * len(years) > MOST_FILES:
        raise RefractError(
            f"{len(stations):,} stations and {len(years)} years are more than the limit of "
            f"{MOST_FILES:,} files. Choose a smaller extent or fewer years."
        )
    log_stations(stations, monitor)
    files = [ghcnh.station_year_file(id, year, url, folder) for id in stations for year in years]
    verify = make_verifier(ghcnh.is_record, monitor, ghcnh.is_whole)
    return fetch_missing(client, files, verify, monitor, network.connections)


def _fetch_station_list(
    client: Client, folder: Path, request: WeatherRequest, monitor: Monitor
) -> list[ghcnh.ListedStation]:
    """Return the list if it is needed. Its file is hidden, so no reader takes it for a record."""
    if not request.extent and all(len(id) == ghcnh.ID_LENGTH for id in request.ids):
        return []
    url, hidden = f"{request.base_url.rstrip('/')}/doc", folder / ".ghcnh"
    for name in sorted(ghcnh.STATION_LISTS, key=lambda name: not (hidden / name).exists()):
        listed = station_list(client, f"{url}/{name}", hidden / name, ghcnh.stations_in, monitor)
        if listed:
            return listed
    raise RefractError(f"The station list could not be had from {url}/{ghcnh.STATION_LISTS[0]}.")


def _choose_stations(listed: list[ghcnh.ListedStation], request: WeatherRequest) -> list[str]:
    chosen = []
    for name in request.ids:
        alias = name.zfill(5) if name.isdecimal() else name
        found = [station.id for station in listed if alias in station.aliases]
        if not found and len(name) != ghcnh.ID_LENGTH:
            raise RefractError(
                f"{name} is no GHCNh id, and no WMO number or ICAO code in its list."
            )
        chosen += found or [name]
    if box := request.extent:
        chosen += [
            each.id for each in listed if abs(each.lon) <= 360 and box.holds(each.lon, each.lat)
        ]
    if not chosen:
        raise RefractError(f"No GHCNh station lies in the extent ({request.extent}).")
    return list(dict.fromkeys(chosen))
