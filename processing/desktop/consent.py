"""The one question about downloads, and the answer that QGIS remembers."""

from collections.abc import Iterable
from html import escape
from typing import Any

from qgis.core import QgsCoordinateTransform, QgsCsException, QgsProject, QgsSettings
from qgis.PyQt.QtWidgets import QApplication, QMessageBox, QPushButton

from ...core.data_folder import data_folder, terrain_bytes, terrain_folder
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
    """The question as the dialog of one algorithm puts it, at a run that needs a download."""

    def __init__(self) -> None:
        self._has_asked = self._has_offered = self._fills_in = False

    def apply(
        self, algorithm: Any, parameters: dict[str, Any], stored: Iterable[str] = ()
    ) -> dict[str, Any]:
        """The dialog's values, with the switches on if the user has just allowed that.

        A run without ground waits for the answer, if a person has just pressed Run. One that a
        script starts, or that lacks only ITU's maps, goes ahead, and the message bar asks.
        `stored` has the keys of what a network sets.
        """
        keys = [key for key in SWITCHES if algorithm.parameterDefinition(key)]
        allowed = {**parameters, **dict.fromkeys(keys, True)}
        if keys and not self._has_asked and remembered_answer() is None:
            known = {**parameters, **{key: parameters.get(key) or key for key in stored}}
            lacks_maps = "INSTALL_ITU" in keys and _lacks_itu_maps(known)
            lacks_ground = _lacks_ground(known)
            is_needed = lacks_maps or (lacks_ground and not parameters.get("DOWNLOAD"))
            if is_needed and lacks_ground and _is_pressed_by_hand():
                self._has_asked = True
                if ask():
                    # A batch's other rows have no tick either, and are not asked again.
                    self._fills_in = not _tick(algorithm)
                    return allowed
            elif is_needed and not self._has_offered:
                self._has_offered = True
                _offer_question()
        return allowed if self._fills_in and remembered_answer() else parameters


def _is_pressed_by_hand() -> bool:
    return any(
        dialog.runButton().underMouse() or dialog.focusWidget() is dialog.runButton()
        for dialog in algorithm_dialogs()
        if dialog.isVisible()
    )


def _lacks_ground(parameters: dict[str, Any]) -> bool:
    """Whether there is no DEM, or only a layer that lies elsewhere than the input."""
    project = QgsProject.instance()
    dem, places = (project.mapLayer(str(parameters.get(key))) for key in ("DEM", "INPUT"))
    if dem is None or places is None or not places.isSpatial():
        return not parameters.get("DEM")
    try:
        onto_dem = QgsCoordinateTransform(places.crs(), dem.crs(), project)
        return not dem.extent().intersects(onto_dem.transformBoundingBox(places.extent()))
    except QgsCsException:
        return True


def _lacks_itu_maps(parameters: dict[str, Any]) -> bool:
    maps = {"DN1": "dn1.tif", "RAIN": "r001.tif"}
    return not parameters.get("INSTALL_ITU") and any(
        not (parameters.get(key) or (data_folder() / "itu" / name).exists())
        for key, name in maps.items()
    )


def _offer_question() -> None:
    from qgis.utils import iface

    bar = iface.messageBar()
    message = bar.createMessage("Refract", tr("A verdict needs the ground and ITU's maps."))
    button = QPushButton(tr("Downloads…"), message)
    button.clicked.connect(ask_again)
    message.layout().addWidget(button)
    bar.pushWidget(message)


def ask_again() -> None:
    """Put the question whatever the last answer was, and show the new one in the open dialogs."""
    ask()
    _tick()


def _tick(algorithm: Any = None) -> bool:
    """Set the switches of single runs' dialogs to the answer. Say if an algorithm's is one."""
    is_shown = False
    for dialog in algorithm_dialogs():
        boxes = getattr(dialog.mainWidget(), "wrappers", None)
        if isinstance(boxes, dict) and dialog.algorithm().id().startswith("refract:"):
            for key in boxes.keys() & SWITCHES:
                boxes[key].wrappedWidget().setChecked(bool(remembered_answer()))
                is_shown |= dialog.algorithm() is algorithm
    return is_shown
