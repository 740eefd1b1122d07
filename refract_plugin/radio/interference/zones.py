"""The radio-climatic zones along paths, and β0, after ITU-R P.452-18 section 3.2.1."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...core.arrays import Floats, Integers, Mask, floats, nan_filled, ratio
from ...core.rows import Rows
from ...physics.terrain_profiles import TerrainProfiles

COAST_HEIGHT_M, COAST_WIDTH_KM = 100.0, 50.0  # above or beyond which land is inland
POLAR_LATITUDE = 70.0


class Zones(NamedTuple):
    """What the method needs of a path's land and sea. Distances are in km.

    Attributes
    ----------
    sea : Floats
        The share of the path that is over sea.
    longest_land : Floats
        The longest stretch without sea.
    longest_inland : Floats
        The longest stretch without sea or coastal land.
    coast_a, coast_b : Floats
        From an end to the sea along the path; infinite if there is none.
    """

    sea: Floats
    longest_land: Floats
    longest_inland: Floats
    coast_a: Floats
    coast_b: Floats

    @property
    def continentality(self) -> Floats:
        """The Recommendation's τ: 0 with no inland stretch, and near 1 with one of 50 km."""
        return 1 - np.exp(-4.12e-4 * self.longest_inland**2.41)


class Stretches(NamedTuple):
    """The unbroken runs of marked points: those of each path, their points, and their km."""

    paths: Rows
    points: Rows
    length: Floats


def find_stretches(rows: Rows, distance: Floats, marked: Mask) -> Stretches:
    """The runs of marked points in profiles. A point stands for half of each step beside it.

    >>> marked = np.array([True, False, True, True, False])
    >>> find_stretches(Rows([5]), np.arange(5.0), marked).length.tolist()
    [0.5, 2.0]
    """
    is_first = np.zeros(len(marked), dtype=bool)
    is_first[rows.start[rows.size > 0]] = True
    is_last = np.roll(is_first, -1)
    opens = marked & (is_first | ~np.roll(marked, 1))
    first = np.flatnonzero(opens)
    last = np.flatnonzero(marked & (is_last | ~np.roll(marked, -1)))
    start = (distance[first] + distance[np.where(is_first[first], first, first - 1)]) / 2
    stop = (distance[last] + distance[np.where(is_last[last], last, last + 1)]) / 2
    return Stretches(Rows(rows.count(opens)), Rows(last - first + 1), stop - start)


def measure_zones(profiles: TerrainProfiles, is_sea: Mask, is_coast: Mask) -> Zones:
    """The zones of paths, from those of their points."""
    rows, distance = profiles.rows, profiles.distance
    if not is_sea.any() and not is_coast.any():
        length, nowhere = nan_filled(profiles.length), np.full(len(rows.size), np.inf)
        return Zones(ratio(0, profiles.length), length, length, nowhere, nowhere)
    sea, land, inland = (
        find_stretches(rows, distance, marked) for marked in (is_sea, ~is_sea, ~is_sea & ~is_coast)
    )
    longest_land, longest_inland = (
        nan_filled(each.paths.greatest(each.length)) for each in (land, inland)
    )
    at_sea, places = Rows(rows.count(is_sea)), distance[is_sea]
    return Zones(
        ratio(sea.paths.total(sea.length), profiles.length),
        longest_land,
        longest_inland,
        np.where(at_sea.size > 0, at_sea.first(places), np.inf),
        np.where(at_sea.size > 0, profiles.length - at_sea.last(places), np.inf),
    )


def coastal_land(profiles: TerrainProfiles, is_sea: Mask) -> Mask:
    """The points that lie under 100 m above the nearest sea on their path, and within 50 km."""
    coastal = np.zeros(len(is_sea), dtype=bool)
    if not is_sea.any():
        return coastal
    owner, wet = profiles.rows.owner, np.flatnonzero(is_sea)
    following: Integers = np.cumsum(is_sea) - is_sea  # the next sea point's place in `wet`
    for neighbour in (following - 1, following):
        shore = wet[neighbour.clip(0, len(wet) - 1)]
        coastal |= (
            (owner[shore] == owner)
            & (np.abs(profiles.distance - profiles.distance[shore]) <= COAST_WIDTH_KM)
            & (profiles.height - profiles.height[shore] < COAST_HEIGHT_M)
        )
    return coastal & ~is_sea


def recommended_beta0(latitude: ArrayLike, path: Zones) -> Floats:
    """The % of time that N falls by over 100 a km in the lowest 100 m, at a path's centre.

    >>> print(recommended_beta0(0, Zones(1.0, 0.0, 0.0, 0.0, 0.0)).round(1))  # equatorial sea
    46.8
    """
    tau, degrees = path.continentality, np.abs(floats(latitude))
    land = 10 ** (-path.longest_land / (16 - 6.6 * tau)) + 10 ** (-2.48 - 1.77 * tau)
    mu = np.minimum(land**0.2, 1)
    return np.where(
        degrees > POLAR_LATITUDE,
        4.17 * mu**1.3,
        10 ** (1.67 - 0.015 * degrees) * mu ** (0.065 + 0.0176 * degrees),
    )
