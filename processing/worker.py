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

from ..monitor import Monitor
from ..running.dependencies import explaining_missing_packages, require_packages

POLL_SECONDS = 0.05
Result = TypeVar("Result")

_executor = ThreadPoolExecutor(max_workers=1, thread_name_prefix="refract")


def in_worker(
    work: Callable[[Monitor], Result], feedback: QgsProcessingFeedback, checks: bool = True
) -> Result:
    """Run `work` on the worker thread and wait. Only the calling thread touches `feedback`."""
    stop = threading.Event()
    messages: queue.SimpleQueue[tuple[Callable[[str], None], str]] = queue.SimpleQueue()
    done = [0.0]
    monitor = Monitor(
        progress=lambda fraction: done.__setitem__(0, fraction),
        cancelled=stop.is_set,
        info=lambda text: messages.put((feedback.pushInfo, text)),
        warn=lambda text: messages.put((feedback.pushWarning, text)),
    )

    def checked() -> Result:
        if checks:
            require_packages(monitor)
        with explaining_missing_packages():
            return work(monitor)

    future = _executor.submit(checked)
    finished = False
    while not finished:
        if feedback.isCanceled():
            stop.set()
            if future.cancel():  # it was still waiting for its turn
                monitor.check()
        finished = bool(wait([future], POLL_SECONDS).done)
        feedback.setProgress(95 * done[0])
        while not messages.empty():
            push, text = messages.get()
            push(text)
    return future.result()
