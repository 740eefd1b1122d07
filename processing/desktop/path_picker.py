"""A box in a dialog that picks a file or a folder. Processing's own picks only one of the two."""

from typing import Any

from qgis.PyQt.QtWidgets import QFileDialog, QHBoxLayout, QLineEdit, QToolButton, QWidget

from ..compat import tr
from .custom_box import CustomBox


class PathPicker(CustomBox):
    """A path, with a button for each kind."""

    def make_widget(self) -> QWidget:
        box, self._path = QWidget(), QLineEdit()
        box.setToolTip(self.base.parameterDefinition().toolTip())
        self._path.textChanged.connect(lambda _: self.announce_change())
        layout = QHBoxLayout(box)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._path)
        for text, choose in (("File…", self._choose_file), ("Folder…", self._choose_folder)):
            button = QToolButton(box)
            button.setText(tr(text))
            button.clicked.connect(lambda _, choose=choose: choose())
            layout.addWidget(button)
        return box

    def setWidgetValue(self, value: Any, context: Any) -> None:
        self._path.setText(value if isinstance(value, str) else "")

    def widgetValue(self) -> str | None:
        # Windows' "Copy as path" adds the quotes.
        return self._path.text().strip().strip('"') or None

    def _choose_file(self) -> None:
        chosen, _ = QFileDialog.getOpenFileName(self._path, tr("File…"), self._path.text())
        self._path.setText(chosen or self._path.text())

    def _choose_folder(self) -> None:
        chosen = QFileDialog.getExistingDirectory(self._path, tr("Folder…"), self._path.text())
        self._path.setText(chosen or self._path.text())
