"""The window with the field along the selected hop, in the air that the user chooses."""

from functools import partial
from html import escape
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import QEvent, Qt, QTimer
from qgis.PyQt.QtGui import QPainter, QPixmap
from qgis.PyQt.QtWidgets import QComboBox, QFileDialog, QHBoxLayout, QVBoxLayout, QWidget

from ....toolbox.algorithms import JOBS
from ....toolbox.desk.field_request import FieldRequest, FieldView
from ....toolbox.desk.sources import state_of_file
from ....toolbox.desk.state import hop_name
from ...compat import tr
from ..background import Task
from .boxes import NumberBox, plain_label
from .forms import push_button
from .plot import PALE

TITLE = "Field along the hop"
BY_K, BY_DUCT, BY_PROFILES = range(3)
AIRS = ("The hop's k, with no ducts", "An evaporation duct", "Measured or typed profiles")
USUAL_DUCT_M, WEAKEST_DUCT = 12.0, 0.5
SIZE, LEAST_PICTURE = (900, 640), (640, 400)  # pixels
WAIT_MS = 150  # for the next change, before the work begins
NO_VERDICT = "No verdict goes by this."


class _Picture(QWidget):
    """A picture that fits itself in, and is pale while it is disabled."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("field")
        self.setAccessibleName(tr(TITLE))
        self.setMinimumSize(320, 200)
        self.pixmap = QPixmap()

    def show_png(self, png: bytes) -> None:
        self.pixmap = QPixmap()
        self.pixmap.loadFromData(png)
        self.update()

    def paintEvent(self, event: Any) -> None:
        painter, place = QPainter(self), self.rect()
        painter.setOpacity(1 if self.isEnabled() else PALE)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        place.setSize(self.pixmap.size().scaled(self.size(), Qt.AspectRatioMode.KeepAspectRatio))
        place.moveCenter(self.rect().center())
        painter.drawPixmap(place, self.pixmap)


class FieldWindow(QWidget):
    """Follows the selected hop of its `desk` for as long as it is open."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.desk: Any = None
        self._profiles, self._ascent, self._duct_m = "", "", USUAL_DUCT_M
        # What is shown or has failed, and what is being worked out.
        self._answered: FieldRequest | None = None
        self._running: tuple[FieldRequest, Task] | None = None
        self._timer, self._air, self._ascents = QTimer(self), QComboBox(), QComboBox()
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self._begin)
        self._air.addItems(list(map(tr, AIRS)))
        self._air.currentIndexChanged.connect(lambda _: self.follow())
        self._ascents.activated.connect(self._choose_ascent)
        self._ascents.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        for box, name in ((self._air, "Air"), (self._ascents, "Ascent")):
            box.setObjectName(f"field_{name.lower()}")
            box.setAccessibleName(tr(name))
        about = JOBS["link_propagation"]["EVAPORATION"]
        self._duct, self._file = NumberBox("field_duct", about, self._set_duct, 1), plain_label()
        self._duct.setFixedWidth(64)
        self._duct.setSizePolicy(self._air.sizePolicy())
        self._controls = {
            BY_DUCT: [self._duct, plain_label(tr("m high"))],
            BY_PROFILES: [
                push_button("File…", partial(self._browse, False)),
                push_button("Folder…", partial(self._browse, True)),
                self._file,
                self._ascents,
            ],
        }
        self._picture, self._says = _Picture(), plain_label(wraps=True)
        self._says.setObjectName("field_says")
        self._says.setTextFormat(Qt.TextFormat.RichText)
        self._says.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        row, layout = QHBoxLayout(), QVBoxLayout(self)
        for widget in (self._air, *self._controls[BY_DUCT], *self._controls[BY_PROFILES]):
            row.addWidget(widget)
        row.addStretch()
        layout.addLayout(row)
        layout.addWidget(self._picture, 1)
        layout.addWidget(self._says)
        self.resize(*SIZE)

    def work_on(self, desk: Any) -> None:
        """Turn to another network, or close with the last."""
        self._stop()
        self.desk, self._answered = desk, None
        self._picture.show_png(b"")
        if desk is None:
            self.close()

    def follow(self) -> None:
        """Pale what no longer holds, and work out the field as the hop now is."""
        if self.desk is None or not self.isVisible():
            return
        for air, widgets in self._controls.items():
            for widget in widgets:
                widget.setVisible(air == self._air.currentIndex())
        self._duct.show_value(self._duct_m)
        hop, request = self.desk.hop, self._request()
        self.setWindowTitle(tr(TITLE) + (f": {hop_name(hop)}" if hop else ""))
        if self._running and self._running[0] != request:
            self._stop()
        self._picture.setEnabled(request == self._answered)
        if request is None:
            self._answered = None
            self._picture.show_png(b"")
            lacking = "Choose soundings, a weather model, or a table of height and M."
            self._says.setText(tr(lacking if hop else "Select a hop."))
        elif request != self._answered:
            self._answered = None
            self._says.setText(tr("Working out the field…"))
            self._timer.start(WAIT_MS)

    def changeEvent(self, event: Any) -> None:
        """The user may come back from editing the table."""
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self.follow()

    def closeEvent(self, event: Any) -> None:
        self._stop()
        self._answered = None

    def _request(self) -> FieldRequest | None:
        desk, air = self.desk, self._air.currentIndex()
        if desk.hop is None or (air == BY_PROFILES and not self._profiles):
            return None
        request = FieldRequest(desk.network, desk.stamp, desk.hop)
        if air == BY_PROFILES:
            state = state_of_file(Path(self._profiles))
            return request._replace(profiles=self._profiles, ascent=self._ascent, file_state=state)
        return request._replace(duct=self._duct_m) if air == BY_DUCT else request

    def _begin(self) -> None:
        """Start the work, unless a job or a drag is under way. Their ends lead here again."""
        desk = self.desk
        if desk is None or not self.isVisible() or desk.jobs.task or desk.is_previewing:
            return
        if (request := self._request()) and request != self._answered:
            sides = self._picture.width(), self._picture.height()
            size = max(sides[0], LEAST_PICTURE[0]), max(sides[1], LEAST_PICTURE[1])
            self._running = (
                request,
                desk.jobs.view_field(request, size, partial(self._show, request)),
            )

    def _stop(self) -> None:
        self._timer.stop()
        if self._running:
            self._running[1].stop.set()
        self._running = None

    def _show(self, request: FieldRequest, task: Task) -> None:
        if self._running is None or self._running[1] is not task:
            return
        self._running, view = None, task.result
        if view is None:
            cause = str(task.error or tr("It was cancelled."))
            view = FieldView(b"", {}, cause, {}, request.ascent)
        if request.profiles:
            self._ascent, request = view.ascent, request._replace(ascent=view.ascent)
            self._list_ascents(view)
        self._answered = request
        self._picture.show_png(view.png)
        facts = " ".join(
            f"{tr(name)}: <b>{escape(value)}</b>." for name, value in view.facts.items()
        )
        note = escape(view.note[:1].upper() + view.note[1:].rstrip(".")).replace("\n", "<br>")
        parts = facts and f"{facts} {tr(NO_VERDICT)}", note and f"{note}."
        self._says.setText("<br>".join(filter(None, parts)))

    def _list_ascents(self, view: FieldView) -> None:
        self._ascents.clear()
        for name, strength in view.ascents.items():
            duct = tr(", a duct of {:.0f} M-units").format(strength) * (strength > WEAKEST_DUCT)
            self._ascents.addItem((name or tr("The profile")) + duct, name)
        self._ascents.setCurrentIndex(self._ascents.findData(view.ascent))

    def _choose_ascent(self, row: int) -> None:
        self._ascent = self._ascents.itemData(row)
        self.follow()

    def _set_duct(self, metres: float | None) -> None:
        self._duct_m = USUAL_DUCT_M if metres is None else metres
        self.follow()

    def _browse(self, is_folder: bool) -> None:
        start = Path(self._profiles).parent if self._profiles else self.desk.network.parent
        dialog = QFileDialog(self, tr("Profiles of the air"), str(start))
        modes = QFileDialog.FileMode
        dialog.setFileMode(modes.Directory if is_folder else modes.ExistingFile)
        if dialog.exec():
            self._profiles, self._ascent, self._answered = dialog.selectedFiles()[0], "", None
            self._file.setText(Path(self._profiles).name[-40:])
            self._ascents.clear()
            self.follow()
        dialog.deleteLater()
