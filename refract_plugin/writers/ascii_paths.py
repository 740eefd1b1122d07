"""Paths at which netCDF4 can write. On Windows it fails on any with letters outside ASCII."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import RefractError
from ..readers.netcdf import library_path

# Windows' own temporary folder holds the user's name. These variables name folders that do not.
SHARED_FOLDERS = ("PUBLIC", "ProgramData")


@contextmanager
def ascii_path(path: Path) -> Iterator[Path]:
    """Provide a path in ASCII for a file that is to be made or changed in the block.

    Parameters
    ----------
    path : pathlib.Path
        The file, which need not exist.

    Yields
    ------
    pathlib.Path
        The path itself, its short name on Windows, or a link to it. Failing those it is a copy,
        which is copied back if the block succeeds.

    Raises
    ------
    RefractError
        If the system needs a path in ASCII, and no temporary folder has one.
    """
    spelled = library_path(path)
    if spelled and spelled.isascii():
        yield Path(spelled)
        return
    with _ascii_folder(path) as folder:
        stand_in = Path(folder, "file.nc")
        try:
            stand_in.symlink_to(path.absolute())
        except OSError:  # Windows lets few users make links
            if path.exists():
                shutil.copyfile(path, stand_in)
        yield stand_in
        if not stand_in.is_symlink():
            shutil.copyfile(stand_in, path)  # a move would bring the folder's narrow rights along


def _ascii_folder(path: Path) -> tempfile.TemporaryDirectory[str]:
    for parent in (tempfile.gettempdir(), *map(os.environ.get, SHARED_FOLDERS)):
        if parent and parent.isascii():
            with suppress(OSError):
                return tempfile.TemporaryDirectory(prefix="refract-", dir=parent)
    if library_path(path):  # this system takes any letters
        return tempfile.TemporaryDirectory(prefix="refract-")
    raise RefractError(
        f"netCDF4 cannot write {path.name} in a folder whose path has letters outside ASCII, and "
        "there is no temporary folder without them. Choose another folder."
    )
