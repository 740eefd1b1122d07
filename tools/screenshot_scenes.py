"""The tutorial's steps in the desktop, with a picture of each result."""

import os
import time
from pathlib import Path
from typing import Any

import desk_driver as desk
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsFillSymbol,
    QgsHillshadeRenderer,
    QgsProject,
    QgsRasterLayer,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QImage
from qgis.PyQt.QtWidgets import QComboBox, QDockWidget, QLineEdit, QToolBar, QTreeView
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
    window.resize(1366 if panels else 1100, 740 if panels else 620)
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


def type_a_hop(*ends: str) -> None:
    def fill(dialog: Any) -> None:
        for box, text in zip(dialog.findChildren(QComboBox), ends, strict=True):
            box.setEditText(text)
        dialog.accept()

    desk.replies.insert(0, fill)
    desk.press("Type coordinates…")


def one_hop() -> None:
    box = QgsRectangle(-118.03, 33.995, -117.94, 34.055)
    desk.open_desk()
    desk.press("Draw a hop")
    desk.desk().change_settings({"DN1": -400, "RAIN": 30})
    desk.replies.append("Download")
    type_a_hop("34.0045, -118.0137", "34.045, -117.955")
    desk.wait(lambda: not desk.replies)
    desk.settle()
    show_window("desk-fail", box, "RefractDesk")
    for name in ("Least masts", "zone"):
        desk.press(name)
    desk.part("Modes")
    desk.settle()
    show_window("desk-pass", box, "RefractDesk")
    desk.press("zone")
    desk.press("save")


def ring() -> None:
    """The sites of docs/ring.md, on the real SRTM tile."""
    QgsApplication.setUITheme("Night Mapping")
    dem = os.environ["RING_DEM"]
    shaded = QgsRasterLayer(dem, "SRTM")
    shaded.setRenderer(QgsHillshadeRenderer(shaded.dataProvider(), 1, 315, 45))
    shaded.renderer().setZFactor(3e-5)
    PROJECT.addMapLayer(shaded)
    settings = {"INPUT": "ring.csv", "DEM": dem, "DN1": -300, "RAIN": 42}
    load("create_network", **settings, OUTPUT=str(Path("ring.gpkg").absolute()))
    desk.wait(desk.desk)
    desk.settle()
    desk.part("gradient").setValue(120)
    show_window("desk-ring", QgsRectangle(-72, 44.13, -71.1, 44.62), "RefractDesk")


def ducts() -> None:
    """The hop and the duct of docs/propagation.md."""

    def choose(dialog: Any) -> None:
        dialog.findChild(QLineEdit).setText(str(Path("duct.csv").absolute()))
        dialog.accept()

    QgsApplication.setUITheme("default")
    Path("duct.csv").write_text("height,M\n0,350\n100,330\n")
    Path("strait.csv").write_text(
        "name,lon_a,lat_a,lon_b,lat_b,freq_ghz,height_a,height_b,dish_a\n"
        "Strait,18.5,40.15,19.35,40.4,3,30,30,3.5\n"
    )
    load("create_network", INPUT="strait.csv", OUTPUT=str(Path("strait.gpkg").absolute()))
    desk.wait(desk.desk)
    desk.settle()
    desk.press("Ducts…")
    desk.part("field_air").setCurrentIndex(2)
    desk.replies.append(choose)
    desk.press("File…")
    desk.wait(lambda: not desk.part("field").pixmap.isNull())
    save(desk.part("field").window(), "desk-field")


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
    for scene in (region, many_links, one_hop, ring, ducts):
        PROJECT.clear()
        scene()
