"""Drawing a hop's profile: the ground, the rays with their Fresnel zones, and the masts."""

import math
from collections.abc import Iterable
from itertools import groupby
from typing import Any, NamedTuple

from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPen, QPolygonF

from ....writers.styles import round_ticks
from ...compat import tr

# Each shows on a light and on a dark ground.
INKS = {"median": "#2a8fd4", "effective": "#d99000", "tried": "#cc79a7", "critical": "#e4572e"}
GROUND, CLUTTER, OBSTACLE = "#8c8c8c", "#4f9d69", "#9b6bd3"
DASHES = {
    "median": Qt.PenStyle.SolidLine,
    "effective": Qt.PenStyle.DashLine,
    "tried": Qt.PenStyle.DashDotLine,
}
PALE = 0.35  # the opacity of what is out of date
COVER_BAND = 4  # pixels
WEAKEST_REFLECTION = 0.01  # that is drawn
Masts = tuple[float, float]
Rays = dict[str, tuple[float, Any]]  # by their names in `INKS`, the k and the `Ray`


class Scale(NamedTuple):
    """The m at the bottom and the top, above a line that has the heights `base` at A and at B."""

    low: float = 0.0
    high: float = 1.0
    base: tuple[float, float] = 0.0, 0.0


def clear_canvas(painter: QPainter, widget: Any) -> QColor:
    """Fill a widget with the theme's ground, and give an ink that shows on that.

    QGIS's dark themes leave the palette's own ink black.
    """
    painter.fillRect(widget.rect(), ground := widget.palette().base().color())
    painter.setPen(ink := QColor("#1a1a1a" if ground.lightness() > 128 else "#e6e6e6"))
    return ink


def trace_rays(sketch: Any, masts: Masts, tried: float) -> Rays:
    """Those of the rays at the median, the effective and a tried k that are known."""
    ks = {"median": sketch.k, "effective": sketch.k_e, "tried": tried}
    rays = {name: (k, sketch.ray(k, masts)) for name, k in ks.items()}
    return {name: each for name, each in rays.items() if math.isfinite(each[1].height[1])}


def fit_scale(sketch: Any, rays: Rays, shows_zone: bool) -> Scale:
    """A scale for the whole profile, or one that enlarges the zone between the antennas."""
    shows_zone = shows_zone and bool(rays)
    a, b = (
        foot + mast if shows_zone else 0.0
        for foot, mast in zip(sketch.feet, sketch.masts, strict=True)
    )

    def above_base(km: list[float], heights: Iterable[float]) -> list[float]:
        pairs = zip(km, heights, strict=True)
        return [y - a - (b - a) * x / sketch.length for x, y in pairs if math.isfinite(y)]

    zones = [
        y for _, ray in rays.values() for edge in _edges(ray) for y in above_base(ray.km, edge)
    ]
    land = [
        y
        for each in (sketch.ground, sketch.top, sketch.obstacle)
        for y in above_base(sketch.km, each)
    ]
    high = max(zones + land)
    low = 2 * min(zones) - max(zones) - 5 if shows_zone else min(zones + land)
    span = max(high - low, 20)
    return Scale(low - 0.06 * span, high + 0.12 * span, (a, b))


