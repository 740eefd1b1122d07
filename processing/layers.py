"""From the jobs' tables to QGIS features."""

import math
from collections.abc import Iterable, Iterator, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsLineString,
    QgsPoint,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QDateTime, QTimeZone

from ..core.fields import FIELDS, SYNTHETIC, Field, rename_clashes
from ..core.fields.links import after_the_name
from ..monitor import Monitor
from ..options import WGS84
from .compat import field
from .inputs import Features

ROWS_AT_ONCE = 2000
LARGEST_INTEGER = 2**31 - 1


class Layer(NamedTuple):
    """What a sink needs. `rows` yields each feature's geometry and attributes once."""

    fields: QgsFields
    geometry_type: Any
    crs: QgsCoordinateReferenceSystem
    rows: Iterable[tuple[QgsGeometry, list[Any]]]
    synthetic: bool
    repeats_rows: bool = False  # an input feature gives several, so its key is no longer unique


def points(table: Any) -> Layer:
    """A point for each row, at its `lon` and `lat`."""
    east, north = list(table.columns).index("lon"), list(table.columns).index("lat")
    rows = (
        (QgsGeometry() if row[east] is None else QgsGeometry(QgsPoint(row[east], row[north])), row)
        for row in _attributes(table)
    )
    crs = QgsCoordinateReferenceSystem(WGS84)
    return Layer(_fields([], table), QgsWkbTypes.Type.Point, crs, rows, _synthetic(table))


def with_added_fields(source: Features, table: Any, monitor: Monitor) -> Layer:
    """The input's features, each with its row of the table added."""
    own = [QgsField(existing) for existing in source.fields]
    names = rename_clashes([existing.name() for existing in own], list(table.columns), monitor.info)
    for existing in own:
        existing.setName(names.get(existing.name(), existing.name()))
    rows = (
        (feature.geometry(), feature.attributes() + row)
        for feature, row in zip(source.features, _attributes(table), strict=True)
    )
    return Layer(_fields(own, table), source.geometry_type, source.crs, rows, _synthetic(table))


def with_leading(layer: Layer, leading: Sequence[str]) -> Layer:
    """The layer with some fields first, after its features' name."""
    if not leading:
        return layer
    order, fields = after_the_name(layer.fields.names(), leading), QgsFields()
    for place in order:
        fields.append(layer.fields.at(place))
    pick = itemgetter(*order)
    return layer._replace(
        fields=fields, rows=((shape, list(pick(row))) for shape, row in layer.rows)
    )


def _fields(own: list[QgsField], table: Any) -> QgsFields:
    fields = QgsFields()
    for each in (*own, *(field(name, _described(table, name)) for name in table.columns)):
        fields.append(each)
    return fields


def _described(table: Any, name: str) -> Field:
    if table.attrs.get("users_columns") or name not in FIELDS:
        kind = table[name].dtype.kind
        if kind == "i" and table[name].abs().max() <= LARGEST_INTEGER:
            return Field("", kind="integer")
        return Field("", kind="real" if kind in "fi" else "text")
    return FIELDS[name]


def users_rows(table: Any) -> tuple[QgsFields, Iterator[list[Any]]]:
    """The fields and the attributes of a table whose columns are all the user's own."""
    table.attrs["users_columns"] = True
    return _fields([], table), _attributes(table) if len(table.columns) else iter([[]] * len(table))


def lines(table: Any, users_columns: bool = True) -> Layer:
    """A line for each row, from `lon_a`, `lat_a` to `lon_b`, `lat_b`."""
    table.attrs["users_columns"] = users_columns
    shapes = map(line, table[["lon_a", "lat_a", "lon_b", "lat_b"]].to_numpy().tolist())
    rows, crs = zip(shapes, _attributes(table), strict=True), QgsCoordinateReferenceSystem(WGS84)
    synthetic = not users_columns and _synthetic(table)
    return Layer(_fields([], table), QgsWkbTypes.Type.LineString, crs, rows, synthetic)


def polygons(table: Any, shapes: Iterable[bytes], crs: str) -> Layer:
    """A multi-polygon for each row, from WKB."""
    rows = zip(map(_multi_polygon, shapes), _attributes(table), strict=True)
    kind, system = QgsWkbTypes.Type.MultiPolygon, QgsCoordinateReferenceSystem(crs)
    return Layer(_fields([], table), kind, system, rows, _synthetic(table))


def _multi_polygon(wkb: bytes) -> QgsGeometry:
    shape = QgsGeometry()
    shape.fromWkb(wkb)
    shape.convertToMultiType()
    return shape


def line(ends: Any) -> QgsGeometry:
    """The line through x and y of A, then of B; empty if they are NaN."""
    return (
        QgsGeometry()
        if math.isnan(ends[0])
        else QgsGeometry(QgsLineString(list(ends[::2]), list(ends[1::2])))
    )


def _synthetic(table: Any) -> bool:
    return "note" in table and any(SYNTHETIC in note for note in table["note"].unique())


def _attributes(table: Any) -> Iterator[list[Any]]:
    kinds = {name: _described(table, name).kind for name in table.columns}
    for start in range(0, len(table), ROWS_AT_ONCE):
        part = table.iloc[start : start + ROWS_AT_ONCE]
        columns = [_values(part[name], kind) for name, kind in kinds.items()]
        yield from map(list, zip(*columns, strict=True))


def _values(column: Any, kind: str) -> list[Any]:
    """A column in the types that Qt knows, with None for NULL."""
    if kind == "real":
        numbers = column.to_numpy(dtype=float, na_value=math.nan)
        values = numbers.astype(object)
        values[~(abs(numbers) < math.inf)] = None
        return values.tolist()
    convert: Any = {
        "integer": int,
        "text": lambda value: str(value) or None,
        "time": lambda value: QDateTime.fromMSecsSinceEpoch(value.value // 10**6, QTimeZone.utc()),
    }[kind]
    pairs = zip(column.tolist(), column.isna().tolist(), strict=True)
    return [None if missing else convert(value) for value, missing in pairs]
