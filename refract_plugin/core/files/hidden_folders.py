"""The hidden folders in which outputs are staged, and the clearing of those that a killed run left.

A run holds a lock on a file in each of its folders. The system frees it when the run dies.
"""

import secrets
import shutil
import time
from contextlib import suppress
from pathlib import Path

from .locking import take_lock

PREFIX, LOCK, SET_ASIDE = ".refract-", ".lock", ".old"
UNLOCKED_LIFE = 86400  # s, after which a folder that never got its lock counts as abandoned


class HiddenFolder:
    """A new hidden folder, locked while it is in use. Making one clears abandoned ones beside it.

    Parameters
    ----------
    parent : pathlib.Path
        The folder to make it in.

    Attributes
    ----------
    path : pathlib.Path
        The folder itself.
    aside : pathlib.Path
        Where older files wait while new ones take their place.
    """

    def __init__(self, parent: Path) -> None:
        clear_abandoned(parent)
        self.path = parent / f"{PREFIX}{secrets.token_hex(4)}"
        self.aside = self.path / SET_ASIDE
        self.path.mkdir()  # not mkdtemp, whose files only their owner may read on Windows
        self._lock = None
        try:
            self._lock = (self.path / LOCK).open("wb", buffering=0)
            with suppress(OSError):  # some network drives have no locks
                take_lock(self._lock)
                self._lock.write(b"held")  # tells other runs that the lock has been taken
        except OSError:
            self.remove()
            raise

    def files(self) -> list[Path]:
        """List the files that were written into the folder.

        Returns
        -------
        list of pathlib.Path
            The files in order of name, without the lock and `aside`.
        """
        return _staged_files(self.path)

    def remove(self) -> None:
        """Delete the folder, after finishing or undoing a replacement that stopped halfway."""
        with suppress(OSError):
            try:
                _finish_or_undo(self.path)
            finally:
                if self._lock:
                    self._lock.close()
            shutil.rmtree(self.path, ignore_errors=True)


def clear_abandoned(parent: Path) -> None:
    """Remove the hidden folders of dead runs, and finish or undo the replacements that they began.

    Parameters
    ----------
    parent : pathlib.Path
        The folder that holds them.
    """
    for folder in parent.glob(f"{PREFIX}*"):
        with suppress(OSError):  # it is in use, or another run has just cleared it
            if not folder.is_symlink() and _is_abandoned(folder):
                _finish_or_undo(folder)
                shutil.rmtree(folder)


def _staged_files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if path.name not in (LOCK, SET_ASIDE))


def _is_abandoned(folder: Path) -> bool:
    lock = folder / LOCK
    if not lock.exists() or not lock.stat().st_size:
        return time.time() - folder.stat().st_mtime > UNLOCKED_LIFE
    with lock.open("r+b") as file:
        take_lock(file)
    return True


def _finish_or_undo(folder: Path) -> None:
    """Finish a replacement that stopped halfway, or undo it if no new file is in place yet."""
    aside, new = folder / SET_ASIDE, _staged_files(folder)
    old = list(aside.iterdir()) if aside.is_dir() and new else []
    has_begun = any((folder.parent / file.name).exists() for file in old)
    for file in new if has_begun else old:
        if not (folder.parent / file.name).exists():
            file.replace(folder.parent / file.name)
