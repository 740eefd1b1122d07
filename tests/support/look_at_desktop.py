"""Run inside the desktop: open every dialog, and write what is found to found.json."""

import gc
import json
import os
import sys
import time
import traceback
from pathlib import Path

from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
from processing.gui.wrappers import WidgetWrapperFactory
from processing.modeler.ModelerParametersDialog import ModelerParametersDialog
from qgis.core import (
    QgsApplication,
    QgsPointXY,
    QgsProcessingContext,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelParameter,
    QgsProcessingParameterFile,
    QgsProject,
)
from qgis.gui import QgsGui, QgsProcessingGui
from qgis.PyQt.QtCore import QEvent, QUrl
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QFileDialog,
    QLineEdit,
    QScrollArea,
    QToolBar,
    QToolButton,
)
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
    model.addModelParameter(
        QgsProcessingParameterFile("FOLDER", "A folder"), QgsProcessingModelParameter("FOLDER")
    )
    designer = ModelerParametersDialog(algorithm.create(), model)
    changes = []
    dialog.mainWidget().wrappers["INPUT"].widgetValueHasChanged.connect(lambda _: changes.append(1))
    box.findChild(QLineEdit).setText("/a/c.txt")
    box.findChild(QLineEdit).setText("/a/b.txt")
    QFileDialog.getExistingDirectory = lambda *_: "/a/folder"
    in_batch.setParameterValue("", QgsProcessingContext())
    in_batch.wrappedWidget().findChildren(QToolButton)[-1].click()
    return {
        "changes": len(changes),
        "buttons": [button.text() for button in box.findChildren(QToolButton)],
        "values": [dialog.createProcessingParameters()["INPUT"], in_batch.parameterValue()],
        "designer": type(designer.widget.widget.wrappers["INPUT"]).__name__,
        "offered": [
            each.itemText(0)
            for each in designer.widget.widget.wrappers["INPUT"].findChildren(QComboBox)
        ],
    }


def suggestion_facts():
    dialog = processing.createAlgorithmDialog("refract:download_occultations")
    gc.collect()
    box = dialog.mainWidget().wrappers["MISSION"]
    first = box.parameterValue()
    box.wrappedWidget().setEditText("newsat")
    return [first, box.parameterValue()]


def standard_box_facts():
    """What is left if QGIS knows neither way to a box of ours, as for a model of release 0.2.0."""
    algorithm = REGISTRY.createAlgorithmById("refract:radiosonde_sites")
    parameter, context, values = algorithm.parameterDefinition("INPUT"), QgsProcessingContext(), []
    parameter.setMetadata({})
    box = WidgetWrapperFactory.create_wrapper(parameter, None)
    widget = box.createWrappedWidget(context)
    for path in (__file__, str(Path(__file__).parent)):
        widget.findChild(QLineEdit).setText(path)
        value = box.parameterValue()
        values.append(value == path and parameter.checkValueIsAcceptable(value, context))
    return values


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


def box_without_hook(parameter, dialog, row=0, column=0):
    registry, name = QgsGui.processingGuiRegistry(), type(dialog).__name__
    if name == "ModelerParametersDialog":
        box = registry.createModelerParameterWidget(
            dialog.model, dialog.childId, parameter, dialog.context
        )
    else:
        modes = QgsProcessingGui.WidgetType
        mode = modes.Batch if name == "BatchAlgorithmDialog" else modes.Standard
        box = registry.createParameterWidgetWrapper(parameter, mode)
    box.setDialog(dialog)
    return box


def fail(*error):
    """QGIS would show an error in a box's method in a dialog, and wait."""
    sys.__stderr__.writelines(traceback.format_exception(*error))
    sys.__stderr__.flush()
    os._exit(1)


sys.excepthook = fail
if os.environ["BOXES"] == "without hook":
    WidgetWrapperFactory.create_wrapper_from_metadata = box_without_hook
found = {
    "dialogs": {a.name(): dialog_facts(a) for a in REGISTRY.providerById("refract").algorithms()},
    "picker": picker_facts(),
    "suggestions": suggestion_facts(),
    "standard box": standard_box_facts(),
    "frames": animation_facts(),
    "toolbar": toolbar_texts(),
}
plugins["refract_plugin"].unload()
found["after_unload"] = [toolbar_texts(), [each.text() for each in iface.pluginMenu().actions()]]
Path("found.json").write_text(json.dumps(found))
