"""The tab of the air: k by month on the path, a slider that bends the ray, and the sources."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from qgis.PyQt.QtCore import QLocale, QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QPainter, QPen
from qgis.PyQt.QtWidgets import QHBoxLayout, QSlider, QVBoxLayout, QWidget

from ....core.declarations import number
from ....options.links import STANDARD_K
from ....toolbox.desk.session import Answer, Detail
from ...compat import tr
from .boxes import NumberBox, plain_label
from .forms import push_button
from .plot import INKS, PALE, clear_canvas
from .results import sources_html

GRADIENTS = (-200, 300)  # N-units/km, at the slider's ends
K = number("K", "k", "", None, (-1e6, 1e6), "The Earth radius factor to try.")
G = number("G", "G", "N-units/km", None, (-2000, 2000), "The gradient to try.")
BY_MONTH = "k by month on this path, from the built-in climatology:"


class Months(QWidget):
    """A bar for the k of each month, and a line at 4/3. A click on one tries that month."""

    chosen = pyqtSignal(int)

    def __init__(self) -> None:
        super().__init__()
        self._values: list[float] = []
        self.setFixedHeight(4 * self.fontMetrics().height() + 4)

    def show_values(self, values: list[float]) -> None:
        """Show twelve values, or none."""
        self._values = values
        names = (QLocale().monthName(month) for month in range(1, 13))
        listed = ", ".join(f"{name} {k:.2f}" for name, k in zip(names, values, strict=False))
        self.setAccessibleName(f"{tr(BY_MONTH)} {listed}")
        self.update()

    def mousePressEvent(self, event: Any) -> None:
        if self._values:
            self.chosen.emit(min(12 * event.pos().x() // self.width(), 11))

    def paintEvent(self, event: Any) -> None:
        drawn = [min(k, 5.0) if k > 0 else 5.0 for k in self._values]  # a duct has no finite k
        if not drawn:
            return
        painter, line, width = QPainter(self), self.fontMetrics().height(), self.width() / 12
        font, ink = painter.font(), clear_canvas(painter, self)
        painter.setOpacity(1 if self.isEnabled() else PALE)
        font.setPixelSize(max(min(int(width / 2.4), line - 3), 7))
        painter.setFont(font)
        low, high = min(*drawn, STANDARD_K) - 0.05, max(*drawn, STANDARD_K)

        def level(k: float) -> float:
            return line + (self.height() - 2 * line) * (high - k) / (high - low)

        for month, k in enumerate(drawn):
            left, bottom = month * width, self.height() - line
            bar = QRectF(left + 2, level(k), width - 4, bottom - level(k))
            painter.fillRect(bar, QColor(INKS["median"]))
            painter.setPen(ink)
            name = QLocale().monthName(month + 1, QLocale.FormatType.NarrowFormat)
            for top, text in ((level(k) - line, f"{self._values[month]:.2f}"), (bottom, name)):
                painter.drawText(QRectF(left, top, width, line), Qt.AlignmentFlag.AlignCenter, text)
        painter.setPen(QPen(ink, 1, Qt.PenStyle.DotLine))
        painter.drawLine(QPointF(0, level(STANDARD_K)), QPointF(self.width(), level(STANDARD_K)))


class AirTab(QWidget):
    """Tries other air on the profile alone. No verdict goes by it. `act` opens the field.

    Attributes
    ----------
    tried : signal
        With the k to draw a further ray for, or NaN for none.
    """

    tried = pyqtSignal(float)

    def __init__(self, act: Callable[[str], None]) -> None:
        super().__init__()
        self._detail = Detail(Answer())
        self._gradient: float | None = None
        self._months, self._slider = Months(), QSlider(Qt.Orientation.Horizontal)
        self._months.chosen.connect(lambda month: self._try(self._detail.gradients[month]))
        self._slider.setObjectName("gradient")
        self._slider.setAccessibleName(tr("Gradient to try"))
        self._slider.setRange(*GRADIENTS)
        self._slider.valueChanged.connect(self._try)
        self._k, self._g = NumberBox("try_k", K, self._try_k), NumberBox("try_g", G, self._try, 1)
        self._says, self._sources = plain_label(wraps=True), plain_label(wraps=True)
        self._says.setObjectName("tried")
        self._sources.setTextFormat(Qt.TextFormat.RichText)
        boxes, layout = QHBoxLayout(), QVBoxLayout(self)
        for label, box in ((tr("Try k"), self._k), (tr("or G"), self._g)):
            boxes.addWidget(plain_label(label))
            boxes.addWidget(box, 1)
        boxes.addWidget(push_button("Reset", lambda: self._try(None)))
        layout.setContentsMargins(6, 4, 6, 4)
        layout.setSpacing(3)
        heading = QHBoxLayout()
        heading.addWidget(plain_label(tr(BY_MONTH), wraps=True), 1)
        heading.addWidget(push_button("Ducts…", partial(act, "field")))
        layout.addLayout(heading)
        layout.addWidget(self._months)
        layout.addLayout(boxes)
        for widget in (self._slider, self._says, self._sources):
            layout.addWidget(widget)
        layout.addStretch()

    def show_detail(self, detail: Detail, is_current: bool) -> None:
        """Show a hop's air, greyed unless it is current. What is being tried stays."""
        self._detail = detail
        for widget in (self._months, self._says, self._sources):
            widget.setEnabled(is_current)
        self._months.show_values(list(detail.k_by_month))
        self._sources.setText(sources_html(detail.sources))
        self._try(self._gradient)

    def _try_k(self, k: float | None) -> None:
        self._try(self._detail.sketch.gradient_of(k) if k else None)

    def _try(self, gradient: float | None) -> None:
        sketch, self._gradient = self._detail.sketch, gradient
        for widget in (self._slider, self._k, self._g):
            widget.setEnabled(sketch is not None)
        if sketch is None:
            self._says.setText(tr("The ray needs the ground."))
            return
        shown = sketch.gradient_of(sketch.k) if gradient is None else gradient
        shown = 0.0 if math.isnan(shown) else min(max(shown, G.low), G.high)
        k = sketch.k_of(shown)
        self._slider.blockSignals(True)
        self._slider.setValue(round(min(max(shown, GRADIENTS[0]), GRADIENTS[1])))
        self._slider.blockSignals(False)
        self._k.show_value(round(k, 3) if math.isfinite(k) else None)
        self._g.show_value(round(shown, 1))
        metres, zones = sketch.least_gap(k, sketch.masts)
        text = tr("Least gap in this air: {:.1f} m, and {:.2f} F1.").format(metres, zones)
        text = tr("The DEM has a void on the path.") if math.isnan(metres) else text
        self._says.setText(text if gradient is None else f"{text} {tr('The verdict stays.')}")
        self.tried.emit(math.nan if gradient is None else k)
