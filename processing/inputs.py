"""An algorithm's parameter values as the plain types that the jobs take."""

import math
import os
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from qgis.core import (
    NULL,
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingParameters,
    QgsProcessingUtils,
    QgsProperty,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QDate, QDateTime, Qt

from ..core.declarations.parameter import OF_THE_DOOR
from ..errors import RefractError
from ..monitor import Monitor
from ..options import WGS84, Extent, RasterSource
from .worker import Result, in_worker

EXTENT_TEXT = re.compile(r"\s*([-+.\deE]+)\s*,\s*([-+.\deE]+)\s*,")


def crs_text(crs: QgsCoordinateReferenceSystem) -> str | None:
    """A CRS as pyproj reads it, or None if it is not set."""
    if not crs.isValid():
        return None
    if crs.authid().startswith("EPSG:"):
        return crs.authid()
    return crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED)


class Features(NamedTuple):
    """A vector input. Its `features` are a list, or from `Inputs.stream` an iterator."""

    features: Any
    fields: Any
    geometry_type: Any
    crs: QgsCoordinateReferenceSystem


class PointColumns(NamedTuple):
    """A point layer as plain lists: the arguments of `geo.points.position_table`."""

    columns: dict[str, list[Any]]
    x: list[float]
    y: list[float]
    crs: str
    z: list[float]


class Shapes(NamedTuple):
    """A layer's geometries as WKB: the arguments of `geo.points.shape_layer`."""

    geometries: list[bytes]
    crs: str


@dataclass(frozen=True)
class Inputs:
    """One run's parameters. An optional value that is not set comes as None."""

    algorithm: Any
    parameters: dict[str, Any]
    context: QgsProcessingContext
    feedback: QgsProcessingFeedback

    @property
    def monitor(self) -> Monitor:
        """The feedback, for work on the algorithm's own thread."""
        feedback = self.feedback
        return Monitor(
            progress=lambda fraction: feedback.setProgress(100 * fraction),
            cancelled=feedback.isCanceled,
            info=feedback.pushInfo,
            warn=feedback.pushWarning,
        )

    def compute(self, work: Callable[[Monitor], Result]) -> Result:
        """Run scientific work. It must not call back into this object."""
        return in_worker(work, self.feedback)

    def get(self, kind: str, name: str) -> Any:
        """What `parameterAs<kind>` gives."""
        return getattr(self.algorithm, f"parameterAs{kind}")(self.parameters, name, self.context)

    def raw(self, name: str) -> Any:
        """The value as it was passed, or None if it is empty."""
        value = self.parameters.get(name)
        if isinstance(value, QgsProperty):
            value = value.value(self.context.expressionContext())[0]
        empty = value is None or (isinstance(value, (str, type(NULL))) and value in ("", NULL))
        return None if empty else value

    def text(self, name: str) -> str:
        return self.get("String", name) or ""

    def date(self, name: str) -> date | None:
        if self.raw(name) is None:
            return None
        definition = self.algorithm.parameterDefinition(name)
        day = QgsProcessingParameters.parameterAsDate(definition, self.parameters, self.context)
        if not day.isValid():
            raise RefractError(f"{name} must be a date as YYYY-MM-DD, not {self.raw(name)!r}.")
        return day.toPyDate()

    def crs(self, name: str) -> str:
        return crs_text(self.get("Crs", name)) or WGS84

    def extent(self, name: str, default_crs: str = WGS84) -> Extent | None:
        if self.raw(name) is None:
            return None
        box = self.get("Extent", name)
        west, east = box.xMinimum(), box.xMaximum()
        # QGIS sorts the sides, which turns 170 to -170 into the rest of the globe.
        typed = isinstance(self.raw(name), str) and EXTENT_TEXT.match(self.raw(name))
        if typed and float(typed[1]) > float(typed[2]):
            west, east = east, west
        crs = crs_text(self.get("ExtentCrs", name)) or default_crs
        return Extent(west, box.yMinimum(), east, box.yMaximum(), crs)

    def position(self, name: str) -> tuple[float, float] | None:
        """A point's longitude and latitude."""
        if self.raw(name) is None:
            return None
        degrees = QgsCoordinateReferenceSystem(WGS84)
        point = self.algorithm.parameterAsPoint(self.parameters, name, self.context, degrees)
        return point.x(), point.y()

    def raster(self, name: str) -> RasterSource:
        return self._raster_source(self.get("RasterLayer", name), name)

    def rasters(self, name: str) -> list[RasterSource]:
        return [self._raster_source(layer, name) for layer in self.get("LayerList", name)]

    def _raster_source(self, layer: Any, name: str) -> RasterSource:
        """The layer's file, with the CRS and nodata values that the user set in QGIS."""
        if layer is None or layer.providerType() != "gdal":
            raise RefractError(f"{name} must be a raster file that GDAL reads: {self.raw(name)}")
        ranges = tuple(
            (
                -math.inf if math.isnan(r.min()) else r.min(),
                math.inf if math.isnan(r.max()) else r.max(),
            )
            for r in layer.dataProvider().userNoDataValues(1)
        )
        return RasterSource(layer.source(), crs_text(layer.crs()), ranges)

    def existing_path(self, name: str) -> str:
        """The value, if it is the path of a file or a folder; else an empty string."""
        return existing_path(self.raw(name))

    def features(self, name: str) -> Features:
        """A layer's features, to be written out again with more fields."""
        found = self.stream(name)
        return found._replace(features=list(found.features))

    def stream(self, name: str) -> Features:
        """A layer's features, to be gone through once."""
        source = self._placed(name)[0]
        return Features(self.read(source), source.fields(), source.wkbType(), source.sourceCrs())

    def shapes(self, name: str) -> Shapes:
        """A layer's geometries that are not empty, with their curves as straight pieces."""
        source, crs = self._placed(name)
        geometries = (feature.geometry() for feature in self.read(source))
        straight = (each.constGet().segmentize() for each in geometries if not each.isEmpty())
        return Shapes([_flat_wkb(each) for each in straight], crs)

    def data_sources(self, name: str, kind: str) -> list[str]:
        """What names the files behind an input of some kind."""
        value = self.raw(name)
        if value is None:
            return []
        if kind in ("files", "file", "store"):
            return [self.text(name)]
        if kind in OF_THE_DOOR and (path := self.existing_path(name)):
            return [path]
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            value = value.source.valueAsString(self.context.expressionContext())[0]
            layers = [QgsProcessingUtils.mapLayerFromString(value, self.context)]
        elif kind == "rasters":
            layers = self.get("LayerList", name)
        else:
            layers = [self.get("RasterLayer" if kind == "raster" else "VectorLayer", name)]
        return [layer.source() for layer in layers if layer is not None]

    def source(self, name: str) -> Any:
        """A vector input that has to be there."""
        source = self.get("Source", name)
        if source is None:
            raise RefractError(self.algorithm.invalidSourceError(self.parameters, name))
        return source

    def _placed(self, name: str) -> tuple[Any, str]:
        source = self.source(name)
        crs = crs_text(source.sourceCrs())
        if crs is None:
            raise RefractError(f"The layer {source.sourceName()} has no CRS. Assign one first.")
        return source, crs

    def read(self, source: Any) -> Iterator[Any]:
        """Every feature, also those with an invalid geometry, which QGIS would stop at."""
        unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        # As a generator it holds the source, without which a selection's iterator is empty.
        for feature in self.monitor.watching(source.getFeatures(QgsFeatureRequest(), unchecked)):
            yield feature if feature.id() >= 0 else _without_promises(feature)


