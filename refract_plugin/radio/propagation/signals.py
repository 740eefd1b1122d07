"""The signal on one hop in each of its airs: the solver's loss, with gases and troposcatter."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Mask
from ...core.caveat_codes import Code
from ...monitor import Monitor
from ...physics.clearance import free_space_loss
from ...physics.parabolic import Link, solve_losses
from ...physics.parabolic.losses import DEEPEST_DB, SETTLED_DB, SHADOW_DB
from ..interference.loss import with_scatter
from ..links.survey import SCATTER_FROM_DB
from .ascents import Ascents
from .remarks import Remarks, some_of
from .statistics import Heights, best_heights

HIGHER_M = 30.0  # than B's antenna, or twice its height, the heights that are tried reach
FEWEST_HEIGHTS, MOST_HEIGHTS, HEIGHTS_IN_A_LOBE = 400, 4000, 16
TYPED_LEVELS = 5  # a profile with more has kinks aloft, not all of which the grid holds
UNSETTLED_DB = 3.0  # of change on another grid, past which the solver's loss is not given
MASKED_DB = 10.0  # by which troposcatter has to be stronger to hide any such doubt


class Signal(NamedTuple):
    """The losses in dB of each ascent. An infinite one is too deep to be known.

    Attributes
    ----------
    solver : Floats
        The parabolic equation's alone.
    loss : Floats
        With the gases and the troposcatter.
    is_scatter : Mask
        Whether the troposcatter carries more.
    heights : Floats
        Other heights of the antenna at B, in m above the ground.
    by_height : Floats
        `loss` at those, with a row for each ascent.
    fineness : float
        That of the grid.
    """

    solver: Floats
    loss: Floats
    is_scatter: Mask
    heights: Floats
    by_height: Floats
    best: Heights
    fineness: float

    @property
    def order(self) -> Floats:
        """The ascents' numbers from the strongest signal to the deepest fade."""
        return np.lexsort((self.solver, self.loss))


def compute_signal(
    link: Link, ascents: Ascents, gases: float, scatter: float, remarks: Remarks, monitor: Monitor
) -> Signal | None:
    """The signal, given the dB of gases and of troposcatter; None if it depends on the grid.

    `scatter` is NaN where it is unknown. Raises `TooSteep` and `TooLarge`.
    """
    heights = _heights_to_try(link)
    solution = solve_losses(link, ascents.airs, heights, monitor)
    free = float(free_space_loss(link.length / 1000, link.frequency))

    def total(loss: Floats) -> Floats:
        if np.isnan(scatter):
            return np.where(loss > free + SCATTER_FROM_DB, np.inf, loss + gases)
        return with_scatter(loss + gases, np.array(scatter))

    solver, loss, by_height = solution.loss, total(solution.loss), total(solution.by_height)
    is_scatter = solver + gases > scatter
    if solution.change > UNSETTLED_DB:
        is_masked = np.median(solver) + gases - solution.change > scatter + MASKED_DB
        remarks.add(Code.GRID_RULES, db=solution.change)
        if not is_masked:
            return None
        solver = np.where(is_scatter, np.inf, solver)
    else:
        remarks.add(Code.GRID_MATTERS, solution.change > SETTLED_DB, db=solution.change)
    remarks.add(Code.ROUGH_SLOPES, solution.grid.omitted, degrees=np.degrees(solution.grid.omitted))
    _remark_on_shadow(link, ascents, solution.loss - free, is_scatter, remarks)
    remarks.add(Code.NO_SCATTER, np.isinf(loss).any())
    best = best_heights(heights, by_height, link.b.height, loss)
    remarks.add(Code.HIGHEST_TRIED, best.best == heights[-1])
    return Signal(solver, loss, is_scatter, heights, by_height, best, solution.fineness)


def _remark_on_shadow(
    link: Link, ascents: Ascents, under: Floats, is_scatter: Mask, remarks: Remarks
) -> None:
    """Say what holds for the ascents whose loss lies many dB `under` free space."""
    count, deep = len(under), int(np.isinf(under).sum())
    levels = max(len(profile.m) for air in ascents.airs for profile in air.profiles)
    has_kinks = levels > TYPED_LEVELS and np.isnan(ascents.duct)
    is_faint = np.isfinite(under) & (under > SHADOW_DB)
    remarks.add(Code.FAINT_ECHOES, has_kinks and is_faint.any(), db=SHADOW_DB)
    which = "the field is" if count == 1 else some_of(deep, count, "ascent")
    remarks.add(Code.TOO_DEEP, deep, which=which, db=DEEPEST_DB[link.is_level])
    if count == 1:
        remarks.add(Code.SCATTER_RULES, is_scatter.any())
    else:
        remarks.add(Code.SCATTER_CAPS, is_scatter.any(), count=is_scatter.sum(), total=count)


def _heights_to_try(link: Link) -> Floats:
    """Heights at B that are close enough to show the lobes of the ground's reflection."""
    top = max(2 * link.b.height, link.b.height + HIGHER_M)
    lobe = link.wavelength * link.length / (2 * max(link.altitudes[0] - link.ground.min(), 1))
    count = int(np.clip(HEIGHTS_IN_A_LOBE * top / lobe, FEWEST_HEIGHTS, MOST_HEIGHTS))
    return np.linspace(0, top, count + 1)[1:]
