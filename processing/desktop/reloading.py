"""Layers whose file a run has replaced. QGIS would go on showing what the file held before."""

import re
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsDataProvider, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal, pyqtSlot

from .loaded import layers_of

REMARK = "refract/remark"  # a layer's property: what stands in brackets after its name


class _Reloader(QObject):
    """The steps of a model end on other threads. A signal takes their news to the project's."""

    replaced = pyqtSignal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self.moveToThread(QgsApplication.instance().thread())
        self.replaced.connect(self._reload)

    @pyqtSlot(str, str)
    def _reload(self, path: str, remark: str) -> None:
        layers = layers_of(Path(path), QgsProject.instance())
        for layer in layers:
            layer.reload()  # closes the connections that layers of one file share
        for layer in layers:
            _reopen(layer, Path(path))
            _set_remark(layer, remark)


_reloaders: list[_Reloader] = []


def reload_layers_of(path: str, remark: str) -> None:
    """Have each of the project's layers of that file show its new content, under a true name."""
    if not _reloaders:
        _reloaders.append(_Reloader())
    _reloaders[0].replaced.emit(path, remark)


def _set_remark(layer: Any, remark: str) -> None:
    """Put a remark in brackets after a layer's name, in place of the one from an earlier run."""
    earlier = re.escape(f" ({layer.customProperty(REMARK, '')})")
    name = re.sub(f"{earlier}$", "", layer.name())
    layer.setName(f"{name} ({remark})" if remark else name)
    layer.setCustomProperty(REMARK, remark)


def _reopen(layer: Any, file: Path) -> None:
    """Read the fields, size and extent anew. A raster's old colours may not span its new values."""
    subset = layer.subsetString() if isinstance(layer, QgsVectorLayer) else ""
    options = QgsDataProvider.ProviderOptions()
    layer.setDataSource(layer.source(), layer.name(), layer.providerType(), options)
    if subset:
        layer.setSubsetString(subset)
    if layer.providerType() == "gdal" and file.with_suffix(".qml").is_file():
        layer.loadNamedStyle(str(file.with_suffix(".qml")))
    layer.triggerRepaint()
