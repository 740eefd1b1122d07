"""Refract's toolbar and its entry in the Plugins menu."""

from collections.abc import Callable
from functools import partial

from qgis.core import QgsApplication
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices, QIcon
from qgis.PyQt.QtWidgets import QAction
from qgis.utils import iface, plugins

from ..base import icon_path
from ..compat import tr
from .consent import ask_again
from .manual import page_url

TITLE = "Refract"
ON_THE_TOOLBAR = ("plan_links", "climatology_maps")
IN_THE_MENU = (
    *ON_THE_TOOLBAR,
    *("site_coverage", "download_terrain", "downloaded_terrain", "install_itu_maps"),
    *("sample_data", "check_setup"),
)


class Menu:
    """Adds the actions to QGIS's window, until `remove` is called."""

    def __init__(self, show_desk: Callable[[], None]) -> None:
        self._actions: list[QAction] = []
        self._toolbar = iface.addToolBar(TITLE)
        self._toolbar.setObjectName("RefractToolbar")
        self._toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._toolbar.addAction(
            self._add(QIcon(icon_path("desk")), tr("Planner's desk"), show_desk)
        )
        for name in IN_THE_MENU:
            algorithm = QgsApplication.processingRegistry().algorithmById(f"refract:{name}")
            opener = partial(open_dialog, algorithm.id())
            action = self._add(algorithm.icon(), f"{algorithm.displayName()}…", opener)
            action.setIconText(algorithm.displayName())
            if name in ON_THE_TOOLBAR:
                self._toolbar.addAction(action)
        self._add(QgsApplication.getThemeIcon("/mActionOptions.svg"), tr("Downloads…"), ask_again)
        self._add(
            QgsApplication.getThemeIcon("/mActionHelpContents.svg"), tr("Tutorial"), _tutorial
        )

    def remove(self) -> None:
        """Leave the window as it was."""
        for action in self._actions:
            iface.removePluginMenu(TITLE, action)
        iface.mainWindow().removeToolBar(self._toolbar)
        sip.delete(self._toolbar)

    def _add(self, icon: QIcon, text: str, run: Callable[[], None]) -> QAction:
        action = QAction(icon, text)
        action.triggered.connect(lambda: run())
        iface.addPluginToMenu(TITLE, action)
        self._actions.append(action)
        return action


def open_dialog(algorithm_id: str) -> None:
    """Show an algorithm's dialog."""
    if "processing" not in plugins:
        iface.messageBar().pushWarning(
            TITLE, tr("Turn on Processing under Plugins > Manage and Install Plugins.")
        )
        return
    from qgis import processing

    processing.execAlgorithmDialog(algorithm_id)


def _tutorial() -> None:
    QDesktopServices.openUrl(QUrl(page_url("tutorial")))
