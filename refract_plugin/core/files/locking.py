"""One writer at a time, by a lock that the system frees if its holder dies."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from ...monitor import Monitor

if sys.platform == "win32":
    import msvcrt

    def take_lock(file: IO[bytes]) -> None:
        """Lock an open file without waiting. The lock lasts until the file is closed.

        Parameters
        ----------
        file : binary file
            The file, open for writing.

        Raises
        ------
        BlockingIOError
            If another holds its lock.
        """
        try:
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        except PermissionError as error:
            raise BlockingIOError from error
else:
    import fcntl

    def take_lock(file: IO[bytes]) -> None:
        """Lock an open file without waiting. The lock lasts until the file is closed.

        Parameters
        ----------
        file : binary file
            The file, open for writing.

        Raises
        ------
        BlockingIOError
            If another holds its lock.
        """
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


@contextmanager
def locked(path: Path, monitor: Monitor) -> Iterator[None]:
    """Hold the lock of a path, waiting for it if another run has it.

    Parameters
    ----------
    path : pathlib.Path
        The file to guard. The lock is on a hidden file beside it.
    monitor : Monitor
        Is told once of a wait, and can cancel it.

    Yields
    ------
    None
        While the lock is held.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.with_name(f".{path.name}.lock").open("ab") as file:
        announced = False
        while True:
            try:
                take_lock(file)
                break
            except BlockingIOError:
                if not announced:
                    monitor.info(f"Waiting for another run that is writing {path}.")
                announced = True
                monitor.check()
                time.sleep(0.1)
        yield
