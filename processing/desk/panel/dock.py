"""The docked panel, which puts the parts together and does what their buttons ask."""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QApplication,
    QFileDialog,
    QFrame,
    QHBoxLayout,
    QScrollArea,
    QSplitter,
    QStackedWidget,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)
from qgis.utils import iface

from ....toolbox.desk import edits, ties
from ....toolbox.desk.session import Answer, Detail
from ....toolbox.desk.state import Feature
from ...compat import tr
from ...desktop.menu import open_dialog
from ...worker import ahead_of_the_worker
from ..connections import Connections
from ..desk import Desk
from ..layers import zoom_to
from ..tool import HopTool
from .air import AirTab
from .boxes import TextBox, plain_label
from .controls import Controls
from .field_window import FieldWindow
from .forms import RadioForm, SitesForm, push_button
from .hop_dialog import HopDialog
from .hop_view import HopView
from .results import Page, facts_html, modes_html
from .settings import SettingsForm

TITLE = "Planner's desk"
WELCOME = "Draw a hop on the map, and see its profile and its verdict here as you move it."
# The actions that lead to a box: its tab and its name.
BOXES = {
    "data": ("Network", "DEM"),
    "climate": ("Network", "DN1"),
    "freq_ghz": ("Radio", "freq_ghz"),
    "freq_b": ("Radio", "freq_b"),
    "radio": ("Radio", "radio"),
    "sites": ("Sites", "lat_a"),
    "ground": ("Sites", "foot_a"),
}


