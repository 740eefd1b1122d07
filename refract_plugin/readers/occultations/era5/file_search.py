"""The weather model's files in a folder and its zip files, to pair levels with 2 m fields."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from ....core.tally import Tally
from ....errors import Unusable
from ...files.bulletins import GRIB, holds
from ...files.sources import LARGEST, Source
from ...grib import open_grib
from ...netcdf import open_dataset
from .axes import Axes, axes_of

ENDINGS = (".nc", ".nc4", ".netcdf", ".grib", ".grb", ".grib1", ".grib2", ".grb2")
UNREADABLE = (Unusable, OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error)
MOST_REMEMBERED = 2**15  # files, so that a folder of daily files is looked through only once


class ModelFile(NamedTuple):
    """A netCDF or GRIB file on disk, or with `member` in a zip file, and what it holds."""

    path: Path
    member: str
    axes: Axes
    variables: frozenset[str]

    @property
    def name(self) -> str:
        """Its name for the log."""
        return "/".join(filter(None, (self.path.name, self.member)))

    def open(self) -> AbstractContextManager[Any]:
        """The file as a `netCDF4.Dataset` or a `GribDataset`."""
        return _open_member(self.path, self.member)


def files_beside(path: Path) -> Iterator[ModelFile]:
    """The gridded files in the folder of `path`, and in `path` itself if it is a zip file.

    An open netCDF file is left alone: some releases of the library crash if it is opened again.
    """
    with suppress(OSError):
        for file in sorted(path.parent.iterdir()):
            is_candidate = file.suffix.lower() in (*ENDINGS, ".zip") and file.is_file()
            if is_candidate and (not file.samefile(path) or zipfile.is_zipfile(file)):
                status = file.stat()
                yield from _contents(file.absolute(), (status.st_size, status.st_mtime_ns))


@lru_cache(MOST_REMEMBERED)
def _contents(path: Path, version: tuple[int, int]) -> list[ModelFile]:
    """What a file holds. `version` only keeps a changed file from being taken from the cache."""
    found = []
    with suppress(*UNREADABLE):
        for member in _members(path):
            with suppress(Unusable), _open_member(path, member) as dataset:
                found.append(
                    ModelFile(path, member, axes_of(dataset), frozenset(dataset.variables))
                )
    return found


def _members(path: Path) -> list[str]:
    if not zipfile.is_zipfile(path):  # the data store also serves zip files that end in .nc
        return [""]
    with zipfile.ZipFile(path) as archive:
        small = (each.filename for each in archive.infolist() if each.file_size <= LARGEST)
        return [name for name in small if name.endswith(ENDINGS) and "__MACOSX" not in name]


@contextmanager
def _open_member(path: Path, member: str) -> Iterator[Any]:
    with ExitStack() as stack:
        archive = stack.enter_context(zipfile.ZipFile(path)) if member else None
        stream = stack.enter_context(archive.open(member) if archive else path.open("rb"))
        source = Source(member or path.name, stream, lambda: None, path=None if member else path)
        if holds(source.head, GRIB):
            yield stack.enter_context(open_grib(source, Tally()))
        else:
            yield stack.enter_context(open_dataset(source.whole() if member else path))
