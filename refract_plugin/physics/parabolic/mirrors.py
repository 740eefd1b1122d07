"""The rays that sloping ground mirrors between an antenna and the next bend of the direct way."""

import math
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from .problem import Beam, Link

ROUGHNESS_M = 0.3  # of a slope, finer than a DEM shows
LEVEL_SLOPE = 0.002  # ground so level may be water, and counts as smooth
WEAKEST, NOTEWORTHY = math.log(0.03), math.log(0.3)  # of a ray's field, in the antennas' beams


class Mirrors(NamedTuple):
    """Hold the steepest mirrored rays that the beams take, as angles in radians; 0 for none.

    Attributes
    ----------
    smooth : float
        Of those that meet the ground flatly enough for real ground to mirror them.
    any : float
        Of all that the beams weaken by less than 10 dB, were the ground smooth.
    """

    smooth: float
    any: float


def find_mirrors(link: Link, string: tuple[Floats, Floats], steepest: float) -> Mirrors:
    """Find the rays that the ground mirrors on the first and the last span of a link.

    Parameters
    ----------
    link : Link
        The antennas and the ground.
    string : tuple of ndarray
        Its `taut_string`.
    steepest : float
        Rays that are steeper than this, in radians, are left out.

    Returns
    -------
    Mirrors
        By Rayleigh's rule, ground is smooth at grazing angles under λ / (8 roughness).
    """
    x, z = string
    edge, last = Beam(0), len(x) - 2
    found = [
        _rays(
            link, x[n : n + 2], z[n : n + 2], edge if n else link.a, link.b if n == last else edge
        )
        for n in {0, last}
    ]
    angle, grazing, slope, strength = np.hstack(found)
    is_smooth = (grazing < link.wavelength / (8 * ROUGHNESS_M)) | (np.abs(slope) < LEVEL_SLOPE)
    angle = np.where(angle <= steepest, angle, 0)
    smooth, lit = angle[is_smooth & (strength > WEAKEST)], angle[strength > NOTEWORTHY]
    return Mirrors(smooth.max(initial=0), lit.max(initial=0))


def _rays(link: Link, x: Floats, z: Floats, first: Beam, second: Beam) -> Floats:
    """Return the steeper leg's angle, the grazing angle, the slope and the strength of each."""
    inside = (link.distance >= x[0]) & (link.distance <= x[1])
    along, ground = link.distance[inside], link.ground[inside]
    down, up = np.arctan2(ground - z[0], along - x[0]), np.arctan2(z[1] - ground, x[1] - along)
    is_seen = (down >= np.maximum.accumulate(np.where(along > x[0], down, -np.inf)) - 1e-6) & (
        up <= np.minimum.accumulate(np.where(along < x[1], up, np.inf)[::-1])[::-1] + 1e-6
    )
    # Each facet by both its ends. A ray is mirrored where the legs' mean angle passes the slope.
    slope = np.arctan2(np.diff(ground), np.diff(along)).repeat(2)
    down, up, is_seen = (each.repeat(2)[1:-1] for each in (down, up, is_seen))
    miss = down + up - 2 * slope
    at = np.flatnonzero((miss[:-1] * miss[1:] < 0) & (is_seen[:-1] | is_seen[1:]))
    share = miss[at] / (miss[at] - miss[at + 1])
    height, place = (_between(each.repeat(2)[1:-1], at, share) for each in (ground, along))
    slope = _between(slope, at, share)
    # On a long facet the legs' angles are far from linear, so the image gives them.
    tilt = np.exp(1j * slope)
    foot, ends = place + 1j * height, x + 1j * z
    image = foot + np.conj((ends[0] - foot) / tilt) * tilt
    up = np.angle(ends[1] - image)
    down = 2 * slope - up
    strength = first.log_amplitude(np.sin(down)) + second.log_amplitude(-np.sin(up))
    return np.array([np.maximum(np.abs(down), np.abs(up)), up - slope, slope, strength])


def _between(values: Floats, at: Floats, share: Floats) -> Floats:
    return values[at] + share * (values[at + 1] - values[at])
