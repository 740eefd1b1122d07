"""The weather model's files in a folder and its zip files, to pair levels with 2 m fields."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import AbstractContextManager, suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from ....errors import Unusable
from ...files.sources import LARGEST
from ...netcdf import open_dataset
from .axes import Axes, axes_of

ENDINGS = (".nc", ".nc4", ".netcdf")
UNREADABLE = (Unusable, OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error)
MOST_REMEMBERED = 2**15  # files, so that a folder of daily files is looked through only once


class ModelFile(NamedTuple):
    """A netCDF file on disk, or with `member` in a zip file, and what it holds."""

    path: Path
    member: str
    axes: Axes
    variables: frozenset[str]

    @property
    def name(self) -> str:
        """Its name for the log."""
        return "/".join(filter(None, (self.path.name, self.member)))

    def open(self) -> AbstractContextManager[Any]:
        """The file as a `netCDF4.Dataset`."""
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


def _open_member(path: Path, member: str) -> AbstractContextManager[Any]:
    if not member:
        return open_dataset(path)
    with zipfile.ZipFile(path) as archive:
        return open_dataset(archive.read(member))
