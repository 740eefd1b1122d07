"""Splitting an IGRA station's whole record into a file for each year."""

import gzip
import re
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from ..monitor import Monitor
from ..readers.files.sources import InputFile, Source, read_files
from ..readers.files.text import lines_in_bulk, records_in_bulk
from ..running.tally import Tally
from ..writers.staging import staged, writing

HEADER = re.compile(rb"^#\w{11} (\d{4}) ", re.MULTILINE)


def year_file(folder: Path, station: str, year: int) -> Path:
    """Where a station's year lies."""
    return folder / str(year) / f"{station}-data.txt.gz"


def split_years(
    record: Path, folder: Path, station: str, years: set[int], monitor: Monitor
) -> list[Path]:
    """Write the wanted years that the record has."""

    def read(source: Source) -> Iterator[bytes]:
        return records_in_bulk(lines_in_bulk(source), b"#")

    files: dict[int, Any] = {}
    with staged() as staging, writing(folder), ExitStack() as stack:
        for text in read_files([InputFile(record, station)], read, Tally(), monitor):
            headers = list(HEADER.finditer(text))
            ends = [header.start() for header in headers[1:]]
            for header, end in zip(headers, [*ends, len(text)], strict=False):
                if (year := int(header[1])) in years:
                    if year not in files:
                        path = staging.path(year_file(folder, station, year))
                        files[year] = stack.enter_context(gzip.open(path, "wb", compresslevel=3))
                    files[year].write(text[header.start() : end])
    return [year_file(folder, station, year) for year in files]
