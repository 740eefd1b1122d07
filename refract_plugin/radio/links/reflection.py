"""Where the ground reflects each hop's ray, and how strongly that reaches the far antenna."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Mask, nan_filled, ratio
from ...core.rows import Rows
from ...physics.antennas import f699_gain
from ...physics.clearance import divergence, reflection_coefficient, roughness_factor
from ...physics.terrain_profiles import TerrainProfiles
from ..land import SEA_LEVEL_M
from .clearance import Gaps, Rays

# Between its cells a DEM is smooth by construction, so ground is judged over this many each way.
FEWEST_CELLS = 3
CLUTTER_ROUGHNESS = 0.5  # the standard deviation of the tops, as a share of their height
WATER = ("fresh water", "sea")  # on which no clutter stands
LEAST_WATER = 1 / 3  # of the first Fresnel zone on the ground, which gives the whole reflection


class Mirrors(NamedTuple):
    """The reflecting ground of each hop; NaN where the ray does not clear the bare ground.

    Attributes
    ----------
    km : Floats
        From A.
    gap : Floats
        From there up to the direct ray, in m.
    unevenness : Floats
        The ground's standard deviation about a straight line, in m.
    cover : Floats
        The height of the clutter there, in m.
    water : Floats
        The height above sea level of the water that the land cover has there, in m; else NaN.
    """

    km: Floats
    gap: Floats
    unevenness: Floats
    cover: Floats
    water: Floats


class Reflections(NamedTuple):
    """For each hop, the output fields of these names."""

    refl_km: Floats
    graze_mrad: Floats
    refl_coef: Floats
    refl_plane: Floats
    refl_div: Floats
    refl_sd: Floats


def find_mirrors(
    profiles: TerrainProfiles, gaps: Gaps, unknown: Mask, cell_km: float, is_water: Mask
) -> Mirrors:
    """The point at which a reflected ray has its least extra length: the fewest zones away."""
    rows, zones = profiles.rows, ratio(gaps.bare, gaps.fresnel)
    fewest = np.where(unknown | ~(rows.least(gaps.bare) > 0), np.nan, rows.least(zones))
    is_mirror = zones == rows.spread(fewest)
    km, gap, fresnel, cover = (
        rows.first_where(each, is_mirror)
        for each in (profiles.distance, gaps.bare, gaps.fresnel, profiles.cover)
    )
    # The first Fresnel zone's half-length on the ground.
    reach = ratio(fresnel, 500 * sum(_dips(km, gap, profiles.length)))
    unevenness = _unevenness(profiles, km, np.maximum(reach, FEWEST_CELLS * cell_km))
    water = _water_level(profiles, km, reach, is_water)
    is_dry = np.isnan(water)  # water is level, whatever noise the DEM has on it
    return Mirrors(km, gap, unevenness * is_dry, cover * is_dry, water)


def _water_level(profiles: TerrainProfiles, km: Floats, reach: Floats, is_water: Mask) -> Floats:
    """The water's mean height where it makes up much of the ground within `reach` of `km`."""
    if not is_water.any():
        return np.full(len(km), np.nan)
    rows, distance = profiles.rows, profiles.distance
    step = nan_filled(distance - rows.before(distance)) + 1e-12
    step *= np.abs(distance - rows.spread(km)) <= rows.spread(reach)
    wet = rows.total(step * is_water)
    level = ratio(rows.total(nan_filled(step * is_water * profiles.height)), wet)
    return np.where(wet >= LEAST_WATER * rows.total(step), level, np.nan)


def compute_reflections(
    mirrors: Mirrors, length: Floats, rays: Rays, gains: tuple[Floats, Floats], surface: str
) -> Reflections:
    """The reflected ray against the direct one. An antenna of unknown gain has no beam."""
    dips = _dips(mirrors.km, mirrors.gap, length)
    grazing = np.mean(dips, axis=0)
    plane = reflection_coefficient(grazing, rays.frequency, rays.tilt, surface)
    if surface not in WATER and np.isfinite(mirrors.water).any():
        fresh, sea = (
            reflection_coefficient(grazing, rays.frequency, rays.tilt, each) for each in WATER
        )
        plane = np.select(
            [np.abs(mirrors.water) <= SEA_LEVEL_M, np.isfinite(mirrors.water)], [sea, fresh], plane
        )
    spread = divergence(mirrors.km, length - mirrors.km, grazing, rays.k)
    tops = 0 if surface in WATER else CLUTTER_ROUGHNESS * mirrors.cover
    rough = roughness_factor(np.hypot(mirrors.unevenness, tops), grazing, rays.frequency)
    off_beam_db = sum(
        nan_filled(gain - f699_gain(gain, np.degrees(dip)))
        for gain, dip in zip(gains, dips, strict=True)
    )
    strength = plane * spread * rough * 10 ** (-off_beam_db / 20)
    return Reflections(mirrors.km, 1000 * grazing, strength, plane, spread, mirrors.unevenness)


def _dips(km: Floats, gap: Floats, length: Floats) -> list[Floats]:
    """The radians by which the mirror lies under the direct ray, as seen from A and from B."""
    return [np.arctan2(gap, 1000 * distance) for distance in (km, length - km)]


def _unevenness(profiles: TerrainProfiles, km: Floats, reach: Floats) -> Floats:
    """The ground's standard deviation about its best straight line, within `reach` of `km`."""
    offset = profiles.distance - profiles.rows.spread(km)
    inside = np.abs(offset) <= profiles.rows.spread(reach)
    zone = Rows(profiles.rows.count(inside))
    x, height = offset[inside], profiles.height[inside]
    # Points crowd towards the ends, so each counts for the steps on both sides of it.
    step = nan_filled(x - zone.before(x))
    weight = step + np.roll(step, -1) + 1e-12

    def mean(values: Floats) -> Floats:
        return ratio(zone.total(weight * values), zone.total(weight))

    x, height = x - zone.spread(mean(x)), height - zone.spread(mean(height))
    slope = nan_filled(ratio(mean(x * height), mean(x * x)))
    return np.sqrt(mean((height - zone.spread(slope) * x) ** 2))
