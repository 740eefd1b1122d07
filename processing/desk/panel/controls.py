"""The left of the panel: the buttons for editing, the list of hops, and the longer jobs."""

from collections.abc import Callable
from functools import partial
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtWidgets import QHBoxLayout, QProgressBar, QToolButton, QVBoxLayout, QWidget

from ...compat import tr
from ..messages import attempt
from .forms import push_button
from .hop_list import HopList

# By the name of an action, QGIS's icon and the text.
TOOLS = {
    "draw": ("mActionCaptureLine", "Draw hops and move sites"),
    "type_hop": ("mActionAdd", "New hop from coordinates"),
    "delete": ("mActionDeleteSelected", "Delete the hop"),
    "undo": ("mActionUndo", "Undo"),
    "redo": ("mActionRedo", "Redo"),
    "save": ("mActionSaveEdits", "Save the network"),
}


class Controls(QWidget):
    """`act` does what the name of an action says."""

    def __init__(self, act: Callable[[str], None]) -> None:
        super().__init__()
        self.desk: Any = None
        self.list, self.tools = HopList(), {name: QToolButton() for name in TOOLS}
        self.list.itemActivated.connect(lambda: act("zoom"))
        top, bottom, layout = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        for name, (icon, text) in TOOLS.items():
            button = self.tools[name]
            button.setObjectName(name)
            button.setIcon(QgsApplication.getThemeIcon(f"/{icon}.svg"))
            button.setToolTip(tr(text))
            button.setAccessibleName(tr(text))
            button.clicked.connect(partial(lambda name, *_: attempt(act, name), name))
            top.addWidget(button)
        self.tools["draw"].setCheckable(True)
        top.addStretch()
        self._when_idle = [
            push_button("Interference", partial(act, "interference")),
            push_button("Report…", partial(act, "report")),
        ]
        self._progress = QProgressBar()
        self._when_busy = [self._progress, push_button("Cancel", partial(act, "cancel"))]
        for widget in (*self._when_idle, *self._when_busy):
            bottom.addWidget(widget)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addLayout(top)
        layout.addWidget(self.list, 1)
        layout.addLayout(bottom)

    def show_state(self) -> None:
        """Enable what can be done now."""
        desk, stack = self.desk, self.desk.hops.undoStack()
        for name, is_possible in (
            ("delete", desk.hop is not None),
            ("undo", stack.canUndo()),
            ("redo", stack.canRedo()),
            ("save", desk.editor.is_modified),
        ):
            self.tools[name].setEnabled(is_possible)
        for button in self._when_idle:
            button.setEnabled(bool(desk.session.state.hops))
        self.show_progress()

    def show_progress(self) -> None:
        """Show the job that is under way in place of the buttons that start one."""
        task = self.desk.jobs.task
        for widget in (*self._when_idle, *self._when_busy):
            widget.setVisible((widget in self._when_busy) == (task is not None))
        if task:
            self._progress.setFormat(task.title)
            self._progress.setValue(round(100 * task.progress))
