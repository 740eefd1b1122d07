"""The profile of the selected hop, with masts that can be dragged and a cursor."""

import math
from typing import Any

from qgis.PyQt.QtCore import QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QPainter
from qgis.PyQt.QtWidgets import QSizePolicy, QToolButton, QWidget

from ...compat import tr
from ...worker import ahead_of_the_worker
from .plot import PALE, Masts, Plot, Scale, clear_canvas, fit_scale, trace_rays

GRIP = 12  # pixels
CURSOR_STEPS = {Qt.Key.Key_Left: -0.01, Qt.Key.Key_Right: 0.01}
TALLEST_DRAGGED = 1000.0  # m


class Profile(QWidget):
    """Draws a `Sketch`, or a sentence in its place.

    Attributes
    ----------
    pointed : signal
        With the km from A that the cursor is at, or NaN.
    dragged, dropped : signal
        With a mast's end and its m. A drag that is called off drops NaN.
    """

    pointed = pyqtSignal(float)
    dragged = pyqtSignal(str, float)
    dropped = pyqtSignal(str, float)

    def __init__(self) -> None:
        super().__init__()
        self.sketch: Any = None
        self._is_current, self._instead = True, ""
        self._tried = self._cursor = math.nan
        self._held: tuple[int, float] | None = None  # the mast that is being dragged, and its m
        self._grabbed = 0, 0.0  # the pixel's y and the mast's m when that began
        self._scale, self._zone = Scale(), QToolButton(self)
        self._zone.setObjectName("zone")
        self._zone.setText(tr("Zone"))
        self._zone.setToolTip(tr("Enlarge the Fresnel zone, with heights from the antennas' line"))
        self._zone.setCheckable(True)
        self._zone.toggled.connect(lambda _: self._fit())
        self.setObjectName("profile")
        self.setAccessibleName(tr("Profile of the hop"))
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(200, 100)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def show_sketch(self, sketch: Any, is_current: bool, instead: str) -> None:
        """Show a sketch, which is pale unless it is current."""
        if sketch is None:
            self._drop(math.nan)
            self.point_at(math.nan)
        if (sketch, is_current, instead) != (self.sketch, self._is_current, self._instead):
            self.sketch, self._is_current, self._instead = sketch, is_current, instead
            self._fit()

    def try_k(self, k: float) -> None:
        """Draw a further ray, or with NaN none."""
        self._tried = k
        self._fit()

    def point_at(self, km: float) -> None:
        """Put the cursor at a distance from A, or with NaN away."""
        if not (math.isnan(km) and math.isnan(self._cursor)):
            self._cursor = min(max(km, 0), self.sketch.length) if self.sketch else math.nan
            self.pointed.emit(self._cursor)
            self.update()

    def antenna(self, side: int) -> QPointF:
        """Where the antenna at A (0) or at B (1) is drawn."""
        return self._plot.antenna(side, self._masts)

    def resizeEvent(self, event: Any) -> None:
        width = self._zone.sizeHint().width()
        self._zone.setGeometry(self.width() - width, 0, width, self.fontMetrics().height() + 4)

    def mousePressEvent(self, event: Any) -> None:
        side = self._mast_at(event.pos())
        if side is not None and event.button() == Qt.MouseButton.LeftButton:
            self._held, self._grabbed = (
                (side, self._masts[side]),
                (event.pos().y(), self._masts[side]),
            )

    def mouseMoveEvent(self, event: Any) -> None:
        if self._held:
            (side, _), (y, metres) = self._held, self._grabbed
            if rise := (y - event.pos().y()) * self._plot.metres_per_pixel:
                metres = min(max(round(2 * (metres + rise)) / 2, 0), max(metres, TALLEST_DRAGGED))
            self._held = side, metres
            self.dragged.emit("ab"[side], metres)
            self.update()
        elif self.sketch:
            shapes, is_on_mast = Qt.CursorShape, self._mast_at(event.pos()) is not None
            self.setCursor(shapes.SizeVerCursor if is_on_mast else shapes.CrossCursor)
            share = (event.pos().x() - self._plot.box.left()) / self._plot.box.width()
            self.point_at(share * self.sketch.length)

    def mouseReleaseEvent(self, event: Any) -> None:
        if self._held:
            self._drop(math.nan if self._held[1] == self._grabbed[1] else self._held[1])

    def leaveEvent(self, event: Any) -> None:
        self.point_at(math.nan)

    def keyPressEvent(self, event: Any) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._drop(math.nan)
            self.point_at(math.nan)
        elif event.key() in CURSOR_STEPS and self.sketch:
            km = self.sketch.length / 2 if math.isnan(self._cursor) else self._cursor
            self.point_at(km + CURSOR_STEPS[event.key()] * self.sketch.length)
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: Any) -> None:
        with ahead_of_the_worker(), QPainter(self) as painter:
            ink = clear_canvas(painter, self)
            if self.sketch is None:
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(9, 0, -9, 0), int(flags), self._instead)
            else:
                self._draw(painter, ink)

    def _draw(self, painter: QPainter, ink: QColor) -> None:
        plot, font = self._plot, painter.font()
        rays = trace_rays(self.sketch, self._masts, self._tried)
        font.setPixelSize(self.fontMetrics().height() - 5)
        painter.setFont(font)
        plot.draw_axes(painter, ink)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setOpacity(1 if self._is_current or self._held else PALE)
        if math.isnan(self._cursor) or self._held or not self._is_current:
            plot.draw_legend(painter, ink, rays)
        painter.setClipRect(plot.box.adjusted(-GRIP, -4, GRIP, 0))
        plot.draw_ground(painter)
        plot.draw_rays(painter, rays)
        if self._is_current:
            plot.draw_marks(painter, ink)
        plot.draw_masts(painter, ink, self._masts)
        painter.setClipping(False)
        if self._is_current and not (math.isnan(self._cursor) or self._held):
            plot.draw_cursor(painter, ink, self._cursor)

    @property
    def _plot(self) -> Plot:
        line = self.fontMetrics().height()
        box = QRectF(self.rect()).adjusted(3 * line, line + 6, -GRIP, -line)
        return Plot(self.sketch, box, self._scale, line)

    @property
    def _masts(self) -> Masts:
        masts = list(self.sketch.masts)
        if self._held:
            masts[self._held[0]] = self._held[1]
        return masts[0], masts[1]

    def _fit(self) -> None:
        """The scale holds still while a mast is dragged."""
        self._zone.setVisible(self.sketch is not None)
        if self.sketch and not self._held:
            rays = trace_rays(self.sketch, self._masts, self._tried)
            self._scale = fit_scale(self.sketch, rays, self._zone.isChecked())
        self.update()

    def _drop(self, metres: float) -> None:
        held, self._held = self._held, None
        if held:
            self.dropped.emit("ab"[held[0]], metres)
            self._fit()

    def _mast_at(self, pixel: Any) -> int | None:
        for side in (0, 1) if self.sketch else ():
            top = self.antenna(side)
            if abs(pixel.x() - top.x()) <= GRIP and abs(pixel.y() - top.y()) <= 1.5 * GRIP:
                return side
        return None
