"""From the jobs' tables to QGIS features."""

import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsPoint,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QDateTime, QTimeZone

from ..fields import FIELDS, SYNTHETIC, renamed
from ..monitor import Monitor
from ..options import WGS84
from .compat import field
from .inputs import Features

ROWS_AT_ONCE = 2000


class Layer(NamedTuple):
    """What a sink needs. `rows` yields each feature's geometry and attributes once."""

    fields: QgsFields
    geometry_type: Any
    crs: QgsCoordinateReferenceSystem
    rows: Iterable[tuple[QgsGeometry, list[Any]]]
    synthetic: bool


def plain(table: Any) -> Any:
    """A table without geometry, so that it can leave the worker thread."""
    return table.drop(columns="geometry", errors="ignore")


def points(table: Any) -> Layer:
    """A point for each row, at its `lon` and `lat`."""
    east, north = list(table.columns).index("lon"), list(table.columns).index("lat")
    rows = (
        (QgsGeometry() if row[east] is None else QgsGeometry(QgsPoint(row[east], row[north])), row)
        for row in _attributes(table)
    )
    crs = QgsCoordinateReferenceSystem(WGS84)
    return Layer(_fields([], table), QgsWkbTypes.Type.Point, crs, rows, _synthetic(table))


def extended(given: Features, table: Any, monitor: Monitor) -> Layer:
    """The input's features, each with its row of the table added."""
    own = [QgsField(existing) for existing in given.source.fields()]
    names = renamed([existing.name() for existing in own], list(table.columns), monitor.warn)
    for existing in own:
        existing.setName(names.get(existing.name(), existing.name()))
    rows = (
        (feature.geometry(), feature.attributes() + row)
        for feature, row in zip(given.features, _attributes(table), strict=True)
    )
    source = given.source
    return Layer(_fields(own, table), source.wkbType(), source.sourceCrs(), rows, _synthetic(table))


def _fields(own: list[QgsField], table: Any) -> QgsFields:
    fields = QgsFields()
    for each in (*own, *map(field, table.columns)):
        fields.append(each)
    return fields


def _synthetic(table: Any) -> bool:
    return any(SYNTHETIC in note for note in table["note"].unique())


def _attributes(table: Any) -> Iterator[list[Any]]:
    for start in range(0, len(table), ROWS_AT_ONCE):
        part = table.iloc[start : start + ROWS_AT_ONCE]
        columns = [_values(part[name], FIELDS[name].kind) for name in part.columns]
        yield from map(list, zip(*columns, strict=True))


def _values(column: Any, kind: str) -> list[Any]:
    """A column in the types that Qt knows, with None for NULL."""
    convert: Any = {
        "real": lambda value: float(value) if math.isfinite(value) else None,
        "integer": int,
        "text": lambda value: str(value) or None,
        "time": lambda value: QDateTime.fromMSecsSinceEpoch(value.value // 10**6, QTimeZone.utc()),
    }[kind]
    pairs = zip(column.tolist(), column.isna().tolist(), strict=True)
    return [None if missing else convert(value) for value, missing in pairs]
