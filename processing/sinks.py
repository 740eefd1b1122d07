"""Writing a layer's features through QGIS, and checking that they all arrived."""

import codecs
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeature,
    QgsFeatureRequest,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingUtils,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis.PyQt import sip

from ..core.files.staging import writing
from ..core.files.write_checks import not_written, require_whole_layer
from ..monitor import Monitor
from ..writers.cells import CUT_SHORT, as_text, overflows_a_shapefile
from ..writers.geopackage import geopackage_options, layer_name
from .layers import Layer

# GDAL assembles these from temporary files, so a full disk can leave them short but well-formed.
READ_BACK = (".fgb", ".xlsx", ".ods", ".sqlite")


def write_file(
    layer: Layer,
    path: Path,
    options: Mapping[str, Any],
    context: QgsProcessingContext,
    monitor: Monitor,
) -> None:
    """Write a layer in the format that the path's ending says, or raise `RefractError`."""
    ending, options = path.suffix.lower(), {"fileEncoding": "UTF-8", **options}
    if ending == ".csv":
        layer = _for_spreadsheets(layer)
    if ending == ".shp":
        layer = layer._replace(rows=list(layer.rows))
        if any(overflows_a_shapefile(value) for _, row in layer.rows for value in row):
            monitor.warn(CUT_SHORT.format(path.name))
    if ending == ".gpkg":
        if any(name.lower().startswith("fid") for name in layer.fields.names()):
            layer = layer._replace(rows=list(layer.rows))
        sink = _geopackage_sink(layer, path, context)
    else:
        sink = _sink(layer, path, options, context)
    try:
        count = add_features(sink, layer, path, monitor)
    finally:
        sip.delete(sink)  # closes the file
    require_whole_layer(path, count)
    if ending == ".csv" and options["fileEncoding"].upper() == "UTF-8":
        _mark_as_utf8(path)
    if ending in READ_BACK and _features_in(path) < count:
        raise not_written(path, "it is cut short")


def add_features(sink: QgsFeatureSink, layer: Layer, path: Path, monitor: Monitor) -> int:
    """Add a layer's rows to a sink, and give their number."""
    feature, count = QgsFeature(layer.fields), 0
    # FlatGeobuf's index has no place for a feature without geometry.
    keeps_empty = path.suffix.lower() != ".fgb"
    for geometry, attributes in monitor.watching(layer.rows):
        feature.setGeometry(geometry)
        feature.setAttributes(attributes)
        if not sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert):
            raise not_written(path, sink.lastError())
        if keeps_empty or not geometry.isEmpty():
            count += 1
    if not sink.flushBuffer():
        raise not_written(path, sink.lastError())
    return count


def sink_flags(layer: Layer) -> Any:
    """What a database needs to know of a layer's key."""
    none = QgsFeatureSink.SinkFlags()
    return none | QgsFeatureSink.SinkFlag.RegeneratePrimaryKey if layer.repeats_rows else none


def _features_in(path: Path) -> int:
    options = QgsVectorLayer.LayerOptions(False)
    written = QgsVectorLayer(str(path), "", "ogr", options)
    return sum(1 for _ in written.getFeatures(QgsFeatureRequest().setNoAttributes()))


def _mark_as_utf8(path: Path) -> None:
    """Without the mark, a spreadsheet takes the file for its own code page."""
    marked = path.with_name(f"{path.name}.marked")
    with writing(path):
        with path.open("rb") as plain, marked.open("wb") as file:
            file.write(codecs.BOM_UTF8)
            shutil.copyfileobj(plain, file)
        marked.replace(path)


def _for_spreadsheets(layer: Layer) -> Layer:
    """The layer with no name and no value that a spreadsheet would run as a formula."""
    fields = QgsFields()
    for field in map(QgsField, layer.fields):
        field.setName(as_text(field.name()))
        fields.append(field)
    rows = ((shape, list(map(as_text, row))) for shape, row in layer.rows)
    return layer._replace(fields=fields, rows=rows)


def _sink(
    layer: Layer, path: Path, options: Mapping[str, Any], context: QgsProcessingContext
) -> QgsFeatureSink:
    try:
        return QgsProcessingUtils.createFeatureSink(
            str(path), context, layer.fields, layer.geometry_type, layer.crs, options
        )[0]
    except QgsProcessingException as error:
        raise not_written(path, error) from error


def _geopackage_sink(layer: Layer, path: Path, context: QgsProcessingContext) -> QgsFeatureSink:
    """Processing's own sink fails on some names of files and of fields. This one keeps them."""

    def is_key(name: str) -> bool:
        place = layer.fields.indexOf(name)
        cells = [row[place] for _, row in layer.rows]
        are_counts = all(type(cell) is int and cell >= 0 for cell in cells)
        return are_counts and len(set(cells)) == len(cells)

    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.fileEncoding, options.layerName = "GPKG", "UTF-8", layer_name(path)
    names = geopackage_options(layer.fields.names(), is_key)
    options.layerOptions = [f"{key}={name}" for key, name in names.items()]
    writer = QgsVectorFileWriter.create(
        str(path), layer.fields, layer.geometry_type, layer.crs, context.transformContext(), options
    )
    if writer.hasError():
        message = writer.errorMessage()
        sip.delete(writer)
        raise not_written(path, message)
    return writer
