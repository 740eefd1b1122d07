"""The base of Refract's own boxes for parameters in a dialog."""

from typing import Any

from qgis.gui import QgsAbstractProcessingParameterWidgetWrapper, QgsGui, QgsProcessingGui
from qgis.PyQt import sip

# Qt keeps a pointer to the Python object of a widget that was made here, but sip gives that object
# up when Processing takes the widget. Freed before Qt deletes the widget, it would crash QGIS.
_in_use: list[tuple[Any, Any]] = []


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

    def make_widget(self) -> Any:
        """The widget that shows the value."""
        raise NotImplementedError

    def createWidget(self) -> Any:
        self._made = self.make_widget()
        return self._made

    def createWrappedWidget(self, context: Any) -> Any:
        widget = super().createWrappedWidget(context)
        _in_use[:] = [*(each for each in _in_use if not sip.isdeleted(each[1])), (self, widget)]
        return widget
