"""Makes two layers one document: their editing starts, is undone, saved and ended together."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from qgis.PyQt import sip
from qgis.PyQt.QtWidgets import QUndoCommand

from ...errors import RefractError
from .connections import Connections

SEQUEL = "Tie the hops to their sites"  # the title of a step that belongs to the one before it


class Lockstep:
    """Gives each step on one layer's undo stack a twin on the other's, which may be empty.

    Parameters
    ----------
    layers : tuple
        The two vector layers.
    complete : callable
        Is called within the twin of a step that another tool has made on the given layer. It may
        edit the other layer.
    moved : callable
        Is called after each step, undo, redo, save and rollback, with whether it was such a step.
    """

    def __init__(
        self,
        layers: tuple[Any, Any],
        complete: Callable[[Any], None],
        moved: Callable[[bool], None],
    ) -> None:
        self._layers, self._complete, self._moved = layers, complete, moved
        self._is_own_doing, self._stops = False, True
        self._seen: dict[Any, tuple[int, int]] = {}
        self._connections = Connections()
        for layer, other in (layers, layers[::-1]):
            for signal, slot in (
                (layer.undoStack().indexChanged, partial(self._stack_moved, layer, other)),
                (layer.editingStarted, partial(self._mirror, other.startEditing)),
                (layer.beforeCommitChanges, self._about_to_save),
                (layer.afterCommitChanges, partial(self._saved, other)),
                (layer.editingStopped, partial(self._stopped, other)),
            ):
                self._connections.add(signal, slot)
        self._look()

    def close(self) -> None:
        """Leave the layers to themselves."""
        self._connections.clear()

    @contextmanager
    def step(self, title: str) -> Iterator[None]:
        """Make the edits of a block one step on both layers. If it raises, they are taken back."""
        with self._own_doing():
            for layer in self._layers:
                if not (layer.isEditable() or layer.startEditing()):
                    raise RefractError(f"{layer.name()} cannot be edited. Is its file read-only?")
            for layer in self._layers:
                layer.beginEditCommand(title)
            try:
                yield
            except BaseException:
                for layer in self._layers:
                    layer.destroyEditCommand()
                raise
            for layer in self._layers:
                layer.endEditCommand()

    @contextmanager
    def _own_doing(self) -> Iterator[None]:
        was, self._is_own_doing = self._is_own_doing, True
        try:
            yield
        finally:
            self._is_own_doing = was
            self._look()

    def _look(self) -> None:
        """Note where each stack stands, and which command a redo would bring."""
        for layer in self._layers:
            stack = layer.undoStack()
            self._seen[layer] = stack.index(), _address(stack, stack.index())

    def _stack_moved(self, layer: Any, other: Any, index: int) -> None:
        if self._is_own_doing:
            return
        stack, twin, (before, redo) = layer.undoStack(), other.undoStack(), self._seen[layer]
        is_at_top = 0 < index == stack.count()
        is_new = is_at_top and index == before + 1 and _address(stack, before) != redo
        with self._own_doing():
            if is_new and (other.isEditable() or other.startEditing()):
                other.beginEditCommand(stack.undoText())
                self._complete(layer)
                other.endEditCommand()
            elif stack.count():  # else it was cleared, as by saving
                while stack.redoText() == SEQUEL and stack.canUndo():
                    stack.setIndex(stack.index() + (1 if index > before else -1))
                twin.setIndex(max(twin.index() + stack.index() - before, 0))
            if not stack.canRedo() and twin.canRedo():
                _drop_redo(twin)
        # QGIS may have merged a new command into the last one.
        self._moved(is_new or (is_at_top and index == before and not redo))

    def _mirror(self, act: Callable[[], Any]) -> None:
        if not self._is_own_doing:
            with self._own_doing():
                act()

    def _about_to_save(self, stops: bool) -> None:
        self._stops = stops

    def _saved(self, other: Any) -> None:
        if other.isEditable():
            self._mirror(partial(other.commitChanges, self._stops))
        self._moved(False)

    def _stopped(self, other: Any) -> None:
        """After a rollback the twin steps are undone already. Anything else is kept."""
        if other.isEditable() and not other.isModified():
            self._mirror(other.rollBack)
        self._moved(False)


def _address(stack: Any, place: int) -> int:
    return sip.unwrapinstance(stack.command(place)) if place < stack.count() else 0


def _drop_redo(stack: Any) -> None:
    """Qt has no other way than to push a command that deletes itself."""
    command = QUndoCommand()
    command.setObsolete(True)
    stack.push(command)
