"""What an air asks of the solver's grid: how high its layers matter, and how it bends rays."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..rays import STANDARD_M_GRADIENT
from .problem import Air, Link, Profile
from .terrain import taut_string

HEADROOM = 1.5  # times √(λ d), or three Fresnel radii: the air that counts above any ray
WEAKEST_ECHO = 1e-4  # of a layer aloft, as a share of the field that meets it
RUNG = 1.25  # needs are rounded up by up to this factor, so that many airs share a grid
LEAST_ALOFT, LEAST_BENDING = 50.0, 0.004
SHARP_GRADIENT = 1.5  # M-units a metre


class Needs(NamedTuple):
    """Hold what a grid has to allow for.

    Attributes
    ----------
    aloft : float
        How many m above the antennas and the ground the highest layer lies that can bend or
        reflect a wave down to B; 0 if there is none.
    bending : float
        The angle in radians that a level ray can gain in the air around the path.
    is_sharp : bool
        Whether M changes by over 1.5 a metre anywhere there, as it does in an evaporation duct.
    arches : bool
        Whether M falls anywhere above the lower antenna, so that rays arch over the straight way.
    """

    aloft: float
    bending: float
    is_sharp: bool
    arches: bool


def find_needs(link: Link, airs: Sequence[Air]) -> list[Needs]:
    """Find the needs of each air by itself, so that its loss does not depend on the others.

    Parameters
    ----------
    link : Link
        The antennas and the ground.
    airs : sequence of Air
        Any number.

    Returns
    -------
    list of Needs
        One for each, rounded up.
    """
    lowest, highest = float(link.ground.min()), float(taut_string(link)[1].max())
    lower = min(link.altitudes)
    top = highest + HEADROOM * math.sqrt(link.wavelength * link.length)

    def needs_of(air: Air) -> Needs:
        aloft = max(_highest_layer(link, highest, profile) for profile in air.profiles) - highest
        bending = max(_bending(profile, lowest, top) for profile in air.profiles)
        is_sharp = any(_steepest(profile, top) > SHARP_GRADIENT for profile in air.profiles)
        arches = not link.is_level and any(_falls(each, lower, top) for each in air.profiles)
        aloft = _rung(aloft, LEAST_ALOFT) if aloft > 0 else 0
        return Needs(aloft, _rung(bending, LEAST_BENDING), is_sharp, arches)

    return [needs_of(air) for air in airs]


def _rung(value: float, least: float) -> float:
    return least * RUNG ** math.ceil(math.log(max(value / least, 1), RUNG))


def _highest_layer(link: Link, above: float, profile: Profile) -> float:
    """Return the highest level that can reflect a wave down to B, or turn a ray."""
    # More levels, so that a thick layer counts only as far up as a ray can get in it.
    rungs = above + LEAST_ALOFT * RUNG ** np.arange(30)
    height = np.union1d(
        profile.height, rungs[(rungs > profile.height[0]) & (rungs < profile.height[-1])]
    )
    m = profile.at(height)
    angle = (height - above) / (link.length / 2)
    gradient = np.r_[STANDARD_M_GRADIENT, np.diff(m) / np.diff(height), STANDARD_M_GRADIENT]
    # A change of the gradient reflects so much: Δ(dn/dz) / (4 k angle³).
    reflects = 1e-6 * np.abs(np.diff(gradient)) > WEAKEST_ECHO * 4 * link.wavenumber * angle**3
    # No ray turns back that is steeper than the fall of M beneath it allows.
    reach = above + link.length / 2 * np.sqrt(2e-6 * (np.maximum.accumulate(m) - m))
    turns = (gradient[:-1] < 0) & (np.r_[height[0], height[:-1]] < reach)
    return float(np.r_[height[reflects], np.minimum(height, reach)[turns]].max(initial=-np.inf))


def _bending(profile: Profile, lowest: float, highest: float) -> float:
    inside = profile.m[(profile.height > lowest) & (profile.height < highest)]
    return math.sqrt(2e-6 * np.ptp(np.r_[profile.at([lowest, highest]), inside]))


def _steepest(profile: Profile, highest: float) -> float:
    gradient = np.abs(np.diff(profile.m) / np.diff(profile.height))
    return float(gradient[profile.height[:-1] < highest].max(initial=0))


def _falls(profile: Profile, lowest: float, highest: float) -> bool:
    is_inside = (profile.height[1:] > lowest) & (profile.height[:-1] < highest)
    return bool((np.diff(profile.m)[is_inside] < 0).any())
