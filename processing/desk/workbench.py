"""The desk's place in QGIS: it takes up each network in the project, and lets it go."""

from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import Qgis, QgsProject
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.utils import iface

from ..compat import tr
from ..desktop.menu import open_dialog
from ..desktop.stacking import MADE_FOR
from . import files
from .connections import Connections
from .layers import network_of_layer, zoom_to
from .messages import attempt, tell

HEIGHT = 290  # pixels of the panel when it first shows


class Workbench:
    """Holds the open networks, the panel and the map tool, until `remove` is called.

    Attributes
    ----------
    desks : dict
        The `Desk` of each network in the project, by its file.
    panel : Panel or None
        It is made when it is first needed.
    """

    def __init__(self) -> None:
        self.desks: dict[Path, Any] = {}
        self.panel: Any = None
        self._tool: Any = None
        self._added: list[str] = []
        self._is_reading = False  # a project, whose other layers may yet come
        self._soon, self._connections = QTimer(), Connections()
        self._soon.setSingleShot(True)
        project = QgsProject.instance()
        for signal, slot in (
            (self._soon.timeout, self._take_up),
            (project.layersAdded, self._note_layers),
            (project.layerLoaded, lambda *_: setattr(self, "_is_reading", True)),
            (project.readProject, self._note_project),
            (project.cleared, self._note_project),
            (project.layerWillBeRemoved[str], self._let_go),
            (iface.currentLayerChanged, self._follow_layer),
        ):
            self._connections.add(signal, slot)
        self._note_project()

    def remove(self) -> None:
        """Leave the window as it was. Unsaved edits stay with their layers."""
        self._connections.clear()
        for desk in list(self.desks.values()):
            self._close(desk)
            desk.results.remove()
        if self.panel is not None:
            self._tool.remove()
            iface.removeDockWidget(self.panel)
            for each in (self.panel, self._tool):
                sip.delete(each)
            self.panel = self._tool = None

    def show(self) -> None:
        """Show the panel, with the tool at hand if there is a network."""
        self._note_project()
        self._take_up()
        self._show_panel()
        if self.panel.desk is not None:
            self.panel.desk.show_verdicts()
            self.panel.act("draw")
        self.panel.widget().currentWidget().setFocus()
        self.panel.focusNextChild()

    def open(self, network: Path | None) -> None:
        """Add a network to the project, and begin work on it. Raises `RefractError`."""
        if network is not None:
            files.add_world_to_empty_project()
            desk = self._attach(network.resolve())
            desk.show_verdicts()
            zoom_to(desk.editor.state.sites.values())
            iface.setActiveLayer(desk.hops)
            self.panel.act("draw")

    def _begin(self) -> None:
        self.open(network := files.make_first_network())
        tell(tr("The network is saved in {}.").format(network), Qgis.MessageLevel.Info)

    def _show_panel(self) -> None:
        if self.panel is None:
            from .panel.dock import Panel
            from .tool import HopTool

            others = {
                "New…": lambda: self.open(files.ask_for_new_network()),
                "From a list…": partial(open_dialog, "refract:create_network"),
                "Open…": lambda: self.open(files.ask_for_network()),
            }
            self._tool = HopTool(iface.mapCanvas())
            self.panel = Panel(self._tool, self._begin, others)
            iface.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, self.panel)
            iface.mainWindow().resizeDocks([self.panel], [HEIGHT], Qt.Orientation.Vertical)
        self.panel.setUserVisible(True)

    def _attach(self, network: Path) -> Any:
        from .desk import Desk

        if network not in self.desks:
            desk = self.desks[network] = Desk(network)
            for layer in (desk.sites, desk.hops):
                desk.connections.add(layer.dataSourceChanged, partial(self._change_source, layer))
        self._show_panel()
        if self.panel.desk is not self.desks[network]:
            self.panel.work_on(self.desks[network])
        return self.desks[network]

    def _note_layers(self, layers: Any) -> None:
        self._added += [layer.id() for layer in layers]
        self._soon.start(0)

    def _note_project(self, *_: Any) -> None:
        self._is_reading = False
        self._note_layers(QgsProject.instance().mapLayers().values())

    def _take_up(self) -> None:
        added, self._added = [] if self._is_reading else self._added, []
        layers = map(QgsProject.instance().mapLayer, added)
        for network in dict.fromkeys(filter(None, map(network_of_layer, layers))):
            if network not in self.desks:
                attempt(self._attach, network)

    def _let_go(self, layer_id: str) -> None:
        for desk in list(self.desks.values()):
            if layer_id in (desk.sites.id(), desk.hops.id()):
                self._close(desk)
                desk.results.disown()
                # Not while the project removes others. A bare method would not keep its object.
                QTimer.singleShot(0, partial(desk.results.remove))

    def _change_source(self, layer: Any) -> None:
        """A layer that points to another file belongs to that network now, or to none."""
        found = network_of_layer(layer)
        if layer not in (
            (self.desks[found].sites, self.desks[found].hops) if found in self.desks else ()
        ):
            self._let_go(layer.id())
            self._note_layers([layer])

    def _close(self, desk: Any) -> None:
        self.desks.pop(desk.network).close()
        if self.panel.desk is desk:
            self.panel.work_on(next(iter(self.desks.values()), None))

    def _follow_layer(self, layer: Any) -> None:
        for desk in self.desks.values():
            is_result = layer is not None and layer.customProperty(MADE_FOR) == desk.hops.id()
            if (is_result or layer in (desk.sites, desk.hops)) and self.panel.desk is not desk:
                self.panel.work_on(desk)
