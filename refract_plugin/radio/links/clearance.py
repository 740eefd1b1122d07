"""The clearance of hops over their ground, and the antenna heights that would give it."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Integers, Mask, ratio
from ...physics.clearance import earth_bulge, fresnel_radius
from ...physics.terrain_profiles import TerrainProfiles

ROUNDING = 100  # least heights are rounded up to the centimetre, so that they do pass
TALLEST_MAST, HIGHEST_ANTENNA = 1000.0, 10_000.0  # m; the latter is that of an aircraft


class Rays(NamedTuple):
    """What sets the ray of each hop. `allowance` is the clearance wanted at k_e, in F1."""

    frequency: Floats
    tilt: Floats
    height_a: Floats
    height_b: Floats
    k: Floats
    k_e: Floats
    allowance: Floats

    def part(self, run: slice | Integers) -> "Rays":
        """The rays of a run of hops."""
        return Rays(*(column[run] for column in self))


class Clearances(NamedTuple):
    """For each hop the output fields of these names, and three more values.

    Attributes
    ----------
    lowest : Floats
        The lowest ground on the path, in m.
    spare : Floats
        The metres by which the ray is higher than the rule asks.
    blocked : Mask
        Whether it has no line of sight at the median k. A void leaves only this known.
    """

    ground_a: Floats
    ground_b: Floats
    clear_m: Floats
    clear_f1: Floats
    clear_m_e: Floats
    clear_f1_e: Floats
    crit_km: Floats
    crit_m: Floats
    h_equal: Floats
    h_a_min: Floats
    h_b_min: Floats
    lowest: Floats
    spare: Floats
    blocked: Mask

    @property
    def ground(self) -> Floats:
        """The ground at A and at B in m above sea level, as two rows."""
        return np.array([self.ground_a, self.ground_b])


class Gaps(NamedTuple):
    """At each point of the profiles, the m from the bare ground up to the median ray, and F1."""

    bare: Floats
    fresnel: Floats


def compute_clearances(
    profiles: TerrainProfiles, rays: Rays, unknown: Mask
) -> tuple[Clearances, Gaps]:
    """The clearances of hops, with NaN for those whose ground or clutter is in part `unknown`."""
    rows, near = profiles.rows, profiles.distance
    length = rows.spread(profiles.length)
    t, far = near / length, length - near
    # Heights are measured from the line between the masts' feet.
    rise = profiles.height - _along_line(profiles, profiles.ground_a, profiles.ground_b, t)
    masts = _along_line(profiles, rays.height_a, rays.height_b, t)
    fresnel = fresnel_radius(near, far, rows.spread(rays.frequency))
    gap, gap_e = (
        masts - rise - profiles.cover - near * far * rows.spread(earth_bulge(1, 1, k))
        for k in (rays.k, rays.k_e)
    )
    allowance, clutter = rows.spread(rays.allowance), rows.greatest(profiles.cover)
    spare = np.minimum(gap - fresnel, gap_e - allowance * fresnel)

    def least(values: Floats) -> Floats:
        return np.where(unknown, np.nan, rows.least(values))

    def least_height(own: Floats, other: Floats, share: Floats) -> Floats:
        """The least height at one end. No mast makes up for the other's being among the trees."""
        height = _round_up(own - least(ratio(spare, share)))
        limit = np.where(other < clutter, np.maximum(own, TALLEST_MAST), HIGHEST_ANTENNA)
        return np.where(height <= limit, height, np.nan)

    zones, zones_e = ratio(gap, fresnel), ratio(gap_e, fresnel)
    # The point that uses most of its Fresnel allowance. The ends have none, and do not compete.
    slack = np.minimum(zones - 1, zones_e - allowance)
    is_critical = slack == rows.spread(least(slack))
    found = Clearances(
        ground_a=profiles.ground_a,
        ground_b=profiles.ground_b,
        clear_m=least(gap),
        clear_f1=least(zones),
        clear_m_e=least(gap_e),
        clear_f1_e=least(zones_e),
        crit_km=rows.first_where(near, is_critical),
        crit_m=rows.first_where(profiles.height, is_critical),
        h_equal=_round_up(-least(spare - masts)),
        h_a_min=least_height(rays.height_a, rays.height_b, 1 - t),
        h_b_min=least_height(rays.height_b, rays.height_a, t),
        lowest=least(profiles.height),
        spare=least(spare),
        blocked=rows.least(gap) < 0,
    )
    return found, Gaps(gap + profiles.cover, fresnel)


def _along_line(profiles: TerrainProfiles, at_a: Floats, at_b: Floats, share: Floats) -> Floats:
    return profiles.rows.spread(at_a) + profiles.rows.spread(at_b - at_a) * share


def _round_up(height: Floats) -> Floats:
    return np.abs(np.ceil(np.maximum(height, 0) * ROUNDING - 1e-6)) / ROUNDING
