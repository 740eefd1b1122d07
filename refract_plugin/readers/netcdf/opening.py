"""Opening files with the netCDF4 package, which is imported only when a file needs it."""

import ctypes
import importlib
import mmap
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from ...core.packages.dependencies import remedy
from ...errors import RefractError, Unusable
from .classic import DAMAGED

LONGEST_PATH = 32768  # characters, on Windows

# The netCDF library crashes if two threads use it, as a Dask worker's would.
LIBRARY = threading.RLock()


class NeedsNetCDF4(RefractError):
    """A file needs the netCDF4 package, which is missing or broken."""


def library(purpose: str = "") -> Any:
    """The netCDF4 module. Raises `NeedsNetCDF4`, which names the `purpose`, if it is not there."""
    try:
        return importlib.import_module("netCDF4")
    except (ImportError, ValueError) as error:  # the second if it was built for another numpy
        raise NeedsNetCDF4(
            f"{purpose or 'This netCDF file'} needs the Python package netCDF4, which is missing "
            f"or broken ({error}).\n{remedy(['netCDF4'])}\nThen restart QGIS."
        ) from error


def library_path(path: Path) -> str | None:
    """A spelling of a path that netCDF4 can open, or None. On Windows it has to be in ASCII."""
    if sys.platform != "win32" or str(path).isascii():
        return str(path)
    short = _short_name(path) if path.exists() else str(Path(_short_name(path.parent), path.name))
    return short if short.isascii() else None


def _short_name(path: Path) -> str:
    """The 8.3 name that Windows keeps of an existing path, or else the path itself."""
    windows = getattr(ctypes, "windll", None)
    name = ctypes.create_unicode_buffer(LONGEST_PATH)
    if windows and windows.kernel32.GetShortPathNameW(str(path), name, LONGEST_PATH):
        return name.value
    return str(path)


@contextmanager
def open_dataset(file: bytes | Path) -> Iterator[Any]:
    """A `netCDF4.Dataset` to read, on disk or in memory.

    A file whose path is not in ASCII is mapped into memory, because netCDF4 cannot open such a
    path on Windows. Whatever netCDF4 raises on a damaged file becomes `Unusable`.
    """
    netcdf4 = library()
    try:
        with LIBRARY, ExitStack() as stack:
            if isinstance(file, bytes):
                dataset = netcdf4.Dataset("in-memory", memory=file)
            elif str(file).isascii():
                dataset = netcdf4.Dataset(file)
            else:
                # Not closed by hand: netCDF4 keeps hold of the map of a file that it refuses.
                with Path(file).open("rb") as stream:
                    dataset = netcdf4.Dataset(
                        "in-memory", memory=mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
                    )
            yield stack.enter_context(dataset)
    except (OSError, RuntimeError, ValueError, TypeError, AttributeError, LookupError) as error:
        raise Unusable(DAMAGED) from error


@contextmanager
def open_or_skip(file: bytes | Path) -> Iterator[Any]:
    """As `open_dataset`, but a missing netCDF4 raises `Unusable`, so only this file is skipped."""
    try:
        with open_dataset(file) as dataset:
            yield dataset
    except NeedsNetCDF4 as error:
        raise Unusable(" ".join(str(error).split("\n")).rstrip(".")) from error