def _without_promises(unsaved: Any) -> Any:
    """Until a new feature is saved, a numeric key holds a text such as Autogenerate."""
    for place, (field, value) in enumerate(
        zip(unsaved.fields(), unsaved.attributes(), strict=False)
    ):
        if field.isNumeric() and not isinstance(value, (int, float)):
            unsaved.setAttribute(place, value if str(value).lstrip("-")[:1].isdigit() else None)
    return unsaved


def existing_path(value: Any) -> str:
    """A parameter's value, if it is the path of a file or a folder; else an empty string."""
    return value if isinstance(value, str) and os.path.exists(value) else ""  # noqa: PTH110


def point_columns(layer: Features, wanted: Iterable[str]) -> PointColumns:
    """The positions of a point layer, and those of the wanted fields that it has."""
    places = {field: layer.fields.lookupField(field) for field in wanted}
    places = {field: place for field, place in places.items() if place >= 0}
    found = PointColumns({field: [] for field in places}, [], [], crs_text(layer.crs) or WGS84, [])
    has_z = QgsWkbTypes.hasZ(layer.geometry_type)
    for feature in layer.features:
        geometry, values = feature.geometry(), feature.attributes()
        centre = None if geometry.isEmpty() else geometry.boundingBox().center()
        found.x.append(math.nan if centre is None else centre.x())
        found.y.append(math.nan if centre is None else centre.y())
        found.z.append(geometry.vertexAt(0).z() if has_z else math.nan)
        for field, place in places.items():
            found.columns[field].append(python_value(values[place]))
    return found


def _flat_wkb(shape: Any) -> bytes:
    shape.dropZValue()
    shape.dropMValue()
    return shape.asWkb().data()


def python_value(value: Any) -> Any:
    """An attribute as a number, text or None. Times become ISO text."""
    if isinstance(value, (int, float, str)):
        return value
    if isinstance(value, (QDateTime, QDate)) and value.isValid():
        return value.toString(Qt.DateFormat.ISODate)
    return None
