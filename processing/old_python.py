"""What QGIS gets in place of the plugin where its Python is too old. This must run on any."""

import sys
from typing import Any

from qgis.core import Qgis, QgsMessageLog


class OldPythonNotice:
    """Shows a message, and adds nothing to QGIS."""

    def __init__(self, interface: Any, message: str) -> None:
        self._interface, self._message = interface, message

    def initProcessing(self) -> None:
        QgsMessageLog.logMessage(self._message, "Refract", Qgis.MessageLevel.Critical)
        if self._interface is None:  # qgis_process, which shows no log
            print(self._message, file=sys.stderr)

    def initGui(self) -> None:
        self.initProcessing()
        if self._interface is not None:
            self._interface.messageBar().pushCritical("Refract", self._message)

    def unload(self) -> None:
        """There is nothing to take away."""
