"""The frame of a drawn map in any CRS: its coasts, its graticule and their labels."""

from typing import Any

import numpy as np
from matplotlib.patheffects import withStroke

from ..core.arrays import Floats
from ..geo.coast import coastline
from ..geo.crs import in_degrees, transform_xy, wrap_east_of
from ..geo.extents import extent_around
from ..options import WGS84, Extent

GRATICULE_STEPS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 20, 30, 60, 90, 120)  # degrees
LABEL_INCHES = (0.45, 0.36)  # the least room for a label of longitude, and of latitude
FINEST = 1 / 200  # of an inch: finer wiggles of the coast are left out
HALO = [withStroke(linewidth=1.5, foreground="white")]

Line = tuple[Floats, Floats]


class MapFrame:
    """The lines of a view that is drawn `width` inches wide. They are found once for all panels.

    Parameters
    ----------
    view : Extent
        The rectangle that is shown, in its CRS.
    width : float
        The width of a panel, in inches.
    """

    def __init__(self, view: Extent, width: float) -> None:
        self.view, self._inches = view, (width, width * view_aspect(view))
        self._coast = self._thin_out(self._project_line(*coastline()))
        x, y = np.meshgrid(
            np.linspace(view.west, view.east, 60), np.linspace(view.south, view.north, 60)
        )
        lon, lat = transform_xy(x.ravel(), y.ravel(), view.crs)
        box = view if in_degrees(view.crs) else extent_around(lon, lat.clip(-90, 90), WGS84)
        # Meridians close up towards a pole, so their spacing goes by the middle of the view.
        middle = lon.reshape(x.shape)[len(x) // 2 - 1]
        span = np.nansum(np.abs((np.diff(middle) + 180) % 360 - 180)) or box.east - box.west
        most = self._inches[0] / LABEL_INCHES[0] * (box.east - box.west) / span
        lons = _round_values(box.west, box.east, most)
        lats = _round_values(box.south, box.north, self._inches[1] / LABEL_INCHES[1])
        share = np.linspace(-0.05, 1.05, 400)
        along = (box.south + share * (box.north - box.south)).clip(-90, 90)
        across = box.west + share * (box.east - box.west)
        self._meridians = {each: self._project_line(along * 0 + each, along) for each in lons}
        self._parallels = {each: self._project_line(across, across * 0 + each) for each in lats}

    def project(self, lon: Floats, lat: Floats) -> Line:
        """Return x and y of positions in degrees, with NaN for those far outside the view."""
        view = self.view
        x, y = transform_xy(lon, lat, WGS84, view.crs)
        if in_degrees(view.crs):
            x = wrap_east_of(x, (view.west + view.east) / 2 - 180)
        is_near = (np.abs(x - (view.west + view.east) / 2) < view.east - view.west) & (
            np.abs(y - (view.south + view.north) / 2) < view.north - view.south
        )
        return np.where(is_near, x, np.nan), np.where(is_near, y, np.nan)

    def draw(self, axes: Any, label_left: bool = True, label_bottom: bool = True) -> None:
        """Draw the coasts and the graticule over a map, and fit the axes to the view."""
        view = self.view
        axes.plot(*self._coast, color="black", linewidth=0.45, zorder=4, solid_capstyle="round")
        for line in (*self._meridians.values(), *self._parallels.values()):
            axes.plot(*line, color="0.35", linewidth=0.3, alpha=0.6, zorder=3)
        self._label(axes, axes.xaxis, self._meridians, 1, view.south, label_bottom)
        self._label(axes, axes.yaxis, self._parallels, 0, view.west, label_left)
        axes.set(xlim=(view.west, view.east), ylim=(view.south, view.north), aspect="auto")

    def _label(
        self, axes: Any, axis: Any, lines: dict[float, Line], across: int, edge: float, shown: bool
    ) -> None:
        """Label lines where they meet the frame, or else, as on a polar map, within it."""
        sides = (self.view.west, self.view.east), (self.view.south, self.view.north)
        low, high = sides[1 - across]
        room = (high - low) * 0.7 * LABEL_INCHES[1 - across] / self._inches[1 - across]
        ticks: dict[float, str] = {}
        for value, line in lines.items():
            place = _crossing(line[across] - edge, line[1 - across])
            if low <= place <= high and all(abs(place - other) > room for other in ticks):
                ticks[place] = _degrees_text(value, "EW" if across else "NS")
        is_within = len(ticks) < min(2, len(lines)) and not in_degrees(self.view.crs)
        axis.set_ticks([] if is_within else list(ticks), [] if is_within else list(ticks.values()))
        axis.set_tick_params(label1On=shown, length=2, width=0.5, pad=1.5)
        for value, (x, y) in lines.items() if is_within else ():
            inside = np.flatnonzero(
                (x > sides[0][0]) & (x < sides[0][1]) & (y > sides[1][0]) & (y < sides[1][1])
            )
            if len(inside) > 10:
                place = inside[int(len(inside) * (0.2 if across else 0.54))]
                axes.text(
                    x[place], y[place], _degrees_text(value, "EW" if across else "NS"), size=5.5,
                    ha="center", va="center", zorder=6, path_effects=HALO, clip_on=True,
                )  # fmt: skip

    def _project_line(self, lon: Floats, lat: Floats) -> Line:
        """Return a line in the view, cut where it leaves at one side and returns at the other."""
        x, y = self.project(lon, lat)
        view = self.view
        far = max(view.east - view.west, view.north - view.south) / 2
        jumps = np.flatnonzero(
            np.hypot(np.diff(x), np.diff(y)) > (180 if in_degrees(view.crs) else far)
        )
        return np.insert(x, jumps + 1, np.nan), np.insert(y, jumps + 1, np.nan)

    def _thin_out(self, line: Line) -> Line:
        """Return a line without the points that print on the one before, for small files."""
        view = self.view
        spans = np.array([[view.east - view.west], [view.north - view.south]])
        dots = np.round(line / spans * np.reshape(self._inches, (2, 1)) / FINEST)
        is_gap = np.isnan(dots[0])
        is_new = np.r_[True, (np.diff(dots) != 0).any(axis=0) & ~(is_gap[1:] & is_gap[:-1])]
        return line[0][is_new], line[1][is_new]


def view_aspect(view: Extent) -> float:
    """Return the height of a drawn view over its width.

    Parameters
    ----------
    view : Extent
        The rectangle in its CRS. In degrees, shapes are true at its middle latitude.

    Returns
    -------
    float
        The ratio.

    Examples
    --------
    >>> round(view_aspect(Extent(0, 55, 20, 65)), 2)  # cos 60° is 1/2
    1.0
    """
    middle = np.radians((view.south + view.north) / 2) if in_degrees(view.crs) else 0
    return float((view.north - view.south) / (view.east - view.west) / max(np.cos(middle), 0.3))


def _round_values(low: float, high: float, most: float) -> list[float]:
    """Return the multiples of the finest step of which the range has no more than `most`."""
    fitting = (step for step in GRATICULE_STEPS if (high - low) / step <= max(most, 2))
    step = next(fitting, GRATICULE_STEPS[-1])
    first, last = np.ceil(low / step - 1e-6), np.floor(high / step + 1e-6)
    return (step * np.arange(first, last + 1)).round(6).tolist()


def _crossing(distance: Floats, along: Floats) -> float:
    """Return `along` where a line's `distance` from an edge first is 0; NaN if it never is."""
    found = np.flatnonzero((distance[:-1] * distance[1:] <= 0) & (distance[:-1] != distance[1:]))
    if not len(found):
        return np.nan
    (near, far), (start, end) = distance[found[0] : found[0] + 2], along[found[0] : found[0] + 2]
    return float(start + (end - start) * near / (near - far))


def _degrees_text(value: float, sides: str) -> str:
    value = round((value + 180) % 360 - 180, 6)
    return f"{abs(value):g}°" + ("" if value % 180 == 0 else sides[value < 0])
