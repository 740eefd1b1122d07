"""The one question about downloads, and the answer that QGIS remembers."""

from html import escape
from typing import Any

from qgis.core import QgsSettings
from qgis.PyQt.QtWidgets import QApplication, QMessageBox

from ...core.data_folder import terrain_bytes, terrain_folder
from ...options.itu import NOTICE
from ..compat import tr
from .dialogs import algorithm_dialogs

SETTING = "refract/downloads"
SWITCHES = ("DOWNLOAD", "INSTALL_ITU")
QUESTION = "May Refract download what a verdict needs?"
DETAILS = (
    "<p><b>The ground:</b> the Copernicus DEM and ESA WorldCover, from Amazon's open data. A hop "
    "takes about 10 MB, and the servers learn roughly where it is.</p>"
    "<p><b>ITU's maps</b> of multipath and rain, once: from ITU, or else in the package itur "
    "(163 MB) from your package index. {notice}</p>"
    "<p>All is kept and then works offline. So far, {size:,.0f} MB of ground are in {folder}.</p>"
    "<p>Refract remembers your answer. Change it under Plugins &gt; Refract &gt; Downloads.</p>"
)


def remembered_answer() -> bool | None:
    """Whether the user has allowed downloads; None if they have not been asked."""
    return {"yes": True, "no": False}.get(QgsSettings().value(SETTING, "", type=str))


def ask() -> bool:
    """Put the question, and remember the answer. Closing the box is a no for this time only."""
    box = QMessageBox(
        QMessageBox.Icon.Question, "Refract", tr(QUESTION), parent=QApplication.activeWindow()
    )
    folder = escape(str(terrain_folder()))
    box.setInformativeText(
        tr(DETAILS).format(notice=tr(NOTICE), size=terrain_bytes() / 1e6, folder=folder)
    )
    yes = box.addButton(tr("Download"), QMessageBox.ButtonRole.YesRole)
    no = box.addButton(tr("Do not download"), QMessageBox.ButtonRole.NoRole)
    box.setEscapeButton(box.addButton(tr("Ask later"), QMessageBox.ButtonRole.RejectRole))
    box.setDefaultButton(yes)
    box.exec()
    chosen = box.clickedButton()
    if chosen in (yes, no):
        QgsSettings().setValue(SETTING, "yes" if chosen is yes else "no")
    box.deleteLater()
    return chosen is yes


class Consent:
    """The question as the dialog of one algorithm puts it: at a run that has no ground."""

    def __init__(self) -> None:
        self._has_asked = self._fills_in = False

    def apply(self, algorithm: Any, parameters: dict[str, Any]) -> dict[str, Any]:
        """The dialog's values, with the switches on if the user has just allowed that."""
        keys = [key for key in SWITCHES if algorithm.parameterDefinition(key)]
        if not keys or parameters.get("DEM") or parameters.get("DOWNLOAD"):
            return parameters
        if not self._has_asked and remembered_answer() is None:
            self._has_asked = True
            if ask():
                # A batch's other rows have no tick either, and are not asked again.
                self._fills_in = not _tick(algorithm, keys)
                return {**parameters, **dict.fromkeys(keys, True)}
        return {**parameters, **dict.fromkeys(keys, True)} if self._fills_in else parameters


def _tick(algorithm: Any, keys: list[str]) -> bool:
    """Show the answer in the algorithm's dialog, and say whether that has such boxes."""
    for dialog in algorithm_dialogs():
        boxes = getattr(dialog.mainWidget(), "wrappers", None)
        if dialog.algorithm() is algorithm and isinstance(boxes, dict):
            for key in keys:
                boxes[key].wrappedWidget().setChecked(True)
            return True
    return False
