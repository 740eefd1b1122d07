"""The tab with a network's settings and data sources, which hold for all of its hops."""

from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProject, QgsRasterLayer, QgsVectorLayer
from qgis.PyQt.QtWidgets import QFileDialog, QHBoxLayout, QMenu, QPushButton, QWidget

from ....core.files.inputs import file_behind
from ....errors import RefractError
from ....toolbox.desk.sources import PLAN
from ...compat import tr
from ...desktop.consent import ask_again
from ..layers import network_of_layer
from ..messages import attempt, tell
from .boxes import ChoiceBox, NumberBox, TextBox
from .forms import Form

# By their keys, the label and what stands in while it is empty.
SOURCES = {
    "DEM": ("DEM", "downloaded"),
    "LAND_COVER": ("Land cover", "downloaded with the DEM"),
    "G": ("Map of G", "built-in climatology"),
    "SITES": ("Weather sites", ""),
    "OBSTACLES": ("Obstacles", ""),
    "PATTERNS": ("Antenna patterns", ""),
}
NUMBERS = {
    "DN1": ("dN1 (N/km)", "ITU's map"),
    "RAIN": ("Rain (mm/h)", "ITU's map"),
    "K": ("Median k", "from G"),
    "K_E": ("Effective k", "by the length"),
    "CLUTTER": ("Clutter (m)", ""),
}
CHOICES = {
    "RULE": "Clearance rule",
    "SURFACE": "Reflecting",
    "DEM_KIND": "Kind of DEM",
    "MULTIPATH_METHOD": "Multipath",
    "RAIN_METHOD": "Rain",
}
LAYER_KINDS = {"raster": QgsRasterLayer, "points": QgsVectorLayer, "shapes": QgsVectorLayer}


class SettingsForm(Form):
    """Each change is written to the file at once. `files` has the buttons for other networks."""

    def __init__(self, files: dict[str, Any]) -> None:
        super().__init__()
        self.add_buttons({"Import radios…": self._import_radios, "Downloads…": self._ask_again})
        for key, (label, usual) in SOURCES.items():
            self._add_source(key, label, usual)
        for key, (label, usual) in NUMBERS.items():
            self.add_row(label, NumberBox(key, PLAN[key], partial(self._store, key)))
            self.boxes[key].setPlaceholderText(tr(usual))
        for key, label in CHOICES.items():
            self.add_row(label, ChoiceBox(key, tr(PLAN[key].label), partial(self._store, key)))
        self.add_row("Title", TextBox("TITLE", tr("Title"), partial(self._store, "TITLE")))
        self.add_buttons(files)
        self.finish()

    def show_settings(self) -> None:
        """Show those of the desk's network."""
        for key in (*SOURCES, *NUMBERS, "TITLE"):
            self.boxes[key].show_value(self.desk.settings.get(key), self.desk.network)
        for key in CHOICES:
            value = self.desk.settings.get(key, PLAN[key].default)
            self.boxes[key].show_choice(value, PLAN[key].choices)

    def _add_source(self, key: str, label: str, usual: str) -> None:
        box, button = TextBox(key, tr(label), partial(self._store_source, key)), QPushButton("…")
        box.setPlaceholderText(tr(usual))
        button.setAccessibleName(tr("Choose: {}").format(tr(label)))
        button.setFixedWidth(button.sizeHint().height() + 4)
        button.clicked.connect(lambda: attempt(self._choose, key, button))
        row = QHBoxLayout(both := QWidget())
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(2)
        row.addWidget(box, 1)
        row.addWidget(button)
        self.add_row(label, both)
        self.boxes[key] = box

    def _choose(self, key: str, button: QPushButton) -> None:
        """Offer the project's layers that are files, and any other file."""
        menu, kind = QMenu(self), LAYER_KINDS.get(PLAN[key].kind, ())
        for layer in QgsProject.instance().mapLayers().values():
            is_file = layer.providerType() in ("gdal", "ogr") and not network_of_layer(layer)
            if isinstance(layer, kind) and is_file:
                menu.addAction(layer.name().replace("&", "&&")).setData(layer.id())
        menu.addAction(tr("Browse…"))
        chosen = menu.exec(button.mapToGlobal(button.rect().bottomLeft()))
        menu.deleteLater()
        layer = QgsProject.instance().mapLayer(chosen.data() or "") if chosen else None
        if isinstance(layer, QgsRasterLayer) and layer.dataProvider().userNoDataValues(1):
            tell(tr("The network takes only the file, and not the nodata that is set in QGIS."))
        if chosen and (source := layer.source() if layer is not None else self._browse(key)):
            self._store_source(key, source)

    def _browse(self, key: str) -> str:
        title, folder = tr(PLAN[key].label), str(self.desk.network.parent)
        if PLAN[key].kind == "files":
            return QFileDialog.getExistingDirectory(self, title, folder)
        return QFileDialog.getOpenFileName(self, title, folder)[0]

    def _store_source(self, key: str, source: str | None) -> None:
        if source is not None:
            source = str(self.desk.network.parent / Path(source.strip('"')).expanduser())
            if not file_behind(source).exists():
                raise RefractError(tr("There is no file {}.").format(source))
        self._store(key, source)

    def _store(self, key: str, value: Any) -> None:
        self.desk.change_settings({key: value})

    def _import_radios(self) -> None:
        if table := self._browse("RADIOS"):
            self.desk.jobs.import_radios(Path(table))

    def _ask_again(self) -> None:
        ask_again()
        self.desk.refresh()