class Plot:
    """A sketch in a box of pixels. `line` is the height of a line of text."""

    def __init__(self, sketch: Any, box: QRectF, scale: Scale, line: int) -> None:
        self._sketch, self.box, self._scale, self._line = sketch, box, scale, line
        self.metres_per_pixel = (scale.high - scale.low) / max(box.height(), 1)

    def at(self, km: float, metres: float) -> QPointF:
        """The pixel of a distance from A and a height above sea level."""
        return self._pixels([km], [metres])[0]

    def antenna(self, side: int, masts: Masts) -> QPointF:
        """The pixel of the antenna at A (0) or at B (1)."""
        return self.at(side * self._sketch.length, self._sketch.feet[side] + masts[side])

    def draw_axes(self, painter: QPainter, ink: QColor) -> None:
        """The heights with their grid, and the distances."""
        box, line, (low, high, base), grid = self.box, self._line, self._scale, QColor(ink)
        grid.setAlpha(36)
        painter.setPen(ink)
        ticks = [each for each in round_ticks(low, high) if low <= each <= high]
        for metres in ticks[:: math.ceil(1.3 * line * len(ticks) / max(box.height(), 1))]:
            y = self.at(0, metres + base[0]).y()
            painter.fillRect(QRectF(box.left(), y, box.width(), 1), grid)
            place = QRectF(0, y - line / 2, box.left() - 7, line)
            painter.drawText(place, Qt.AlignmentFlag.AlignRight, f"{metres:g} m")
        ticks = [km for km in round_ticks(0, self._sketch.length) if km <= self._sketch.length]
        for km in ticks[:: math.ceil(2.5 * line * len(ticks) / max(box.width(), 1))]:
            place = QRectF(self.at(km, low).x() - 2 * line, box.bottom() + 1, 4 * line, line)
            painter.drawText(place, Qt.AlignmentFlag.AlignHCenter, f"{km:g}" if km else "0 km")

    def draw_ground(self, painter: QPainter) -> None:
        """A void is left empty. The land cover is a band under the surface, and stands on it."""
        sketch, band = self._sketch, COVER_BAND * self.metres_per_pixel
        points = zip(sketch.km, sketch.ground, sketch.top, sketch.colour, strict=True)
        for is_void, run in groupby(points, lambda point: math.isnan(point[1])):
            km, ground, top, colours = map(list, zip(*run, strict=True))
            if is_void:
                continue
            floor = min(*ground, self._scale.low + min(self._scale.base))
            self._fill(painter, GROUND, km, [floor] * len(km), ground)
            start = 0
            for colour, same in groupby(colours):
                end = start + len(list(same))
                part, start = slice(start, end + 1), end
                under = [each - band * bool(colour) for each in ground[part]]
                self._fill(painter, colour or CLUTTER, km[part], under, top[part])
        painter.setPen(QPen(QColor(OBSTACLE), 2))
        for km, ground, top in zip(sketch.km, sketch.ground, sketch.obstacle, strict=True):
            if not math.isnan(top):
                painter.drawLine(self.at(km, ground), self.at(km, top))

    def draw_rays(self, painter: QPainter, rays: Rays) -> None:
        """Each ray in its first Fresnel zone."""
        for name, (_, ray) in rays.items():
            zone = QColor(INKS[name])
            zone.setAlpha(55)
            self._fill(painter, zone, ray.km, *_edges(ray))
            painter.setPen(QPen(QColor(INKS[name]), 1.5, DASHES[name]))
            painter.drawPolyline(QPolygonF(self._pixels(ray.km, ray.height)))

    def draw_marks(self, painter: QPainter, ink: QColor) -> None:
        """The reflection and the critical point."""
        sketch, box = self._sketch, self.box
        if math.isfinite(km := sketch.reflection_km) and sketch.reflection >= WEAKEST_REFLECTION:
            mirror = self.at(km, sketch.at(km)[0])
            a, b = (self.antenna(side, sketch.masts) for side in (0, 1))
            painter.setPen(QPen(ink, 1, Qt.PenStyle.DotLine))
            painter.drawPolyline(QPolygonF([a, mirror, b]))
            text = tr("reflection {:.2f}").format(sketch.reflection)
            self._draw_beside(painter, ink, QPointF(mirror.x(), box.bottom() - self._line), text)
        if math.isfinite(km := sketch.critical_km):
            x = self.at(km, 0).x()
            painter.setPen(QPen(QColor(INKS["critical"]), 1.5, Qt.PenStyle.DotLine))
            painter.drawLine(QPointF(x, box.bottom()), QPointF(x, box.top()))
            text = tr("critical point, {:.2f} km").format(km)
            self._draw_beside(painter, ink, QPointF(x, box.top()), text)

    def draw_masts(self, painter: QPainter, ink: QColor, masts: Masts) -> None:
        """Each with a knob to drag it by."""
        painter.setPen(QPen(ink, 2))
        painter.setBrush(QColor(INKS["median"]))
        for side, foot in enumerate(self._sketch.feet):
            if not math.isnan(foot + masts[side]):
                painter.drawLine(
                    self.at(side * self._sketch.length, foot), self.antenna(side, masts)
                )
                painter.drawEllipse(self.antenna(side, masts), 5, 5)

    def draw_legend(self, painter: QPainter, ink: QColor, rays: Rays) -> None:
        """The rays' names and k, above the box."""
        x, baseline = 6.0, self._line - 3
        for name, (k, _) in rays.items():
            painter.setPen(QPen(QColor(INKS[name]), 2, DASHES[name]))
            painter.drawLine(QPointF(x, baseline - 4), QPointF(x + 16, baseline - 4))
            painter.setPen(ink)
            painter.drawText(QPointF(x + 19, baseline), text := f"{tr(name)} k {k:.2f}")
            x += 27 + painter.fontMetrics().horizontalAdvance(text)

    def draw_cursor(self, painter: QPainter, ink: QColor, km: float) -> None:
        """A line, and in place of the legend what is there."""
        x, (ground, gap, cover) = self.at(km, 0).x(), self._sketch.at(km)
        painter.setPen(QPen(ink, 1))
        painter.drawLine(QPointF(x, self.box.top()), QPointF(x, self.box.bottom()))
        text = tr("{:.2f} km: ground {:.0f} m, gap {:.1f} m").format(km, ground, gap)
        text = tr("{:.2f} km: void").format(km) if math.isnan(gap) else text
        painter.drawText(QPointF(6, self._line - 3), ", ".join(filter(None, [text, cover])))

    def _pixels(self, km: Iterable[float], metres: Iterable[float]) -> list[QPointF]:
        (low, _, (a, b)), length = self._scale, self._sketch.length
        left, bottom, width = self.box.left(), self.box.bottom(), self.box.width()
        pairs = ((x / length, y - low - a) for x, y in zip(km, metres, strict=True))
        up = 1 / self.metres_per_pixel
        return [QPointF(left + x * width, bottom - (y - (b - a) * x) * up) for x, y in pairs]

    def _fill(
        self, painter: QPainter, colour: Any, km: list[float], low: list[float], high: list[float]
    ) -> None:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawPolygon(QPolygonF(self._pixels(km + km[::-1], high + low[::-1])))

    def _draw_beside(self, painter: QPainter, ink: QColor, point: QPointF, text: str) -> None:
        width = painter.fontMetrics().horizontalAdvance(text) + 2
        left = point.x() + 5 if point.x() < self.box.center().x() else point.x() - 5 - width
        painter.setPen(ink)
        painter.drawText(
            QRectF(left, point.y(), width, self._line), Qt.AlignmentFlag.AlignLeft, text
        )


def _edges(ray: Any) -> list[list[float]]:
    """The lower and the upper edge of a ray's zone."""
    return [[h + r * way for h, r in zip(ray.height, ray.radius, strict=True)] for way in (-1, 1)]
