"""A box in a dialog that picks a file or a folder. Processing's own picks only one of the two."""

from typing import Any

from qgis.gui import (
    QgsAbstractProcessingParameterWidgetWrapper,
    QgsFileWidget,
    QgsGui,
    QgsProcessingGui,
)
from qgis.PyQt.QtWidgets import QFileDialog, QHBoxLayout, QToolButton, QWidget

from ..compat import tr


class PathPicker(QgsAbstractProcessingParameterWidgetWrapper):
    """Processing makes this for a parameter whose metadata names it, with these arguments."""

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
        self._path: Any = None

    def createWidget(self) -> QWidget:
        self._path = QgsFileWidget()
        self._path.setDialogTitle(self.parameterDefinition().description())
        self._path.findChildren(QToolButton)[-1].setText(tr("File…"))
        self._path.fileChanged.connect(lambda _: self.widgetValueHasChanged.emit(self))
        folder = QToolButton()
        folder.setText(tr("Folder…"))
        folder.clicked.connect(lambda: self._choose_folder())
        box = QWidget()
        box.setToolTip(self.parameterDefinition().toolTip())
        layout = QHBoxLayout(box)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._path)
        layout.addWidget(folder)
        return box

    def setWidgetValue(self, value: Any, context: Any) -> None:
        self._path.setFilePath(value if isinstance(value, str) else "")

    def widgetValue(self) -> str | None:
        # Windows' "Copy as path" adds the quotes.
        return self._path.filePath().strip('"') or None

    def _choose_folder(self) -> None:
        title = self.parameterDefinition().description()
        if chosen := QFileDialog.getExistingDirectory(self._path, title, self._path.filePath()):
            self._path.setFilePath(chosen)
