"""The place of a new map among the project's layers."""

from typing import Any

from qgis.core import QgsLayerTree, QgsProject, QgsVectorLayer, QgsWkbTypes

MARKS = (QgsWkbTypes.GeometryType.PointGeometry, QgsWkbTypes.GeometryType.LineGeometry)


def put_under_links_and_sites(layer: Any, visible: bool) -> None:
    """Move a layer that has just been added below the points and lines of its group."""
    node = QgsProject.instance().layerTreeRoot().findLayer(layer.id())
    if node is None:
        return
    node.setItemVisibilityChecked(visible)
    node.setExpanded(visible)
    group = node.parent()
    siblings = group.children()
    lowest = max((place for place, each in enumerate(siblings) if _has_marks(each)), default=-1)
    if lowest > siblings.index(node):
        group.insertChildNode(lowest + 1, node.clone())
        group.removeChildNode(node)


def _has_marks(node: Any) -> bool:
    if QgsLayerTree.isGroup(node):
        return any(map(_has_marks, node.children()))
    layer = node.layer()
    return isinstance(layer, QgsVectorLayer) and layer.geometryType() in MARKS
