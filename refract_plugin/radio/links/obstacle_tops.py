"""How high surveyed obstacles reach at the points of profiles."""

import numpy as np

from ...core.arrays import Floats, Integers
from ...core.rows import Rows
from ...geo.crs import call_pyproj
from ...geo.paths import GEOD, Paths
from ...geo.terrain import to_metres
from ..land import TALLEST_CANOPY_M, Scene
from .obstacles import Meeting, Obstacles

BESIDE = 1e-7  # of a hop: from an obstacle's face to the point before it
DEM_ERROR_M = 10.0  # by which a true top may lie under a DEM of the bare ground


def point_keys(hop: Integers | int, fraction: Floats) -> Floats:
    """Numbers that rise through all the points of all hops."""
    return hop + fraction / 2


class Tops:
    """The highest obstacle at each point of some profiles.

    Attributes
    ----------
    top, obstacle : ndarray
        Its top in m above sea level and its number; NaN and -1 without one.
    rules : ndarray
        Whether a polygon covers the point, so that nothing else stands there.
    unmeasured, on_surface, sunken : ndarray
        For each hop, as in `PathProfiles`.
    """

    def __init__(self, rows: Rows, fraction: Floats, height: Floats) -> None:
        self._rows, self._fraction, self._height = rows, fraction, height
        points, hops = len(height), len(rows.size)
        self.top, self.obstacle = np.full(points, np.nan), np.full(points, -1)
        self.rules = np.zeros(points, dtype=bool)
        self.unmeasured, self.sunken = np.full(hops, -1), np.zeros(hops)
        self.on_surface = np.zeros(hops, dtype=bool)

    def place(
        self, obstacles: Obstacles, meetings: list[Meeting], scene: Scene, paths: Paths
    ) -> None:
        """Put the obstacles on the profiles. One beside the path stands on its own ground."""
        keys = point_keys(self._rows.owner, self._fraction)
        for each in meetings:
            span = point_keys(each.hop, np.array([each.start - BESIDE / 2, each.end + BESIDE / 2]))
            points = np.arange(*np.searchsorted(keys, span))
            points = points[(self._fraction[points] > 0) & (self._fraction[points] < 1)]
            if not len(points):
                continue
            top = self._top(obstacles, each, self._ground(each, points, scene, paths), scene)
            if top is None:
                self.unmeasured[each.hop] = each.obstacle
                continue
            is_higher = ~(self.top[points] >= top)
            self.top[points[is_higher]] = top[is_higher]
            self.obstacle[points[is_higher]] = each.obstacle
            self.rules[points] |= each.on_axis & np.isfinite(self._height[points])

    def _ground(self, meeting: Meeting, points: Integers, scene: Scene, paths: Paths) -> Floats:
        """The DEM under an obstacle, abreast of some points."""
        if not meeting.sides:
            return self._height[points]
        leg, fraction = paths.lines.start[meeting.hop], np.tile(self._fraction[points], 2)
        along, aside = fraction * paths.metres[leg], np.repeat(meeting.sides, len(points))
        start = (np.full(len(along), each[leg]) for each in (paths.lon, paths.lat))
        azimuth = paths.azimuth[leg] + np.degrees(np.arctan2(aside, along))
        lon, lat, _ = call_pyproj(GEOD.fwd, *start, azimuth, np.hypot(along, aside))
        own = np.fmax(*np.split(to_metres(scene.dem, scene.dem.sample(lon, lat)), 2))
        return np.where(np.isnan(own), self._height[points], own)

    def _top(
        self, obstacles: Obstacles, meeting: Meeting, ground: Floats, scene: Scene
    ) -> Floats | None:
        """The top over each point; None if it is unknown, or lies too far under the DEM."""
        top, height = obstacles.top[meeting.obstacle], obstacles.height[meeting.obstacle]
        if np.isnan(top):
            self.on_surface[meeting.hop] |= scene.is_surface
            return None if np.isnan(height) else ground + height
        depth = np.fmax.reduce(ground - top, initial=0)
        if depth > (TALLEST_CANOPY_M if scene.is_surface else DEM_ERROR_M):
            return None
        self.sunken[meeting.hop] = max(self.sunken[meeting.hop], depth)
        return np.full(len(ground), top)
