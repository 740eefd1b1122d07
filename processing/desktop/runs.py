"""The runs that are under way, whoever started them, so that the plugin can stop them."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from qgis.core import QgsProcessingFeedback

_runs: list[tuple[int, QgsProcessingFeedback]] = []  # each with the thread that it runs on
_lock = threading.RLock()  # a model deletes a step's feedback as soon as the step has ended


@contextmanager
def under_way(feedback: QgsProcessingFeedback) -> Iterator[None]:
    """Count the block as a run, which `cancel_runs` stops through its feedback."""
    run = threading.get_ident(), feedback
    with _lock:
        _runs.append(run)
    try:
        yield
    finally:
        with _lock:
            _runs.remove(run)


def cancel_runs() -> None:
    """Ask every run to stop."""
    with _lock:
        for _, feedback in _runs:
            feedback.cancel()


def runs_in_background() -> bool:
    """Whether another thread has a run. One on the caller's thread cannot be waited for."""
    with _lock:
        return any(thread != threading.get_ident() for thread, _ in _runs)
