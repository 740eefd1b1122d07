"""Ending Refract's runs before the plugin is unloaded, which also happens when QGIS quits."""

import time
from typing import Any

from qgis.core import QgsApplication, QgsProcessingModelAlgorithm
from qgis.PyQt.QtCore import QEventLoop

from ..base import Algorithm
from ..worker import POLL_SECONDS
from .batches import end_tasks_of_batches
from .dialogs import algorithm_dialogs, is_running
from .runs import cancel_runs, runs_in_background


def stop_runs() -> None:
    """Cancel the runs, wait until they have tidied up, and close Refract's dialogs.

    A dialog that stayed open would go on using the provider after it has been deleted.
    """
    _cancel()
    while runs_in_background() or _dialog_awaits_task():
        # A task reports its end, and a model may prepare its steps, through this thread's events.
        QgsApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        time.sleep(POLL_SECONDS)
        _cancel()
    end_tasks_of_batches()  # no timer fires once QGIS is quitting
    for dialog in filter(_uses_refract, algorithm_dialogs()):
        if is_running(dialog):  # a batch on this thread, which ends once we have returned
            dialog.hide()
        else:
            dialog.close()


def _cancel() -> None:
    cancel_runs()
    for dialog in filter(_uses_refract, algorithm_dialogs()):
        dialog.cancelButton().click()  # also stops a task that is queued, and the rest of a batch


def _dialog_awaits_task() -> bool:
    tasks = QgsApplication.taskManager().activeTasks()
    return any(task.inherits("QgsProcessingAlgRunnerTask") for task in tasks) and any(
        is_running(dialog) and _uses_refract(dialog) for dialog in algorithm_dialogs()
    )


def _uses_refract(dialog: Any) -> bool:
    """Whether the dialog is for one of Refract's algorithms, or for a model with such a step."""
    algorithm = dialog.algorithm()
    if isinstance(algorithm, QgsProcessingModelAlgorithm):
        steps = algorithm.childAlgorithms().values()
        return any(step.algorithmId().startswith("refract:") for step in steps)
    return isinstance(algorithm, Algorithm)  # its id would ask its provider, which may be gone
