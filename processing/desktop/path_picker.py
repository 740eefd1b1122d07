"""A box in a dialog that picks a file or a folder. Processing's own picks only one of the two."""

from typing import Any

from qgis.gui import QgsFileWidget
from qgis.PyQt.QtWidgets import QFileDialog, QHBoxLayout, QToolButton, QWidget

from ..compat import tr
from .custom_box import CustomBox


class PathPicker(CustomBox):
    """A path, with a button for each kind."""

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
