"""NOAA's Integrated Global Radiosonde Archive.

It serves a station's whole record, of up to 84 MB, and a small file of its last year or two.
Both are kept in a hidden folder. The whole record is fetched only for what no recent file holds.
"""

import re
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from ..errors import Unusable
from ..monitor import SILENT, Monitor
from .fetching import (
    LATE_DAYS,
    Outcome,
    Wanted,
    fetch_missing,
    fetched_on,
    is_settled,
    make_verifier,
    write_note,
)
from .http import Client
from .igra_years import HEADER, add_recent, signature, split_years, years_in

RECENT_NAME = re.compile(r"(\w{11})-data-beg(\d{4})\.txt\.zip")


@dataclass(frozen=True)
class Station:
    """One station's files in an archive folder, and the days that are wanted of it."""

    id: str
    folder: Path
    first: date
    last: date

    @property
    def whole(self) -> Path:
        """The path of its whole record."""
        return self.folder / ".igra" / f"{self.id}-data.txt.zip"

    def recent(self, year: int) -> Path:
        """Its recent file that begins in a year."""
        return self.whole.with_name(f"{self.id}-data-beg{year}.txt.zip")

    def recent_files(self) -> dict[int, Path]:
        """The recent files on disk, by their first year, the oldest first."""
        names = (RECENT_NAME.fullmatch(path.name) for path in self.whole.parent.glob(f"{self.id}*"))
        return {year: self.recent(year) for year in sorted(int(name[2]) for name in names if name)}

    def has_all_before(self, year: int, held: Path | None) -> bool:
        """Whether a recent file that begins in a year leaves no gap after the file `held`."""
        return year <= self.first.year or (held is not None and _is_complete_until(held, year))

    def newest_from_first_day(self) -> Path | None:
        """The file fetched last of those that hold all from the first day on, with no gap."""
        newest = self.whole if self.whole.exists() else None
        for year, path in self.recent_files().items():
            is_newer = newest is None or path.stat().st_mtime >= newest.stat().st_mtime
            if self.has_all_before(year, newest) and is_newer:
                newest = path
        return newest


def fetch_records(client: Client, url: str, stations: list[Station], monitor: Monitor) -> Outcome:
    """Bring the stations' year files up to date. `saved` names those that were written."""
    behind = [
        station
        for station in stations
        if not ((newest := station.newest_from_first_day()) and is_settled(newest, station.last))
    ]
    needs_index = any(each.first.year > date.min.year or each.whole.exists() for each in behind)
    beginnings = _recent_beginnings(client, url, monitor) if needs_index else {}
    files = [
        _next_file(station, url, beginnings)
        if station in behind
        else Wanted("", station.newest_from_first_day() or station.whole)
        for station in stations
    ]
    verify = make_verifier(lambda head: bool(HEADER.search(head)), monitor)
    outcome = fetch_missing(client, files, verify, monitor.part(0, 0.8), client.options.connections)
    if client.options.estimate_only:
        return outcome
    written = []
    for number, station in enumerate(stations):
        part = monitor.part(0.8, 1).part(number / len(stations), (number + 1) / len(stations))
        written += _write_years(station, part)
    monitor.info(f"Wrote {len(written)} station years.")
    return outcome._replace(saved=written)


def _recent_beginnings(client: Client, url: str, monitor: Monitor) -> dict[str, int]:
    """The year in which each active station's recent file begins; empty if that is not known."""
    try:
        page = client.read(f"{url}/access/data-y2d/", lambda data: data.decode(errors="replace"))
    except Unusable as error:
        monitor.warn(f"IGRA's recent files cannot be listed: {error}. Whole records are used.")
        return {}
    return {id: int(year) for id, year in sorted(RECENT_NAME.findall(page))}


def _next_file(station: Station, url: str, beginnings: dict[str, int]) -> Wanted:
    """The smallest file that brings a station up to date."""
    newest, year = station.newest_from_first_day(), beginnings.get(station.id)
    if year is not None and station.has_all_before(year, newest):
        path = station.recent(year)
        return Wanted(f"{url}/access/data-y2d/{path.name}", path, refresh=True)
    # A station with no recent file has closed. Its record is final if it was fetched after the
    # other stations' recent files began.
    is_closed = False
    if beginnings and year is None:
        is_closed = fetched_on(station.whole).year >= max(beginnings.values())
    whole_url = f"{url}/access/data-por/{station.whole.name}"
    return Wanted(whole_url, station.whole, refresh=not is_closed)


def _is_complete_until(held: Path, year: int) -> bool:
    """Whether a file holds all up to the start of a year, so that a recent file joins on."""
    start = date(year, 1, 1)
    # While December's ascents are still arriving, a new copy would be no more complete.
    is_early = fetched_on(held) >= start and (date.today() - start).days < LATE_DAYS
    is_timely = is_settled(held, start) or is_early
    # A folder that was copied has lost its files' dates, so their content must agree.
    return is_timely and max(years_in(held, SILENT), default=0) >= year - 1


def _write_years(station: Station, monitor: Monitor) -> list[Path]:
    """Write the wanted years that are missing, and renew all that a newer file has more of."""
    id, folder, whole = station.id, station.folder, station.whole
    held = {int(path.parent.name) for path in folder.glob(f"[12]???/{id}-data.txt.gz")}
    wanted = {*range(station.first.year, station.last.year + 1), *held}
    written = []
    if whole.exists():
        note = whole.with_suffix(".split")  # names the record that the years were split from
        is_split = note.exists() and note.read_text() == signature(whole)
        if stale := (wanted - held if is_split else wanted) & years_in(whole, monitor.part(0, 0.3)):
            written += split_years(whole, folder, id, stale, monitor.part(0.3, 1))
            write_note(note, signature(whole))
    written += add_recent(station.recent_files().values(), folder, id, wanted, monitor.part(1, 1))
    return list(dict.fromkeys(written))
