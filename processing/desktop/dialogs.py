"""Finding Processing's dialogs, and what they are doing."""

from typing import Any

from qgis.gui import QgsProcessingAlgorithmDialogBase
from qgis.PyQt.QtWidgets import QApplication


def algorithm_dialogs() -> list[Any]:
    """The dialogs of single runs and of batches, also those that are hidden."""
    windows = QApplication.topLevelWidgets()
    return [each for each in windows if isinstance(each, QgsProcessingAlgorithmDialogBase)]


def is_running(dialog: Any) -> bool:
    """Whether the dialog has started a run, and has not yet heard of its end."""
    return not dialog.runButton().isEnabled()
