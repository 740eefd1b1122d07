"""Finding Processing's dialogs, and what they are doing."""

from typing import Any

from qgis.core import QgsProcessingModelAlgorithm
from qgis.gui import QgsProcessingAlgorithmDialogBase
from qgis.PyQt.QtWidgets import QApplication

from ..base import Algorithm


def algorithm_dialogs() -> list[Any]:
    """The dialogs of single runs and of batches, also those that are hidden."""
    windows = QApplication.topLevelWidgets()
    return [each for each in windows if isinstance(each, QgsProcessingAlgorithmDialogBase)]


def is_running(dialog: Any) -> bool:
    """Whether the dialog has started a run, and has not yet heard of its end."""
    return not dialog.runButton().isEnabled()


def uses_refract(dialog: Any) -> bool:
    """Whether the dialog is for one of Refract's algorithms, or for a model with such a step."""
    algorithm = dialog.algorithm()
    if isinstance(algorithm, QgsProcessingModelAlgorithm):
        steps = algorithm.childAlgorithms().values()
        return any(step.algorithmId().startswith("refract:") for step in steps)
    return isinstance(algorithm, Algorithm)  # its id would ask its provider, which may be gone
