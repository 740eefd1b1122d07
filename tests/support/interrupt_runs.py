"""Run inside the desktop: start runs from dialogs, interrupt them, and quit.

SCENES is JSON: a list of [algorithm, opening, moment, interruption]. What became of each is written
to found.json. A scene is a generator, and QGIS's own event loop runs wherever it yields.
"""

import gc
import json
import os
import sys
import threading
import time
import traceback
from importlib import import_module
from pathlib import Path

from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
from qgis import utils
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsProcessingContext,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.gui import QgsProcessingAlgorithmDialogBase
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QAction, QApplication, QMessageBox, QToolBar
from qgis.utils import iface

import processing

OLDER = b"the older output"
# Where a run is held up: a module of the plugin's `processing`, and a function or a method in it.
MOMENTS = {
    "reading": ("inputs", "Inputs.read"),
    "working": ("values", "Values.completed"),
    "writing": ("sinks", "add_features"),
    "fetching": ("products", "qgis_host"),
}
errors = []


class Gate:
    """Holds a run up at a moment, until it is opened or the run is cancelled."""

    def __init__(self, moment):
        self.reached, self.opened = threading.Event(), threading.Event()
        module, path = MOMENTS[moment]
        *classes, self._name = path.split(".")
        self._owner = import_module(f"refract_plugin.processing.{module}")
        for name in classes:
            self._owner = getattr(self._owner, name)
        self._original = getattr(self._owner, self._name)

        def held_up(*arguments):
            result = self._original(*arguments)
            self.reached.set()
            if moment != "fetching":  # there the server is silent
                self._wait(arguments[0].monitor if moment == "reading" else arguments[-1])
            return result

        setattr(self._owner, self._name, held_up)

    def _wait(self, monitor):
        while not self.opened.wait(0.01) and not monitor.cancelled():
            monitor.progress(time.time() % 0.5)  # a batch handles events only upon progress

    def remove(self):
        self.opened.set()
        setattr(self._owner, self._name, self._original)


def layer(kind, *shapes):
    made = QgsVectorLayer(f"{kind}?crs=EPSG:4326", kind, "memory")
    for shape in shapes:
        feature = QgsFeature()
        feature.setGeometry(QgsGeometry.fromWkt(f"{kind}({shape})"))
        made.dataProvider().addFeature(feature)
    return QgsProject.instance().addMapLayer(made).id()


def parameters(name, output):
    if name == "download_radiosondes":
        days = {"START": "2020-01-01", "END": "2020-01-01", "TIMEOUT": 1, "RETRIES": 0}
        station = {"SOURCE": "wyoming", "STATIONS": "BOI", "BASE_URL": os.environ["SERVER"]}
        return {**days, **station, "OUTPUT": str(output.with_name("archive"))}
    radio = {"FREQUENCY": 7, "HEIGHT_A": 30, "HEIGHT_B": 30, "MARGIN": 35}
    if name == "plan_links":
        links = layer("LineString", "10 45, 10.2 45.1")
        return {**radio, "INPUT": links, "OUTPUT": str(output), "REPORT": None}
    sites = layer("Point", "10 45", "10.1 45.1")
    budget = {"POWER": 20, "GAIN_A": 36, "GAIN_B": 36, "THRESHOLD": -70, "DN1": -300, "RAIN": 40}
    return {**radio, **budget, "INPUT": sites, "DEM": plain(), "ranked:Ranked hops": str(output)}


def plain():
    header = "ncols 100\nnrows 100\nxllcorner 9.5\nyllcorner 44.5\ncellsize 0.01\n"
    Path("plain.asc").write_text(header + "100 " * 100 * 100)
    made = QgsRasterLayer(str(Path("plain.asc").absolute()), "plain")
    made.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    return QgsProject.instance().addMapLayer(made).id()


def algorithm(name):
    return QgsApplication.processingRegistry().createAlgorithmById(f"refract:{name}")


def dialogs():
    """The visible ones. No scene keeps one, for that would save it from the garbage collector."""
    widgets = QApplication.topLevelWidgets()
    return [w for w in widgets if isinstance(w, QgsProcessingAlgorithmDialogBase) and w.isVisible()]


def from_toolbar(name):
    title = f"{algorithm(name).displayName()}…"
    actions = iface.mainWindow().findChild(QToolBar, "RefractToolbar").actions()
    next(each for each in actions if each.text() == title).trigger()


def from_toolbox(name):
    toolbox = utils.plugins["processing"].toolbox
    tree = toolbox.algorithmTree
    tree.setFilterString(f"refract {algorithm(name).displayName()}")
    index = tree.model().index(0, 0)
    while getattr(tree.algorithmForIndex(index), "name", str)() != name:
        index = tree.indexBelow(index)
    tree.setCurrentIndex(index)
    toolbox.executeAlgorithm()


