"""The loss over the whole range and height of a path, in one air."""

import math
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...monitor import SILENT, Monitor
from .grid import TooLarge, View, choose_grid
from .losses import basic_loss
from .marching import March
from .needs import find_needs
from .problem import Air, Beam, Link

COLUMNS, ROWS = 400, 400
BEAM_WIDTHS = 1.6  # off its axis, where a Gaussian beam is 30 dB down
BLANK_SHARE = 0.1  # of the range, at the top of the picture, that a wide beam may leave empty


class Field(NamedTuple):
    """Hold the basic loss to a receiver with the same gain all round. Lengths are in m.

    Attributes
    ----------
    distance : ndarray
        Of each column from A. They are about evenly spaced, and the last is at B.
    height : ndarray
        Of each row, counted as the ground's.
    loss : ndarray
        In dB, by row and column. It is NaN under the ground and where the signal comes at an angle
        outside the cone, and infinite where `basic_loss` gives none.
    ground : ndarray
        The ground's height under each column.
    along : ndarray
        The loss in each column, as high above the ground as B's antenna is, and with its beam.
    cone : float
        The steepest waves that count, in degrees.
    """

    distance: Floats
    height: Floats
    loss: Floats
    ground: Floats
    along: Floats
    cone: float


def solve_field(
    link: Link, air: Air, top: float, monitor: Monitor = SILENT, fineness: float = 1.0
) -> Field:
    """Compute the loss from A to every point over a path, by the method of `solve_losses`.

    Parameters
    ----------
    link : Link
        The antennas and the ground.
    air : Air
        The air along it.
    top : float
        The greatest height that is wanted, in m, counted as the ground's.
    monitor : Monitor, optional
        Receives progress, and can cancel the run.
    fineness : float, optional
        Both steps of the usual grid are divided by this.

    Returns
    -------
    Field
        At most 400 columns of 400 heights, from the lowest ground up. They are samples of the
        field, and not means.

    Raises
    ------
    TooSteep, TooLarge
        As `choose_grid` does.
    """
    lowest, (sender, _) = float(link.ground.min()), link.altitudes
    top = max(top, link.ground.max() + link.b.height)
    lit = math.radians(abs(link.a.tilt) + BEAM_WIDTHS * link.a.width)
    cone = min(lit, (top + sender - 2 * lowest) / (BLANK_SHARE * link.length))
    (needs,) = find_needs(link, [air])
    try:
        grid = choose_grid(link, needs, fineness, View(top, cone, COLUMNS))
    except TooLarge:
        grid = choose_grid(link, needs, fineness, View(top))
    x, ground = grid.facets.distance[1:], grid.facets.ground[1:]
    kept = np.unique(np.searchsorted(x, np.linspace(0, x[-1], COLUMNS + 1)[1:] - 1e-3))
    height, wanted = np.linspace(lowest, top, ROWS), set(kept.tolist())
    march, columns, along = March(link, [air], grid, np.complex128), [], []
    for step in march.steps():
        monitor.step(step / len(x))
        if step in wanted:
            columns.append(march.column(Beam(0), (height - ground[step]).clip(min=0))[0])
            along.append(march.received(link.b)[0])
    # Behind a crest, the steepest wave of the cone comes down no lower than this.
    reach = np.maximum.accumulate(ground + grid.cone * x) - grid.cone * x
    x, ground, reach = x[kept], ground[kept], reach[kept]

    def known(loss: Floats, z: Floats) -> Floats:
        rise = z + sender - 2 * lowest if link.is_level else np.abs(z - sender)
        is_seen = (rise <= grid.cone * x) | (lit <= grid.cone)
        return np.where(is_seen & (z >= np.maximum(ground, reach - 1e-6)), loss, np.nan)

    loss = known(basic_loss(link, np.transpose(columns), x), height[:, None])
    at_b = known(basic_loss(link, along, x), ground + link.b.height)
    return Field(x, height, loss, ground, at_b, math.degrees(math.asin(grid.cone)))
