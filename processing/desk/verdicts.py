"""The layer that shows each hop's current verdict, and those of the interference."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from qgis.core import QgsFeature, QgsFeatureRequest, QgsProject, QgsVectorLayer
from qgis.PyQt import sip

from ...core.fields import FIELDS
from ...core.fields.links import PLAN_FIELDS
from ...toolbox.desk.session import Answer, Session
from ...toolbox.desk.state import hop_name
from ...writers.desk_styles import PLANNING, live_verdict_style
from ..compat import field, tr
from ..desktop.stacking import MADE_FOR
from .layers import add_beside, apply_style, as_geometry, mark_as_result, results_of

COLUMNS = ["name", *(name for name in PLAN_FIELDS if name != "given")]
WAITING = Answer({"verdict": PLANNING, "headline": PLANNING})
PLAIN_NAME = "refract/desk_name"  # on a layer of the interference, whose name may say more


class ResultLayers:
    """Layers in memory beside a network's own. They are made anew whenever it is opened."""

    def __init__(self, network: Path, sites: Any, hops: Any) -> None:
        self._stem, self._sites, self._hops = network.stem, sites, hops
        self._rows: dict[int, int] = {}  # by the id of a hop, that of its verdict
        self._shown: dict[int, Any] = {}
        self._interference: list[Any] = []
        self._is_current = True
        # A saved project has the layer without its features, in its place and with its style.
        earlier = results_of(hops.id())
        kept = [each for each in earlier if each.fields().names() == COLUMNS][:1]
        QgsProject.instance().removeMapLayers([each.id() for each in earlier if each not in kept])
        self._verdicts = kept[0] if kept else self._add_verdicts()
        self._verdicts.dataProvider().truncate()

    def remove(self) -> None:
        """Take them off the map, where they would go out of date."""
        layers = [each for each in (self._verdicts, *self._interference) if not sip.isdeleted(each)]
        QgsProject.instance().removeMapLayers([each.id() for each in layers])

    def disown(self) -> None:
        """Keep the next desk on the same hops from taking over what is about to be removed."""
        for layer in results_of(self._hops.id()):
            layer.removeCustomProperty(MADE_FOR)

    def restore(self) -> None:
        """Add an empty layer of verdicts in place of one that has been removed."""
        if sip.isdeleted(self._verdicts):
            self._verdicts, self._rows, self._shown = self._add_verdicts(), {}, {}

    def show(self, session: Session, keys: Iterable[int]) -> None:
        """Bring the verdicts of some hops up to date."""
        if sip.isdeleted(self._verdicts):
            return
        now = {key: (session.state.hops.get(key), session.answer(key)) for key in keys}
        now = {key: each for key, each in now.items() if self._shown.get(key) != each}
        if not now:
            return
        self._shown |= now
        provider, drawn = self._verdicts.dataProvider(), {}
        provider.deleteFeatures([self._rows.pop(key) for key in now if key in self._rows])
        for key, (hop, answer) in now.items():
            if hop is not None and len(hop.points) > 1:
                values = {"name": hop_name(hop), **(answer or WAITING).fields}
                if answer and answer.error:
                    values |= {"reason": answer.error, "headline": "see the desk"}
                drawn[key] = QgsFeature()
                drawn[key].setGeometry(as_geometry(hop.points))
                drawn[key].setAttributes([values.get(name) for name in COLUMNS])
        _, added = provider.addFeatures(list(drawn.values()))
        self._rows |= {key: feature.id() for key, feature in zip(drawn, added, strict=True)}
        self._verdicts.updateExtents()
        self._verdicts.triggerRepaint()

    def show_interference(self, files: dict[str, Path]) -> None:
        """Load some layers by their titles, in place of those of the last run."""
        QgsProject.instance().removeMapLayers([each.id() for each in self._of_interference()])
        self._interference, self._is_current = [], True
        for title, path in files.items():
            layer = QgsVectorLayer(str(path)).materialize(QgsFeatureRequest())
            layer.loadNamedStyle(str(path.with_suffix(".qml")))
            layer.setCustomProperty(PLAIN_NAME, f"{self._stem} {title}")
            layer.setName(layer.customProperty(PLAIN_NAME))
            mark_as_result(layer, self._hops)
            self._interference.append(add_beside(layer, self._sites))

    def date_interference(self, is_current: bool) -> None:
        """Switch the interference off and say so while it is out of date, and on again after."""
        for layer in self._of_interference() if is_current != self._is_current else ():
            name = layer.customProperty(PLAIN_NAME)
            layer.setName(name if is_current else f"{name} ({tr('out of date')})")
            if node := QgsProject.instance().layerTreeRoot().findLayer(layer.id()):
                node.setItemVisibilityChecked(is_current)
        self._is_current = is_current

    @property
    def receivers(self) -> Any:
        """The layer of the receivers, if there is one."""
        return next(iter(self._of_interference()), None)

    def _of_interference(self) -> list[Any]:
        return [layer for layer in self._interference if not sip.isdeleted(layer)]

    def _add_verdicts(self) -> Any:
        layer = QgsVectorLayer("LineString?crs=EPSG:4326", f"{self._stem} verdicts", "memory")
        layer.dataProvider().addAttributes([field(name, FIELDS[name]) for name in COLUMNS])
        layer.updateFields()
        apply_style(layer, live_verdict_style(COLUMNS))
        mark_as_result(layer, self._hops)
        return add_beside(layer, self._hops)
