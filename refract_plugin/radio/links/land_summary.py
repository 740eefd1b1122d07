"""What each hop's profile was made of, and the caveats that follow from that."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Integers, Mask, nan_filled, ratio
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...geo.path_terrain import ground_caveats
from ...monitor import Monitor
from ...physics.clutter import clutter_edge
from ...physics.terrain_profiles import TerrainProfiles
from ..land import Scene, canopy_caveats
from .model import HopModel
from .obstacles import Obstacles
from .path_profiles import PathProfiles

SAME_GROUND_M = 5.0
BY_THE_EDGE_KM = 0.01


class LandSummary(NamedTuple):
    """For each hop, what its ground and cover are like.

    Attributes
    ----------
    mean : Floats
        The bare ground's mean height in m.
    dem_at_ends, clutter_at_edges : Floats
        The DEM at A and at B, and the clutter where their clearings end, as two rows in m.
    critical, unmeasured : Integers
        The obstacle at its critical point, and one in its zone without a height; else -1.
    """

    mean: Floats
    void: Mask
    oversized: Mask
    flooded: Mask
    has_gap: Mask
    dem_at_ends: Floats
    clutter_at_edges: Floats
    critical: Integers
    unmeasured: Integers
    has_obstacle: Mask
    on_surface: Mask
    sunken: Floats


def share_of_path(profiles: TerrainProfiles, marked: Mask) -> Floats | float:
    """The share of each path's length that leads up to marked points."""
    if not marked.any():
        return 0.0
    step = nan_filled(profiles.distance - profiles.rows.before(profiles.distance))
    return nan_filled(ratio(profiles.rows.total(step * marked), profiles.length))


def summarise_land(found: PathProfiles, critical_km: Floats, clearing: Floats) -> LandSummary:
    """The summary of a run of hops, whose critical points are known."""
    ground, terrain, rows = found.ground, found.terrain, found.terrain.rows
    at_edges, critical = np.zeros((2, len(rows.size))), np.full(len(rows.size), -1)
    if terrain.cover.any():
        reach = rows.spread(clutter_edge(clearing) + BY_THE_EDGE_KM)
        clutter = np.where(found.obstacle < 0, terrain.cover, 0)
        for end, km in enumerate(
            (terrain.distance, rows.spread(terrain.length) - terrain.distance)
        ):
            at_edges[end] = rows.greatest(clutter * (km <= reach))
    if (is_obstacle := found.obstacle >= 0).any():
        is_critical = is_obstacle & (terrain.distance == rows.spread(critical_km))
        critical = nan_filled(rows.first_where(found.obstacle, is_critical), -1).astype(np.int64)
    return LandSummary(
        mean=np.mean(terrain.fitted_ends, axis=0),
        void=ground.void,
        oversized=ground.oversized,
        flooded=ground.flooded,
        has_gap=rows.count(found.is_gap) > 0,
        dem_at_ends=np.array([rows.first(ground.height), rows.last(ground.height)]),
        clutter_at_edges=at_edges,
        critical=critical,
        unmeasured=found.unmeasured,
        has_obstacle=rows.count(is_obstacle) > 0,
        on_surface=found.on_surface,
        sunken=found.sunken,
    )


def land_caveats(
    model: HopModel, scene: Scene, obstacles: Obstacles | None, land: LandSummary, monitor: Monitor
) -> Caveats:
    """What is missing from the ground of hops, or was assumed of what stands on it."""
    caveats = ground_caveats(land.void, land.oversized, land.flooded)
    caveats += canopy_caveats(scene, model.hops.ends, model.feet, monitor)
    stated = np.array([model.ground_a.value, model.ground_b.value])
    differs = (np.abs(stated - land.dem_at_ends) > SAME_GROUND_M).any(axis=0)
    caveats.warn(Code.FOOT_UNUSED, differs & (not scene.is_surface), monitor)
    has_gap = land.has_gap & ~land.void & (not scene.is_surface)
    caveats.warn(Code.COVER_GAP, has_gap, monitor, metres=model.cover.clutter)
    is_under = (model.radio.masts < land.clutter_at_edges).any(axis=0)
    caveats.add(Code.UNDER_CLUTTER, is_under, metres=1000 * clutter_edge(model.cover.clearing))
    if obstacles:
        names = np.append(obstacles.name, "")
        caveats.add(Code.OBSTACLE, land.critical >= 0, name=names[land.critical])
        unmeasured = land.unmeasured
        caveats.warn(Code.OBSTACLE_UNMEASURED, unmeasured >= 0, monitor, name=names[unmeasured])
        caveats.warn(Code.OBSTACLE_ON_SURFACE, land.on_surface & (unmeasured < 0), monitor)
        depth = land.sunken.round()
        caveats.warn(Code.OBSTACLE_SUNKEN, depth > SAME_GROUND_M, monitor, metres=depth)
        monitor.info(
            f"Surveyed obstacles stand in the Fresnel zones of {land.has_obstacle.sum()} of "
            f"{len(land.void)} hops."
        )
    return caveats
