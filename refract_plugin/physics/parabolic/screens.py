"""What happens to the field between two steps: the air, the absorber, and a bend of the ground."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ...core.arrays import Floats
from .grid import Grid
from .problem import Air, Link
from .surface import Complexes

ABSORBER_POWER = 8  # of the depth in it; a gentle start reflects nothing
ROUND_TRIP_NEPERS = 22.0  # that the steepest wave loses in it
LEAST_LOG = -40.0  # less would give numbers so small that they are slow


def phasors(phase: Floats, kind: Any) -> Complexes:
    """Compute exp(i phase), several times as fast as numpy's complex exponential.

    Parameters
    ----------
    phase : ndarray
        In radians.
    kind : numpy.dtype
        Complex in single or in double precision.

    Returns
    -------
    ndarray
        Of that kind.
    """
    result = np.empty(phase.shape, kind)
    small = _reduced(phase, result.real.dtype)
    result.real, result.imag = np.cos(small), np.sin(small)
    return result


def _reduced(phase: Floats, real: Any) -> Floats:
    if phase.dtype == real:
        return phase
    return (phase - 2 * np.pi * np.rint(phase / (2 * np.pi))).astype(real)


class Screens:
    """Give the factors by which the fields of some airs are multiplied between the steps.

    Parameters
    ----------
    link : Link
        The antennas and the ground.
    airs : sequence of Air
        One for each field.
    grid : Grid
        The steps.
    kind : numpy.dtype
        Complex in single or in double precision.
    """

    def __init__(self, link: Link, airs: Sequence[Air], grid: Grid, kind: Any) -> None:
        self._grid, self._kind, self._k = grid, kind, link.wavenumber
        self._real, facets = np.empty(0, kind).real.dtype, grid.facets
        places = [each for air in airs if len(air.profiles) > 1 for each in air.distance]
        self._places = np.unique(np.clip(places or [0.0], 0, link.length))
        self._floor = facets.start.min()
        count = int(np.max((facets.start - self._floor) / grid.dz + grid.sizes)) + 2
        edges = self._floor + grid.dz * np.arange(count + 2)
        # Each air's own level of M is a common phase, and would only cost precision.
        self._m = np.empty((len(self._places), len(airs), count), self._real)
        for row, air in enumerate(airs):
            for table, place in zip(self._m, self._places, strict=True):
                m = _sharpened(air.over(place).means(edges))
                table[row] = m - m[0]
        steepest = math.tan(math.asin(grid.band)) + np.abs(facets.slope).max()
        self._absorption = ROUND_TRIP_NEPERS * steepest * (ABSORBER_POWER + 1) / (2 * grid.absorber)

    def __iter__(self) -> Iterator[Complexes]:
        """Yield the screen between each step and the next, for half of both.

        It has a row for each air, with a factor for each height of the later step.
        """
        grid, facets = self._grid, self._grid.facets
        columns = (
            grid.sizes[1:],
            ((facets.length[:-1] + facets.length[1:]) / 2).round(6),
            facets.start[1:],
            facets.ground[1:-1],
            grid.ceiling[1:-1],
            -np.diff(np.sin(np.arctan(facets.slope))),
            np.interp(facets.distance[1:-1], self._places, np.arange(len(self._places))),
        )
        yield from map(lru_cache(1)(self._screen), *(each.tolist() for each in columns))

    def _screen(
        self,
        size: int,
        dx: float,
        base: float,
        edge: float,
        ceiling: float,
        bend: float,
        place: float,
    ) -> Complexes:
        dz = self._grid.dz
        above = dz * (np.arange(size) + 0.5)
        phase = self._m_at(place, (base - self._floor) / dz, size) * self._real.type(
            1e-6 * self._k * dx
        )
        if bend:
            phase += _reduced(self._k * bend * above, self._real)
        screen = phasors(phase, self._kind)
        first = max(int((ceiling - base) / dz), 0)
        depth = (base + above[first:] - ceiling).clip(min=0) / self._grid.absorber
        log = -self._absorption * dx * depth.astype(self._real) ** ABSORBER_POWER
        screen[:, first:] *= np.exp(np.maximum(log, LEAST_LOG))
        if edge > base:
            under = math.ceil((edge - base) / dz)
            screen[:, :under] *= np.clip((base + above[:under] - edge) / dz + 0.5, 0, 1)
        return screen

    def _m_at(self, place: float, cell: float, size: int) -> Floats:
        """Return M between two places of the table, from a height between two of its cells."""
        m = self._m[:, :, int(cell) : int(cell) + size + 1]
        m = _between(m[int(place)], m[math.ceil(place)], place % 1)
        return _between(m[:, :-1], m[:, 1:], cell % 1)


def _between(first: Floats, second: Floats, share: float) -> Floats:
    return first + first.dtype.type(share) * (second - first) if share else first


def _sharpened(means: Floats) -> Floats:
    """Return M in the middle of all cells but the last, from its means over them.

    Samples of M itself would make a layer's echo depend on where in a cell the layer lies.
    """
    bend = np.diff(means, 2)
    return means[:-1] - np.r_[0, bend] / 24
