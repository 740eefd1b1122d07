"""The ground under each hop as the solver takes it: its heights, and what it is made of."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Mask
from ...core.rows import Rows
from ...geo.terrain import lowest_ground_near
from ...monitor import SILENT, Monitor
from ...options.propagation import CONDUCTOR, Material
from ...physics import parabolic
from ...physics.clearance import SURFACES, surface_permittivity
from ...physics.terrain_profiles import TerrainProfiles
from ..interference.ground import SHORE_M
from ..interference.sea import sea_by_height
from ..land import open_scene
from ..links.model import HopModel
from ..links.path_profiles import profiles_under
from ..links.survey import Survey

LEVEL_POINTS = 501


class HopGround(NamedTuple):
    """The profile of one hop, and for each of its points what the land cover says is there."""

    terrain: TerrainProfiles
    is_water: Mask
    is_sea: Mask


def grounds_under(
    model: HopModel, survey: Survey, monitor: Monitor
) -> Iterator[tuple[int, HopGround]]:
    """The rows and the ground of the hops that have a whole one; without a DEM, level at 0 m."""
    is_sound = model.hops.drawn & np.isfinite(model.cover.clutter)
    if survey.dem is None:
        yield from ((row, _level_ground(model, row)) for row in np.flatnonzero(is_sound).tolist())
        return
    # Its warnings came with the survey.
    with open_scene(survey.dem, model.land, SILENT) as scene:
        for run, found in profiles_under(model, scene, survey.obstacles, monitor):
            whole = found.terrain
            is_whole = is_sound[run] & ~found.ground.void & (found.unmeasured < 0)
            for place in np.flatnonzero(is_whole):
                own = whole.rows.owner == place
                cover = np.where(whole.cover[own] > 0, whole.cover[own], np.nan)
                terrain = TerrainProfiles(
                    Rows([own.sum()]), whole.distance[own], whole.height[own], obstacles=cover
                )
                yield int(run[place]), HopGround(terrain, found.is_water[own], found.is_sea[own])


def credit_ground(model: HopModel, survey: Survey) -> list[str]:
    """What the sources of the ground ask to have said."""
    if survey.dem is None:
        return []
    with open_scene(survey.dem, model.land, SILENT) as scene:
        return scene.credits


def _level_ground(model: HopModel, row: int) -> HopGround:
    km, dry = np.linspace(0, model.hops.length[row], LEVEL_POINTS), np.zeros(LEVEL_POINTS, bool)
    clutter, clearing = model.cover.clutter[row], model.cover.clearing[row]
    return HopGround(TerrainProfiles(Rows([len(km)]), km, 0 * km, clutter, clearing), dry, dry)


def find_sea_by_height(model: HopModel, row: int, terrain: TerrainProfiles) -> Mask:
    """Which points of a hop are at sea by the DEM alone, as the interference takes it."""
    height = np.where(np.abs(terrain.height) < SHORE_M, 0, terrain.height)
    is_low, coarse = height <= 0, np.full(len(height), np.nan)
    legs = np.full(is_low.sum(), model.hops.paths.lines.start[row])
    places = model.hops.paths.along(legs, 1000 * terrain.distance[is_low])
    coarse[is_low] = lowest_ground_near(*places)
    return sea_by_height(terrain.rows, terrain.distance, height, coarse)[0]


def permittivities(ground: HopGround, own: Material, kind: str, frequency: float) -> NDArray[Any]:
    """The permittivity at each point: the user's own, else that of its water, else of `kind`."""
    if own.permittivity is not None and own.conductivity is not None:
        constants = own.permittivity, own.conductivity
        return np.full(len(ground.is_sea), surface_permittivity(frequency, *constants))
    if kind == CONDUCTOR:
        return np.full(len(ground.is_sea), parabolic.CONDUCTOR)
    land, fresh, sea = (
        surface_permittivity(frequency, *SURFACES[each]) for each in (kind, "fresh water", "sea")
    )
    return np.where(ground.is_water & (kind != "sea"), np.where(ground.is_sea, sea, fresh), land)
