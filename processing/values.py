"""All of a run's values, read on the algorithm's thread and completed on the worker's."""

from collections.abc import Callable
from typing import Any

from qgis.core import QgsExpression, QgsProcessingParameters, QgsWkbTypes

from ..core.declarations import Job, Parameter
from ..core.declarations.values import check_value
from ..errors import RefractError
from ..monitor import Monitor
from ..options import WGS84
from .inputs import Features, Inputs, PointColumns, Shapes, point_columns
from .links import Links
from .places import AnyFeatures, features_from_file, points_from_table


class Values:
    """The value of each parameter of a job.

    Attributes
    ----------
    links
        The features of each input of links, by its key.
    points
        Those of each input of points that Refract has read itself.
    """

    def __init__(self, job: Job, inputs: Inputs) -> None:
        self._job, self._inputs = job, inputs
        self.links: dict[str, Links] = {}
        self.points: dict[str, Features] = {}
        self._values = {each.key: check_value(each, self._read(each)) for each in job.parameters}

    @property
    def has_layers(self) -> bool:
        """Whether `completed` has any scientific work to do."""
        kinds = Links, AnyFeatures, PointColumns, Shapes
        return any(isinstance(value, kinds) for value in self._values.values())

    def completed(self, monitor: Monitor) -> dict[str, Any]:
        """The values, with layers as tables and `Lines`. Call it on the worker thread."""
        values = dict(self._values)
        for key, value in values.items():
            if isinstance(value, Links):
                values[key] = value.lines(monitor)
            elif isinstance(value, AnyFeatures):
                values[key] = value.layer(monitor)
            elif isinstance(value, PointColumns):
                from ..geo.points import position_table

                values[key] = position_table(*value)
            elif isinstance(value, Shapes):
                from ..geo.points import shape_layer

                values[key] = shape_layer(*value)
        return values

    def _read(self, parameter: Parameter) -> Any:
        inputs, key = self._inputs, parameter.key
        if parameter.per_link and QgsProcessingParameters.isDynamic(inputs.parameters, key):
            return self._for_each_feature(key)
        if not parameter.in_toolbox or (inputs.raw(key) is None and not parameter.required):
            return None
        readers: dict[str, Callable[[str], Any]] = {
            "raster": inputs.raster,
            "rasters": inputs.rasters,
            "points": lambda key: self._points(parameter),
            "links": lambda key: self.links.setdefault(key, Links(inputs, key)),
            "polygons": inputs.shapes,
            "places": lambda key: AnyFeatures(inputs, key, "places"),
            "shapes": lambda key: AnyFeatures(inputs, key, "shapes"),
            "number": lambda key: inputs.get("Double", key),
            "choice": lambda key: str(inputs.raw(key)),
            "flag": lambda key: inputs.get("Boolean", key),
            "date": inputs.date,
            "extent": lambda key: inputs.extent(key, self._output_crs()),
            "position": inputs.position,
            "crs": inputs.crs,
            "store": lambda key: inputs.get("FileOutput", key),
            **dict.fromkeys(("files", "file", "text", "months", "field", "folder"), inputs.text),
        }
        return readers[parameter.kind](key) if parameter.kind in readers else True

    def _for_each_feature(self, key: str) -> Any:
        """A data-defined value: one for each link, or for points the field that the job reads."""
        if "INPUT" in self.links:
            return self.links["INPUT"].evaluated(key)
        expression = QgsExpression(self._inputs.parameters[key].asExpression())
        if not expression.isField():
            raise RefractError(f"With points, {key} can be a number or a field, not an expression.")
        return f"field:{next(iter(expression.referencedColumns()))}"

    def _points(self, layer: Parameter) -> PointColumns:
        """Points with the fields that parameters name, and the declared ones or else all others."""
        inputs, key = self._inputs, layer.key
        found = features_from_file(inputs, key, "points")
        if (
            found is None
            and (source := inputs.source(key)).wkbType() == QgsWkbTypes.Type.NoGeometry
        ):
            found = points_from_table(inputs, source)
        if found is not None:
            self.points[key] = found
        found = found or inputs.stream(key)
        named = [inputs.text(each.key) for each in self._job.parameters if each.parent == key]
        others = found.fields.names() if layer.fields is None else layer.fields
        return point_columns(found, [*named, *others])

    def _output_crs(self) -> str:
        """An extent that states no CRS is in that of the output."""
        keys = [each.key for each in self._job.parameters if each.kind == "crs"]
        return self._inputs.crs(keys[0]) if keys else WGS84
