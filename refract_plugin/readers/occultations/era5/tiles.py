"""Reading a gridded variable in tiles that follow its chunks, in bounded memory.

A compressed chunk is unpacked whole for any value in it. So a tile holds whole chunks, whether
those run along time or across the map, and only a chunk too large to hold is read in pieces.
"""

import math
from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any

import numpy as np

from ....core.arrays import Floats, Integers
from ....errors import Unusable
from .axes import Axes

USUAL_VALUES = 1_000_000  # in a tile of small chunks
MOST_VALUES = 6_000_000  # in any tile
MOST_CHUNKS = 2048  # the library needs several kB for each chunk that one read touches
CACHE_BYTES = 2**20  # tiles do not come back to a chunk, so the library need not keep any
VERSIONS = "expver"

# Numbers along time, latitude and longitude.
Cells = tuple[Integers, ...]


class Gridded:
    """A variable by time, latitude, longitude and level, however its dimensions are ordered."""

    def __init__(self, variable: Any, axes: Axes) -> None:
        sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
        others = [name for name in sizes if name not in axes.dimensions]
        lacks_place = not set(filter(None, axes.dimensions[1:3])) <= set(sizes)
        if lacks_place or any(sizes[name] > 1 and name != VERSIONS for name in others):
            raise Unusable("ERA5 with unexpected dimensions", ", ".join(sizes))
        self._variable, self._dimensions, self._others = variable, axes.dimensions, others
        self.has_time, self.levels = axes.dimensions[0] in sizes, sizes.get(axes.dimensions[3], 1)
        self._depth = self.levels * sizes.get(VERSIONS, 1)
        chunking = variable.chunking()
        self._is_chunked = isinstance(chunking, list)
        chunks = dict(zip(sizes, chunking, strict=True)) if self._is_chunked else {}
        self._chunk = [chunks.get(name, 1) for name in axes.dimensions]
        if self._is_chunked:
            variable.set_var_chunk_cache(CACHE_BYTES)

    def tiles(self, cells: Cells) -> Iterator[tuple[slice, ...]]:
        """Runs of the ascending `cells` along each axis, which together make tiles."""
        runs = []
        for numbers, step in zip(cells, self._steps(cells), strict=True):
            edges = np.flatnonzero(np.diff(numbers // step, prepend=-1, append=-1))
            runs.append([slice(start, end) for start, end in pairwise(edges)])
        return product(*runs)

    def at(self, cells: Cells) -> Floats:
        """The values at every combination of the numbers, with levels last and NaN for missing."""
        order = [np.argsort(numbers, kind="stable") for numbers in cells]
        ascending = tuple(numbers[ranks] for numbers, ranks in zip(cells, order, strict=True))
        values = np.empty((*map(len, cells), self.levels), dtype=np.float32)
        for runs in self.tiles(ascending):
            values[np.ix_(*part_of(tuple(order), runs))] = self._read(part_of(ascending, runs))
        return values

    def _steps(self, cells: Cells) -> list[int]:
        """A tile's sides: a chunk's, grown along longitude first, or cut along time first."""
        ends = [int(numbers[-1]) + 1 for numbers in cells]
        spans = [end - int(numbers[0]) for numbers, end in zip(cells, ends, strict=True)]
        steps = self._chunk[:3]

        def values() -> int:
            return self._depth * math.prod(map(min, steps, spans))

        def chunks() -> int:
            sides = (*map(min, steps, spans), self.levels)
            return math.prod(math.ceil(a / b) for a, b in zip(sides, self._chunk, strict=True))

        for axis in (2, 1, 0):
            room = USUAL_VALUES // values()
            steps[axis] *= max(min(room, MOST_CHUNKS // chunks()) if self._is_chunked else room, 1)
            if steps[axis] >= spans[axis] > self._chunk[axis]:
                steps[axis] = ends[axis]
        for axis in (0, 1, 2):
            if values() > MOST_VALUES:
                steps[axis] = max(min(steps[axis], spans[axis]) * MOST_VALUES // values(), 1)
        return steps

    def _read(self, cells: Cells) -> Floats:
        names = self._variable.dimensions
        wanted = dict(zip(self._dimensions[:3], cells, strict=True))
        box = [
            slice(wanted[n][0], wanted[n][-1] + 1) if n in wanted else slice(None) for n in names
        ]
        values = np.ma.filled(self._variable[tuple(box)].astype(np.float32, copy=False), np.nan)
        for axis, name in enumerate(names):
            if name in wanted and len(wanted[name]) != values.shape[axis]:
                values = values.take(wanted[name] - wanted[name][0], axis)
        order = [name for name in (*self._others, *self._dimensions) if name in names]
        sides = [values.shape[names.index(n)] if n in names else 1 for n in self._dimensions]
        versions = values.transpose([names.index(name) for name in order]).reshape(-1, *sides)
        # A file that joins final and preliminary data has each value in one of two versions.
        return versions[0] if len(versions) == 1 else np.fmax.reduce(versions)


def part_of(cells: Cells, runs: tuple[slice, ...]) -> Cells:
    """A run of the numbers along each axis."""
    return tuple(numbers[run] for numbers, run in zip(cells, runs, strict=True))
