"""Keeps a dialog that is closed during a run alive until the run has ended.

Python owns Processing's dialogs, and a dialog owns its run's context, its feedback and the function
that the task calls at the end. Once it is closed, only that function refers to it, so the garbage
collector frees them all, and the task crashes QGIS. Any run that makes many Python objects sets the
collector off. Refract's runs do, so the dialogs of other providers are kept as well.
"""

from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QEvent, QObject

from .dialogs import algorithm_dialogs, is_running


class DialogKeeper(QObject):
    """Watches QGIS's tasks, since a model or a dialog tells its algorithms nothing of itself."""

    def __init__(self) -> None:
        super().__init__()
        self._kept: list[tuple[Any, Any]] = []  # pairs of a task and a dialog
        QgsApplication.taskManager().taskAdded.connect(self._task_added)

    def remove(self) -> None:
        """Stop watching."""
        QgsApplication.taskManager().taskAdded.disconnect(self._task_added)

    def _task_added(self, number: int) -> None:
        self._kept = [pair for pair in self._kept if _is_needed(*pair)]
        task = QgsApplication.taskManager().task(number)
        if task is None:
            return
        if task.inherits("QgsProcessingAlgRunnerTask"):
            self._kept += [(task, dialog) for dialog in algorithm_dialogs() if is_running(dialog)]
        elif task.inherits("QgsProxyProgressTask"):  # a batch may be starting
            for dialog in algorithm_dialogs():
                dialog.installEventFilter(self)
                self._kept.append((task, dialog))  # in 3.40 its rows' tasks are not announced

    def eventFilter(self, dialog: Any, event: QEvent) -> bool:
        """Only hide a running dialog. In QGIS 3.22 a batch's would delete itself in mid-run."""
        return event.type() == QEvent.Type.Close and is_running(dialog)


def _is_needed(task: Any, dialog: Any) -> bool:
    """After a run that failed, its dialog shows itself again with the log."""
    return not sip.isdeleted(task) or (not sip.isdeleted(dialog) and dialog.isVisible())
