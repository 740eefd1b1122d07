"""Styles for the layers that Processing loads, which ignores a style file beside a raster."""

from collections.abc import Callable
from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
    QgsRasterLayer,
    QgsWkbTypes,
)
from qgis.PyQt import sip
from qgis.PyQt.QtXml import QDomDocument

from .desktop.reloading import REMARK
from .desktop.stacking import hide_earlier_runs, put_under_links_and_sites

Step = Callable[[Any, Any], None]  # takes the layer and the feedback


class _PostProcessor(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, step: Step) -> None:
        super().__init__()
        self.step = step

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        self.step(layer, feedback)
        layer.triggerRepaint()


# A post-processor that Python no longer refers to is silently never run.
_held: list[_PostProcessor] = []


def after_loading(context: QgsProcessingContext, layer: str, step: Step) -> None:
    """Have a step run on an output once Processing has added it to the project."""
    _held[:] = [*(each for each in _held if not sip.isdeleted(each)), _PostProcessor(step)]
    context.layerToLoadOnCompletionDetails(layer).setPostProcessor(_held[-1])


def style_on_load(
    context: QgsProcessingContext,
    layer: str,
    style: str,
    remark: str,
    visible: bool = True,
    made_by: str = "",
) -> None:
    """Give the layer its style, and a remark in its name, if it is to be loaded.

    An area goes under the links and sites. So does a map, which is off unless it is to be
    `visible`. A vector layer switches off those that have the same `made_by`.
    """

    def apply(loaded: Any, feedback: Any) -> None:
        document = QDomDocument()
        document.setContent(style)
        applied, cause = loaded.importNamedStyle(document)
        if not applied:
            feedback.pushWarning(f"{loaded.name()} could not be styled: {cause}")
        loaded.setCustomProperty(REMARK, remark)
        if isinstance(loaded, QgsRasterLayer):
            put_under_links_and_sites(loaded, visible)
        elif made_by:
            hide_earlier_runs(loaded, made_by)
            if loaded.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry:
                put_under_links_and_sites(loaded, True)

    if not context.willLoadLayerOnCompletion(layer):
        return
    after_loading(context, layer, apply)
    if remark:
        details = context.layerToLoadOnCompletionDetails(layer)
        details.name, details.forceName = f"{details.name} ({remark})", True