def from_script(name):
    dialog = processing.createAlgorithmDialog(f"refract:{name}")
    dialog.show()
    while dialog.runButton().isEnabled():
        QApplication.processEvents()


def as_batch(name):
    dialog = BatchAlgorithmDialog(algorithm(name), iface.mainWindow())
    dialog.show()
    dialog.exec()


def fill(dialog, values):
    if not isinstance(dialog, BatchAlgorithmDialog):
        dialog.setParameters(values)
        return
    panel = dialog.mainWidget()
    panel.addRow()
    for wrapper in (each for row in panel.wrappers for each in row if each):
        if (key := wrapper.parameterDefinition().name()) in values:
            wrapper.setParameterValue(values[key], QgsProcessingContext())
    for row in (1, 2):
        panel.tblParameters.cellWidget(row, panel.parameter_to_column["OUTPUT"]).setValue(
            values["OUTPUT"]
        )


def exit_and_agree():
    """File > Exit. While a task runs, QGIS only offers to cancel it."""

    def agree():
        if isinstance(box := QApplication.activeModalWidget(), QMessageBox):
            box.button(QMessageBox.StandardButton.Yes).click()

    QTimer.singleShot(100, agree)
    iface.mainWindow().findChild(QAction, "mActionExit").trigger()


def quit_unasked():
    """What File > Exit does in the end. With layers left, QGIS 3.22 can crash all by itself."""
    QgsProject.instance().clear()
    QgsApplication.quit()


OPENINGS = {
    "toolbar": from_toolbar,
    "toolbox": from_toolbox,
    "exec": lambda name: processing.execAlgorithmDialog(f"refract:{name}"),
    "script": from_script,
    "batch": as_batch,
}
INTERRUPTIONS = {
    "close": lambda: dialogs()[0].close(),
    "escape": lambda: dialogs()[0].reject(),
    "delete": lambda: sip.delete(dialogs()[0]),
    "forget": lambda: None,
    "cancel": lambda: dialogs()[0].cancelButton().click(),
    "exit": exit_and_agree,
    "unload": lambda: utils.plugins["refract_plugin"].unload(),
    "quit": quit_unasked,
}
CANCELLING = ("cancel", "exit", "unload", "quit")


def soon(action, *arguments):
    """Outside the scene, since it may not return until a dialog has closed."""
    done = threading.Event()
    QTimer.singleShot(0, lambda: (action(*arguments), done.set()))
    return done


def until(condition):
    while not condition():
        yield


def pause():
    for _ in range(5):
        yield


def scene(number, name, opening, moment, interruption):
    output = Path(str(number), "links.gpkg").absolute()
    output.parent.mkdir()
    output.write_bytes(OLDER)
    gate = Gate(moment)
    soon(OPENINGS[opening], name)
    yield from until(dialogs)
    fill(dialogs()[0], parameters(name, output))
    layers = set(QgsProject.instance().mapLayers())
    soon(lambda: dialogs()[0].runButton().click())
    yield from until(gate.reached.is_set)
    yield from pause()
    yield from until(soon(INTERRUPTIONS[interruption]).is_set)
    yield from pause()
    gc.collect()
    yield from pause()
    if interruption not in CANCELLING:
        gate.opened.set()
    yield from until(lambda: not QgsApplication.taskManager().countActiveTasks())
    gate.remove()
    yield from pause()
    gc.collect()
    yield from pause()
    found = {
        "loaded": len(set(QgsProject.instance().mapLayers()) - layers),
        "shown": len(dialogs()),
        "errors": errors[:],
    }
    errors.clear()
    for dialog in dialogs():
        dialog.close()
    if interruption == "unload":
        utils.plugins["refract_plugin"].initGui()
    return found


def play():
    found = []
    for number, each in enumerate(json.loads(os.environ["SCENES"])):
        os.write(2, f"{each}\n".encode())
        found.append((yield from scene(number, *each)))
        Path("found.json").write_text(json.dumps(found))
    quit_unasked()


def advance(steps):
    try:
        next(steps)
    except StopIteration:
        return
    except Exception:
        os.write(2, traceback.format_exc().encode())
        os._exit(1)
    QTimer.singleShot(10, lambda: advance(steps))


def note_error(kind, error, trace, *_, **__):
    errors.append(f"{kind.__name__}: {error}")
    os.write(2, "".join(traceback.format_exception(error)).encode())


sys.excepthook = utils.showException = note_error  # QGIS would open a dialog, and wait
advance(play())
