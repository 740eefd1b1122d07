"""The map tool: click twice for a hop, drag a site, click a hop to select it."""

import math
from functools import partial
from typing import Any

from qgis.core import QgsGeometry, QgsPointXY, QgsWkbTypes
from qgis.gui import QgsMapTool, QgsRubberBand, QgsVertexMarker
from qgis.PyQt.QtCore import QPoint, Qt, QTimer, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QApplication, QMenu

from ...core.network.layout import HOPS, SITES, Position
from ...toolbox.desk import edits
from ...toolbox.desk.state import Change, distance_km
from ..compat import tr
from ..worker import ahead_of_the_worker
from .desk import Desk
from .messages import attempt

SITE_PIXELS, HOP_PIXELS = 10, 6
PREVIEW_MS = 60
INK = QColor("#e08214")
LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton


class HopTool(QgsMapTool):
    """Edits the network of its `desk`.

    Attributes
    ----------
    hovered : signal
        With the share of the way along the selected hop that the mouse is at, or NaN.
    """

    hovered = pyqtSignal(float)

    def __init__(self, canvas: Any) -> None:
        super().__init__(canvas)
        self.desk: Any = None
        self.setCursor(Qt.CursorShape.CrossCursor)
        self._start: Position | None = None  # of the hop that is being drawn
        self._pressed: tuple[int, QPoint] | None = None  # a site, and where
        self._dragged: Change | None = None
        self._down = QPoint()
        self._band = QgsRubberBand(canvas, QgsWkbTypes.GeometryType.LineGeometry)
        self._band.setColor(INK)
        self._band.setWidth(2)
        self._snap = _marker(canvas, QgsVertexMarker.IconType.ICON_BOX, 18)
        self._cursor = _marker(canvas, QgsVertexMarker.IconType.ICON_CIRCLE, 14)
        self._later = QTimer()
        self._later.setSingleShot(True)
        self._later.timeout.connect(self._preview)
        canvas.keyPressed.connect(self._key_in_drag)

    def work_on(self, desk: Desk | None) -> None:
        """Turn to another network, or to none."""
        self._cancel()
        self._cursor.hide()
        self.desk = desk
        if desk is None:
            self.canvas().unsetMapTool(self)

    def remove(self) -> None:
        """Leave the canvas as it was."""
        self.work_on(None)
        self.canvas().keyPressed.disconnect(self._key_in_drag)
        for item in (self._band, self._snap, self._cursor):
            self.canvas().scene().removeItem(item)

    def show_cursor(self, place: Position | None) -> None:
        """Mark the place of the profile's cursor on the map."""
        self._cursor.setVisible(place is not None and self.desk is not None)
        if place is not None and self.desk is not None:
            self._cursor.setCenter(self._on_map(place))

    def deactivate(self) -> None:
        self._cancel()
        super().deactivate()

    def canvasPressEvent(self, event: Any) -> None:
        self._down = event.pos()
        if event.button() == LEFT and self._start is None:
            site = self._site_at(event.pos())
            self._pressed = None if site is None else (site, event.pos())

    def canvasMoveEvent(self, event: Any) -> None:
        if self._pressed and self._pressed[0] not in self.desk.editor.state.sites:
            self._cancel()  # an undo has taken it away
        if self._pressed and (self._dragged or _is_far(event.pos(), self._pressed[1])):
            self._drag(self._pressed[0], self._place(event))
            return
        site = self._site_at(event.pos())
        self._snap.setVisible(site is not None)
        if site is not None:
            self._snap.setCenter(self._on_map(self._place_of(site)))
        place = self._place(event) if site is None else self._place_of(site)
        if self._start and place:
            self._show_lines([self._start], place)
        else:
            away, share = self._along(self.desk.hop, event.pos())
            self.hovered.emit(share if away <= HOP_PIXELS else math.nan)

    def canvasReleaseEvent(self, event: Any) -> None:
        is_busy, dragged, place = self._start or self._pressed, self._dragged, self._place(event)
        if event.button() == RIGHT and is_busy:
            self._cancel()
        elif event.button() == RIGHT:
            self._offer_menu(event.pos(), place)
        elif event.button() == LEFT and dragged:
            self._cancel()
            if place and dragged.id in self.desk.editor.state.sites:
                attempt(self._edit, "Move a site", edits.move_site, dragged.id, place)
        elif event.button() == LEFT and not _is_far(event.pos(), self._down):  # as after Escape
            self._pressed = None
            self._click(event.pos(), place)

    def keyPressEvent(self, event: Any) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._cancel()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            if not (self._start or self._pressed):
                attempt(self.desk.delete_hop)
            self._cancel()
            event.ignore()  # or QGIS would delete the active layer's selection too

    def _key_in_drag(self, event: Any) -> None:
        """While a button is down, the canvas gives keys to no tool."""
        if self._pressed:
            self.keyPressEvent(event)

    def _click(self, pixel: QPoint, place: Position | None) -> None:
        site, start = self._site_at(pixel), self._start
        place = place if site is None else self._place_of(site)
        if start and place:
            self._cancel()
            attempt(self._edit, "Draw a hop", edits.add_hop, (start, place), self.desk.hop)
        elif site is None and (hop := self._hop_at(pixel)) is not None:
            self.desk.select(hop)
        else:
            self._start = place

    def _edit(self, title: str, make: Any, *arguments: Any) -> None:
        self.desk.edit(make(self.desk.editor.state, *arguments), title)

    def _drag(self, site: int, place: Position | None) -> None:
        if place is None:
            return
        state = self.desk.editor.state
        ends = [(key, "b" if end == "a" else "a") for key, end in state.ends_at(site)]
        if not self._dragged and ends and self.desk.selected not in dict(ends):
            self.desk.select(ends[0][0])
        self._dragged = Change(SITES, site, (place,))
        self._snap.setCenter(self._on_map(place))
        self._show_lines([state.hops[key].end(end) for key, end in ends], place)
        if not self._later.isActive():
            self._later.start(PREVIEW_MS)

    def _preview(self) -> None:
        if self._dragged:
            self.desk.preview([self._dragged])

    def _cancel(self) -> None:
        if self._dragged and self.desk.is_open:
            self.desk.preview([])
        self._start = self._pressed = self._dragged = None
        self._band.reset(QgsWkbTypes.GeometryType.LineGeometry)
        self._snap.hide()

    def _offer_menu(self, pixel: QPoint, place: Position | None) -> None:
        desk, site, hop = self.desk, self._site_at(pixel), self._hop_at(pixel)
        if site is not None:
            text, act = "Delete this site", partial(desk.delete_site, site)
        elif hop is not None:
            deletion = [Change(HOPS, hop, deletes=True)]
            text, act = "Delete this hop", partial(desk.edit, deletion, "Delete a hop")
        else:
            text, act = "Add a site here", partial(self._edit, "Add a site", edits.add_site, place)
        menu = QMenu(self.canvas())
        menu.addAction(tr(text)).setEnabled(place is not None)
        if menu.exec(self.canvas().mapToGlobal(pixel)) and desk.is_open:
            attempt(act)
        menu.deleteLater()

    def _show_lines(self, starts: list[Position], end: Position) -> None:
        lines = [[self._on_map(start), self._on_map(end)] for start in starts]
        self._band.setToGeometry(QgsGeometry.fromMultiPolylineXY(lines), None)

    def _place(self, event: Any) -> Position | None:
        """Where the mouse is, after QGIS's own snapping; None off the Earth."""
        return self._in_degrees(event.snapPoint())

    def _in_degrees(self, point: QgsPointXY) -> Position | None:
        found = self.toLayerCoordinates(self.desk.sites, point)
        if not (abs(found.y()) <= 90 and abs(found.x()) <= 180):
            return None
        return found.x(), found.y()

    def _place_of(self, site: int) -> Position:
        return self.desk.editor.state.sites[site].points[0]

    def _on_map(self, place: Position) -> QgsPointXY:
        return self.toMapCoordinates(self.desk.sites, QgsPointXY(*place))

    def _site_at(self, pixel: QPoint) -> int | None:
        reach = pixel + QPoint(SITE_PIXELS, 0)
        here, beside = (self._in_degrees(self.toMapCoordinates(each)) for each in (pixel, reach))
        if here is None or beside is None:
            return None
        return self.desk.editor.state.nearest_site(here, distance_km(here, beside))

    def _hop_at(self, pixel: QPoint) -> int | None:
        with ahead_of_the_worker():
            hops = self.desk.editor.state.hops.items()
            found = [(self._along(hop, pixel)[0], key) for key, hop in hops]
        return min(found)[1] if found and min(found)[0] <= HOP_PIXELS else None

    def _along(self, hop: Any, pixel: QPoint) -> tuple[float, float]:
        """The pixels from a drawn hop, and the share of the way to the nearest point."""
        if hop is None or len(hop.points) < 2:
            return math.inf, math.nan
        line = QgsGeometry.fromPolylineXY([self._on_map(each) for each in hop.points])
        point = QgsGeometry.fromPointXY(self.toMapCoordinates(pixel))
        share = line.lineLocatePoint(point) / line.length() if line.length() else math.nan
        return line.distance(point) / self.canvas().mapUnitsPerPixel(), share


def _is_far(pixel: QPoint, other: QPoint) -> bool:
    return (pixel - other).manhattanLength() >= QApplication.startDragDistance()


def _marker(canvas: Any, icon: Any, size: int) -> QgsVertexMarker:
    marker = QgsVertexMarker(canvas)
    marker.setIconType(icon)
    marker.setIconSize(size)
    marker.setPenWidth(3)
    marker.setColor(INK)
    marker.hide()
    return marker
