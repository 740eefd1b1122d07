"""An algorithm's destinations. Files are staged, so that a failed run changes none."""

import re
import zlib
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import QgsProcessing, QgsProcessingOutputLayerDefinition, QgsProcessingUtils

from ..core.declarations import Job, Parameter
from ..core.declarations.parameter import FILES, LAYERS
from ..core.fields import SYNTHETIC
from ..core.files.inputs import file_behind
from ..core.files.staging import ENDINGS, Staging, require_ending, trial_beside
from ..core.network.layout import HOPS
from ..core.network.parameters import layer_source
from ..monitor import SILENT
from ..writers.styles import write_style
from .compat import tr
from .desktop.animation import animate_on_load
from .desktop.loaded import refuse_if_in_use
from .desktop.reloading import reload_layers_of
from .inputs import Inputs
from .layers import Layer
from .optional_outputs import possible_outputs
from .sinks import add_features, sink_flags, write_file
from .styling import style_on_load

PROVIDER_PREFIX = re.compile(r"[A-Za-z]{2,}:")  # memory:, ogr:, postgres:; not a drive letter
SHOWN_FIRST = "G"


class Written(NamedTuple):
    """A file that has been staged: a remark for its layer's name, and its periods' starts."""

    remark: str
    periods: list[datetime]


