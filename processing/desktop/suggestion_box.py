"""A box in a dialog that offers a list and also takes typed text. Processing's own do only one."""

from typing import Any

from qgis.PyQt.QtWidgets import QComboBox

from .custom_box import CustomBox

SHOWN_LETTERS = 24  # a longer entry would otherwise widen the whole dialog


class SuggestionBox(CustomBox):
    """Offers the `suggestions` in the parameter's metadata."""

    def make_widget(self) -> QComboBox:
        box = QComboBox()
        box.setEditable(True)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setMinimumContentsLength(SHOWN_LETTERS)
        box.addItems(self.base.parameterDefinition().metadata()["suggestions"])
        box.view().setMinimumWidth(box.view().sizeHintForColumn(0))
        box.setToolTip(self.base.parameterDefinition().toolTip())
        box.editTextChanged.connect(lambda _: self.announce_change())
        return box

    def setWidgetValue(self, value: Any, context: Any) -> None:
        self.base.wrappedWidget().setEditText(value if isinstance(value, str) else "")

    def widgetValue(self) -> str:
        typed = self.base.wrappedWidget().currentText().strip()
        return typed or self.base.parameterDefinition().defaultValue()
