"""The links of a run: their geometries for the worker, their settings, and their output."""

from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpression,
    QgsFeature,
    QgsFeatureRequest,
    QgsGeometry,
    QgsProcessingParameters,
    QgsWkbTypes,
)

from ..errors import RefractError
from ..monitor import Monitor
from ..options import WGS84
from . import layers
from .inputs import Features, Inputs, crs_text, python_value

PLAIN_TYPES = (QgsWkbTypes.Type.LineString, QgsWkbTypes.Type.MultiLineString)


class Links:
    """The features of INPUT. Those of a table without geometry get a line from their fields."""

    def __init__(self, given: Inputs) -> None:
        self._given = given
        source = given.source("INPUT")
        tabular = source.wkbType() == QgsWkbTypes.Type.NoGeometry
        self._features = self._from_table(source) if tabular else given.features("INPUT")
        self._wkb = [
            _flat(feature.geometry()) for feature in given.monitor.watching(self._features.features)
        ]
        self._crs = crs_text(self._features.crs) or WGS84

    def _from_table(self, source: Any) -> Features:
        features, name = list(self._given.read(source)), source.sourceName()
        columns = {
            field: [python_value(row[field]) for row in features]
            for field in source.fields().names()
        }

        def work(monitor: Monitor) -> list[Any]:
            from ..links.tables import ends_in

            return ends_in(columns, name).tolist()

        for feature, ends in zip(features, self._given.compute(work), strict=True):
            feature.setGeometry(layers.line(ends))
        return Features(
            features,
            source.fields(),
            QgsWkbTypes.Type.LineString,
            QgsCoordinateReferenceSystem(WGS84),
        )

    def lines(self, monitor: Monitor) -> Any:
        """The geometries as `Lines`. Call it on the worker thread."""
        from ..geo.lines import from_wkb

        return from_wkb(self._wkb, self._crs, monitor)

    def column(self, field: str) -> list[Any] | None:
        """A field's values, or None without a field."""
        return (
            [python_value(feature[field]) for feature in self._features.features] if field else None
        )

    def setting(self, name: str) -> Any:
        """A parameter's value, or with a data-defined one a value for each link."""
        given = self._given
        if not QgsProcessingParameters.isDynamic(given.parameters, name):
            definition = given.algorithm.parameterDefinition(name)
            if definition.type() == "string":
                return given.text(name)
            return (
                given.optional_number(name)
                if definition.defaultValue() is None
                else given.number(name)
            )
        defined = given.parameters[name]
        context = given.algorithm.createExpressionContext(given.parameters, given.context)
        context.setFields(self._features.fields)
        expression = QgsExpression(defined.asExpression())
        absent = [
            field
            for field in expression.referencedColumns()
            if self._features.fields.lookupField(field) < 0
        ]
        if expression.hasParserError() or (absent and absent != [QgsFeatureRequest.ALL_ATTRIBUTES]):
            raise RefractError(
                f"{name} is {defined.asExpression()}, which the links' fields cannot give."
            )
        defined.prepare(context)
        values = []
        for feature in given.monitor.watching(self._features.features):
            context.setFeature(feature)
            values.append(python_value(defined.value(context)[0]))
        return values

    def with_values(self, table: Any) -> layers.Layer:
        """Each link with its row of a table."""
        return layers.extended(self._features, table, self._given.monitor)

    def as_hops(self, frame: Any, table: Any) -> layers.Layer:
        """Each hop with its link's fields and its row of a table. `frame` is `Hops.frame`."""
        features = []
        for *ends, number in self._given.monitor.watching(frame.itertuples(index=False)):
            features.append(QgsFeature(self._features.features[number]))
            features[-1].setGeometry(layers.line(ends))
        hops = self._features._replace(features=features, geometry_type=QgsWkbTypes.Type.LineString)
        layer = layers.extended(hops, table, self._given.monitor)
        return layer._replace(repeats_rows=len(features) > len(self._wkb))


def _flat(geometry: QgsGeometry) -> bytes | None:
    """WKB without curves, Z or M."""
    if geometry.isEmpty():
        return None
    if geometry.wkbType() in PLAIN_TYPES:
        return geometry.asWkb().data()
    shape = geometry.constGet().segmentize()
    shape.dropZValue()
    shape.dropMValue()
    return shape.asWkb().data()
