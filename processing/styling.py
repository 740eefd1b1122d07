"""Styles for the layers that Processing loads, which ignores a style file beside a raster."""

from typing import Any

from qgis.core import QgsProcessingContext, QgsProcessingLayerPostProcessorInterface
from qgis.PyQt import sip
from qgis.PyQt.QtXml import QDomDocument


class _Styler(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, style: str) -> None:
        super().__init__()
        self.style = style

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        document = QDomDocument()
        document.setContent(self.style)
        applied, cause = layer.importNamedStyle(document)
        if not applied:
            feedback.pushWarning(f"{layer.name()} could not be styled: {cause}")
        layer.triggerRepaint()


# A post-processor that Python no longer refers to is silently never run.
_stylers: list[_Styler] = []


def style_on_load(context: QgsProcessingContext, layer: str, style: str, remark: str) -> None:
    """Give the layer its style, and a remark in its name, if it is to be loaded."""
    if not context.willLoadLayerOnCompletion(layer):
        return
    details = context.layerToLoadOnCompletionDetails(layer)
    _stylers[:] = [*(styler for styler in _stylers if not sip.isdeleted(styler)), _Styler(style)]
    details.setPostProcessor(_stylers[-1])
    if remark:
        details.name, details.forceName = f"{details.name} ({remark})", True
