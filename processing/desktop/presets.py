"""What a dialog shows when it opens: the project's DEM, and the remembered answer on downloads."""

import math
import re
import threading
from contextlib import suppress
from itertools import product
from pathlib import PurePath
from typing import Any

from qgis.core import QgsCoordinateTransform, QgsCsException, QgsPointXY, QgsProject, QgsRasterLayer
from qgis.PyQt.QtWidgets import QApplication

from ...core.data_folder import BUILT_IN_GROUND
from ...core.fields import QUANTITY_TAG
from .consent import SWITCHES, remembered_answer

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
    if not (algorithm.parameterDefinition("DOWNLOAD") and in_desktop()) or _is_for_a_model():
        return
    if dem := project_dem():
        algorithm.parameterDefinition("DEM").setGuiDefaultValueOverride(dem.id())
    if remembered_answer():
        for switch in filter(None, map(algorithm.parameterDefinition, SWITCHES)):
            switch.setGuiDefaultValueOverride(True)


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
