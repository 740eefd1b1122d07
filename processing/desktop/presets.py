"""What a dialog shows when it opens: its last inputs, a DEM, and the answer on downloads."""

import math
import re
import threading
from contextlib import suppress
from itertools import product
from pathlib import PurePath
from typing import Any

from qgis.core import (
    QgsCoordinateTransform,
    QgsCsException,
    QgsPointXY,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtWidgets import QApplication

from ...core.data_folder import BUILT_IN_GROUND
from ...core.fields import QUANTITY_TAG
from ...core.network.parameters import network_behind
from ..compat import tr
from ..places import GEOMETRIES
from .consent import SWITCHES, remembered_answer
from .memory import as_plain, recall
from .stacking import MADE_BY, MADE_FOR

DEM_NAME = re.compile(
    r"(?<![a-z])(d[est]m|dgm|mnt|mdt)(?![a-z])|srtm|nasadem|elevation|terrain|copernicus|\.hgt$",
    re.IGNORECASE,
)
DERIVED = re.compile(
    r"shade|slope|aspect|rough|rugged|relief|cover|contour|diff|canopy|view|flow|curv|clear|mask|"
    r"error|(?<![a-z])(chm|ndsm|ndvi|tri|tpi|hem)(?![a-z])|dsm\W+dtm",
    re.IGNORECASE,
)
SAMPLES, SAME_GROUND_M, SAME_GROUND_SHARE = 5, 40.0, 0.6


def in_desktop() -> bool:
    """Whether this is the thread of QGIS's window."""
    from qgis.utils import iface

    return iface is not None and threading.current_thread() is threading.main_thread()


def preset(algorithm: Any) -> None:
    """Give an algorithm's dialog its first values. Models and scripts keep the true defaults."""
    if not in_desktop() or _is_for_a_model():
        return
    values = recall(algorithm)
    for key, value in list(values.items()):
        if _is_made_by(algorithm, QgsProject.instance().mapLayer(str(value))):
            del values[key]
    layer = _first_input(algorithm, values)
    is_network = layer is not None and network_behind(layer.source()) is not None
    if is_network and values.get("INPUT") != layer.id():
        values = {}  # what was typed for other links would overrule the network's own settings
    if layer is not None:
        values["INPUT"] = layer.id()
    elif "INPUT" not in values and _possible_inputs(algorithm):
        values["INPUT"] = tr("Choose a layer")  # all are its own outputs, and QGIS would take one
    if algorithm.parameterDefinition("DOWNLOAD"):
        if not (values.get("DEM") or is_network) and (dem := project_dem()):
            values["DEM"] = dem.id()
        values |= dict.fromkeys(SWITCHES if remembered_answer() else (), True)
    for key, value in values.items():
        if value is not None and (definition := algorithm.parameterDefinition(key)):
            definition.setGuiDefaultValueOverride(value)


def without_hidden_memory(algorithm: Any, parameters: dict[str, Any]) -> dict[str, Any]:
    """A dialog's values for a network, less the advanced ones that it had for another input."""
    last = recall(algorithm)
    if last.get("INPUT") in (None, as_plain(parameters.get("INPUT"))):
        return parameters
    hidden = {each.key for each in algorithm.job.parameters if each.advanced and each.key in last}
    return {k: v for k, v in parameters.items() if k not in hidden or as_plain(v) != last[k]}


def _first_input(algorithm: Any, values: dict[str, Any]) -> Any:
    """The layer for INPUT: the last one, else the active one, else the topmost that may serve."""
    from qgis.utils import iface

    if "INPUT" in values:
        return QgsProject.instance().mapLayer(str(values["INPUT"]))
    layers = [each for each in _possible_inputs(algorithm) if not _is_made_by(algorithm, each)]
    if algorithm.name() != "rank_links":  # the one that wants the desk's verdicts, not its hops
        layers = [each for each in layers if not each.customProperty(MADE_FOR)]
    return iface.activeLayer() if iface.activeLayer() in layers else next(iter(layers), None)


def _possible_inputs(algorithm: Any) -> list[Any]:
    """The project's layers of the shape that a required INPUT takes, from the top."""
    wanted = next((each for each in algorithm.job.parameters if each.key == "INPUT"), None)
    if wanted is None or not wanted.required or wanted.kind not in GEOMETRIES:
        return []
    layers = (node.layer() for node in QgsProject.instance().layerTreeRoot().findLayers())
    return [
        layer
        for layer in layers
        if isinstance(layer, QgsVectorLayer) and layer.geometryType() == GEOMETRIES[wanted.kind]
    ]


def _is_made_by(algorithm: Any, layer: Any) -> bool:
    made_by = "" if layer is None else str(layer.customProperty(MADE_BY, ""))
    return made_by.partition(" ")[0] == algorithm.name()


def _is_for_a_model() -> bool:
    """Whether the designer may be adding a step, which would keep the presets for other users."""
    from qgis.utils import iface

    windows = QApplication.topLevelWidgets()
    is_open = any(each.inherits("QgsModelDesignerDialog") and each.isVisible() for each in windows)
    return is_open and QApplication.activeWindow() is not iface.mainWindow()


def project_dem() -> QgsRasterLayer | None:
    """The topmost of the project's layers that look like DEMs, with those that are shown first."""
    tree = QgsProject.instance().layerTreeRoot()
    nodes = sorted(tree.findLayers(), key=lambda node: not node.isVisible())
    return next(filter(_is_dem, (node.layer() for node in nodes)), None)


def _is_dem(layer: Any) -> bool:
    if not (
        isinstance(layer, QgsRasterLayer) and layer.isValid() and layer.providerType() == "gdal"
    ):
        return False
    if tagged := re.search(rf"{QUANTITY_TAG}=(\w+)", layer.dataProvider().htmlMetadata()):
        return tagged[1] == "elevation"
    if layer.bandCount() != 1 or layer.dataProvider().dataTypeSize(1) == 1:
        return False
    if hasattr(marked := layer.elevationProperties(), "isEnabled") and marked.isEnabled():
        return True
    names = layer.name(), PurePath(layer.source()).name
    is_named = any(map(DEM_NAME.search, names)) and not any(map(DERIVED.search, names))
    return is_named and _fits_the_ground(layer)


def _fits_the_ground(layer: QgsRasterLayer) -> bool:
    """Whether its values are roughly the built-in grid's, as those of a slope or a mask are not."""
    coarse, box = QgsRasterLayer(str(BUILT_IN_GROUND), "", "gdal"), layer.extent()
    to_degrees, fits = QgsCoordinateTransform(layer.crs(), coarse.crs(), QgsProject.instance()), []
    for x, y in product([(step + 0.5) / SAMPLES for step in range(SAMPLES)], repeat=2):
        point = QgsPointXY(box.xMinimum() + x * box.width(), box.yMinimum() + y * box.height())
        with suppress(QgsCsException):
            own = layer.dataProvider().sample(point, 1)[0]
            usual = coarse.dataProvider().sample(to_degrees.transform(point), 1)[0]
            if usual > 0 and not math.isnan(own):  # a DEM may have depths at sea, and be in feet
                apart = min(abs(own - usual), abs(0.3048 * own - usual))
                fits.append(apart < SAME_GROUND_M + SAME_GROUND_SHARE * usual)
    return 2 * sum(fits) >= len(fits)
