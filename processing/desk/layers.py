"""A network's layers in the project: finding, adding, styling and reading them."""

from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsGeometry,
    QgsLayerTree,
    QgsPointXY,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtXml import QDomDocument
from qgis.utils import iface

from ...core.files.inputs import file_behind, layer_in
from ...core.network.layout import HOP_COLUMNS, HOPS, SITE_COLUMNS, SITES, Position
from ...core.network.parameters import layer_source, network_behind
from ...errors import RefractError
from ...options import WGS84
from ...toolbox.desk.state import Feature
from ...writers.desk_styles import network_hop_style, network_site_style
from ..compat import tr
from ..desktop.stacking import MADE_FOR
from ..networks import layer_of

STYLED = "refract/desk_styled"
DEGREES = QgsCoordinateReferenceSystem(WGS84)


def network_of_layer(layer: Any) -> Path | None:
    """The network file whose sites or hops a layer shows."""
    is_file = isinstance(layer, QgsVectorLayer) and layer.providerType() == "ogr"
    if not (is_file and layer.isValid() and layer_in(layer.source())):
        return None
    found = network_behind(layer.source())
    return found and found.resolve()


def load_layers(network: Path) -> tuple[Any, Any]:
    """The project's layers of the sites and the hops. What is lacking is added beside the rest."""
    project, columns = (
        QgsProject.instance(),
        {name: each.about for name, each in HOP_COLUMNS.items()},
    )
    found = {name: layer_of(network, name, project) for name in (HOPS, SITES)}
    for name, style, about in (
        (HOPS, network_hop_style, columns),
        (SITES, network_site_style, SITE_COLUMNS),
    ):
        layer = found[name] or QgsVectorLayer(layer_source(network, name), f"{network.stem} {name}")
        if not layer.isValid() or layer.crs() != DEGREES:
            raise RefractError(f"{network} has no layer {name} in WGS 84, as a network must.")
        if found[name] is None:
            found[name] = add_beside(layer, found[HOPS] or found[SITES], above=name == SITES)
        if not layer.customProperty(STYLED):
            apply_style(layer, style())
            layer.setCustomProperty(STYLED, True)
            for place, field in enumerate(layer.fields().names()):
                layer.setFieldAlias(place, tr(about[field].alias) if field in about else "")
    return found[SITES], found[HOPS]


def add_beside(layer: Any, other: Any, above: bool = True) -> Any:
    """Add a layer to the project next to another, or without one at the top."""
    root = QgsProject.instance().layerTreeRoot()
    node = root.findLayer(other.id()) if other else None
    group = node.parent() if node and QgsLayerTree.isGroup(node.parent()) else root
    QgsProject.instance().addMapLayer(layer, False)
    group.insertLayer(group.children().index(node) + (not above) if node else 0, layer)
    return layer


def mark_as_result(layer: Any, hops: Any) -> None:
    """Mark a layer in memory as the desk's own, which holds nothing that could be lost."""
    layer.setCustomProperty(MADE_FOR, hops.id())
    layer.setCustomProperty("skipMemoryLayersCheck", 1)
    layer.setReadOnly(True)


def results_of(hops_id: str) -> list[Any]:
    """The layers that `mark_as_result` has marked, also in an earlier sitting."""
    layers = QgsProject.instance().mapLayers().values()
    return [layer for layer in layers if layer.customProperty(MADE_FOR) == hops_id]


def apply_style(layer: Any, style: str) -> None:
    """Style a layer by QML."""
    document = QDomDocument()
    document.setContent(style)
    layer.importNamedStyle(document)


def read_features(layer: Any, ids: Collection[int] | None = None) -> dict[int, Feature]:
    """A layer's features with its unsaved edits, or those of some ids that still exist.

    Those that a filter hides are among them, since a hidden repeater or interferer still counts.
    """
    request = QgsFeatureRequest() if ids is None else QgsFeatureRequest().setFilterFids(list(ids))
    fields = layer.fields()
    # Joined and virtual fields are not in the file, so no algorithm would see them there.
    stored = (fields.FieldOrigin.OriginProvider, fields.FieldOrigin.OriginEdit)
    names = {
        place: name
        for place, name in enumerate(fields.names())
        if name != "fid" and fields.fieldOrigin(place) in stored
    }
    found = {}
    if layer.subsetString():
        whole = QgsVectorLayer(
            layer_source(file_behind(layer.source()), layer_in(layer.source()) or "")
        )
        deleted = layer.editBuffer().deletedFeatureIds() if layer.isEditable() else []
        found = {key: each for key, each in read_features(whole, ids).items() if key not in deleted}
    for feature in layer.getFeatures(request):
        cells = feature.attributes()
        values = tuple((name, _plain(cells[place])) for place, name in names.items())
        points = tuple((each.x(), each.y()) for each in feature.geometry().vertices())
        found[feature.id()] = Feature(points, values)
    return found


def as_geometry(points: tuple[Position, ...]) -> QgsGeometry:
    """A site's point or a hop's line."""
    vertices = [QgsPointXY(*point) for point in points]
    if len(vertices) == 1:
        return QgsGeometry.fromPointXY(vertices[0])
    return QgsGeometry.fromPolylineXY(vertices) if vertices else QgsGeometry()


def zoom_to(features: Iterable[Feature | None]) -> None:
    """Show some sites or hops on the map, with room around them."""
    points = [QgsPointXY(*point) for each in features if each for point in each.points]
    if points:
        box, canvas = QgsGeometry.fromMultiPointXY(points).boundingBox(), iface.mapCanvas()
        box.grow(0.15 * max(box.width(), box.height(), 0.02))
        degrees = QgsVectorLayer(f"Point?crs={WGS84}", "", "memory")
        canvas.setExtent(canvas.mapSettings().layerExtentToOutputExtent(degrees, box))
        canvas.refresh()


def _plain(value: Any) -> Any:
    if type(value) in (str, float, int, bool):
        return value if value == value and value != "" else None  # NaN is not itself
    return None if value is None or not value else str(value)
