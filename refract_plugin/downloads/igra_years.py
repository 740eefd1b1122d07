"""Splitting IGRA's files, which hold many years of a station, into a file for each year."""

import gzip
import re
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from ..core.files.staging import staged, writing
from ..core.tally import Tally
from ..monitor import Monitor
from ..readers.files.sources import InputFile, Source, read_files
from ..readers.files.text import lines_in_bulk, records_in_bulk
from .fetching import write_note

HEADER = re.compile(rb"^#\w{11} (\d{4}) ", re.MULTILINE)
HOUR = slice(13, 26)  # a header's date and hour
COMPRESSION = 3


def year_file(folder: Path, station: str, year: int) -> Path:
    """Where a station's year lies."""
    return folder / str(year) / f"{station}-data.txt.gz"


def signature(record: Path) -> str:
    """What changes with a zip file's content: its size, and its end with the checksums."""
    with record.open("rb") as file:
        file.seek(max(record.stat().st_size - 1024, 0))
        return f"{record.stat().st_size}:{zlib.crc32(file.read())}"


def years_in(record: Path, monitor: Monitor) -> set[int]:
    """The years that a record has ascents of. They are noted beside it, to read it only once."""
    note = record.with_suffix(".years")
    words = note.read_text().split() if note.exists() else []
    if words[:1] != [signature(record)]:
        words = [signature(record), *{str(year) for year, _ in _ascents(record, monitor)}]
        write_note(note, " ".join(words))
    return set(map(int, words[1:]))


def split_years(
    record: Path, folder: Path, station: str, years: set[int], monitor: Monitor
) -> list[Path]:
    """Write the wanted years that a whole record has."""
    files: dict[int, Any] = {}
    with staged() as staging, writing(folder), ExitStack() as stack:
        for year, ascent in _ascents(record, monitor):
            if year in years:
                if year not in files:
                    path = staging.path(year_file(folder, station, year))
                    files[year] = stack.enter_context(gzip.open(path, "wb", COMPRESSION))
                files[year].write(ascent)
    return [year_file(folder, station, year) for year in files]


def add_recent(
    recents: Iterable[Path], folder: Path, station: str, years: set[int], monitor: Monitor
) -> list[Path]:
    """Bring the wanted years up to the recent files, and give those that changed.

    An hour that a later file has replaces that hour, and every other ascent stays.
    """
    new: defaultdict[int, dict[bytes, bytes]] = defaultdict(dict)
    for recent in recents:
        for year, hours in _by_hour(recent, monitor).items():
            new[year].update(hours)
    changed = []
    for year in sorted(years & new.keys()):
        path = year_file(folder, station, year)
        old = _by_hour(path, monitor)[year] if path.exists() else {}
        if (merged := {**old, **new[year]}) != old:
            text = b"".join(merged[hour] for hour in sorted(merged))
            with staged() as staging, writing(path):
                staging.path(path).write_bytes(gzip.compress(text, COMPRESSION))
            changed.append(path)
    return changed


def _by_hour(file: Path, monitor: Monitor) -> defaultdict[int, dict[bytes, bytes]]:
    """For each year, the text of the ascents of each date and hour."""
    found: defaultdict[int, dict[bytes, bytes]] = defaultdict(dict)
    for year, ascent in _ascents(file, monitor):
        found[year][ascent[HOUR]] = found[year].get(ascent[HOUR], b"") + ascent
    return found


def _ascents(file: Path, monitor: Monitor) -> Iterator[tuple[int, bytes]]:
    """The year and the text of each ascent."""

    def read(source: Source) -> Iterator[bytes]:
        return records_in_bulk(lines_in_bulk(source), b"#")

    for text in read_files([InputFile(file, file.name)], read, Tally(), monitor):
        headers = list(HEADER.finditer(text))
        ends = [header.start() for header in headers[1:]]
        for header, end in zip(headers, [*ends, len(text)], strict=False):
            yield int(header[1]), text[header.start() : end]
