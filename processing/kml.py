"""The lines of a KML file. QGIS itself opens only the file's first folder."""

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeature,
    QgsFields,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ..errors import RefractError
from ..monitor import Monitor
from .inputs import Features

ENDINGS = (".kml", ".kmz")


def lines_in_folders(value: Any, monitor: Monitor) -> Features | None:
    """The lines of all folders, if a parameter's value is the path of a KML that has several."""
    if not (isinstance(value, str) and value.lower().endswith(ENDINGS) and Path(value).is_file()):
        return None
    parts = QgsProviderRegistry.instance().providerMetadata("ogr").querySublayers(value)
    names = dict.fromkeys(part.name() for part in parts)
    if len(names) < 2:
        return None
    options = QgsVectorLayer.LayerOptions(False)
    folders = [QgsVectorLayer(f"{value}|layername={name}", name, "ogr", options) for name in names]
    fields = QgsFields()
    for field in (field for folder in folders for field in folder.fields()):
        fields.append(field)  # which leaves out a name that it has
    lines = [
        _with_fields(feature, fields)
        for folder in folders
        for feature in monitor.watching(folder.getFeatures())
        if feature.geometry().type() == QgsWkbTypes.GeometryType.LineGeometry
    ]
    if not lines:
        raise RefractError(f"{value} has no lines in any of its {len(names)} folders.")
    monitor.info(f"{len(lines)} lines are read from the {len(names)} folders of {value}.")
    return Features(lines, fields, QgsWkbTypes.Type.MultiLineStringZ, folders[0].crs())


def _with_fields(feature: QgsFeature, fields: QgsFields) -> QgsFeature:
    own = dict(zip(feature.fields().names(), feature.attributes(), strict=True))
    line, shape = QgsFeature(fields), feature.geometry()
    line.setAttributes([own.get(name) for name in fields.names()])
    shape.convertToMultiType()
    shape.get().addZValue(0)
    line.setGeometry(shape)
    return line
