"""Run inside the desktop: open every dialog, and write what is found to found.json."""

import gc
import json
import time
from pathlib import Path

from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
from processing.modeler.ModelerParametersDialog import ModelerParametersDialog
from qgis.core import (
    QgsApplication,
    QgsPointXY,
    QgsProcessingContext,
    QgsProcessingModelAlgorithm,
    QgsProject,
)
from qgis.PyQt.QtCore import QEvent, QUrl
from qgis.PyQt.QtWidgets import QScrollArea, QToolBar, QToolButton
from qgis.utils import iface, plugins

import processing

REGISTRY = QgsApplication.processingRegistry()


def settle():
    for _ in range(5):
        QgsApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        QgsApplication.processEvents()
        time.sleep(0.005)


def dialog_facts(algorithm):

    dialog = processing.createAlgorithmDialog(algorithm.id())
    dialog.resize(800, 600)
    dialog.show()
    for box in dialog.findChildren(QToolButton, "collapseButton"):
        if box.parent().property("collapsed"):
            box.click()
    settle()
    area = dialog.mainWidget().findChild(QScrollArea)
    facts = {
        "hidden_width": area.horizontalScrollBar().maximum(),
        "help": QUrl(algorithm.helpUrl()).toLocalFile(),
    }
    dialog.close()
    gc.collect()
    settle()
    return facts


def picker_facts():
    dialog = processing.createAlgorithmDialog("refract:radiosonde_sites", {"INPUT": "/a/b.txt"})
    box = dialog.mainWidget().wrappers["INPUT"].wrappedWidget()
    algorithm = REGISTRY.algorithmById("refract:radiosonde_sites")
    batch = BatchAlgorithmDialog(algorithm.create(), iface.mainWindow())
    in_batch = batch.mainWidget().wrappers[0][0]
    in_batch.setParameterValue("/a/folder", QgsProcessingContext())
    model = QgsProcessingModelAlgorithm()
    designer = ModelerParametersDialog(algorithm.create(), model)
    return {
        "buttons": [button.text() for button in box.findChildren(QToolButton)],
        "values": [dialog.createProcessingParameters()["INPUT"], in_batch.parameterValue()],
        "designer": type(designer.widget.widget.wrappers["INPUT"]).__name__,
    }


def animation_facts():
    outputs = {"G": "TEMPORARY_OUTPUT", "NETCDF": "months.nc"}
    settings = {"EXTENT": "108,112,18,22 [EPSG:4326]", "CELL_SIZE": 0.5, "PERIODS": "month"}
    processing.runAndLoadResults("refract:climatology_maps", {**settings, **outputs})
    (mesh,) = (n.layer() for n in QgsProject.instance().layerTreeRoot().children() if n.isVisible())
    controller, values = iface.mapCanvas().temporalController(), []
    mesh.updateTriangularMesh()
    for frame in range(controller.totalFrameCount()):
        shown = mesh.activeScalarDatasetAtTime(controller.dateTimeRangeForFrameNumber(frame))
        values.append(mesh.datasetValue(shown, QgsPointXY(110.25, 20.25)).scalar())
    return values


def toolbar_texts():
    toolbar = iface.mainWindow().findChild(QToolBar, "RefractToolbar")
    return [action.iconText() for action in toolbar.actions()] if toolbar else None


found = {
    "dialogs": {a.name(): dialog_facts(a) for a in REGISTRY.providerById("refract").algorithms()},
    "picker": picker_facts(),
    "frames": animation_facts(),
    "toolbar": toolbar_texts(),
}
plugins["refract_plugin"].unload()
found["after_unload"] = [toolbar_texts(), [each.text() for each in iface.pluginMenu().actions()]]
Path("found.json").write_text(json.dumps(found))
