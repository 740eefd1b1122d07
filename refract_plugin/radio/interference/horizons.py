"""The analysis of a path's bare profile, after ITU-R P.452-18 Attachment 2 to Annex 1."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, ratio
from ...core.rows import Rows
from ...physics.diffraction import LOWEST_ANTENNA
from ...physics.terrain_profiles import TerrainProfiles


class End(NamedTuple):
    """An antenna and its horizon.

    Attributes
    ----------
    altitude : Floats
        The antenna above sea level, in m.
    effective_height : Floats
        The antenna above the ground's fitted line, in m.
    elevation : Floats
        Of the horizon, in mrad; on a line of sight, of the other antenna.
    distance : Floats
        To the horizon, in km; on a line of sight, to the point of least clearance.
    """

    altitude: Floats
    effective_height: Floats
    elevation: Floats
    distance: Floats


class Horizons(NamedTuple):
    """The geometry of paths.

    Attributes
    ----------
    length : Floats
        In km.
    radius : Floats
        The median effective radius of the Earth, in km.
    obstruction : Floats
        How far the horizon of A is above the ray, in mrad; negative if it is below.
    roughness : Floats
        The highest ground above the fitted line between the horizons, in m.
    """

    a: End
    b: End
    length: Floats
    radius: Floats
    obstruction: Floats
    roughness: Floats

    def angle(self, elevation_a: Floats, elevation_b: Floats) -> Floats:
        """The angle between rays that leave the ends at these elevations, all in mrad."""
        return 1000 * self.length / self.radius + elevation_a + elevation_b


def find_horizons(
    profiles: TerrainProfiles, height_a: Floats, height_b: Floats, radius: Floats
) -> Horizons:
    """The horizons of antennas at heights above the ground (m), for an Earth's radius (km)."""
    length = np.where(profiles.inner.size > 0, profiles.length, np.nan)
    altitude_a, altitude_b = profiles.ground_a + height_a, profiles.ground_b + height_b
    clearance = profiles.line(altitude_a, altitude_b) - profiles.bare - profiles.bulge(radius)
    slope_a, place_a = _least_and_where(profiles, clearance / profiles.from_a)
    slope_b, place_b = _least_and_where(profiles, clearance / profiles.from_b, last=True)
    _, tightest = _least_and_where(profiles, clearance / profiles.zone_shape, last=True)
    place_a, place_b = (np.where(slope_a < 0, place, tightest) for place in (place_a, place_b))

    fitted_a, fitted_b = profiles.fitted_ends
    base_a = np.minimum(fitted_a, profiles.ground_a)
    base_b = np.minimum(fitted_b, profiles.ground_b)
    rise, dip = ratio(altitude_b - altitude_a, length), 500 * length / radius
    return Horizons(
        _end(altitude_a, base_a, rise - dip - np.minimum(slope_a, 0), place_a),
        _end(altitude_b, base_b, -rise - dip - np.minimum(slope_b, 0), length - place_b),
        length,
        radius,
        -slope_a,
        _highest_between(profiles, profiles.bare - profiles.line(base_a, base_b), place_a, place_b),
    )


def _end(altitude: Floats, base: Floats, slope: Floats, distance: Floats) -> End:
    """`slope` is that of the ray to the horizon, in m/km."""
    effective_height = np.maximum(altitude - base, LOWEST_ANTENNA)
    return End(altitude, effective_height, 1000 * np.arctan(slope / 1000), distance)


def _least_and_where(
    profiles: TerrainProfiles, values: Floats, last: bool = False
) -> tuple[Floats, Floats]:
    """Each path's least value, and the distance from A of the first or last point that has it."""
    inner = profiles.inner
    least = inner.least(values)
    is_least = values == inner.spread(least)
    ties = Rows(inner.count(is_least))
    places = profiles.from_a[is_least]
    return least, ties.last(places) if last else ties.first(places)


def _highest_between(
    profiles: TerrainProfiles, heights: Floats, one: Floats, other: Floats
) -> Floats:
    inner = profiles.inner
    start, stop = inner.spread(np.minimum(one, other)), inner.spread(np.maximum(one, other))
    between = (profiles.from_a >= start) & (profiles.from_a <= stop)
    return -inner.least(np.where(between, -heights, np.nan))
