"""Styles for the layers that Processing loads, which ignores a style file beside a raster."""

from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
    QgsRasterLayer,
)
from qgis.PyQt import sip
from qgis.PyQt.QtXml import QDomDocument

from .desktop.reloading import REMARK
from .desktop.stacking import put_under_links_and_sites


class _Styler(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, style: str, remark: str, visible: bool) -> None:
        super().__init__()
        self.style, self.remark, self.visible = style, remark, visible

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        document = QDomDocument()
        document.setContent(self.style)
        applied, cause = layer.importNamedStyle(document)
        if not applied:
            feedback.pushWarning(f"{layer.name()} could not be styled: {cause}")
        layer.setCustomProperty(REMARK, self.remark)
        if isinstance(layer, QgsRasterLayer):
            put_under_links_and_sites(layer, self.visible)
        layer.triggerRepaint()


# A post-processor that Python no longer refers to is silently never run.
_stylers: list[_Styler] = []


def style_on_load(
    context: QgsProcessingContext, layer: str, style: str, remark: str, visible: bool = True
) -> None:
    """Give the layer its style, and a remark in its name, if it is to be loaded.

    A map goes under the links and sites, and is switched off unless it is to be `visible`.
    """
    if not context.willLoadLayerOnCompletion(layer):
        return
    details = context.layerToLoadOnCompletionDetails(layer)
    alive = [styler for styler in _stylers if not sip.isdeleted(styler)]
    _stylers[:] = [*alive, _Styler(style, remark, visible)]
    details.setPostProcessor(_stylers[-1])
    if remark:
        details.name, details.forceName = f"{details.name} ({remark})", True
