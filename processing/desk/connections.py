"""Connections to QGIS's signals that have to end before those objects do."""

from collections.abc import Callable
from typing import Any

from qgis.PyQt.QtCore import QObject


class Connections:
    """Signals and their slots, to be parted all at once."""

    def __init__(self) -> None:
        self._made: list[Any] = []

    def add(self, signal: Any, slot: Callable[..., Any]) -> None:
        """Connect them. The slot is held here, since PyQt frees it with the sender's wrapper."""
        self._made.append((signal.connect(slot), slot))

    def clear(self) -> None:
        """Part all. A sender that is gone already does no harm."""
        while self._made:
            QObject.disconnect(self._made.pop()[0])
