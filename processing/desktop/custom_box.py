"""The base of Refract's own boxes for parameters in a dialog."""

from typing import Any

from qgis.gui import QgsAbstractProcessingParameterWidgetWrapper, QgsGui, QgsProcessingGui


class CustomBox(QgsAbstractProcessingParameterWidgetWrapper):
    """Processing makes one for a parameter whose metadata names its class, with these arguments."""

    def __new__(cls, parameter: Any, dialog: Any, row: int = 0, column: int = 0) -> Any:
        if type(dialog).__name__ != "ModelerParametersDialog":
            return super().__new__(cls)
        # Only the designer's own box can also take a model's input or another step's output.
        standard = QgsGui.processingGuiRegistry().createModelerParameterWidget(
            dialog.model, dialog.childId, parameter, dialog.context
        )
        standard.setDialog(dialog)
        return standard

    def __init__(self, parameter: Any, dialog: Any, row: int = 0, column: int = 0) -> None:
        kinds = QgsProcessingGui.WidgetType
        in_batch = type(dialog).__name__ == "BatchAlgorithmDialog"
        super().__init__(parameter, kinds.Batch if in_batch else kinds.Standard)
        self.setDialog(dialog)
