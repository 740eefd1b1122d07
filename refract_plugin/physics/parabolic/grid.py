"""The solver's own choice of its angles, its steps, its height and its absorber.

All follows from the cone: the steepest wave that can carry the signal. Angles are given as sines.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.fft import next_fast_len

from ...core.arrays import Floats, Integers
from ...errors import RefractError
from ..rays import STANDARD_M_GRADIENT
from .mirrors import find_mirrors
from .needs import HEADROOM, Needs
from .problem import Link
from .terrain import Facets, cut_facets, taut_string

STEEPEST_DEGREES = 15.0  # of the way over the ground, and of the ray that level ground reflects
MOST_HEIGHTS, MOST_CELLS = 2**19, 400_000_000
WIDEST_CONE, WIDEST_BAND, WIDEST_FRINGE, STEEPEST_FACET = 0.42, 0.8, 0.25, 0.3
TERRAIN_MARGIN = 0.035  # 2° beyond the steepest ray, for what slopes reflect
BEAM_WIDTHS = 4  # off its axis, where a Gaussian beam is under any loss that is given
FRESNEL_ANGLES = 4  # times √(λ/d), by which the cone is wider than any ray
THIN_LAYERS = 4.0  # how much more steeply they scatter a wave than the air bends it
COARSEST_HEIGHT_STEP, LONGEST_STEP, LONGEST_FACET = 2.0, 400.0, 100.0  # m
FEWEST_STEPS, LEVELS = 50, 8
SIZES_PER_DOUBLING = 6  # of transforms, where the depth of the air changes along the path


class TooSteep(RefractError):
    """The signal has to travel at an angle that the solver does not reach."""


class TooLarge(RefractError):
    """The grid has more cells than the solver takes."""


class Grid(NamedTuple):
    """Hold the grid of one link. Lengths are in m.

    Attributes
    ----------
    cone : float
        Both antennas take all waves up to this sine above and below the horizontal.
    fringe : float
        Over this much more they fade out.
    band : float
        Waves that are steeper against the ground than this are dropped at each step.
    dz : float
        The height step.
    facets : Facets
        The range steps.
    ceiling : ndarray
        At each of their points, the height at which the absorber begins.
    absorber : float
        Its thickness.
    sizes : ndarray of int
        How many heights each step has.
    omitted : float
        The steepest ray outside the cone that a slope would mirror if it were smooth, in radians;
        0 if there is none.
    """

    cone: float
    fringe: float
    band: float
    dz: float
    facets: Facets
    ceiling: Floats
    absorber: float
    sizes: Integers
    omitted: float

    @property
    def cells(self) -> int:
        """The number of heights in all steps."""
        return int(self.sizes.sum())


class View(NamedTuple):
    """Hold what has to be right besides the signal at B.

    Attributes
    ----------
    top : float
        The field is wanted up to this height, in m.
    cone : float
        Over level ground, the waves are wanted up to this sine.
    steps : int
        The least number of range steps.
    """

    top: float = -math.inf
    cone: float = 0.0
    steps: int = FEWEST_STEPS


def choose_grid(link: Link, needs: Needs, fineness: float, view: View) -> Grid:
    """Choose the grid of a link.

    Parameters
    ----------
    link : Link
        The antennas and the ground.
    needs : Needs
        Those of the air.
    fineness : float
        Both steps are divided by this.
    view : View
        What is wanted besides the signal at B.

    Returns
    -------
    Grid
        The steps, the height and the absorber.

    Raises
    ------
    TooSteep
        If the way over the ground, or a ray that level ground reflects, is steeper than 15°; or
        if the path is too few wavelengths long to have its signal in a cone of 25°.
    TooLarge
        If a step has over 524,288 heights, or all have over 400 million.
    """
    string, zone = taut_string(link), math.sqrt(link.wavelength * link.length)
    layer = max(string[1].max() + needs.aloft if needs.aloft else -math.inf, view.top)
    low = needs.bending + FRESNEL_ANGLES * math.sqrt(link.wavelength / link.length)
    cone, omitted = _choose_cone(link, string, needs.bending, layer, view)
    fringe = min(cone, WIDEST_FRINGE, max(cone / 2, low) if link.is_level else math.inf)

    steepest = 0.0 if link.is_level else min(_steepest_slope(link), cone * fineness, STEEPEST_FACET)
    of_layers = low * (2 if needs.is_sharp else 1)
    band = min(fineness * max(cone + fringe, THIN_LAYERS * of_layers) + steepest, WIDEST_BAND)
    # What a bend of the ground shifts past the grid's limit must fold back outside the band.
    limit = max(band + 0.6 * fringe + steepest, fineness * _limit_for_reflection(link))
    dz = min(link.wavelength / (2 * limit), COARSEST_HEIGHT_STEP / fineness)
    dx = min(_choose_range_step(link, low, needs), link.length / view.steps) / fineness
    _require_size(link.length / dx * zone / dz, zone / dz)
    facets = cut_facets(link, dx, steepest, link.wavelength / (100 * cone * fineness))

    highest = _choose_ceiling(link, string, facets.distance, needs, layer, cone, view)
    ceiling = highest + HEADROOM * zone
    climb = facets.length.max() * (math.tan(math.asin(band)) + steepest)
    absorber = max(3 * zone, 5 * climb)
    depth = np.maximum(ceiling[:-1] - facets.start, ceiling[1:] - facets.end) + absorber
    _require_size(depth.sum() / dz, depth.max() / dz)
    return Grid(cone, fringe, band, dz, facets, ceiling, absorber, _fast_sizes(depth / dz), omitted)


def _choose_ceiling(
    link: Link,
    string: tuple[Floats, Floats],
    distance: Floats,
    needs: Needs,
    layer: float,
    cone: float,
    view: View,
) -> Floats:
    """Return the height of the highest ray that matters, at distances from A."""
    top = max(string[1].max(), view.top)
    if layer > top:
        # Near the ends no wave of the cone reaches a layer aloft. Few levels keep the steps alike.
        reach = cone * np.minimum(distance, link.length - distance) / (layer - top)
        return top + (layer - top) * np.ceil(LEVELS * reach).clip(1, LEVELS) / LEVELS
    # Over mountains it comes down with the direct way, unless the air lets rays arch over that.
    least = top if link.is_level or needs.arches else view.top
    return np.maximum(np.interp(distance, *string), least)


def _mirror_slope(link: Link) -> float:
    """Return the slope of the ray that a level plane through the lowest ground reflects.

    It is no more than that at which a beam has died away.
    """
    lit = min(abs(beam.tilt) + BEAM_WIDTHS * beam.width for beam in (link.a, link.b))
    slope = (sum(link.altitudes) - 2 * link.ground.min()) / link.length
    return min(slope, math.tan(math.radians(min(lit, 89))))


def _steepest_slope(link: Link) -> float:
    return float(np.max(np.abs(np.diff(link.ground)) / np.diff(link.distance).clip(min=1e-9)))


def _choose_cone(
    link: Link, string: tuple[Floats, Floats], bent: float, layer: float, view: View
) -> tuple[float, float]:
    """Return the cone, and the steepest ray outside it that smooth slopes would mirror, or 0."""
    spans, most = np.diff(string[0]), math.tan(math.radians(STEEPEST_DEGREES))
    direct, mirror = np.abs(np.diff(string[1]) / spans).max(), _mirror_slope(link)
    if (slope := max(mirror * link.is_level, direct)) > most:
        raise TooSteep(
            f"the signal travels at {math.degrees(math.atan(slope)):.0f}°, and the solver holds up "
            f"to {STEEPEST_DEGREES:g}°"
        )
    aloft = (2 * layer - sum(link.altitudes)) / link.length
    aloft += 1e-6 * STANDARD_M_GRADIENT * link.length / 4  # it steepens as the Earth falls away
    rays = math.sin(math.atan(min(max(direct, mirror, aloft), most)))
    cone = math.hypot(rays, bent) + FRESNEL_ANGLES * math.sqrt(link.wavelength / link.length)
    if cone > WIDEST_CONE:
        raise TooSteep("the path is too few wavelengths long for the solver")
    if link.is_level:
        return min(max(cone, view.cone), WIDEST_CONE), 0.0
    # A narrow cone blurs an antenna, which must stay clear of the ground and of a near edge.
    sharp = 12 / (link.wavenumber * max(min(link.a.height, link.b.height), 1))
    near = 2 * math.sqrt(link.wavelength / min(spans[0], spans[-1]))
    mirrors = find_mirrors(link, string, math.asin(WIDEST_CONE))
    steepest = max(direct, math.sin(mirrors.smooth)) + near
    cone = min(max(cone + TERRAIN_MARGIN, steepest, min(sharp, 0.3)), WIDEST_CONE)
    return cone, mirrors.any * (mirrors.any > math.asin(cone))


def _limit_for_reflection(link: Link) -> float:
    """Return the grid's limit at which its differences give a real ground's reflection well."""
    if not link.is_level or np.isinf(link.permittivity[:-1]).all():
        return 0.0
    return _mirror_slope(link) * (12 if link.vertical else 6)


def _choose_range_step(link: Link, low: float, needs: Needs) -> float:
    """Return a step at which the row of screens is no grating for the waves that the air turns.

    It scatters a level wave to the angle √(2 λ/dx), which has to be steeper than any of those.
    """
    climb = math.sqrt(2e-6 * STANDARD_M_GRADIENT * needs.aloft)
    echo = math.hypot(low / 2 + 2 * needs.aloft / link.length, climb)
    angle = max(low * (3 if needs.is_sharp else 2), 2.1 * echo)
    longest = LONGEST_STEP if link.is_level else LONGEST_FACET
    return min(2 * link.wavelength / angle**2, longest)


def _require_size(cells: float, heights: float) -> None:
    if heights > MOST_HEIGHTS or cells > MOST_CELLS:
        raise TooLarge(
            f"the grid needs at least {heights:,.0f} heights and {cells / 1e6:,.0f} million cells, "
            f"and the limits are {MOST_HEIGHTS:,} and {MOST_CELLS / 1e6:g} million"
        )


def _fast_sizes(least: Floats) -> Integers:
    """Return a quick length of transform for each step, from a few that serve them all."""
    rungs = np.floor(SIZES_PER_DOUBLING * np.log2(least.max() / least))
    rungs, which = np.unique(rungs, return_inverse=True)
    wanted = np.ceil(least.max() / 2 ** (rungs / SIZES_PER_DOUBLING) / 8).astype(int)
    return np.array([8 * next_fast_len(each, real=True) for each in wanted.tolist()])[which]
