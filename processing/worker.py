"""One thread for all scientific work.

pyproj 3.7 crashes QGIS when it is used from a second of Qt's threads, and netCDF4 when two
threads use it at once. So work is handed to a single Python thread, and nothing from
pyproj, netCDF4 or GDAL's Python bindings may come back from it.

The planner's desk cannot wait for a long job to end. Its `errand`s are run on that thread between
two steps of the job, wherever the job asks whether it has been cancelled.
"""

import queue
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import replace
from enum import IntEnum
from typing import TypeVar

from qgis.core import QgsProcessingFeedback

from ..core.packages.dependencies import explaining_missing_packages
from ..monitor import Monitor

POLL_SECONDS = 0.05
QUICK_SWITCH_SECONDS = 1e-5
Result = TypeVar("Result")

_executor = ThreadPoolExecutor(max_workers=1, thread_name_prefix="refract")


class Rank(IntEnum):
    """How urgent some work is. It can interrupt that of any higher rank."""

    PANEL = 0
    MAP = 1
    JOB = 2
    IDLE = 3


_errands: dict[Rank, deque[Callable[[], None]]] = {Rank.PANEL: deque(), Rank.MAP: deque()}
_running = threading.local()  # on the worker thread, `rank` is that of what it is doing


def errand(work: Callable[[Monitor], Result], rank: Rank, monitor: Monitor) -> "Future[Result]":
    """Have `work` run on the worker thread as soon as its rank allows, and do not wait.

    That thread calls the monitor, which must therefore touch nothing of Qt's.
    """
    future: Future[Result] = Future()

    def run() -> None:
        try:
            monitor.check()
            future.set_result(_run_as(rank, work, monitor))
        except Exception as error:  # whoever asked gets it, and not the job that was interrupted
            future.set_exception(error)

    if rank is Rank.JOB:
        _executor.submit(run)
    else:
        _errands[rank].append(run)
        _executor.submit(_run_errands, Rank.IDLE)
    return future


@contextmanager
def ahead_of_the_worker() -> Iterator[None]:
    """Let a burst of calls to QGIS run at its usual speed while the worker is busy.

    Each call gives up Python's lock, which would otherwise take 5 ms to come back.
    """
    usual = sys.getswitchinterval()
    sys.setswitchinterval(QUICK_SWITCH_SECONDS)
    try:
        yield
    finally:
        sys.setswitchinterval(usual)


def _run_errands(above: int) -> None:
    while waiting := [each for rank, each in _errands.items() if rank < above and each]:
        waiting[0].popleft()()


def _run_as(rank: Rank, work: Callable[[Monitor], Result], monitor: Monitor) -> Result:
    def cancelled() -> bool:
        _run_errands(getattr(_running, "rank", Rank.PANEL))  # and none on a job's own threads
        return monitor.cancelled()

    outer, _running.rank = getattr(_running, "rank", Rank.PANEL), rank
    try:
        with explaining_missing_packages():
            return work(replace(monitor, cancelled=cancelled))
    finally:
        _running.rank = outer


def in_worker(work: Callable[[Monitor], Result], feedback: QgsProcessingFeedback) -> Result:
    """Run `work` on the worker thread and wait. Only the calling thread touches `feedback`."""
    caller = Monitor(
        progress=lambda fraction: feedback.setProgress(95 * fraction),
        cancelled=feedback.isCanceled,
        info=feedback.pushInfo,
        warn=feedback.pushWarning,
    )
    return on_worker(work, caller)


def on_worker(work: Callable[[Monitor], Result], caller: Monitor) -> Result:
    """Run `work` on the worker thread and wait. Only the calling thread reports to `caller`."""
    stop = threading.Event()
    messages: queue.SimpleQueue[tuple[Callable[[str], None], str]] = queue.SimpleQueue()
    done = [0.0]
    monitor = Monitor(
        progress=lambda fraction: done.__setitem__(0, fraction),
        cancelled=stop.is_set,
        info=lambda text: messages.put((caller.info, text)),
        warn=lambda text: messages.put((caller.warn, text)),
    )

    future = _executor.submit(_run_as, Rank.JOB, work, monitor)
    finished = False
    while not finished:
        if caller.cancelled():
            stop.set()
            if future.cancel():  # it was still waiting for its turn
                monitor.check()
        finished = bool(wait([future], POLL_SECONDS).done)
        caller.progress(done[0])
        while not messages.empty():
            push, text = messages.get()
            push(text)
    return future.result()
