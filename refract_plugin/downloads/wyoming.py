"""The University of Wyoming's service, which gives one ascent a request.

It has many ascents twice: as the coded report (FM35) with some tens of levels, and as BUFR with
thousands. Ducts and thin layers depend on that, so a station's series keeps to one of them.
"""

import re
from collections.abc import Mapping
from pathlib import Path

from ..errors import RefractError, Unusable
from ..monitor import Monitor
from ..options.downloads import SoundingRequest
from .fetching import (
    Account,
    Outcome,
    Wanted,
    describe_download,
    fetch_each,
    make_verifier,
    write_note,
)
from .http import Client

ABSENT = (400, 404, 410)  # "Unable to retrieve the data" comes with either of the first two
REPORTS = {"standard": "FM35", "high": "BUFR"}  # by resolution
USUAL_SIZES = {"standard": 12_000, "high": 400_000}  # bytes
MOST_STANDARD_BYTES = 50_000  # about 450 levels


def fetch_ascents(
    client: Client, folder: Path, stations: list[str], request: SoundingRequest, monitor: Monitor
) -> Outcome:
    """Fetch the ascents that the folder lacks, one at a time."""
    series = {id: _series_resolution(folder, id, request.resolution, monitor) for id in stations}
    files = {id: _wanted_files(folder, id, series[id], request) for id in stations}
    needed = {id: sum(not file.is_held for file in files[id]) for id in stations}
    account = Account(
        sum(map(len, files.values())) - sum(needed.values()),
        sum(USUAL_SIZES[series[id]] * count for id, count in needed.items()),
    )
    monitor.info(f"{describe_download(account, sum(needed.values()))}.")
    if client.options.estimate_only:
        return account.outcome()
    try:
        for number, id in enumerate(stations):
            part = monitor.part(number / len(stations), (number + 1) / len(stations))
            results = _fetch_series(client, folder, id, series[id], request, part)
            if request.resolution == "auto" and not _ascents_on_disk(folder, id):
                finer = _fetch_series(client, folder, id, "high", request, part.part(1, 1))
                if _ascents_on_disk(folder, id):
                    monitor.warn(
                        f"{id} has no standard reports, so its series is of high resolution."
                    )
                    results = finer
            for file, result in results.items():
                account.record(file, result)
    finally:
        account.tally.log(monitor)
    return account.closed(monitor)


def _fetch_series(
    client: Client,
    folder: Path,
    id: str,
    resolution: str,
    request: SoundingRequest,
    monitor: Monitor,
) -> Mapping[Wanted, bool | Unusable]:
    write_note(_note_path(folder, id), resolution)
    needed = [file for file in _wanted_files(folder, id, resolution, request) if not file.is_held]
    return dict(fetch_each(client, needed, make_verifier(_is_ascent, monitor, _is_whole), monitor))


def _wanted_files(folder: Path, id: str, resolution: str, request: SoundingRequest) -> list[Wanted]:
    files = []
    for day in request.days():
        for hour in request.launch_hours:
            query = f"datetime={day}%20{hour:02d}:00:00&id={id}&src={REPORTS[resolution]}"
            path = folder / f"{day:%Y}" / f"{id}_{day:%Y%m%d}{hour:02d}.csv"
            files.append(
                Wanted(f"{request.wyoming_url}?type=TEXT%3ACSV&{query}", path, _is_cut(path))
            )
    return files


def _series_resolution(folder: Path, id: str, asked: str, monitor: Monitor) -> str:
    """That of the station's series in the folder, or for a new series the one asked for."""
    held, note = _ascents_on_disk(folder, id), _note_path(folder, id)
    if not held:
        return "standard" if asked == "auto" else asked
    fine = sum(path.stat().st_size > MOST_STANDARD_BYTES for path in held)
    resolution = note.read_text() if note.exists() else ""
    if resolution not in REPORTS:
        resolution = "high" if fine > len(held) / 2 else "standard"
        if 0 < fine < len(held):
            monitor.warn(
                f"Of the {len(held)} ascents of {id} in {folder}, {fine} are of high resolution "
                "and the others are not. For one resolution throughout, use a new folder."
            )
    if asked not in ("auto", resolution):
        raise RefractError(
            f"The ascents of {id} in {folder} are of {resolution} resolution, and a series must "
            f"keep to one. For {asked} resolution, choose another folder."
        )
    return resolution


def _note_path(folder: Path, id: str) -> Path:
    """The hidden file that names a series' resolution."""
    return folder / ".wyoming" / f"{id}.txt"


def _ascents_on_disk(folder: Path, id: str) -> list[Path]:
    return list(folder.glob(f"[12]???/{id}_??????????.csv"))


def _is_ascent(head: bytes) -> bool:
    return re.match(rb".*pressure_hPa.*\n.*\d", head) is not None


def _is_whole(start: bytes, end: bytes) -> bool:
    """Whether the last row has all its cells and its line end."""
    header, last = start.partition(b"\n")[0], end.rstrip(b"\r\n").rpartition(b"\n")[2]
    return end.endswith(b"\n") and last.count(b",") == header.count(b",")


def _is_cut(path: Path) -> bool:
    """Whether a file in the folder ends in mid-row, so that it is fetched again."""
    if not path.is_file() or not path.stat().st_size:
        return False
    with path.open("rb") as file:
        file.seek(-1, 2)
        return file.read() != b"\n"
