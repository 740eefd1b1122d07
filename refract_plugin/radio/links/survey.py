"""One pass over the terrain: each hop's clearance, diffraction and reflection."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...core.arrays import Floats
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...geo.path_terrain import log_dem_caveats
from ...monitor import Monitor
from ...options import FilePath, RasterSource
from ...physics.clearance import earth_bulge, radio_horizon
from ...physics.diffraction import Diffraction
from ...physics.gradient import k_factor
from ...physics.terrain_profiles import TerrainProfiles
from ..land import open_scene
from .clearance import Clearances, Rays, compute_clearances
from .land_summary import land_caveats, share_of_path, summarise_land
from .model import HopModel
from .obstacles import Obstacles
from .path_profiles import profiles_under
from .reflection import Reflections, compute_reflections, find_mirrors

SCATTER_FROM_DB = 50.0  # of diffraction, about where troposcatter begins to carry more
TALL_MAST_M = 200.0
POLDER_M = -10.0  # hardly any land outside the great basins is lower


class Losses(NamedTuple):
    """The diffraction of each hop in dB.

    Attributes
    ----------
    usual, effective : Floats
        The loss at the median k, and at k_e.
    lower : Floats
        What the worse of the two lower antennas of space diversity loses on top of `usual`. It is
        infinite if that has no line of sight, and NaN without such antennas.
    by_gradient : Floats
        A row for each gradient that was asked for.
    """

    usual: Floats
    effective: Floats
    lower: Floats
    by_gradient: Floats


class Survey(NamedTuple):
    """What the terrain says of each hop, with NaN for what it cannot say.

    Attributes
    ----------
    dem : RasterSource | FilePath | None
        None if there was no terrain to survey.
    mean_ground : Floats
        The bare ground's mean height in m.
    horizon_km : Floats
        The sum of both antennas' radio horizons over the path's lowest ground.
    """

    dem: RasterSource | FilePath | None
    clearances: Clearances
    losses: Losses
    reflections: Reflections
    mean_ground: Floats
    horizon_km: Floats
    synthetic: bool
    caveats: Caveats
    obstacles: Obstacles | None = None


def survey_terrain(
    model: HopModel,
    dem: RasterSource | FilePath | None,
    monitor: Monitor,
    gradients: Floats | None = None,
    spacing: Floats | None = None,
) -> Survey:
    """Survey the hops over a DEM.

    Parameters
    ----------
    model : HopModel
        The hops.
    dem : RasterSource, path or None
        Heights above sea level; without one, nothing is known.
    monitor : Monitor
        Gets progress and warnings.
    gradients : Floats, optional
        Rows of G in N-units/km, with a column for each hop, at which the diffraction is wanted too.
    spacing : Floats, optional
        How many m below each hop's antennas those of space diversity are; NaN for none.
    """
    hops, count = model.hops, len(model.hops.line)
    if dem is None:
        return _empty_survey(model)
    gradients = np.empty((0, count)) if gradients is None else gradients
    spacing = np.full(count, np.nan) if spacing is None else spacing
    rays, layer = _rays(model), model.land.obstacles
    obstacles = None if layer is None else Obstacles(layer, model.land.obstacle_field, monitor)
    whole: list[Any] = []  # the results of all hops, filled in run by run
    with open_scene(dem, model.land, monitor) as scene:
        of_dem, cell_km = log_dem_caveats(scene.dem, monitor), scene.dem.cell_metres / 1000
        for run, found in profiles_under(model, scene, obstacles, monitor):
            profiles, some = found.terrain, rays.part(run)
            unknown = (
                found.ground.void | np.isnan(model.cover.clutter[run]) | (found.unmeasured >= 0)
            )
            clearances, gaps = compute_clearances(profiles, some, unknown)
            sea = 1.0 if model.surface == "sea" else share_of_path(profiles, found.is_sea)
            losses = _compute_losses(profiles, some, sea, gradients[:, run], spacing[run])
            parts = (
                clearances,
                Losses(*(np.where(unknown, np.nan, each) for each in losses)),
                find_mirrors(profiles, gaps, unknown, cell_km, found.is_water),
                summarise_land(found, clearances.crit_km, model.cover.clearing[run]),
            )
            whole = whole or [_allocate_like(part, count) for part in parts]
            for columns, part in zip(whole, parts, strict=True):
                for column, values in zip(columns, part, strict=True):
                    column[..., run] = values
        clearances, losses, mirrors, land = whole
        caveats = land_caveats(model, scene, obstacles, land, monitor)
    for text in of_dem:
        caveats.quote(text, hops.drawn)
    above_lowest = model.radio.masts + clearances.ground - clearances.lowest
    gains = model.gain_a.value, model.gain_b.value
    return Survey(
        dem=dem,
        clearances=clearances,
        losses=losses,
        reflections=compute_reflections(mirrors, hops.length, rays, gains, model.surface),
        mean_ground=land.mean,
        horizon_km=radio_horizon(above_lowest, rays.k).sum(axis=0),
        synthetic=scene.dem.synthetic,
        caveats=caveats + _find_caveats(model, clearances, losses, monitor),
        obstacles=obstacles,
    )


def elevation_angles(model: HopModel, survey: Survey) -> Floats:
    """The degrees above the horizontal at which A and B are aimed in usual air, as two rows."""
    stated = np.array([model.ground_a.value, model.ground_b.value])
    ground = np.where(np.isnan(survey.clearances.ground), stated, survey.clearances.ground)
    altitude, length = ground + model.radio.masts, model.hops.length
    dip = earth_bulge(1, 1, model.refraction.k.value) * length
    return np.degrees(np.arctan(((altitude[::-1] - altitude) / length - dip) / 1000))


def _rays(model: HopModel) -> Rays:
    """The plain numbers of a model that set its rays."""
    radio, air = model.radio, model.refraction
    inputs = (radio.frequency, radio.tilt, radio.height_a, radio.height_b, air.k, air.k_e)
    frequency, tilt, height_a, height_b, k, k_e = (each.value for each in inputs)
    return Rays(frequency, tilt, height_a, height_b, k, k_e, model.allowance)


def _empty_survey(model: HopModel) -> Survey:
    count = len(model.hops.line)
    unknown, caveats = np.full(count, np.nan), Caveats(count)
    caveats.add(Code.NO_DEM, model.hops.drawn)
    clearances = Clearances._make([unknown] * len(Clearances._fields))
    return Survey(
        dem=None,
        clearances=clearances._replace(blocked=np.zeros(count, dtype=bool)),
        losses=Losses(unknown, unknown, unknown, np.empty((0, count))),
        reflections=Reflections._make([unknown] * len(Reflections._fields)),
        mean_ground=unknown,
        horizon_km=unknown,
        synthetic=False,
        caveats=caveats,
    )


def _allocate_like(part: Any, count: int) -> Any:
    """An empty result like that of a run of hops, for all of them."""
    return part._make(np.empty((*each.shape[:-1], count), each.dtype) for each in part)


def _compute_losses(
    profiles: TerrainProfiles, rays: Rays, sea: ArrayLike, gradients: Floats, spacing: Floats
) -> Losses:
    vertical = np.sin(np.radians(rays.tilt)) ** 2 > 0.75

    def diffraction(height_a: Floats, height_b: Floats) -> Diffraction:
        return Diffraction(profiles, rays.frequency, height_a, height_b, vertical, sea)

    main = diffraction(rays.height_a, rays.height_b)
    usual, lower = main.loss(rays.k), np.full(len(spacing), np.nan)
    if np.isfinite(spacing).any():
        low_a, low_b = (np.maximum(each - spacing, 0) for each in (rays.height_a, rays.height_b))
        paths = diffraction(low_a, rays.height_b), diffraction(rays.height_a, low_b)
        each_way = [np.where(path.is_blocked(rays.k), np.inf, path.loss(rays.k)) for path in paths]
        lower = np.maximum(np.maximum(*each_way) - usual, 0)
    by_gradient = main.losses(k_factor(gradients)) if len(gradients) else gradients
    return Losses(usual, main.loss(rays.k_e), lower, by_gradient)


def _find_caveats(model: HopModel, found: Clearances, losses: Losses, monitor: Monitor) -> Caveats:
    caveats, k = Caveats(len(model.hops.line)), model.refraction.k.value
    ground, masts = found.ground, model.radio.masts
    like_altitude = (masts > TALL_MAST_M) & (np.abs(masts - ground) < TALL_MAST_M / 2)
    caveats.warn(Code.LIKE_ALTITUDE, like_altitude.any(axis=0), monitor)
    caveats.warn(Code.BELOW_SEA, (ground < POLDER_M).any(axis=0), monitor)
    caveats.add(Code.NO_HORIZON, np.isinf(k) | (k < 0))
    caveats.add(Code.NO_SIGHT, found.blocked)
    caveats.add(Code.SCATTER, losses.usual > SCATTER_FROM_DB)
    for end, height in (("A", found.h_a_min), ("B", found.h_b_min)):
        caveats.add(Code.NO_SUCH_MAST, np.isnan(height) & np.isfinite(found.h_equal), end=end)
    return caveats
