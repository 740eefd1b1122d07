"""From occultation files into a profile store."""

import hashlib
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from ..core.cluster import Spread, run_here
from ..core.tally import Tally
from ..monitor import SILENT, Monitor
from ..options import FilePath, TableOptions
from ..readers.files.sources import DAMAGED, InputFile, files_in, group_files
from ..readers.occultations import read_occultations
from ..readers.occultations.selection import Selection
from ..readers.profiles.ragged import Profiles
from ..writers.store import open_store


def update_store(
    source: FilePath,
    path: FilePath,
    tables: TableOptions | None = None,
    monitor: Monitor = SILENT,
    spread: Spread = run_here,
) -> None:
    """Add to a store every good profile, from any place and time, of the files that it lacks.

    Parameters
    ----------
    source : path-like
        A file, an archive or a folder of occultations.
    path : path-like
        The store, which is made if it is missing.
    tables : TableOptions, optional
        How to read profiles that come as tables. With None the layout is recognised.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.
    spread : callable, optional
        Runs the reading of each group of files: by default on this thread, else on a cluster.

    Raises
    ------
    NothingUsable
        If the store is new and the files give it nothing.
    RefractError
        If netCDF4 is missing, or `path` is no profile store or cannot be written.

    Notes
    -----
    A file is known by its name, size and time of modification, so one that changes is read again.
    """
    path, tally = Path(path).expanduser().resolve(), Tally()
    files = files_in(source, tally, monitor)
    files = [file for file in files if file.path.name != path.name or file.path.resolve() != path]
    with open_store(path, monitor) as store:
        identity = {file.name: _file_hash(file) for file in monitor.watching(files)}
        new = [file for file in files if identity[file.name] not in store.inputs]
        monitor.info(f"{len(new)} of {len(files)} files are new to the store.")
        groups, read = group_files(new), 0
        ending = iter(groups)
        for item in spread(partial(_read_profiles, tables or TableOptions()), groups, monitor):
            if isinstance(item, Tally):
                tally.add(item)
                # A damaged file is read again next time, and so are those that gave nothing.
                group = next(ending)
                if read and not item.counts[DAMAGED]:
                    store.done_with(identity[file.name] for file in group)
                read = 0
            elif item.sizes["profile"]:
                read += item.sizes["profile"]
                store.add(item)
    if not path.exists():
        tally.close(0, "occultation profiles", source, monitor)
    tally.log(monitor)
    monitor.info(f"Added {store.added} profiles to {path}.")


def _file_hash(file: InputFile) -> int:
    try:
        status = file.path.stat()
    except OSError:
        return 0
    text = f"{file.path.name} {status.st_size} {status.st_mtime_ns}".encode(errors="replace")
    return int.from_bytes(hashlib.blake2b(text, digest_size=8).digest(), "big", signed=True)


def _read_profiles(
    tables: TableOptions, files: Sequence[InputFile], tally: Tally, monitor: Monitor
) -> Iterator[Profiles]:
    return read_occultations(files, Selection(), tables, tally, monitor)
