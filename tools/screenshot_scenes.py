"""The tutorial's steps in the desktop, with a picture of each result."""

import os
import time
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFillSymbol,
    QgsGeometry,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QImage
from qgis.PyQt.QtWidgets import QDockWidget, QToolBar, QTreeView
from qgis.utils import iface

import processing

PROJECT, NEW = QgsProject.instance(), "TEMPORARY_OUTPUT"
ITALY = "6,19,36,47 [EPSG:4326]"
RADIO = {"HEIGHT_A": 30, "HEIGHT_B": 30, "MARGIN": 35}
WEATHER = {"DEM": "sample/synthetic_dem.tif", "DN1": -400, "RAIN": 45}
TOOLBARS = ("mFileToolBar", "mMapNavToolBar", "RefractToolbar")


def save(widget: Any, name: str) -> None:
    end = time.monotonic() + 2
    while time.monotonic() < end or iface.mapCanvas().isDrawing():
        QgsApplication.processEvents()
    picture = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB888)
    picture.save(str(Path(os.environ["PICTURES"], f"{name}.png")))


def load(name: str, **parameters: Any) -> dict[str, Any]:
    return processing.runAndLoadResults(f"refract:{name}", parameters)


def show_window(name: str, box: QgsRectangle, *panels: str) -> None:
    """A picture of the window, on a box in degrees."""
    window, canvas = iface.mainWindow(), iface.mapCanvas()
    for toolbar in window.findChildren(QToolBar, options=Qt.FindChildOption.FindDirectChildrenOnly):
        toolbar.setVisible(toolbar.objectName() in TOOLBARS)
        window.removeToolBarBreak(toolbar)
    for panel in window.findChildren(QDockWidget):
        panel.setVisible(panel.objectName() in ("Layers", *panels))
    window.resize(1280 if panels else 1100, 760 if panels else 620)
    window.resizeDocks([window.findChild(QDockWidget, "Layers")], [290], Qt.Orientation.Horizontal)
    for _ in range(20):
        QgsApplication.processEvents()
    PROJECT.setCrs(QgsCoordinateReferenceSystem("EPSG:3857"))
    degrees = QgsVectorLayer("Point?crs=EPSG:4326", "", "memory")
    canvas.setExtent(canvas.mapSettings().layerExtentToOutputExtent(degrees, box))
    canvas.refresh()
    iface.messageBar().clearWidgets()
    save(window, name)


def add_borders() -> None:
    """Natural Earth's countries, which QGIS ships."""
    path = f"{QgsApplication.pkgDataPath()}/resources/data/world_map.gpkg|layername=countries"
    layer = QgsVectorLayer(path, "Countries")
    layer.renderer().setSymbol(QgsFillSymbol.createSimple({"style": "no", "outline_width": "0.2"}))
    PROJECT.addMapLayer(layer)


def one_hop() -> None:
    hop, feature = QgsVectorLayer("LineString?crs=EPSG:4326", "My hop", "memory"), QgsFeature()
    feature.setGeometry(QgsGeometry.fromWkt("LINESTRING(-118.0137 34.0045, -117.955 34.045)"))
    hop.dataProvider().addFeature(feature)
    PROJECT.addMapLayer(hop)
    radio = {**RADIO, "INPUT": hop, "FREQUENCY": 18}
    dialog = processing.createAlgorithmDialog("refract:plan_links", radio)
    dialog.resize(860, 720)
    dialog.show()
    save(dialog, "plan-dialog")
    dialog.close()
    load("plan_links", **radio, DOWNLOAD=True, DN1=-400, RAIN=30, OUTPUT=NEW)
    show_window("plan-result", QgsRectangle(-118.06, 33.98, -117.91, 34.07))


def region() -> None:
    add_borders()
    sites = load("radiosonde_sites", INPUT="sample/synthetic_soundings", OUTPUT=NEW)["OUTPUT"]
    maps = dict.fromkeys(("N0", "DN", "G", "K"), NEW)
    load(
        "grid_occultations",
        INPUT="sample/synthetic_occultations",
        EXTENT=ITALY,
        STATIONS=sites,
        **maps,
    )
    show_window("region", QgsRectangle(6, 36, 19, 47))


def many_links() -> None:
    add_borders()
    load("climatology_maps", EXTENT="2,23,34,49 [EPSG:4326]", CELL_SIZE=0.1, G=NEW)
    plan = load(
        "plan_links", INPUT="sample/synthetic_links.geojson", **RADIO, **WEATHER, OUTPUT=NEW
    )
    toolbox = iface.mainWindow().findChild(QDockWidget, "ProcessingToolbox")
    toolbox.searchBox.setText("refract")
    tree = toolbox.findChild(QTreeView)
    tree.collapse(tree.model().index(0, 0))  # the recently used
    show_window("overview", QgsRectangle(6.5, 36.3, 18.8, 46.8), "ProcessingToolbox")
    layer = PROJECT.mapLayer(plan["OUTPUT"])
    table = layer.attributeTableConfig()
    table.update(layer.fields())
    widths = {"link": 190, "length_km": 170, "verdict": 80, "reason": 450, "avail_pct": 200}
    columns = table.columns()
    for column in columns:
        column.hidden, column.width = column.name not in widths, widths.get(column.name, -1)
    table.setColumns(columns)
    layer.setAttributeTableConfig(table)
    dialog = iface.showAttributeTable(layer)
    dialog.resize(1150, 330)
    save(dialog, "many-links")


if __name__ == "__main__":
    processing.run("refract:sample_data", {"OUTPUT": "sample"})
    for scene in (one_hop, region, many_links):
        PROJECT.clear()
        scene()
