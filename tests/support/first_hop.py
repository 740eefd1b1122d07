"""Run inside the desktop: from a drawn line to a verdict, and write what happens to found.json."""

import json
import os
import sys
import time
import traceback
from pathlib import Path

from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsProject,
    QgsProperty,
    QgsRasterLayer,
    QgsSettings,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QEvent, Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QMessageBox
from qgis.utils import iface

import processing

PROJECT, RADIO = QgsProject.instance(), {"FREQUENCY": 18, "HEIGHT_A": 60, "HEIGHT_B": 60}
questions, answers = [], ["Ask later", "Download"]


def answer():
    box = QApplication.activeModalWidget()
    if isinstance(box, QMessageBox):
        questions.append(box.informativeText())
        box.grab().save("question.png")
        wanted = answers.pop(0)
        button = next(each for each in box.buttons() if each.text() == wanted)
        QTest.mouseClick(button, Qt.MouseButton.LeftButton)


def open_dialog(name, **values):
    dialog = processing.createAlgorithmDialog(f"refract:{name}", {"INPUT": line, **values})
    dialog.show()
    return dialog


def run(dialog):
    """Click Run, wait, and give the layers that it adds."""
    before = set(PROJECT.mapLayers())
    dialog.runButton().setFocus()  # as a real click does
    QTest.mouseClick(dialog.runButton(), Qt.MouseButton.LeftButton)
    while not dialog.runButton().isEnabled():
        QgsApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        QgsApplication.processEvents()
        time.sleep(0.005)
    return [PROJECT.mapLayer(each) for each in set(PROJECT.mapLayers()) - before]


def reason(dialog):
    (layer,) = run(dialog)
    return next(layer.getFeatures())["reason"]


def shown(dialog, *keys):
    return [dialog.mainWidget().wrappers[key].parameterValue() for key in keys]


def fail(*error):
    sys.__stderr__.writelines(traceback.format_exception(*error))
    sys.__stderr__.flush()
    os._exit(1)


sys.excepthook = fail
line, feature = QgsVectorLayer("LineString?crs=EPSG:4326", "hop", "memory"), QgsFeature()
feature.setGeometry(QgsGeometry.fromWkt("LineString (6.3 0.4, 6.4 0.45)"))
line.dataProvider().addFeature(feature)
PROJECT.addMapLayer(line)
timer = QTimer()
timer.timeout.connect(answer)
timer.start(20)

settings = {**RADIO, "MARGIN": 60, "REPORT": None}
found = {"declined": reason(open_dialog("plan_links", **settings))}
far = open_dialog("plan_links", **settings, DEM=str(Path("srtm_38_03.tif").absolute()))
run(far)  # with a DEM it goes ahead, and only offers the question
found["offered"] = [each.text() for each in iface.messageBar().items()]
found["fetched before"] = Path(os.environ["REFRACT_HOME"]).exists()
found["remembered"] = shown(open_dialog("plan_links"), "DEM", "FREQUENCY", "MARGIN")
run(open_dialog("plan_links", **settings, LOSSES=QgsProperty.fromExpression("1 + 2")))
found["remembered"] += shown(open_dialog("plan_links"), "LOSSES")
PROJECT.removeEntry("Refract", "dialogs")
first = open_dialog("plan_links", **settings, DOWNLOAD=True)  # ticked by hand, without ITU's maps
found["allowed"], found["ticks"] = reason(first), shown(first, "DOWNLOAD", "INSTALL_ITU")
later = open_dialog("link_clearance")
found["later"] = shown(later, "DOWNLOAD", "DEM")
layers = run(open_dialog("download_terrain", MARGIN=5, LAND_COVER="TEMPORARY_OUTPUT"))
(dem,) = (each for each in layers if each.renderer().type() == "singlebandpseudocolor")
found["preselected"] = shown(open_dialog("plan_links"), "DEM") == [dem.id()]
PROJECT.removeMapLayer(dem)
for name in ("dem_neigung", "srtm_38_03"):
    PROJECT.addMapLayer(QgsRasterLayer(f"{name}.tif", name))
    found[name] = shown(open_dialog("plan_links"), "DEM") != [None]
QgsSettings().remove("refract/downloads")
answers.append("Do not download")
run(open_dialog("link_clearance", **RADIO))  # its DEM lies elsewhere
found["refused"] = shown(open_dialog("link_clearance"), "DOWNLOAD")
found["questions"] = questions
Path("found.json").write_text(json.dumps(found))
