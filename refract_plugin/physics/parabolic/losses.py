"""The loss at the far antenna in each of many airs, with a check of the grid."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...core.arrays import Floats, floats
from ...monitor import SILENT, Monitor
from .batches import march_all
from .grid import Grid, TooLarge, View, choose_grid
from .needs import find_needs
from .problem import Air, Link

# How far under free space a loss can be trusted in single and in double precision, each over
# terrain and over level ground.
SINGLE_DB, DEEPEST_DB = (45.0, 60.0), (120.0, 150.0)
# Single precision serves deeper under high layers, whose faint echoes are less sure than it is.
HIGH_LAYER_M, ECHOES_DB = 500.0, 75.0
MOST_WORK = 100_000_000_000  # cells, in all airs together
SETTLED_DB = 0.5
COSTLY_CELLS = 60_000_000  # a grid with more takes seconds, and is not made finer
SHADOW_DB = 60.0  # under free space: faint echoes carry the signal, and troposcatter mostly more
FINER, COARSER, REFINED = 1.5, 0.7, 2.0


class Solution(NamedTuple):
    """Hold the basic loss in each air: that between antennas of no gain on their beams' axes.

    Attributes
    ----------
    loss : ndarray
        At B, in dB. It is infinite where `basic_loss` gives none.
    by_height : ndarray
        The same at other heights over B, with a row for each air.
    grid : Grid
        That of the median air.
    fineness : float
        That grid's, against the usual one.
    change : float
        By how many dB another grid changes the loss in the median air. It is NaN where that
        was not checked.
    """

    loss: Floats
    by_height: Floats
    grid: Grid
    fineness: float
    change: float


def basic_loss(link: Link, field: ArrayLike, distance: ArrayLike) -> Floats:
    """Convert the solver's field to a loss: 20 log(4π x/λ) - 20 log(|u| √(λ x)).

    Parameters
    ----------
    link : Link
        Has the wavelength λ.
    field : array_like
        The magnitude of u, in 1/m.
    distance : array_like
        The distance x from A, in m.

    Returns
    -------
    ndarray
        In dB; infinite where it is over 150 dB under free space, or over terrain 120 dB.
    """
    x = floats(distance)
    with np.errstate(divide="ignore"):
        under = -20 * np.log10(floats(field) * np.sqrt(link.wavelength * x))
    return _free_space(link, x) + np.where(under > DEEPEST_DB[link.is_level], np.inf, under)


def solve_losses(
    link: Link,
    airs: Sequence[Air],
    heights: ArrayLike = (),
    monitor: Monitor = SILENT,
    fineness: float | None = None,
) -> Solution:
    """Compute the loss from A to B in each of some airs, by the split-step parabolic equation.

    Parameters
    ----------
    link : Link
        The antennas and the ground.
    airs : sequence of Air
        At least one.
    heights : array_like, optional
        Further heights above the ground at B, in m, at which the loss is wanted.
    monitor : Monitor, optional
        Receives progress, and can cancel the run.
    fineness : float, optional
        Both steps of the usual grid are divided by this, and nothing is checked. With None, the
        median air is worked out again on a finer grid, over terrain or 60 dB under free space. If
        that changes its loss by over 0.5 dB the steps are halved, except for many airs so deep
        and for a grid of over 60 million cells.

    Returns
    -------
    Solution
        The losses, and how far they depend on the grid.

    Raises
    ------
    TooSteep
        If the signal travels at more than 15°.
    TooLarge
        If the grid is past the limits of `choose_grid`, or all airs together have over 100,000
        million cells.

    Notes
    -----
    The waves go one way in a vertical plane, over a smooth surface. There are no gases and no
    troposcatter. Over terrain both antennas take only the waves within the grid's `cone`.

    Examples
    --------
    Two rays over a flat conductor, at 3 GHz and 10 km, have a loss of 116.12 dB.

    >>> from refract_plugin.physics.parabolic import CONDUCTOR, Beam, Profile
    >>> ends, surface = np.array([0, 10_000]), np.full(2, CONDUCTOR)
    >>> link = Link(3, False, Beam(30, width=2), Beam(25), ends, np.zeros(2), surface)
    >>> even = Air([Profile(np.array([0, 5000]), np.array([330, 330]))])
    >>> solve_losses(link, [even]).loss.round(2).tolist()
    [116.12]
    """
    above = floats(heights)
    if fineness is not None:
        return _solve(link, airs, above, fineness, monitor)
    first = 0.9 * len(airs) / (len(airs) + FINER**2)
    solution = _solve(link, airs, above, 1, monitor.part(0, first))
    under = solution.loss[_median_of(solution.loss)] - _free_space(link, link.length)
    if link.is_level and under < SHADOW_DB:
        return solution
    solution = _checked(link, airs, above, solution, monitor.part(first, 0.9))
    is_costly = solution.grid.cells > COSTLY_CELLS or (len(airs) > 1 and under > SHADOW_DB)
    if solution.change <= SETTLED_DB or is_costly:
        return solution
    try:
        solution = _solve(link, airs, above, REFINED, monitor.part(0.9, 0.97))
    except TooLarge:
        return solution
    return _checked(link, airs, above, solution, monitor.part(0.97, 1))


def _checked(
    link: Link, airs: Sequence[Air], heights: Floats, solution: Solution, monitor: Monitor
) -> Solution:
    """Return a solution with its `change` on a finer grid, or if costly on a coarser one."""
    median = _median_of(solution.loss)
    one, own = airs[median : median + 1], float(solution.loss[median])
    if math.isinf(own):
        return solution._replace(change=0.0)
    factor = COARSER if solution.grid.cells > COSTLY_CELLS else FINER
    try:
        other = _solve(link, one, heights, factor * solution.fineness, monitor)
    except TooLarge:
        other = _solve(link, one, heights, COARSER * solution.fineness, monitor)
    deepest = float(_free_space(link, link.length)) + DEEPEST_DB[link.is_level]
    return solution._replace(change=abs(min(float(other.loss[0]), deepest) - own))


def _free_space(link: Link, distance: ArrayLike) -> Floats:
    return 20 * np.log10(4 * np.pi * floats(distance) / link.wavelength)


def _solve(
    link: Link, airs: Sequence[Air], heights: Floats, fineness: float, monitor: Monitor
) -> Solution:
    """Return the losses in single precision, and in double where that is not enough."""
    view, needs = View(link.ground[-1] + heights.max(initial=-math.inf)), find_needs(link, airs)
    by_needs = {each: choose_grid(link, each, fineness, view) for each in set(needs)}
    grids = [by_needs[each] for each in needs]
    if (work := sum(grid.cells for grid in grids)) > MOST_WORK:
        raise TooLarge(
            f"the {len(airs):,} ascents have {work / 1e9:,.0f} thousand million cells, and the "
            f"limit is {MOST_WORK / 1e9:g}"
        )
    found = march_all(link, airs, grids, heights, np.complex64, monitor.part(0, 0.9))
    under = basic_loss(link, found[:, 0], link.length) - _free_space(link, link.length)
    has_echoes = link.is_level & np.array([each.aloft > HIGH_LAYER_M for each in needs])
    trusted = np.where(has_echoes, ECHOES_DB, SINGLE_DB[link.is_level])
    if len(deep := np.flatnonzero(under > trusted)):
        again = [airs[row] for row in deep], [grids[row] for row in deep]
        found[deep] = march_all(link, *again, heights, np.complex128, monitor.part(0.9, 1))
    loss = basic_loss(link, found, link.length)
    return Solution(loss[:, 0], loss[:, 1:], grids[_median_of(loss[:, 0])], fineness, math.nan)


def _median_of(loss: Floats) -> int:
    return int(np.argsort(loss)[(len(loss) - 1) // 2])
