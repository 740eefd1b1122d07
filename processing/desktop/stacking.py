"""The place of a new layer among the project's layers."""

from typing import Any

from qgis.core import QgsLayerTree, QgsProject, QgsVectorLayer, QgsWkbTypes

MARKS = (QgsWkbTypes.GeometryType.PointGeometry, QgsWkbTypes.GeometryType.LineGeometry)
MADE_BY = "refract/made_by"  # a layer's property: the algorithm, its output and its input
MADE_FOR = "refract/desk_of"  # and on the desk's results, the id of the layer of hops


def hide_earlier_runs(layer: Any, made_by: str) -> None:
    """Mark an output, and switch off what the same algorithm made of the same input before."""
    layer.setCustomProperty(MADE_BY, made_by)
    for node in QgsProject.instance().layerTreeRoot().findLayers():
        other = node.layer()
        if other is not None and other is not layer and other.customProperty(MADE_BY) == made_by:
            node.setItemVisibilityChecked(False)


def put_under_links_and_sites(layer: Any, visible: bool) -> None:
    """Move a layer that has just been added below the points and lines of its group.

    A map also goes below Refract's areas, whose colours it would change.
    """
    node = QgsProject.instance().layerTreeRoot().findLayer(layer.id())
    if node is None:
        return
    node.setItemVisibilityChecked(visible)
    node.setExpanded(visible)
    group = node.parent()
    siblings = group.children()
    lowest = max(
        (place for place, each in enumerate(siblings) if each is not node and _has_marks(each)),
        default=-1,
    )
    if lowest > siblings.index(node):
        group.insertChildNode(lowest + 1, node.clone())
        group.removeChildNode(node)


def _has_marks(node: Any) -> bool:
    if QgsLayerTree.isGroup(node):
        return any(map(_has_marks, node.children()))
    layer = node.layer()
    return isinstance(layer, QgsVectorLayer) and (
        layer.geometryType() in MARKS or bool(layer.customProperty(MADE_BY))
    )
