"""The profile of each hop: the DEM's ground, with the land cover and the obstacles on it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Integers, Mask
from ...core.rows import Rows
from ...geo.land_cover import Boundaries
from ...geo.path_terrain import Ground, ground_under
from ...monitor import Monitor
from ...physics.clutter import clutter_edge
from ...physics.terrain_profiles import TerrainProfiles
from ..land import SEA_LEVEL_M, Scene, stand_ends
from .model import HopModel
from .obstacle_tops import BESIDE, Tops, point_keys
from .obstacles import Meeting, Obstacles

BAND_DEGREES = 0.5


class PathProfiles(NamedTuple):
    """The profiles of a run of hops, and for each of their points what is there.

    Attributes
    ----------
    kind : Integers
        Of the `LandCover`; 0 without one.
    is_gap : Mask
        Whether the land cover has no class there, although it is land.
    obstacle : Integers
        The number of the obstacle that sets its top, or -1.
    unmeasured : Integers
        For each hop, an obstacle in its zone that has no usable height, or -1.
    on_surface : Mask
        For each hop, whether an obstacle's height had to be added to a surface model.
    sunken : Floats
        For each hop, the most m by which an obstacle's top lies under the DEM.
    """

    ground: Ground
    terrain: TerrainProfiles
    kind: Integers
    is_water: Mask
    is_gap: Mask
    obstacle: Integers
    unmeasured: Integers
    on_surface: Mask
    sunken: Floats

    @property
    def is_sea(self) -> Mask:
        """Which points are on water at sea level."""
        return self.is_water & (np.abs(self.terrain.height) <= SEA_LEVEL_M)


def profiles_under(
    model: HopModel,
    scene: Scene,
    obstacles: Obstacles | None,
    monitor: Monitor,
    first: int | None = None,
) -> Iterator[tuple[Integers, PathProfiles]]:
    """Runs of hops by their rows, with their profiles.

    All hops come with neighbours together, so that each part of a raster is decoded about once.
    Or only the `first` ones come, in their order.
    """
    hops, cover = model.hops, model.cover
    order = np.arange(len(hops.line))[:first]
    if first is None:
        lon, lat = hops.paths.centres()
        order = np.lexsort((lon, np.floor(lat / BAND_DEGREES)))
    paths = hops.paths.part(order)
    has_edge = (cover.clutter > 0) | np.isfinite(model.feet).any(axis=0) | bool(scene.cover)
    edge = np.where(has_edge, clutter_edge(cover.clearing), np.nan)[order]
    for places, ground in ground_under(paths, scene.dem, monitor, edge):
        run, some, boundaries, meetings = order[places], paths.part(places), None, []
        if scene.cover:
            boundaries = scene.cover.boundaries(some, monitor)
            ground = _with_points(ground, boundaries.path, boundaries.fraction)
        if obstacles:
            meetings = obstacles.meetings(some, model.radio.frequency.value[run], monitor)
            ground = _with_faces(ground, meetings)
        yield run, _dress(model, run, scene, ground, boundaries, obstacles, meetings)


def _with_points(ground: Ground, hop: Integers, fraction: Floats) -> Ground:
    """The same ground with more points on it."""
    is_inner = (fraction > 0) & (fraction < 1)
    if not is_inner.any():
        return ground
    hop, fraction = hop[is_inner], fraction[is_inner]
    old, new = point_keys(ground.hops.owner, ground.fraction), point_keys(hop, fraction)
    order = np.argsort(np.concatenate([old, new]), kind="stable")
    return ground._replace(
        hops=Rows(ground.hops.size + np.bincount(hop, minlength=len(ground.hops.size))),
        fraction=np.concatenate([ground.fraction, fraction])[order],
        height=np.concatenate([ground.height, np.interp(new, old, ground.height)])[order],
    )


def _with_faces(ground: Ground, meetings: list[Meeting]) -> Ground:
    """The ground with a point at each face of each obstacle, and one just outside it."""
    faces = [
        (m.start - BESIDE, m.start, (m.start + m.end) / 2, m.end, m.end + BESIDE) for m in meetings
    ]
    hops = np.array([each.hop for each in meetings], dtype=np.int64)
    return _with_points(ground, hops.repeat(5), np.ravel(faces))


def _dress(
    model: HopModel,
    run: Integers,
    scene: Scene,
    ground: Ground,
    boundaries: Boundaries | None,
    obstacles: Obstacles | None,
    meetings: list[Meeting],
) -> PathProfiles:
    rows, clearing = ground.hops, model.cover.clearing[run]
    length = rows.spread(model.hops.length[run])
    distance, height = ground.fraction * length, ground.height
    clutter = rows.spread(model.cover.clutter[run])
    kind, is_water, is_gap = np.zeros(len(height), np.int64), *np.zeros((2, len(height)), bool)
    if scene.cover and boundaries and len(height):
        keys = point_keys(boundaries.path, boundaries.fraction)
        kind = boundaries.kind[
            np.searchsorted(keys, point_keys(rows.owner, ground.fraction), "right") - 1
        ]
        is_open_sea = (kind == 0) & (height == 0)  # WorldCover ends some way off the coast
        is_water, is_gap = scene.cover.is_water[kind] | is_open_sea, (kind == 0) & ~is_open_sea
        mapped = np.where(is_open_sea | scene.is_surface, 0, scene.cover.heights[kind])
        clutter = np.where(is_gap, clutter, mapped)
    if model.is_surface and np.isfinite(feet := model.feet[:, run]).any():
        height = stand_ends(rows, distance, height, feet, clearing)
    tops = Tops(rows, ground.fraction, height)
    if obstacles and meetings:
        tops.place(obstacles, meetings, scene, model.hops.paths.part(run))
        height = np.where(tops.rules & scene.is_surface, np.fmin(height, tops.top), height)
        clutter = np.where(tops.rules, 0, clutter)
    terrain = TerrainProfiles(rows, distance, height, clutter, clearing, tops.top - height)
    obstacle = np.where(tops.top >= height + terrain.cover - 1e-6, tops.obstacle, -1)
    return PathProfiles(
        ground,
        terrain,
        kind,
        is_water,
        is_gap,
        obstacle,
        tops.unmeasured,
        tops.on_surface,
        tops.sunken,
    )
