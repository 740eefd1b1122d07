"""Edits of a network through QGIS's edit buffers, and its state as those now have it."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from qgis.core import QgsVectorLayerUtils

from ...core.network.layout import HOPS, SITES
from ...errors import RefractError
from ...toolbox.desk.state import Change, Feature, State
from ...toolbox.desk.ties import follow
from ..worker import ahead_of_the_worker
from .connections import Connections
from .layers import as_geometry, read_features
from .lockstep import SEQUEL, Lockstep


class Editor:
    """Keeps the hops tied to the sites, whether the desk or any other tool edits them.

    Parameters
    ----------
    sites, hops : QgsVectorLayer
        The network's layers.
    changed : callable
        Is called when the state may have changed, perhaps in the middle of an edit.
    took_hops : callable
        Is told how many hops went with sites that another tool has deleted.
    """

    def __init__(
        self, sites: Any, hops: Any, changed: Callable[[], None], took_hops: Callable[[int], None]
    ) -> None:
        self.layers, self._changed, self._took_hops = {SITES: sites, HOPS: hops}, changed, took_hops
        self._features: dict[str, dict[int, Feature]] = {SITES: {}, HOPS: {}}
        self._stale: dict[str, set[int] | None] = dict.fromkeys(self.layers)  # None for all
        self._connections = Connections()
        for name, layer in self.layers.items():
            for signal in (
                *(layer.featureAdded, layer.featureDeleted),
                *(layer.geometryChanged, layer.attributeValueChanged),
            ):
                self._connections.add(signal, partial(self._touch, name))
            for signal in (
                *(layer.updatedFields, layer.afterCommitChanges, layer.afterRollBack),
                *(layer.subsetStringChanged, layer.dataChanged),
            ):
                self._connections.add(signal, partial(self._touch_all, name))
        self._tied = self.state  # as it was after the last whole step
        self._lockstep = Lockstep((sites, hops), self._complete, self._moved)

    def close(self) -> None:
        """Stop watching. The layers keep their unsaved edits."""
        self._connections.clear()
        self._lockstep.close()

    @property
    def state(self) -> State:
        """The sites and the hops with their unsaved edits."""
        for name, ids in self._stale.items():
            if ids is None or ids:
                with ahead_of_the_worker():
                    found = read_features(layer := self.layers[name], ids)
                    # A read can come short just as QGIS opens the file for editing.
                    if len(found) < (layer.featureCount() if ids is None else len(ids)):
                        found = read_features(layer, ids)
                old = self._features[name]
                gone = (old.keys() if ids is None else ids) - found.keys()
                kept = {key: each for key, each in old.items() if key not in gone}
                self._features[name], self._stale[name] = kept | found, set()
        return State(self._features[SITES], self._features[HOPS])

    @property
    def is_filtered(self) -> bool:
        """Whether a filter hides some sites or hops."""
        return any(layer.subsetString() for layer in self.layers.values())

    @property
    def is_modified(self) -> bool:
        """Whether there are unsaved edits."""
        return any(layer.isModified() for layer in self.layers.values())

    def apply(self, changes: Iterable[Change], title: str) -> None:
        """Make some changes, and those that follow from them, as one step that can be undone."""
        if self.is_filtered:
            raise RefractError("Remove the filter from the network's layers before you edit it.")
        if any(layer.dataProvider().transaction() for layer in self.layers.values()):
            raise RefractError(
                "The desk cannot edit in a transaction group. Turn those off under Project > "
                "Properties > Data Sources."
            )
        before = self.state
        with ahead_of_the_worker(), self._lockstep.step(title):
            self._write(changes)
            self._write(follow(before, self.state))
        self._moved(False)

    def save(self) -> None:
        """Write the edits to the file, and go on editing."""
        for layer in self.layers.values():
            if layer.isModified() and not layer.commitChanges(False):
                causes = " ".join(" ".join(layer.commitErrors()).split())
                raise RefractError(f"{layer.name()} is not saved, and keeps its edits. {causes}")

    def remove_filters(self) -> None:
        """Show all sites and hops again."""
        for layer in self.layers.values():
            if layer.subsetString() and not layer.setSubsetString(""):
                raise RefractError(f"Stop editing {layer.name()} first.")

    def read_again(self) -> None:
        """Take in what has been written to the file by other ways than these layers."""
        for name, layer in self.layers.items():
            self._touch_all(name)
            layer.triggerRepaint()

    def settle(self) -> None:
        """Take what has changed outside any step, as by a reload, for the state to go on from."""
        if not any(layer.isEditCommandActive() for layer in self.layers.values()):
            self._tied = self.state

    def _touch(self, name: str, key: int, *_: Any) -> None:
        if (ids := self._stale[name]) is not None:
            ids.add(key)
        self._changed()

    def _touch_all(self, name: str) -> None:
        self._stale[name] = None
        self._changed()

    def _complete(self, edited: Any) -> None:
        """Within the twin of another tool's step, do what follows from it on the other layer."""
        changes = follow(self._tied, self.state)
        if all(self.layers[each.layer] is not edited for each in changes):
            self._write(changes)
            self._tied = self.state
            if deleted := sum(each.deletes for each in changes):
                self._took_hops(deleted)

    def _moved(self, is_new: bool) -> None:
        """What follows on the edited layer itself takes a step, which is undone with that edit."""
        if is_new and not self.is_filtered and (changes := follow(self._tied, self.state)):
            with self._lockstep.step(SEQUEL):
                self._write(changes)
        self._tied = self.state
        self._changed()

    def _write(self, changes: Iterable[Change]) -> None:
        for change in changes:
            layer = self.layers[change.layer]
            places = {name: layer.fields().indexOf(name) for name in change.values}
            if lost := [name for name, at in places.items() if at < 0 and change.values[name]]:
                raise RefractError(f"{layer.name()} has lost its field {lost[0]}. Add it again.")
            values = {at: change.values[name] for name, at in places.items() if at >= 0}
            shape = None if change.points is None else as_geometry(change.points)
            if change.deletes:
                done = layer.deleteFeature(change.id)
            elif change.id is None:
                done = layer.addFeature(QgsVectorLayerUtils.createFeature(layer, shape, values))
            else:
                done = shape is None or layer.changeGeometry(change.id, shape)
                done &= all(layer.changeAttributeValue(change.id, *each) for each in values.items())
            if not done:
                raise RefractError(f"QGIS has refused the edit of {layer.name()}.")
