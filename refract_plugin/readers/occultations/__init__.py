"""Occultations, weather-model columns and stores, in batches."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from ...core.tally import Tally
from ...errors import Unusable
from ...monitor import Monitor
from ...options import TableOptions
from ..files.bulletins import BUFR, GRIB, holds
from ..files.sources import InputFile, Source, read_files
from ..grib import open_grib
from ..netcdf import MAGIC, Library, NetCDF, classic, open_or_skip
from ..netcdf.records import each_record
from ..profiles.ragged import Profiles
from . import aws, bufr, cdaac, era5, ropp
from . import store as stored
from . import table as occultation_table
from .events import Occultation, check_lengths, stack_occultations
from .selection import Selection

# Each has `KIND`, `recognises(file)`, `read_facts(file, source)` and `read_levels(file)`.
FORMATS = (cdaac, aws, ropp)
# Files of many profiles: `recognises(file)` and
# `read(dataset, source, selection, tally, on_disk)`.
COLLECTIONS = (stored, era5)
BATCH_LEVELS = 250_000
READ_WHOLE = 16 * 2**20  # bytes; a larger file on disk is opened in place
UNKNOWN = "not in a known format of occultations"


def read_occultations(
    files: Sequence[InputFile],
    selection: Selection,
    tables: TableOptions,
    tally: Tally,
    monitor: Monitor,
) -> Iterator[Profiles]:
    """The wanted profiles in the files, in batches as the module `events` describes them."""
    held: list[Occultation] = []
    levels = 0
    for item in read_files(files, _Reader(files, selection, tables, tally).read, tally, monitor):
        if not isinstance(item, Occultation):
            monitor.check()
            yield item
            continue
        held.append(item)
        levels += len(item.levels.height) + 1
        if levels >= BATCH_LEVELS:
            yield selection.select(stack_occultations(held, tally), tally)
            held, levels = [], 0
    if held:
        yield selection.select(stack_occultations(held, tally), tally)


class _Reader:
    def __init__(
        self, files: Sequence[InputFile], selection: Selection, tables: TableOptions, tally: Tally
    ) -> None:
        self._selection, self._tables, self._tally = selection, tables, tally
        self._paths = {file.name: file.path for file in files}

    def read(self, source: Source) -> Iterator[Occultation | Profiles]:
        if not source.head.startswith(MAGIC):
            if holds(source.head, GRIB):
                return self._read_grib(source)
            if holds(source.head, BUFR):
                return bufr.read(source, self._tally)
            return occultation_table.read(source, self._tables, self._tally, UNKNOWN)
        if source.path and source.path.stat().st_size > READ_WHOLE:
            classic.require_whole(source.path)
            return self._read_with_library(source.path, source.name)
        data = source.whole()
        if data.startswith(classic.MAGIC):
            file = classic.Classic(data)
            if "MSL_alt" in file.variables or not any(
                known.recognises(file) for known in COLLECTIONS
            ):
                return self._read_occultation_file(file, source.name)
        return self._read_with_library(data, source.name)

    def _read_with_library(self, file: bytes | Path, name: str) -> Iterator[Occultation | Profiles]:
        with open_or_skip(file) as dataset:
            opened = Library(dataset)
            for known in COLLECTIONS:
                if known.recognises(opened):
                    yield from known.read(
                        dataset, name, self._selection, self._tally, self._path_on_disk(name)
                    )
                    return
            yield from self._read_occultation_file(opened, name)

    def _read_grib(self, source: Source) -> Iterator[Profiles]:
        with open_grib(source, self._tally) as dataset:
            on_disk = self._path_on_disk(source.name)
            yield from era5.read(dataset, source.name, self._selection, self._tally, on_disk)

    def _path_on_disk(self, name: str) -> Path | None:
        """The file that is being read, or the archive that holds it."""
        while name and name not in self._paths:
            name = name.rpartition("/")[0]
        return self._paths.get(name)

    def _read_occultation_file(self, file: NetCDF, name: str) -> Iterator[Occultation]:
        for known in FORMATS:
            if known.recognises(file):
                break
        else:
            raise Unusable(UNKNOWN, f"a netCDF file with {', '.join(list(file.variables)[:12])}")
        self._tally.record_kind(name, known.KIND)
        for record in each_record(file, "lat") if known is ropp else (file,):
            try:
                facts = known.read_facts(record, name)
                if reason := self._selection.rules_out(facts.time, facts.lon, facts.lat):
                    self._tally.filter(reason, 1)
                else:
                    yield Occultation(facts, check_lengths(known.read_levels(record)))
            except Unusable as error:  # the file's other profiles may be good
                self._tally.reject(name, error)
