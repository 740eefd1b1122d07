"""The links of a run: their geometries for the worker, their settings, and their output."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from qgis.core import (
    NULL,
    QgsCoordinateReferenceSystem,
    QgsExpression,
    QgsFeatureRequest,
    QgsFields,
    QgsGeometry,
    QgsWkbTypes,
)

from ..core.fields import Field
from ..errors import RefractError
from ..monitor import Monitor
from ..options import WGS84
from ..options.links import AUTOMATIC
from . import layers
from .compat import field as new_field
from .inputs import Features, Inputs, crs_text, python_value
from .places import features_from_file

PLAIN_TYPES = (QgsWkbTypes.Type.LineString, QgsWkbTypes.Type.MultiLineString)
TWO_POINTS_BYTES = 41  # the WKB of a plain line with two vertices
PLAIN_VALUES = {int, float, str, type(None)}


class _Link:
    """Stands in for a feature, whose geometry and attributes take long to fetch a second time."""

    __slots__ = ("_shape", "_values")

    def __init__(self, shape: QgsGeometry, values: list[Any]) -> None:
        self._shape, self._values = shape, values

    def geometry(self) -> QgsGeometry:
        return self._shape

    def attributes(self) -> list[Any]:
        return self._values


class Links:
    """The features of an input. Those of a table without geometry get a line from their fields."""

    def __init__(self, inputs: Inputs, key: str) -> None:
        self._inputs = inputs
        found, table = features_from_file(inputs, key, "links"), None
        if found is None and _is_table(source := inputs.source(key)):
            found, table = _lines_of(source, list(inputs.read(source))), source.sourceName()
        self._features = found or inputs.features(key)
        self._rows = [
            _attributes(feature) for feature in inputs.monitor.watching(self._features.features)
        ]
        names, columns = self._features.fields.names(), zip(*self._rows, strict=True)
        self._columns = dict(zip(names, map(_plain, columns), strict=False))
        if table is not None:
            self._draw_lines(table)
        self._shapes = [feature.geometry() for feature in self._features.features]
        self._wkb = list(map(_flat, inputs.monitor.watching(self._shapes)))
        self._crs = crs_text(self._features.crs) or WGS84

    def _draw_lines(self, name: str) -> None:
        def work(monitor: Monitor) -> list[Any]:
            from ..radio.links.end_coordinates import read_ends

            return read_ends(self._columns, name).tolist()

        for feature, ends in zip(self._features.features, self._inputs.compute(work), strict=True):
            feature.setGeometry(layers.line(ends))

    def lines(self, monitor: Monitor) -> Any:
        """The geometries and fields as `Lines`. Call it on the worker thread."""
        from ..geo.lines import lines_from_wkb

        return lines_from_wkb(self._wkb, self._crs, monitor, self._columns)

    def evaluated(self, name: str) -> list[Any] | str:
        """A data-defined parameter's value for each link, or as `field:NAME` the field it is.

        A field goes by its name, since that may state its unit.
        """
        inputs = self._inputs
        defined = inputs.parameters[name]
        expression = QgsExpression(defined.asExpression())
        if expression.isField():
            (field,) = expression.referencedColumns()
            if (place := self._features.fields.lookupField(field)) >= 0:
                return f"field:{self._features.fields.at(place).name()}"
            if f"field:{field}" == AUTOMATIC:
                return AUTOMATIC
        context = inputs.algorithm.createExpressionContext(inputs.parameters, inputs.context)
        context.setFields(self._features.fields)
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
        for feature in inputs.monitor.watching(self._features.features):
            context.setFeature(feature)
            values.append(python_value(defined.value(context)[0]))
        return values

    def with_values(self, table: Any, replaces: Sequence[str]) -> layers.Layer:
        """Each link with its fields, less `replaces`, and its row of a table."""
        fields, rows = _with_changes(self._features.fields, self._rows, replaces, {})
        links: Any = map(_Link, self._shapes, rows)
        source = self._features._replace(features=links, fields=fields)
        return layers.with_added_fields(source, table, self._inputs.monitor)

    def as_hops(
        self, frame: Any, corrections: Mapping[str, list[Any]], table: Any, replaces: Sequence[str]
    ) -> layers.Layer:
        """Each hop with its link's fields, less `replaces`, and its row of a table.

        `frame` and `corrections` are what the methods of `Hops` give under those names.
        """
        numbers = frame["line"].tolist()
        shapes = map(self._hop_shape, numbers, frame.drop(columns="line").to_numpy())
        rows = map(self._rows.__getitem__, numbers)
        fields, changed = _with_changes(self._features.fields, rows, replaces, corrections)
        features: Any = map(_Link, shapes, changed)
        hops = self._features._replace(
            features=features, fields=fields, geometry_type=QgsWkbTypes.Type.LineString
        )
        layer = layers.with_added_fields(hops, table, self._inputs.monitor)
        return layer._replace(repeats_rows=numbers != list(range(len(self._wkb))))

    def _hop_shape(self, number: int, ends: Any) -> QgsGeometry:
        """The line between a hop's ends. Most links are just that already."""
        shape, size = self._shapes[number], len(self._wkb[number] or b"")
        is_plain = size == TWO_POINTS_BYTES and shape.wkbType() == QgsWkbTypes.Type.LineString
        return shape if is_plain and not math.isnan(ends[0]) else layers.line(ends.tolist())


def _with_changes(
    fields: QgsFields,
    rows: Iterable[list[Any]],
    dropped: Sequence[str],
    numbers: Mapping[str, list[Any]],
) -> tuple[QgsFields, Iterable[list[Any]]]:
    """Fields and rows without the `dropped` ones, and with new `numbers` in some."""
    if not dropped and not numbers:
        return fields, rows
    names, kept = fields.names(), QgsFields()
    places = [place for place, name in enumerate(names) if name not in dropped]
    for place in places:
        is_new = names[place] in numbers
        kept.append(new_field(names[place], Field("")) if is_new else fields.at(place))

    def changed() -> Iterator[list[Any]]:
        for number, row in enumerate(rows):
            cells = {name: column[number] for name, column in numbers.items()}
            cells = {name: None if math.isnan(cell) else cell for name, cell in cells.items()}
            yield [cells.get(names[place], row[place]) for place in places]

    return kept, changed()


def _is_table(source: Any) -> bool:
    return source.wkbType() == QgsWkbTypes.Type.NoGeometry


def _lines_of(source: Any, features: list[Any]) -> Features:
    """A table's rows as features that are to get lines in degrees."""
    degrees = QgsCoordinateReferenceSystem(WGS84)
    return Features(features, source.fields(), QgsWkbTypes.Type.LineString, degrees)


def _attributes(feature: Any) -> list[Any]:
    """With None for NULL, since each NULL is an object that the garbage collector has to visit."""
    null = type(NULL)
    return [None if type(value) is null else value for value in feature.attributes()]


def _plain(column: tuple[Any, ...]) -> list[Any]:
    """A field's values as numbers, texts and None. Most fields hold nothing else."""
    return list(column if set(map(type, column)) <= PLAIN_VALUES else map(python_value, column))


def _flat(geometry: QgsGeometry) -> bytes | None:
    """WKB without curves or M."""
    if geometry.isEmpty():
        return None
    if geometry.wkbType() in PLAIN_TYPES:
        return geometry.asWkb().data()
    shape = geometry.constGet().segmentize()
    shape.dropMValue()
    return shape.asWkb().data()
