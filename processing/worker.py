"""One thread for all scientific work.

pyproj 3.7 crashes QGIS when it is used from a second of Qt's threads, and netCDF4 when two
threads use it at once. So work is handed to a single Python thread, and nothing from
pyproj, netCDF4 or GDAL's Python bindings may come back from it.
"""

import queue
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from qgis.core import QgsProcessingFeedback

from ..core.packages.dependencies import explaining_missing_packages
from ..monitor import Monitor

POLL_SECONDS = 0.05
Result = TypeVar("Result")

_executor = ThreadPoolExecutor(max_workers=1, thread_name_prefix="refract")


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

    def explained() -> Result:
        with explaining_missing_packages():
            return work(monitor)

    future = _executor.submit(explained)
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
