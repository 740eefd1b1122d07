"""Adding downloaded days to a profile store as they arrive, and remembering which it has."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from ..core.tally import Tally
from ..downloads.occultation_days import FetchedDay
from ..errors import Cancelled, RefractError
from ..monitor import Monitor
from ..options import Extent, TableOptions
from ..readers.files.sources import DAMAGED, InputFile
from ..readers.occultations import read_occultations
from ..readers.occultations.selection import Selection
from ..writers.store import Store, open_store

# Runs scientific work where that is safe: see `Host.compute`.
Compute = Callable[[Callable[[Monitor], Any], Monitor], Any]


class DayStore:
    """An open store that knows days and profiles by name, so their files need not be kept.

    Parameters
    ----------
    store : Store
        The open store.
    extent : Extent or None
        The area whose profiles are taken from a whole day's archive. None takes all.
    compute : callable
        Runs scientific work where that is safe, as `Host.compute` does.

    Attributes
    ----------
    tally : Tally
        What was left out of the days that were added.
    """

    def __init__(self, store: Store, extent: Extent | None, compute: Compute) -> None:
        self._store, self._extent, self._compute = store, extent, compute
        self.tally = Tally()

    def has(self, name: str) -> bool:
        """Tell whether a whole day or a profile's file has been added.

        Parameters
        ----------
        name : str
            The name of the day or of the file.

        Returns
        -------
        bool
            Whether the store had it when it was opened.
        """
        return _name_hash(name) in self._store.inputs

    def add(self, name: str, day: FetchedDay, monitor: Monitor) -> None:
        """Put a day's profiles on disk. Of a whole archive, only those in the extent are taken.

        Parameters
        ----------
        name : str
            The name under which the day is remembered, if it is complete and no file is damaged.
        day : Day
            Its files.
        monitor : Monitor
            Receives progress and messages, and can cancel the run.
        """

        def work(monitor: Monitor) -> None:
            tally = Tally()
            for paths, extent in ((day.profiles, None), (day.archives, self._extent)):
                files = [InputFile(path, path.name) for path in paths]
                for batch in read_occultations(
                    files, Selection(extent), TableOptions(), tally, monitor
                ):
                    if batch.sizes["profile"]:
                        self._store.add(batch)
            if not tally.counts[DAMAGED]:
                names = [name] if day.is_complete else []
                self._store.done_with(map(_name_hash, [*names, *(p.name for p in day.profiles)]))
            self._store.checkpoint()
            self.tally.add(tally)

        self._compute(work, monitor)


@contextmanager
def day_store(
    path: Path, extent: Extent | None, compute: Compute, monitor: Monitor
) -> Iterator[DayStore]:
    """Open a store, new or not, for days that arrive one by one.

    The days that were added are merged into it at the end, also if the server fails meanwhile.
    After a cancel they wait beside it for the next run.

    Parameters
    ----------
    path : pathlib.Path
        The store's file.
    extent : Extent or None
        The area whose profiles are taken from a whole day's archive. None takes all.
    compute : callable
        Runs scientific work where that is safe, as `Host.compute` does.
    monitor : Monitor
        Receives progress and messages, and can cancel the run.

    Yields
    ------
    DayStore
        The store, which no other run may write meanwhile.

    Raises
    ------
    RefractError
        If the file is no profile store, or cannot be written.
    """
    # The store outlives each piece of work, so it can only be asked whether to stop.
    stopping, failure = Monitor(cancelled=monitor.cancelled), None
    with ExitStack() as stack:
        store = compute(
            lambda _: stack.enter_context(open_store(path, stopping)), monitor.part(0, 0)
        )
        days = DayStore(store, extent, compute)
        try:
            yield days
        except Cancelled:
            raise
        except RefractError as error:
            failure = error
        compute(lambda _: stack.close(), monitor.part(1, 1))
    days.tally.log(monitor)
    monitor.info(f"Added {store.added} profiles to {path}.")
    if failure:
        raise failure


def _name_hash(name: str) -> int:
    digest = hashlib.blake2b(f"download {name}".encode(), digest_size=8).digest()
    return int.from_bytes(digest, "big", signed=True)