class Outputs:
    """Reserves each destination before the work, and fills it afterwards.

    Attributes
    ----------
    wanted
        The keys of the outputs that are to be made.
    paths
        Where those that are files are staged.
    """

    def __init__(self, job: Job, inputs: Inputs, staging: Staging) -> None:
        self._job, self._inputs, self._staging = job, inputs, staging
        self._results: dict[str, Any] = {}
        self._styles: dict[str, tuple[str, str]] = {}  # the QML, and a remark for the layer's name
        self._animations: dict[str, Written] = {}
        self._databases: dict[str, Layer] = {}
        self._finals: dict[str, str] = {}
        self.paths: dict[str, Path] = {}
        sources = [
            (each.key, source)
            for each in job.parameters
            if each.is_input or each.kind == "store"
            for source in inputs.data_sources(each.key, each.kind)
        ]
        for key, source in sources:
            staging.inputs.add(key, source)
        # It tells one input from another. The source itself may hold a password.
        self._origin = zlib.crc32(str(sources[:1]).encode())
        places = {each: self._destination(each.key) for each in job.outputs}
        self.wanted = possible_outputs(
            {each: place for each, place in places.items() if each.required or place},
            inputs.monitor,
        )
        for each in job.outputs:
            if each.key in self.wanted:
                self._reserve(each)

    def fill(self, products: Mapping[str, Any]) -> None:
        """Take layers, files that have been written, and plain results."""
        for key, product in products.items():
            kind = self._job[key].kind
            if key in self._finals:
                self._results[key] = self._finals[key]
            if kind in LAYERS:
                self._fill_layer(self._job[key], product)
            elif kind == "map":
                style = self.paths[key].with_suffix(".qml").read_text(encoding="utf-8")
                self._styles[key] = style, product.remark
            elif kind == "netcdf" and product.periods and self._inputs.context.project():
                self._animations[key] = product
            elif kind not in FILES:
                self._results[key] = str(product) if isinstance(product, Path) else product

    def fill_databases(self) -> None:
        """Write the outputs that cannot be staged. They come last, and ignore a cancel."""
        for key, layer in self._databases.items():
            file = file_behind(self._destination(key))
            if file.suffix.lower() == ".gpkg":
                layer = layer._replace(rows=list(layer.rows))
                with trial_beside(file.absolute()) as trial:
                    write_file(layer, trial, {}, self._inputs.context, SILENT)
            self._fill_sink(key, layer, SILENT)

    def finish(self) -> dict[str, Any]:
        """The algorithm's results. Layers among them are styled as they load."""
        context = self._inputs.context
        for key, final in self._finals.items():
            reload_layers_of(final, self._styles.get(key, ("", ""))[1])
        hidden = self._lesser_maps()
        for key, (style, remark) in self._styles.items():
            made_by = f"{self._job.id} {key} {self._origin}"
            style_on_load(context, self._results[key], style, remark, key not in hidden, made_by)
        for key, (remark, periods) in self._animations.items():
            name = tr("G by period") + (f" ({remark})" if remark else "")
            animate_on_load(context, self._finals[key], name, periods)
        for each in self._job.results:
            if each.kind in ("layer_result", "raster_result") and context.project() is not None:
                details = context.LayerDetails(tr(each.label), context.project())
                context.addLayerToLoadOnCompletion(self._results[each.key], details)
        for each in self._job.outputs:
            if each.kind == "network" and context.project() is not None:
                details = context.LayerDetails(tr("Hops"), context.project())
                details.forceName = True
                hops = layer_source(Path(self._finals[each.key]), HOPS)
                context.addLayerToLoadOnCompletion(hops, details)  # the desk adds the rest
        return self._results

    def _lesser_maps(self) -> list[str]:
        """The maps that are to be loaded, but for the one that is shown: they would hide it."""
        loads = self._inputs.context.willLoadLayerOnCompletion
        maps = [
            each.key
            for each in self._job.outputs
            if each.kind == "map" and each.key in self._finals and loads(self._finals[each.key])
        ]
        return maps if self._animations else sorted(maps, key=lambda key: key != SHOWN_FIRST)[1:]

    def _destination(self, key: str) -> str:
        value = self._inputs.raw(key)
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            return value.sink.valueAsString(self._inputs.context.expressionContext())[0]
        return str(value or "")

    def _reserve(self, output: Parameter) -> None:
        key, place = output.key, self._destination(output.key)
        if output.kind in LAYERS and _is_temporary(place):
            return
        if output.kind in LAYERS and PROVIDER_PREFIX.match(place):
            self._staging.inputs.refuse_as_output_layer(place)
        elif output.kind in (*LAYERS, *FILES):
            is_layer = output.kind in (*LAYERS, "map")
            final = self._inputs.get("OutputLayer" if is_layer else "FileOutput", key)
            if output.kind in ENDINGS:
                require_ending(final, ENDINGS[output.kind])
            refuse_if_in_use(Path(final), self._inputs.context.project())
            self._finals[key], self.paths[key] = final, self._staging.path(final)

    def _fill_layer(self, output: Parameter, layer: Layer) -> None:
        key, inputs = output.key, self._inputs
        style = output.style(layer.fields.names()) if output.style else ""
        self._styles[key] = style, SYNTHETIC if layer.synthetic else ""
        if key in self.paths:
            options = getattr(inputs.raw(key), "createOptions", {})
            write_file(layer, self.paths[key], options, inputs.context, inputs.monitor)
            write_style(self.paths[key], style)
        elif _is_temporary(self._destination(key)):
            self._fill_sink(key, layer, inputs.monitor)
            made = QgsProcessingUtils.mapLayerFromString(self._results[key], inputs.context)
            for index, field in enumerate(layer.fields):
                made.setFieldAlias(index, field.alias())  # QGIS 3.22 drops them from a sink
        else:
            self._databases[key] = layer

    def _fill_sink(self, key: str, layer: Layer, monitor: Any) -> None:
        inputs = self._inputs
        sink, self._results[key] = inputs.algorithm.parameterAsSink(
            inputs.parameters, key, inputs.context,
            layer.fields, layer.geometry_type, layer.crs, sink_flags(layer),
        )  # fmt: skip
        add_features(sink, layer, Path(file_behind(self._results[key]).name), monitor)


def _is_temporary(place: str) -> bool:
    return place in ("", QgsProcessing.TEMPORARY_OUTPUT) or place.startswith("memory:")
