"""Running a function over groups of files: here, or on a Dask cluster."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from typing import Any

from ..errors import RefractError
from ..monitor import SILENT, Monitor
from .tally import Tally

# Yields the results for one group. It and its results must survive pickling.
Work = Callable[[Any, Tally, Monitor], Iterator[Any]]
# Yields, for each group in order, its results and then its own tally.
Spread = Callable[[Work, Sequence[Any], Monitor], Iterator[Any]]

CONNECT_SECONDS = 15
AHEAD_PER_THREAD = 3  # groups in flight, which bounds the results that wait in memory


def run_here(work: Work, groups: Sequence[Any], monitor: Monitor) -> Iterator[Any]:
    """One group after another, on this thread."""
    for number, group in enumerate(groups):
        tally = Tally()
        yield from work(
            group, tally, monitor.part(number / len(groups), (number + 1) / len(groups))
        )
        yield tally


def _on_worker(work: Work, group: Any) -> list[Any]:
    return list(run_here(work, [group], SILENT))


@contextmanager
def dask_cluster(address: str) -> Iterator[Spread]:
    """The workers of a Dask scheduler. They need Refract, and the files at the same paths."""
    try:
        import distributed
    except ImportError as error:
        raise RefractError(
            'A scheduler needs Dask: pip install ".[cluster]" in the source folder.'
        ) from error
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise RefractError(f"No Dask scheduler answers at {address}: {error}") from error

    def result(future: Any, monitor: Monitor) -> list[Any]:
        while True:
            monitor.check()
            try:
                return future.result(timeout=0.5)
            except (TimeoutError, distributed.TimeoutError):
                continue
            except (distributed.KilledWorker, CancelledError, OSError, ImportError) as error:
                raise RefractError(f"The cluster at {address} failed: {error!r}") from error

    def spread(work: Work, groups: Sequence[Any], monitor: Monitor) -> Iterator[Any]:
        threads = sum(client.nthreads().values())
        if not threads:
            monitor.warn(f"The scheduler at {address} has no workers yet. Waiting for some.")
        waiting, running = deque(groups), deque[Any]()
        while waiting or running:
            while waiting and len(running) < AHEAD_PER_THREAD * max(threads, 2):
                # Bound, so that Dask does not search the list of files for its own keys.
                running.append(
                    client.submit(partial(_on_worker, work, waiting.popleft()), pure=False)
                )
            yield from result(running.popleft(), monitor)
            monitor.step(1 - (len(waiting) + len(running)) / len(groups))

    with client:
        yield spread
