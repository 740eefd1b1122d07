"""Boxes that show a value, and hand on a new one when the user has finished with it."""

from collections.abc import Callable, Sequence
from html import escape
from typing import Any

from qgis.PyQt.QtCore import QEvent, QLocale, Qt
from qgis.PyQt.QtGui import QKeySequence
from qgis.PyQt.QtWidgets import QApplication, QComboBox, QLabel, QLineEdit, QSizePolicy, QWidget

from ....core.declarations import Parameter
from ....errors import RefractError
from ....toolbox.desk.typed import read_number, show_number
from ...compat import tr
from ..messages import attempt

NARROWEST = 48  # pixels
STEPS = {Qt.Key.Key_Up: 1, Qt.Key.Key_Down: -1}


class TextBox(QLineEdit):
    """A text, or None if it is empty. What `commit` refuses is put back as it was."""

    def __init__(self, name: str, label: str, commit: Callable[[Any], None]) -> None:
        super().__init__()
        _introduce(self, name, label)
        self._commit, self._shown, self._owner = commit, "", None
        self.editingFinished.connect(self._finish)
        self.textEdited.connect(lambda _: QApplication.instance().installEventFilter(self))

    def show_value(self, value: Any, owner: Any = None) -> None:
        """Show a value, unless the user is typing another for the same `owner`."""
        self._shown = self.as_text(value)
        if owner != self._owner or not (self.isModified() or self.text() == self._shown):
            self.setText(self._shown)
            self.setCursorPosition(0 if not self.hasFocus() else len(self._shown))
        self._owner = owner

    def forget_typing(self) -> None:
        """Show the last value again."""
        QApplication.instance().removeEventFilter(self)
        self.setText(self._shown)

    def eventFilter(self, target: Any, event: Any) -> bool:
        """Toolbars and shortcuts leave the focus here, and must not save or close without this."""
        is_elsewhere = isinstance(target, QWidget) and target is not self
        is_click = event.type() == QEvent.Type.MouseButtonPress and is_elsewhere
        if is_click or event.type() in (QEvent.Type.Shortcut, QEvent.Type.Close):
            self._finish()
        return False

    def as_text(self, value: Any) -> str:
        """How a value is shown."""
        return "" if value is None else str(value)

    def as_value(self, text: str) -> Any:
        """What a text means. Raises `RefractError`."""
        return text.strip() or None

    def event(self, event: Any) -> bool:
        """Leave Undo and Redo to QGIS while there is no typing to take back."""
        is_key = event.type() == QEvent.Type.ShortcutOverride
        keys = QKeySequence.StandardKey
        if is_key and not self.isModified() and any(map(event.matches, (keys.Undo, keys.Redo))):
            return False
        return super().event(event)

    def keyPressEvent(self, event: Any) -> None:
        if event.key() == Qt.Key.Key_Escape and self.isModified():
            self.forget_typing()
        else:
            super().keyPressEvent(event)

    def _finish(self) -> None:
        QApplication.instance().removeEventFilter(self)
        text = self.text()
        self.setModified(False)
        if text != self._shown:
            attempt(lambda: self._commit(self.as_value(text)))
            self.setText(self._shown)


class NumberBox(TextBox):
    """A number within a parameter's limits. The arrow keys change it by a `step`, if it has one."""

    def __init__(
        self, name: str, about: Parameter, commit: Callable[[Any], None], step: float = 0
    ) -> None:
        super().__init__(name, tr(about.label), commit)
        self._about, self._step, self._decimal = about, step, QLocale().decimalPoint()
        self.setToolTip(f"<p>{escape(tr(about.label))}. {escape(tr(about.help))}</p>")
        self.setPlaceholderText(show_number(about.default, self._decimal))

    def as_text(self, value: Any) -> str:
        return value if isinstance(value, str) else show_number(value, self._decimal)

    def as_value(self, text: str) -> Any:
        return read_number(text, self._about, self._decimal)

    def keyPressEvent(self, event: Any) -> None:
        if not (self._step and event.key() in STEPS):
            super().keyPressEvent(event)
            return
        try:
            value = (self.as_value(self.text()) or 0) + self._step * STEPS[event.key()]
        except RefractError:
            return
        self.setText(self.as_text(min(max(value, self._about.low), self._about.high)))
        self._finish()


class ChoiceBox(QComboBox):
    """One of some texts. The empty one stands for None."""

    def __init__(self, name: str, label: str, commit: Callable[[Any], None]) -> None:
        super().__init__()
        _introduce(self, name, label)
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._commit, self._shown = commit, ""
        self.activated.connect(self._finish)

    def show_choice(self, value: Any, choices: Sequence[str]) -> None:
        """Show a value among the choices, or after them."""
        self._shown = "" if value is None else str(value)
        items = list(dict.fromkeys([*choices, self._shown]))
        if items != [self.itemText(place) for place in range(self.count())]:
            self.clear()
            self.addItems(items)
        self.setCurrentIndex(items.index(self._shown))

    def wheelEvent(self, event: Any) -> None:
        """Scrolling a form must not change what passes under the mouse."""
        event.ignore()

    def _finish(self) -> None:
        if (text := self.currentText()) != self._shown:
            attempt(self._commit, text or None)
            self.setCurrentText(self._shown)


def plain_label(text: str = "", wraps: bool = False) -> QLabel:
    """A label that shows any text as it is. One that `wraps` never widens the panel."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    if wraps:
        label.setWordWrap(True)
        label.setMinimumWidth(NARROWEST)
    return label


def _introduce(box: Any, name: str, label: str) -> None:
    box.setObjectName(name)
    box.setAccessibleName(label)
    box.setMinimumWidth(NARROWEST)
    box.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
