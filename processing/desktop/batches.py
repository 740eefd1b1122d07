"""Ends the progress task of a batch in which a row has failed or was cancelled.

QGIS 3.22 never frees the traceback of a Python algorithm, and with it the batch's feedback. The
task lasts as long as it is connected to that feedback, and QGIS refuses to exit while it lasts.
"""

from contextlib import suppress
from typing import Any

from qgis.core import QgsApplication, QgsProcessingContext
from qgis.PyQt.QtCore import QThread, QTimer

POLL_MILLISECONDS = 50

_feedbacks: list[Any] = []  # those of batches that have yet to end


def end_task_with_batch(context: QgsProcessingContext) -> None:
    """If the run is a row of a batch on the window's thread, see that the batch's task ends."""
    from qgis.utils import iface

    if iface is None or QThread.currentThread() != QgsApplication.instance().thread():
        return
    feedback = context.feedback()  # the whole batch's, not the row's
    if feedback is not None and feedback not in _feedbacks and _batch_is_running():
        _feedbacks.append(feedback)
        end_tasks_of_batches()


def end_tasks_of_batches() -> None:
    """End them now, or as soon as no batch is running."""
    if _feedbacks and _batch_is_running():
        QTimer.singleShot(POLL_MILLISECONDS, end_tasks_of_batches)
        return
    for feedback in _feedbacks:
        with suppress(TypeError):  # nothing is connected any more
            feedback.progressChanged.disconnect()
    _feedbacks.clear()  # only now, since a signal does not keep its object alive


def _batch_is_running() -> bool:
    from .dialogs import algorithm_dialogs, is_running

    batches = (d for d in algorithm_dialogs() if type(d).__name__ == "BatchAlgorithmDialog")
    return any(map(is_running, batches))
