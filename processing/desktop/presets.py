"""What a dialog shows when it opens: the project's DEM, and the remembered answer on downloads."""

import re
import threading
from pathlib import PurePath
from typing import Any

from qgis.core import QgsProject, QgsRasterLayer

from ...core.fields import QUANTITY_TAG
from .consent import SWITCHES, remembered_answer

DEM_NAME = re.compile(
    r"(?<![a-z])(d[est]m|dgm|mnt|mdt)(?![a-z])|srtm|nasadem|elevation|terrain|copernicus|\.hgt$",
    re.IGNORECASE,
)
DERIVED = re.compile(r"shade|slope|aspect|rough|rugged|relief|cover|contour|diff", re.IGNORECASE)


def in_desktop() -> bool:
    """Whether this is the thread of QGIS's window."""
    from qgis.utils import iface

    return iface is not None and threading.current_thread() is threading.main_thread()


def preset(algorithm: Any) -> None:
    """Give an algorithm's dialog its first values. Models and scripts keep the true defaults."""
    if not (algorithm.parameterDefinition("DOWNLOAD") and in_desktop()):
        return
    if dem := project_dem():
        algorithm.parameterDefinition("DEM").setGuiDefaultValueOverride(dem.id())
    for switch in filter(None, map(algorithm.parameterDefinition, SWITCHES)):
        if remembered_answer():
            switch.setGuiDefaultValueOverride(True)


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
    return any(map(DEM_NAME.search, names)) and not any(map(DERIVED.search, names))
