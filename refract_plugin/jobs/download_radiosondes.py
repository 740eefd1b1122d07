"""Radiosonde ascents from NOAA's IGRA or from the University of Wyoming."""

import re
import time
from datetime import date, datetime, timezone
from pathlib import Path
from typing import NamedTuple

from ..downloads.fetching import Outcome, Wanted, fetch_missing, verifier
from ..downloads.http import Client
from ..downloads.igra_years import HEADER, split_years, year_file
from ..errors import RefractError, Unusable
from ..monitor import SILENT, Monitor
from ..options import FilePath
from ..options.downloads import NetworkOptions, SoundingRequest

STATION_LIST = "igra2-station-list.txt"
LISTED = re.compile(rb"^(\w{11}) +(-?\d+\.\d+) +(-?\d+\.\d+) .{40} (\d{4}) (\d{4})", re.MULTILINE)
LIST_KEEPS = 30 * 86400  # s
LATE_DAYS = 30  # after which an archive is taken to have all of a day's ascents
WYOMING_SIZE = 100_000  # bytes; from 5 kB for an old report to several hundred at 1 Hz
FIRST_YEAR = 1900


class Listed(NamedTuple):
    id: str
    lat: float
    lon: float
    first: int
    last: int

    @property
    def wmo(self) -> str | None:
        return self.id[-5:] if self.id[2] == "M" else None


def download_radiosondes(
    folder: FilePath,
    request: SoundingRequest,
    network: NetworkOptions | None = None,
    monitor: Monitor = SILENT,
) -> Outcome:
    """Fetch what `folder` lacks into its year folders, with IGRA's station list beside them."""
    network, folder = network or NetworkOptions(), Path(folder)
    if not request.ids and not request.extent:
        raise RefractError("Give station ids, or an extent.")
    client = Client(network, monitor)
    wyoming = request.source == "wyoming"
    needs_list = bool(request.extent) or not (wyoming or all(len(id) == 11 for id in request.ids))
    listed = _station_list(client, folder, request, monitor) if needs_list or not wyoming else []
    if needs_list and not listed:
        raise RefractError(f"The station list could not be had from {request.igra_url}.")
    stations = _chosen(listed, request)
    if not stations:
        raise RefractError("No station in the extent has ascents in the period.")
    monitor.info(f"Stations: {', '.join(stations[:50])}{' and more' * (len(stations) > 50)}.")
    if wyoming:
        files = _wyoming_files(folder, stations, request)
        return fetch_missing(
            client, files, _is_sounding, network.estimate_only, monitor, WYOMING_SIZE
        )
    return _igra(client, folder, stations, request, network.estimate_only, monitor)


def _station_list(
    client: Client, folder: Path, request: SoundingRequest, monitor: Monitor
) -> list[Listed]:
    path = folder / STATION_LIST
    if not path.exists() or time.time() - path.stat().st_mtime > LIST_KEEPS:
        verify = verifier(lambda head: bool(LISTED.search(head)), monitor)
        try:
            client.fetch(
                f"{request.igra_url}/doc/{STATION_LIST}", path, verify, monitor.part(0, 0), True
            )
        except Unusable as error:
            monitor.warn(f"{STATION_LIST}: {error}")
    entries = LISTED.findall(path.read_bytes()) if path.exists() else []
    return [
        Listed(id.decode(), float(lat), float(lon), int(a), int(b))
        for id, lat, lon, a, b in entries
    ]


def _chosen(listed: list[Listed], request: SoundingRequest) -> list[str]:
    wyoming, box = request.source == "wyoming", request.extent
    by_number = {station.wmo: station.id for station in listed}
    chosen = [
        id if wyoming or len(id) == 11 else by_number.get(id.zfill(5), "") for id in request.ids
    ]
    if "" in chosen:
        raise RefractError(
            f"{request.ids[chosen.index('')]} is no IGRA id, and no WMO number in its list."
        )
    first, last = _span(request)
    for station in listed:
        # The list's last year may be a month old.
        active = station.first <= last.year and station.last + 1 >= first.year
        if box and active and box.holds(station.lon, station.lat):
            chosen.append((station.wmo or "") if wyoming else station.id)
    return list(dict.fromkeys(filter(None, chosen)))


def _span(request: SoundingRequest) -> tuple[date, date]:
    if request.source == "wyoming":
        return request.days()[0], request.days()[-1]
    return request.period.start or date(FIRST_YEAR, 1, 1), request.period.end or date.today()


def _wyoming_files(folder: Path, stations: list[str], request: SoundingRequest) -> list[Wanted]:
    query = f"{request.wyoming_url}?type=TEXT%3ACSV&datetime="
    return [
        Wanted(
            f"{query}{day}%20{hour:02d}:00:00&id={id}",
            folder / f"{day:%Y}" / f"{id}_{day:%Y%m%d}{hour:02d}.csv",
        )
        for id in stations
        for day in request.days()
        for hour in request.launch_hours
    ]


def _is_sounding(head: bytes) -> bool:
    return re.match(rb".*pressure_hPa.*\n.*\d", head) is not None


def _igra(
    client: Client,
    folder: Path,
    stations: list[str],
    request: SoundingRequest,
    estimate_only: bool,
    monitor: Monitor,
) -> Outcome:
    """IGRA serves only whole records. Each is kept hidden, and split into the wanted years."""
    first, last = _span(request)
    records = {id: folder / ".igra" / f"{id}-data.txt.zip" for id in stations}
    files = [
        Wanted(
            f"{request.igra_url}/access/data-por/{path.name}",
            path,
            (_fetched(path) - last).days < LATE_DAYS,
        )
        for path in records.values()
    ]
    outcome = fetch_missing(
        client, files, lambda head: bool(HEADER.search(head)), estimate_only, monitor.part(0, 0.8)
    )
    if estimate_only:
        return outcome
    written = []
    for number, (id, record) in enumerate(records.items()):
        years = set(range(first.year, last.year + 1))
        if record not in outcome.saved:
            years = {year for year in years if not year_file(folder, id, year).exists()}
        else:  # a new record may have grown since any year was split from an older one
            years |= {int(path.parent.name) for path in folder.glob(f"[12]???/{id}-data.txt.gz")}
        if record.exists() and years:
            part = monitor.part(
                0.8 + 0.2 * number / len(records), 0.8 + 0.2 * (number + 1) / len(records)
            )
            written += split_years(record, folder, id, years, part)
    monitor.info(f"Wrote {len(written)} station years.")
    return outcome._replace(saved=written)


def _fetched(path: Path) -> date:
    return datetime.fromtimestamp(path.stat().st_mtime if path.exists() else 0, timezone.utc).date()
