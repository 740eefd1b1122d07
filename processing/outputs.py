"""An algorithm's destinations. Files are staged, so that a failed run changes none."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeature,
    QgsFeatureSink,
    QgsProcessing,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
)
from qgis.PyQt import sip

from ..errors import RefractError
from ..fields import SYNTHETIC
from ..monitor import SILENT, Monitor
from ..writers.cells import as_text
from ..writers.staging import Staging, require_ending
from ..writers.styles import write_style
from .inputs import Inputs
from .layers import Layer
from .styling import style_on_load

PROVIDER_PREFIX = re.compile(r"[A-Za-z]{2,}:")  # memory:, ogr:, postgres:; not a drive letter
GEOTIFF = (".tif", ".tiff")


class Outputs:
    """Reserve each destination before the work, and fill it afterwards."""

    def __init__(self, given: Inputs, staging: Staging) -> None:
        self._given, self._staging = given, staging
        self.results: dict[str, Any] = {}
        self._paths: dict[str, Path] = {}
        self._styles: dict[str, tuple[str, str]] = {}
        self._databases: dict[str, Layer] = {}

    def _destination(self, name: str) -> str:
        value = self._given.raw(name)
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            return value.sink.valueAsString(self._given.context.expressionContext())[0]
        return str(value or "")

    def _reserve(self, name: str, final: str) -> Path:
        self.results[name] = final
        self._paths[name] = self._staging.path(final)
        return self._paths[name]

    def file(self, name: str) -> Path | None:
        """Where to write a plain file, or None if it is not wanted."""
        wanted = self._destination(name)
        return self._reserve(name, self._given.get("FileOutput", name)) if wanted else None

    def required_file(self, name: str) -> Path:
        """Where to write a plain file that the algorithm cannot do without."""
        return self._reserve(name, self._given.get("FileOutput", name))

    def raster(self, name: str) -> Path | None:
        """Where to write a GeoTIFF and its style, or None if it is not wanted."""
        return self.required_raster(name) if self._destination(name) else None

    def required_raster(self, name: str) -> Path:
        """Where to write a GeoTIFF that the algorithm cannot do without."""
        final = self._given.get("OutputLayer", name)
        require_ending(final, GEOTIFF)
        return self._reserve(name, final)

    def style_rasters(self, title: str, *remarks: str) -> None:
        """Have the written rasters load with the styles that lie beside them."""
        remark = ", ".join(filter(None, [*remarks, SYNTHETIC * (SYNTHETIC in title)]))
        for name, path in self._paths.items():
            if path.suffix.lower() in GEOTIFF:
                style = path.with_suffix(".qml").read_text(encoding="utf-8")
                self._styles[name] = style, remark

    def reserve_layers(self, *names: str) -> None:
        """Check the destinations of vector outputs."""
        for name in names:
            place = self._destination(name)
            if (
                place
                and place != QgsProcessing.TEMPORARY_OUTPUT
                and not PROVIDER_PREFIX.match(place)
            ):
                self._reserve(name, self._given.get("OutputLayer", name))

    def layer(self, name: str, layer: Layer, style: Callable[[Iterable[str]], str]) -> None:
        """Write a vector output, if it is wanted."""
        place = self._destination(name)
        if not place:
            return
        self._styles[name] = style(layer.fields.names()), SYNTHETIC * layer.synthetic
        if name in self._paths:
            self._fill_file(name, layer)
        elif place == QgsProcessing.TEMPORARY_OUTPUT or place.startswith("memory:"):
            self._fill_sink(name, layer, self._given.monitor)
            made = QgsProcessingUtils.mapLayerFromString(self.results[name], self._given.context)
            for index, field in enumerate(layer.fields):
                made.setFieldAlias(index, field.alias())  # QGIS 3.22 drops them from a sink
        else:
            self._databases[name] = layer

    def load(self, path: str, title: str) -> None:
        """Add a file that no parameter names to the project, if there is one."""
        context = self._given.context
        if context.project() is not None:
            context.addLayerToLoadOnCompletion(path, context.LayerDetails(title, context.project()))

    def fill_databases(self) -> None:
        """Write the outputs that cannot be staged. They come last, and ignore a cancel."""
        for name, layer in self._databases.items():
            self._fill_sink(name, layer, SILENT)

    def finish(self) -> dict[str, Any]:
        """The algorithm's results."""
        for name, (style, remark) in self._styles.items():
            style_on_load(self._given.context, self.results[name], style, remark)
        return self.results

    def _fill_sink(self, name: str, layer: Layer, monitor: Monitor) -> None:
        given = self._given
        sink, self.results[name] = given.algorithm.parameterAsSink(
            given.parameters,
            name,
            given.context,
            layer.fields,
            layer.geometry_type,
            layer.crs,
            _flags(layer),
        )
        _add_features(sink, layer, self.results[name], monitor)

    def _fill_file(self, name: str, layer: Layer) -> None:
        path, value = self._paths[name], self._given.raw(name)
        options = {"fileEncoding": "UTF-8", **getattr(value, "createOptions", {})}
        if path.suffix.lower() == ".csv":
            layer = layer._replace(
                rows=((shape, list(map(as_text, row))) for shape, row in layer.rows)
            )
        if layer.repeats_rows and path.suffix.lower() == ".gpkg":
            layer = _without_key(layer)
        sink, _ = QgsProcessingUtils.createFeatureSink(
            str(path), self._given.context, layer.fields, layer.geometry_type, layer.crs, options
        )
        try:
            _add_features(sink, layer, self.results[name], self._given.monitor)
        finally:
            sip.delete(sink)  # closes the file
        write_style(path, self._styles[name][0])


def _add_features(sink: QgsFeatureSink, layer: Layer, name: str, monitor: Monitor) -> None:
    feature = QgsFeature(layer.fields)
    for geometry, attributes in monitor.watching(layer.rows):
        feature.setGeometry(geometry)
        feature.setAttributes(attributes)
        if not sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert):
            raise RefractError(f"{name} could not be written: {sink.lastError()}")
    if not sink.flushBuffer():
        raise RefractError(f"{name} could not be written: {sink.lastError()}")


def _flags(layer: Layer) -> Any:
    none = QgsFeatureSink.SinkFlags()
    return none | QgsFeatureSink.SinkFlag.RegeneratePrimaryKey if layer.repeats_rows else none


def _without_key(layer: Layer) -> Layer:
    """The layer with a NULL `fid`, which a GeoPackage then numbers anew."""
    key = layer.fields.lookupField("fid")
    rows = ((shape, [*row[:key], None, *row[key + 1 :]]) for shape, row in layer.rows)
    return layer if key < 0 else layer._replace(rows=rows)
