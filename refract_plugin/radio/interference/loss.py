"""The basic transmission loss in clear air, as ITU-R P.452-18 section 4.5 blends its parts."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from ...core.arrays import Floats, Mask, Texts
from ...physics.diffraction import Diffraction
from ...physics.earth import EARTH_RADIUS_KM
from ...physics.gradient import k_factor
from ...physics.terrain_profiles import TerrainProfiles
from .horizons import Horizons, find_horizons
from .mechanisms import LAND_VAPOUR, Conditions, ducting, focusing, free_space, troposcatter
from .zones import Zones

K_AT_BETA0 = 3.0
UNOBSTRUCTED_DB = 3.0  # a path that loses less than this to diffraction counts as line of sight


class Losses(NamedTuple):
    """Losses in dB that are not exceeded for the percentage of time. Each includes free space.

    Attributes
    ----------
    total : Floats
        The prediction, Lb.
    line_of_sight : Floats
        As if nothing were in the way, Lb0p.
    diffraction : Floats
        Over the terrain and its clutter, Lbd.
    troposcatter : Floats
        Lbs.
    ducting : Floats
        Lba.
    mechanism : Texts
        The one of those four that dominates the total.
    beyond_horizon : Mask
        Whether the bare ground hides the antennas from each other in median air.
    """

    total: Floats
    line_of_sight: Floats
    diffraction: Floats
    troposcatter: Floats
    ducting: Floats
    mechanism: Texts
    beyond_horizon: Mask


def median_horizons(profiles: TerrainProfiles, conditions: Conditions) -> Horizons:
    """The horizons in median air, towards which the antennas' gains count."""
    radius = EARTH_RADIUS_KM * k_factor(-conditions.dn)
    return find_horizons(profiles, conditions.height_a, conditions.height_b, radius)


def transmission_losses(
    profiles: TerrainProfiles, zones: Zones, conditions: Conditions, path: Horizons | None = None
) -> Losses:
    """The losses of paths whose profiles are whole and whose conditions are in the method's range.

    That is 0.1 to 50 GHz, 0.001 to 50 % of the time, ΔN under 157 and β0 under 50 %. `path` is
    their `median_horizons`, if those are at hand.
    """
    k, path = k_factor(-conditions.dn), path or median_horizons(profiles, conditions)
    absorption = conditions.absorption(LAND_VAPOUR + 2.5 * zones.sea)
    free = free_space(path, conditions.frequency, absorption)
    line_of_sight = free + focusing(path, conditions.percent)

    terrain = Diffraction(
        profiles, conditions.frequency, conditions.height_a, conditions.height_b,
        conditions.vertical, zones.sea,
    )  # fmt: skip
    anomaly, median_excess = anomaly_factor(conditions.percent, conditions.beta0), terrain.loss(k)
    excess = median_excess + anomaly * (terrain.loss(K_AT_BETA0) - median_excess)
    diffraction = line_of_sight + excess

    # On a line of sight, enhancements undo the diffraction of the part that is over sea.
    enhanced = free + focusing(path, np.minimum(conditions.percent, conditions.beta0))
    enhanced = _blend(free + median_excess, enhanced + (1 - zones.sea) * excess, anomaly)

    duct = ducting(path, zones, conditions, absorption)
    guided, by_duct = _loss_without_scatter(path, line_of_sight, diffraction, duct, enhanced)
    scatter = troposcatter(path, conditions)
    mechanism = np.select(
        [scatter < guided, by_duct, guided - line_of_sight < UNOBSTRUCTED_DB],
        ["troposcatter", "ducting", "line of sight"],
        "diffraction",
    ).astype(object)
    total = with_scatter(guided, scatter)
    return Losses(total, line_of_sight, diffraction, scatter, duct, mechanism, path.obstruction > 0)


def with_scatter(loss: Floats, scatter: Floats) -> Floats:
    """A loss in dB as it yields to that by troposcatter."""
    return -_soft_maximum(-scatter, -loss, 5 / np.log(10))


def _loss_without_scatter(
    path: Horizons, line_of_sight: Floats, diffraction: Floats, duct: Floats, enhanced: Floats
) -> tuple[Floats, Mask]:
    """The loss by all but troposcatter, Lbam, and whether ducting has most weight in it."""
    ducted = _soft_maximum(duct, line_of_sight, 2.5)
    shortness = (1 - np.tanh(0.075 * (path.length - 20))) / 2
    openness = (1 - np.tanh(8 * path.obstruction)) / 2
    duct_weight = np.where(ducted <= diffraction, 1 - shortness, 0)
    hidden = _blend(diffraction, ducted, duct_weight)
    return _blend(hidden, enhanced, openness), duct_weight * (1 - openness) > 0.5


def _blend(first: Floats, second: Floats, share_of_second: Floats) -> Floats:
    return first + (second - first) * share_of_second


def _soft_maximum(first: Floats, second: Floats, width: float) -> Floats:
    return width * np.logaddexp(first / width, second / width)


def anomaly_factor(percent: Floats, beta0: Floats) -> Floats:
    """The factor Fi: 0 in median air, and 1 in that of β0 % of the time or less."""
    between = _normal_deviate(percent) / _normal_deviate(beta0)
    return np.select([percent >= 50, percent <= beta0], [0, 1], between)


def _normal_deviate(percent: Floats) -> Floats:
    """The inverse normal distribution up to 50 %, as Attachment 3 to Annex 1 approximates it.

    The exact function would move the diffraction loss by up to 0.12 dB from ITU's values.
    """
    t = np.sqrt(-2 * np.log(percent / 100))
    above = polyval(t, (2.515516698, 0.802853, 0.010328))
    return above / polyval(t, (1, 1.432788, 0.189269, 0.001308)) - t
