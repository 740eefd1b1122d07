"""The plugin object that QGIS loads."""

from pathlib import Path
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QTranslator

from .provider import RefractProvider

TRANSLATIONS = Path(__file__).parent / "i18n"


class RefractPlugin:
    """Adds the provider to Processing, and the menu and the desk to the window, until unloaded."""

    def __init__(self) -> None:
        self.provider: RefractProvider | None = None
        self.workbench: Any = None
        self._menu: Any = None
        self._keeper: Any = None
        self._box_factories: list[Any] = []
        self._translator = QTranslator()

    def initProcessing(self) -> None:
        if self.provider is None:
            if self._translator.load(f"refract_{QgsApplication.locale()}", str(TRANSLATIONS)):
                QgsApplication.installTranslator(self._translator)
            self.provider = RefractProvider()
            QgsApplication.processingRegistry().addProvider(self.provider)
            self.provider.refreshAlgorithms()  # now with the models

    def initGui(self) -> None:
        from qgis.utils import iface

        from .desktop.custom_box import BoxFactory
        from .desktop.path_picker import PathPicker
        from .desktop.suggestion_box import SuggestionBox

        self.initProcessing()
        if not self._box_factories:
            self._box_factories = [BoxFactory(PathPicker), BoxFactory(SuggestionBox)]
        if iface is not None and self._menu is None:
            from .desk.workbench import Workbench
            from .desktop.keeping import DialogKeeper
            from .desktop.menu import Menu

            self.workbench = Workbench()
            self._menu, self._keeper = Menu(self.workbench.show), DialogKeeper()

    def unload(self) -> None:
        if self._menu is not None:
            from .desk.background import wait_for_stopped_tasks
            from .desktop.stopping import stop_runs

            self.workbench.remove()
            stop_runs()
            wait_for_stopped_tasks()
            self._keeper.remove()
            self._menu.remove()
            self._menu = self._keeper = self.workbench = None
        while self._box_factories:
            self._box_factories.pop().unregister()
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider("refract")
            QgsApplication.removeTranslator(self._translator)
            self.provider = None
