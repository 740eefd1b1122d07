"""The project's layers of a file, and when they keep that file from being replaced."""

import sys
from pathlib import Path
from typing import Any

from qgis.core import QgsProject, QgsProviderRegistry, QgsVectorLayer

from ...errors import RefractError

FILE_PROVIDERS = ("ogr", "gdal", "mdal", "delimitedtext")


def layers_of(file: Path, project: QgsProject | None) -> list[Any]:
    """The layers that show a file, however its path is spelled."""
    layers = project.mapLayers().values() if project else ()
    return [layer for layer in layers if _file_of(layer) == file.resolve()]


def refuse_if_in_use(file: Path, project: QgsProject | None) -> None:
    """Raise `RefractError` if replacing the file would fail or would lose unsaved edits."""
    for layer in layers_of(file, project):
        if isinstance(layer, QgsVectorLayer) and layer.isEditable():
            raise RefractError(
                f"{file} is being edited as the layer {layer.name()!r}. "
                "Stop editing it, or choose another name for the output."
            )
        if sys.platform == "win32":
            raise RefractError(
                f"{file} is loaded as the layer {layer.name()!r}, and Windows cannot replace an "
                "open file. Remove that layer, or choose another name for the output."
            )


def _file_of(layer: Any) -> Path | None:
    if layer.providerType() not in FILE_PROVIDERS:
        return None
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    return Path(parts.get("path") or layer.source()).resolve()
