"""Each dialog's last inputs, which the project keeps."""

import json
from typing import Any

from qgis.core import (
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsProperty,
)

from ...core.declarations import Parameter
from ...core.declarations.parameter import OF_THE_DOOR
from ..inputs import existing_path
from .consent import SWITCHES

SCOPE = "Refract"
OF_LAYERS = (*OF_THE_DOOR, "polygons", "raster", "rasters")


def remember(algorithm: Any, parameters: dict[str, Any]) -> None:
    """Keep a dialog's inputs and options in the project. Its outputs are not kept."""
    kept = {
        each.key: as_plain(parameters[each.key])
        for each in algorithm.job.parameters
        if each.key in parameters and not each.is_output and _is_kept(algorithm, each)
    }
    QgsProject.instance().writeEntry(SCOPE, f"dialogs/{algorithm.name()}", json.dumps(kept))


def recall(algorithm: Any) -> dict[str, Any]:
    """What `remember` has kept and is still there. An input that was left empty is None."""
    text, _ = QgsProject.instance().readEntry(SCOPE, f"dialogs/{algorithm.name()}", "{}")
    try:
        kept = dict(json.loads(text))
    except (TypeError, ValueError):
        return {}
    return {
        each.key: kept[each.key]
        for each in algorithm.job.parameters
        if each.key in kept and _is_kept(algorithm, each) and _is_there(each, kept[each.key])
    }


def _is_kept(algorithm: Any, parameter: Parameter) -> bool:
    """A project must not carry leave to download, install or delete, nor a mirror's password."""
    is_deed = parameter.kind == "flag" and algorithm.job.group == "data"
    return not (is_deed or parameter.key in SWITCHES or parameter.key.endswith("_URL"))


def as_plain(value: Any) -> Any:
    """A box's value as JSON can hold it, or None."""
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        return value.source.staticValue()
    if isinstance(value, QgsProperty):
        return None  # a box can only open with a value, and would make 0 of a field
    if isinstance(value, list):
        return list(map(as_plain, value))
    if hasattr(value, "authid"):
        return value.authid() or value.toWkt()
    if hasattr(value, "toPyDate"):
        return value.toString("yyyy-MM-dd") or None
    return value if isinstance(value, (str, int, float, bool)) else None


def _is_there(parameter: Parameter, value: Any) -> bool:
    if value is None or not parameter.is_input:
        return True
    return all(
        existing_path(str(each).partition("|")[0])
        or (parameter.kind in OF_LAYERS and QgsProject.instance().mapLayer(str(each)))
        for each in (value if isinstance(value, list) else [value])
    )
