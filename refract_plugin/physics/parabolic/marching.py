"""The split-step march from A to B, for several airs at once.

Over each facet the heights count from the ground, and the waves' vertical wavenumber p from that
of the wave that runs along it. This is Beilis and Tappert's shift map. The waves on the direct
ray's side of the facet move by the exact wide-angle law, and their reflections as their images.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft
from scipy.special import erfc

from ...core.arrays import Floats, floats, nan_filled
from .grid import Grid
from .problem import Air, Beam, Link
from .screens import Screens, phasors
from .surface import Complexes, Surface, impedance_term


class March:
    """Step the field of a link along its grid.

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
        self._link, self._airs, self._grid, self._kind = link, airs, grid, kind
        self._k, self._step = link.wavenumber, 0
        self._chord = (link.altitudes[1] - link.altitudes[0]) / link.length
        self._end, self._widest = grid.facets.end, self._k * (grid.band + grid.fringe)
        self._taken: dict[Beam, Any] = {}  # the last weights of each beam, with what they were for

    def steps(self) -> Iterator[int]:
        """Take one step after another.

        Yields
        ------
        int
            The number of the step, from 0, at whose end the field now is.
        """
        grid, facets = self._grid, self._grid.facets
        screens = iter(Screens(self._link, self._airs, grid, self._kind))
        # Plain numbers and these caches keep a step over level ground to its two transforms.
        surface_of, filter_of = lru_cache(16)(self._make_surface), lru_cache(16)(self._make_filter)
        motion_of = lru_cache(1)(
            lambda surface, *facet: self._move(surface, *filter_of(surface), *facet)
        )
        rises = np.r_[0, facets.start[1:] - facets.end[:-1]] / grid.dz
        columns = grid.sizes, facets.permittivity, rises, facets.length.round(6), facets.slope
        rows = zip(*(each.tolist() for each in columns), strict=True)
        for step, (size, permittivity, rise, dx, slope) in enumerate(rows):
            surface = surface_of(size, permittivity)
            if step:
                field = self._field_above(rise, size)
                field *= next(screens)
                waves, bound = surface.split(field)
            else:
                waves, bound = self._source(surface)
            motion, of_bound = motion_of(surface, dx, slope)
            waves *= motion
            self._step, self._surface = step, surface
            self._waves, self._bound = waves, bound * of_bound
            yield step

    def received(self, beam: Beam) -> Floats:
        """Compute what an antenna at the end of the last step receives.

        Parameters
        ----------
        beam : Beam
            Its height above the ground there, and its beam.

        Returns
        -------
        ndarray
            The magnitude of the field for each air, in 1/m.
        """
        weights, of_bound = self._weights(beam, self._above_facet(beam.height))
        field = np.einsum("ij,j->i", self._waves, weights) / len(weights)
        return np.abs(field + self._bound * of_bound)

    def column(self, beam: Beam, heights: ArrayLike) -> Floats:
        """Compute the same at many heights.

        Parameters
        ----------
        beam : Beam
            The beam. Its height is not used.
        heights : array_like
            Above the ground at the end of the last step, in m.

        Returns
        -------
        ndarray
            The magnitude of the field in 1/m, with a row for each air.
        """
        surface, above = self._surface, self._above_facet(floats(heights))
        size, (weights, _) = surface.size, self._weights(beam, 0.0)
        waves = np.zeros((len(self._waves), 4 * size), self._kind)
        np.multiply(self._waves[:, :size], weights[:size], out=waves[:, :size], casting="same_kind")
        np.multiply(
            self._waves[:, size:], weights[size:], out=waves[:, -size:], casting="same_kind"
        )
        # Twice as many heights, and a cubic through the four nearest.
        field = 2 * _cubic(fft.ifft(waves, overwrite_x=True), 2 * above / surface.dz)
        if surface.pole is not None:
            taken = self._pattern(beam, surface.pole, -1, above - surface.dz / 2)
            field += self._bound[:, None] * taken
        return np.abs(field)

    def _weights(self, beam: Beam, above: float) -> tuple[Complexes, complex]:
        """Return what an antenna above the last facet takes of each wave, and of the surface's."""
        surface = self._surface
        key = surface, self._grid.facets.slope[self._step], above
        if self._taken.get(beam, (None,))[0] != key:
            shift, is_kept = above - surface.dz / 2, np.abs(surface.p) < self._widest
            weights = np.zeros(len(surface.p), np.complex128)
            weights[is_kept] = self._pattern(beam, surface.p[is_kept], -1, shift)
            of_bound = 0 if surface.pole is None else self._pattern(beam, surface.pole, -1, shift)
            self._taken[beam] = key, (weights, of_bound)
        return self._taken[beam][1]

    def _above_facet(self, height: Any) -> Any:
        return height + self._grid.facets.ground[self._step + 1] - self._end[self._step]

    def _source(self, surface: Surface) -> tuple[Complexes, Complexes]:
        """Return the sender's waves, once for each air."""
        facets, beam = self._grid.facets, self._link.a
        above = beam.height + facets.ground[0] - facets.start[0]
        waves, bound = surface.split_source(lambda p: self._pattern(beam, p, 1, -above))
        count = len(self._airs)
        return np.tile(waves.astype(self._kind), (count, 1)), np.full(count, bound, self._kind)

    def _pattern(self, beam: Beam, p: Any, outwards: int, shift: Any) -> Any:
        """Return an antenna's weight on waves, times the phase of a shift in height."""
        grid = self._grid
        sine = p / self._k + math.sin(math.atan(grid.facets.slope[self._step]))
        log = beam.log_amplitude(outwards * sine) + 1j * p * shift
        # Each end takes half of what turns the spreading in a plane into that in space.
        slant = (1 - np.minimum(np.real(sine) ** 2, 0.99)) ** -0.125
        in_cone = _fade(sine, grid.cone + grid.fringe / 2, grid.fringe / 6)
        return np.exp(np.minimum(log.real, 0) + 1j * log.imag) * in_cone * slant

    def _field_above(self, rise: float, size: int) -> Complexes:
        """Return the fields at `size` heights, from `rise` cells above the last facet's end."""
        surface, dz, cells = self._surface, self._grid.dz, round(rise)
        if abs(rise - cells) > 1e-6:
            self._waves *= phasors(surface.p * ((rise - cells) * dz), self._kind)
            self._bound = self._bound * cmath.exp(1j * (surface.pole or 0) * (rise - cells) * dz)
        whole = surface.join(self._waves, self._bound)
        if cells == 0 and size <= surface.size:
            return whole[:, :size]
        field = np.zeros((len(whole), size), self._kind)
        first, stop = max(-cells, 0), min(surface.size - cells, size)
        field[:, first:stop] = whole[:, first + cells : stop + cells]
        return field

    def _make_surface(self, size: int, permittivity: complex) -> Surface:
        link, grid = self._link, self._grid
        mirror = (link.a.height + link.b.height) / link.length
        term = impedance_term(link, permittivity, mirror if link.is_level else 0)
        return Surface(term, size, grid.dz, self._widest, self._kind)

    def _make_filter(self, surface: Surface) -> tuple[Floats, Complexes]:
        """Return the sines of the rising waves that are kept, and the weight of every wave."""
        kept = _fade(surface.p / self._k, self._grid.band, self._grid.fringe / 5)
        kept[kept < 1e-12] = 0
        rising = surface.p[: np.count_nonzero(kept[: surface.size])]
        return rising / self._k, (kept * surface.weight).astype(self._kind)

    def _move(
        self, surface: Surface, sines: Floats, weight: Complexes, dx: float, slope: float
    ) -> tuple[Complexes, complex]:
        """Return what a step does to each plane wave, and to the surface wave."""
        along, side = math.sin(math.atan(slope)), 1 if self._chord > slope else -1

        def phase(off: Any) -> Any:
            sine = along + side * off
            cosine = np.sqrt(np.maximum(1 - sine**2, 0))
            return self._k * dx * (cosine + slope * sine - math.hypot(1, slope))

        motion, count = np.zeros(len(weight), self._kind), len(sines)
        motion[:count] = phasors(phase(sines), self._kind)
        motion[:-count:-1] = motion[1:count]
        motion *= weight
        if surface.pole is None:
            return motion, 0j
        off = -surface.pole / self._k
        kept = _fade(off, self._grid.band, self._grid.fringe / 5)
        return motion, complex(np.exp(1j * phase(off)) * kept)


def _fade(sine: Any, middle: float, width: float) -> Any:
    """Return a smooth window, 1 inside ±`middle` and 0 outside; at most 1 for a complex sine."""
    with np.errstate(all="ignore"):
        window = erfc((sine * np.where(np.real(sine) < 0, -1, 1) - middle) / width) / 2
    return window if np.isrealobj(window) else nan_filled(window / np.maximum(abs(window), 1))


def _cubic(values: Complexes, places: Floats) -> Complexes:
    """Return each periodic row at fractional indices, by Lagrange's cubic."""
    t, cell = np.modf(places)
    shares = -t * (t - 1) * (t - 2) / 6, (t * t - 1) * (t - 2) / 2, -t * (t + 1) * (t - 2) / 2
    nearest = values[:, cell.astype(np.int64) + np.arange(-1, 3)[:, None]]
    return (nearest * np.array([*shares, t * (t * t - 1) / 6])).sum(axis=1)
