"""The dialog in which a new hop's ends are typed."""

from typing import Any

from qgis.PyQt.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout

from ....core.network.layout import Position
from ....errors import RefractError
from ....toolbox.desk.edits import add_hop
from ....toolbox.desk.typed import read_position
from ...compat import tr
from .boxes import plain_label

HINT = "Choose a site, or type its latitude and longitude: 44.27, -71.30 or 44°16'N 71°18'W."


class HopDialog(QDialog):
    """Adds a hop to a desk's network. It stays open until that has worked, or is called off."""

    def __init__(self, desk: Any, parent: Any) -> None:
        super().__init__(parent)
        self._desk, self._says = desk, plain_label(tr(HINT), wraps=True)
        self.setWindowTitle(tr("New hop"))
        sites = [site for site in desk.editor.state.sites.values() if site.points]
        sites.sort(key=lambda site: site.get("name") or "")
        layout, self._ends = QFormLayout(self), [QComboBox(), QComboBox()]
        layout.addRow(self._says)
        for label, box in zip(("From A", "To B"), self._ends, strict=True):
            for site in sites:
                box.addItem(site.get("name") or "?", list(site.points[0]))
            box.setEditable(True)
            box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            box.setCurrentIndex(-1)
            box.setMinimumWidth(320)
            layout.addRow(tr(label), box)
        kinds = QDialogButtonBox.StandardButton
        layout.addRow(buttons := QDialogButtonBox(kinds.Ok | kinds.Cancel))
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

    def accept(self) -> None:
        desk = self._desk
        try:
            if desk.is_open:
                a, b = map(_position, self._ends)
                desk.edit(add_hop(desk.editor.state, (a, b), desk.hop), "Add a hop")
        except RefractError as error:
            self._says.setText(str(error))
        else:
            super().accept()


def _position(box: QComboBox) -> Position:
    text, row = box.currentText().strip(), box.currentIndex()
    row = row if box.itemText(row) == text else box.findText(text)
    return read_position(text) if row < 0 else tuple(box.itemData(row))
