"""A network's sites or hops as the project has them."""

from collections.abc import Collection
from typing import Any

from qgis.core import QgsFeatureRequest, QgsVectorLayer

from ...core.files.inputs import file_behind, layer_in
from ...core.network.parameters import layer_source
from ...toolbox.desk.state import Feature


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


def _plain(value: Any) -> Any:
    if type(value) in (str, float, int, bool):
        return value if value == value and value != "" else None  # NaN is not itself
    return None if value is None or not value else str(value)
