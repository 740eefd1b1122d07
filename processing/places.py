"""Links and sites that QGIS would not open whole, read through Refract's own door.

QGIS opens only the first folder of a KML, and a table only as its driver for CSV sees it. So a
file is left to QGIS only if it is one plain layer of the right kind, or if the user has chosen a
layer of it, or some of its features.
"""

from typing import Any, NamedTuple

from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ..monitor import Monitor
from . import layers
from .inputs import Features, Inputs, crs_text, python_value

GEOMETRIES = {
    "links": QgsWkbTypes.GeometryType.LineGeometry,
    "points": QgsWkbTypes.GeometryType.PointGeometry,
}
OWN_DRIVERS = ("KML", "LIBKML", "CSV")  # whose files Refract reads itself


class _Read(NamedTuple):
    """What the door gave, with nothing of pyproj's or GDAL's in it."""

    table: Any
    shapes: list[bytes | None]
    crs: str


def features_from_file(inputs: Inputs, key: str, kind: str) -> Features | None:
    """The features of an input of links or points; None if QGIS's own reading of it holds."""
    if not (path := _file_for_the_door(inputs, key, kind)):
        return None

    def work(monitor: Monitor) -> _Read:
        from ..readers.places import LINKS, SITES, read_places

        return _detach(read_places(path, LINKS if kind == "links" else SITES, monitor))

    return _as_features(inputs.compute(work), kind)


class AnyFeatures:
    """An input of any geometry. It is taken from QGIS at once, and made a layer on the worker."""

    def __init__(self, inputs: Inputs, key: str, kind: str) -> None:
        self._key, self._kind, self._path = key, kind, _file_for_the_door(inputs, key, kind)
        if self._path:
            return
        source = inputs.source(key)
        self._is_table = source.wkbType() == QgsWkbTypes.Type.NoGeometry
        found = list(inputs.read(source)) if self._is_table else inputs.features(key).features
        self._rows = [list(map(python_value, each.attributes())) for each in found]
        self._shapes = [_straight_wkb(each.geometry()) for each in found]
        self._names, self._crs = source.fields().names(), crs_text(source.sourceCrs())

    def layer(self, monitor: Monitor) -> Any:
        """The features as a GeoDataFrame."""
        from ..geo.points import shape_layer, table_of_rows
        from ..readers.places import read_mixed

        if self._path:
            return read_mixed(self._path, self._key, self._kind, monitor)
        table = table_of_rows(self._rows, self._names)
        if self._is_table:
            return read_mixed(table, self._key, self._kind, monitor)
        return shape_layer(self._shapes, self._crs, table)


def _straight_wkb(geometry: QgsGeometry) -> bytes | None:
    if geometry.isEmpty():
        return None
    shape = geometry.constGet().segmentize()
    shape.dropMValue()
    return shape.asWkb().data()


def points_from_table(inputs: Inputs, source: Any) -> Features:
    """A point for each row of a layer that has no geometry."""
    rows = [list(map(python_value, each.attributes())) for each in inputs.read(source)]
    names, name = source.fields().names(), source.sourceName()

    def work(monitor: Monitor) -> _Read:
        from ..geo.points import table_of_rows
        from ..readers.places import SITES, places_in

        return _detach(places_in(table_of_rows(rows, names), name, SITES, monitor))

    return _as_features(inputs.compute(work), "points")


def _file_for_the_door(inputs: Inputs, key: str, kind: str) -> str:
    """The file of an input, unless QGIS is to read it."""
    path = inputs.existing_path(key)
    layer = inputs.get("VectorLayer", key)
    if not path and _is_whole_file(inputs.raw(key), layer):
        path = layer.source()
    return "" if not path or _is_one_layer(path, layer, kind) else path


def _is_whole_file(value: Any, layer: Any) -> bool:
    """Whether a loaded layer stands for all of a KML or a table, as that is on disk."""
    if layer is None or not isinstance(value, (str, QgsVectorLayer)):
        return False
    is_plain = layer.providerType() == "ogr" and "|" not in layer.source()
    if not is_plain or layer.isModified() or layer.vectorJoins():
        return False
    has_own_fields = layer.fields().count() == layer.dataProvider().fields().count()
    is_placed_table = layer.storageType() == "CSV" and layer.isSpatial() and layer.crs().isValid()
    return layer.storageType() in OWN_DRIVERS and has_own_fields and not is_placed_table


def _is_one_layer(path: str, layer: Any, kind: str) -> bool:
    if layer is None or layer.storageType() in OWN_DRIVERS:
        return False
    ogr = QgsProviderRegistry.instance().providerMetadata("ogr")
    parts = ogr.querySublayers(path, Qgis.SublayerQueryFlag.ResolveGeometryType)
    spatial = [part for part in parts if part.wkbType() != QgsWkbTypes.Type.NoGeometry]
    fits = layer.geometryType() == GEOMETRIES[kind] if kind in GEOMETRIES else layer.isSpatial()
    return len(spatial) <= 1 and fits


def _detach(layer: Any) -> _Read:
    from ..core.fields import rename_clashes

    table = layer.drop(columns=layer.geometry.name)
    table = table.rename(columns=rename_clashes(list(table), [], lambda message: None))
    shapes = [None if shape is None else shape.wkb for shape in layer.geometry]
    return _Read(table, shapes, layer.crs.to_wkt())


def _as_features(read: _Read, kind: str) -> Features:
    fields, rows = layers.users_rows(read.table)
    features = []
    for wkb, row in zip(read.shapes, rows, strict=True):
        feature, shape = QgsFeature(fields), QgsGeometry()
        if wkb:
            shape.fromWkb(wkb)
        feature.setAttributes(row)
        feature.setGeometry(shape)
        features.append(feature)
    crs = QgsCoordinateReferenceSystem.fromWkt(read.crs)
    crs = QgsCoordinateReferenceSystem(crs_text(crs))
    return Features(features, fields, _common_type(features, kind), crs)


def _common_type(features: list[QgsFeature], kind: str) -> Any:
    """The one type of geometry that holds all the features, which are converted to it."""
    types = {each.geometry().wkbType() for each in features if each.hasGeometry()}
    plain = QgsWkbTypes.Type.LineString if kind == "links" else QgsWkbTypes.Type.Point
    if len(types) < 2:
        return next(iter(types), plain)
    is_multi, has_z = any(map(QgsWkbTypes.isMultiType, types)), any(map(QgsWkbTypes.hasZ, types))
    for feature in filter(QgsFeature.hasGeometry, features):
        shape = feature.geometry()
        if is_multi:
            shape.convertToMultiType()
        if has_z:
            shape.get().addZValue(0)
        feature.setGeometry(shape)
    common = QgsWkbTypes.multiType(plain) if is_multi else plain
    return QgsWkbTypes.addZ(common) if has_z else common