class Panel(QgsDockWidget):
    """Shows one `Desk`, or how to begin.

    Parameters
    ----------
    tool : HopTool
        The map tool.
    begin : callable
        Makes a network without a question, and starts the tool.
    files : dict
        By the texts of their buttons, what makes or opens other networks.
    """

    def __init__(self, tool: HopTool, begin: Callable[[], None], files: dict[str, Any]) -> None:
        super().__init__(tr(TITLE))
        self.setObjectName("RefractDesk")
        self.desk: Any = None
        self._tool, self._connections = tool, Connections()
        self._last: tuple[int | None, Detail | None] = None, None  # a hop, and its newest detail
        self._controls, self._view = Controls(self.act), HopView(self.act)
        self._air, self._field = AirTab(self.act), FieldWindow(self)
        self._radio, self._sites, self._settings = RadioForm(), SitesForm(), SettingsForm(files)
        self._facts, self._modes, self._tabs = Page("Result"), Page("Modes"), QTabWidget()
        self._pages = {
            "Radio": _scrolling(self._radio),
            "Result": self._facts,
            "Modes": self._modes,
            "Air": _scrolling(self._air),
            "Sites": _scrolling(self._sites),
            "Network": _scrolling(self._settings),
        }
        for name, page in self._pages.items():
            self._tabs.addTab(page, tr(name))
        self._tabs.setUsesScrollButtons(False)  # so it is as wide as its six tabs
        columns, self._stack = QSplitter(), QStackedWidget()
        for place, widget in enumerate((self._controls, self._view, self._tabs)):
            columns.addWidget(widget)
            columns.setStretchFactor(place, int(widget is self._view))
        columns.setChildrenCollapsible(False)
        columns.setSizes([1, 1000, 1])  # all that the others can spare goes to the profile
        self._stack.addWidget(_welcome({"Draw a hop": begin, **files}))
        self._stack.addWidget(_scrolling(columns))  # which never widens the window
        self.setWidget(self._stack)
        self._air.tried.connect(self._view.profile.try_k)
        self._view.profile.pointed.connect(self._mark_on_map)
        tool.hovered.connect(self._follow_mouse)
        tool.activated.connect(partial(self._controls.tools["draw"].setChecked, True))
        tool.deactivated.connect(partial(self._controls.tools["draw"].setChecked, False))
        self.closed.connect(lambda: iface.mapCanvas().unsetMapTool(tool))
        self.closed.connect(self._field.close)
        self.visibilityChanged.connect(lambda _: self._view.profile.point_at(math.nan))

    def work_on(self, desk: Desk | None) -> None:
        """Turn to another network, or to none."""
        self._finish_typing()
        for box in self.findChildren(TextBox):
            box.forget_typing()
        self._connections.clear()
        self._view.profile.show_sketch(None, True, "")
        self.desk, self._last = desk, (None, None)
        for part in (self._controls, self._view, self._radio, self._sites, self._settings):
            part.desk = desk
        self._controls.list.work_on(desk)
        self._field.work_on(desk)
        self._tool.work_on(desk)
        self._stack.setCurrentIndex(int(desk is not None))
        self.setWindowTitle(tr(TITLE))
        if desk is not None:
            self._connections.add(desk.changed, self._show)
            self._connections.add(desk.ticked, self._controls.show_progress)
            with ahead_of_the_worker():
                self._show(set(desk.session.state.hops))

    def act(self, name: str) -> None:
        """Do what a button or a `Need` names. Raises `RefractError`."""
        self._finish_typing()
        desk, hop = self.desk, self.desk.hop
        if name in BOXES:
            tab, key = BOXES[name]
            self._tabs.setCurrentWidget(self._pages[tab])
            self._pages[tab].ensureWidgetVisible(box := self._pages[tab].widget().boxes[key])
            box.setFocus()
            return
        acts: dict[str, Callable[[], Any]] = {
            "draw": self._draw,
            "type_hop": self._type_hop,
            "delete": desk.delete_hop,
            "undo": desk.hops.undoStack().undo,
            "redo": desk.hops.undoStack().redo,
            "save": desk.editor.save,
            "zoom": lambda: zoom_to([hop]),
            "masts": self._view.masts["a"].setFocus,
            "notes": self._show_notes,
            "download": desk.jobs.download_all,
            "interference": desk.jobs.find_interference,
            "degrade": desk.jobs.count_interference,
            "forget": desk.jobs.forget_interference,
            "receivers": self._show_receivers,
            "report": self._write_report,
            "field": self._show_field,
            "cancel": desk.jobs.cancel,
            "unfilter": desk.editor.remove_filters,
            "straighten": partial(self._edit, edits.straighten, "Straighten a hop"),
            "tie": partial(self._edit, ties.tie_by_name, "Tie a hop"),
            "reverse": partial(self._edit, edits.reverse, "Reverse a hop"),
            "share": partial(self._edit, edits.share_radio, "Share a radio"),
            "swap": partial(self._edit, edits.swap_channels, "Swap the channels"),
            "setup": partial(open_dialog, "refract:check_setup"),
            "log": iface.openMessageLog,
        }
        acts[name]()

    def _show(self, keys: set[int]) -> None:
        desk, hop = self.desk, self.desk.hop
        detail = desk.session.detail(desk.selected)
        if detail or self._last[0] != desk.selected:
            self._last = desk.selected, detail
        unsaved = f" ({tr('not saved')})" if desk.editor.is_modified else ""
        self.setWindowTitle(f"{tr(TITLE)}: {desk.network.name}{unsaved}")
        self._controls.list.show_hops(keys)
        self._controls.show_state()
        self._view.show_hop(last := self._last[1])
        self._settings.show_settings()
        for form in (self._radio, self._sites):
            form.setEnabled(hop is not None)
            form.show_hop(hop or Feature((), ()))
        for page, html_of in ((self._facts, facts_html), (self._modes, modes_html)):
            page.show_html(html_of(last) if last else "", is_current=bool(detail))
        self._air.show_detail(last or Detail(Answer()), is_current=bool(detail))
        self._field.follow()

    def _finish_typing(self) -> None:
        """A click on a tool button leaves the focus, and so the typed text, in its box."""
        box = QApplication.focusWidget()
        if isinstance(box, TextBox) and self.desk is not None and self.desk.is_open:
            box.editingFinished.emit()

    def _edit(self, make: Any, title: str) -> None:
        self.desk.edit(make(self.desk.editor.state, self.desk.selected), title)

    def _draw(self) -> None:
        iface.mapCanvas().setMapTool(self._tool)
        self._controls.tools["draw"].setChecked(True)

    def _type_hop(self) -> None:
        desk, dialog = self.desk, HopDialog(self.desk, self)
        if dialog.exec() and desk.is_open:
            zoom_to([desk.hop])
        dialog.deleteLater()

    def _write_report(self) -> None:
        desk = self.desk
        usual, kinds = desk.network.with_suffix(".html"), tr("Web page (*.html)")
        dialog = QFileDialog(self, tr("Report"), str(usual), kinds)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix("html")
        if dialog.exec() and desk.is_open:
            desk.jobs.write_report(Path(dialog.selectedFiles()[0]))
        dialog.deleteLater()

    def _show_field(self) -> None:
        self._field.showNormal()
        self._field.raise_()
        self._field.follow()

    def _show_notes(self) -> None:
        self._tabs.setCurrentWidget(self._facts)
        self._facts.scrollToAnchor("notes")

    def _show_receivers(self) -> None:
        if self.desk.results.receivers is not None:
            iface.showAttributeTable(self.desk.results.receivers)

    def _mark_on_map(self, km: float) -> None:
        sketch = self._view.profile.sketch
        self._tool.show_cursor(None if math.isnan(km) else sketch.position(km))

    def _follow_mouse(self, share: float) -> None:
        if self._view.profile.sketch is not None and self.isVisible():
            self._view.profile.point_at(share * self._view.profile.sketch.length)


def _scrolling(widget: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidget(widget)
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return area


def _welcome(acts: dict[str, Any]) -> QWidget:
    page, buttons, text = QWidget(), QHBoxLayout(), plain_label(tr(WELCOME), wraps=True)
    text.setAlignment(Qt.AlignmentFlag.AlignCenter)
    buttons.addStretch()
    for label, act in acts.items():
        buttons.addWidget(push_button(label, act))
    buttons.addStretch()
    layout = QVBoxLayout(page)
    layout.addStretch()
    layout.addWidget(text)
    layout.addLayout(buttons)
    layout.addStretch()
    return page
