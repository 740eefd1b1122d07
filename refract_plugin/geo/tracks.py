"""Many points along single geodesics, from polynomials through a few exact ones."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ..core.arrays import Floats, Integers
from .paths import Paths
from .raster import EDGE, Raster

NODES = np.linspace(0, 1, 5)
TRIAL = 0.08  # of the way, about where a polynomial through those nodes is worst
WORST_CELLS, WORST_DEGREES = 1e-4, 1e-7  # a track that is less exact is computed point by point
_FIT = np.linalg.inv(np.vander(NODES))


class Tracks:
    """The legs of paths over a raster. Points are given by their leg and their share of its length.

    That takes a tenth of the time of `Paths.along`, and is the same to a centimetre.
    """

    def __init__(self, paths: Paths, raster: Raster) -> None:
        self.paths, self._raster, shares = paths, raster, np.r_[NODES, TRIAL]
        legs = np.tile(np.arange(len(paths.metres)), len(shares))
        lon, lat = paths.along(legs, np.outer(shares, paths.metres).ravel())
        column, row = (each.reshape(len(shares), -1) for each in raster.cell_positions(lon, lat))
        lon, lat = lon.reshape(column.shape), lat.reshape(column.shape)
        self._degrees = np.array([lon[0] + (lon - lon[0] + 180) % 360 - 180, lat])
        self._cells = np.array([column[0] + raster.shortest_step(column - column[0]), row])

    @cached_property
    def cells_crossed(self) -> Floats:
        """Each leg's length in the raster's cells; NaN if it leaves the raster's CRS."""
        return np.hypot(*np.diff(self._cells[:, : len(NODES)], axis=1)).sum(axis=0)

    def positions(self, legs: Integers, share: Floats) -> tuple[Floats, Floats]:
        """Longitudes and latitudes."""
        lon, lat = _follow(self._degrees, WORST_DEGREES, legs, share, self._exact)
        return ((lon + 180) % 360 - 180 if np.abs(self._degrees[0]).max() > 179 else lon), lat

    def cells(self, legs: Integers, share: Floats) -> tuple[Floats, Floats]:
        """Columns and rows, as `Raster.cell_positions` gives them."""

        def exact(legs: Integers, share: Floats) -> tuple[Floats, Floats]:
            return self._raster.cell_positions(*self._exact(legs, share))

        column, row = _follow(self._cells, WORST_CELLS, legs, share, exact)
        turn, nodes = self._raster.turn, self._cells[0]
        if turn and not ((nodes > 1) & (nodes < turn - 1)).all():
            column = (column + EDGE) % turn - EDGE
        return column, row

    def _exact(self, legs: Integers, share: Floats) -> tuple[Floats, Floats]:
        return self.paths.along(legs, share * self.paths.metres[legs])


def _follow(
    nodes: Floats,
    worst: float,
    legs: Integers,
    share: Floats,
    exact: Callable[[Integers, Floats], tuple[Floats, Floats]],
) -> tuple[Floats, Floats]:
    """Both coordinates of points, from those of each leg's nodes and of its trial point."""
    start = nodes[:, :1]
    coefficients = _FIT @ (nodes[:, :-1] - start)
    coefficients[:, -1] = start[:, 0]
    at_trial = (np.vander([TRIAL], len(NODES)) @ coefficients)[:, 0]
    is_rough = ~(np.abs(at_trial - nodes[:, -1]) <= worst).all(axis=0)
    found = []
    for highest, *others in coefficients:
        values = highest.take(legs) * np.ones_like(share)
        for each in others:
            values *= share
            values += each.take(legs)
        found.append(values)
    if is_rough.any():
        legs, share = np.broadcast_arrays(legs, share)
        redone = is_rough[legs]
        found[0][redone], found[1][redone] = exact(legs[redone], share[redone])
    return found[0], found[1]
