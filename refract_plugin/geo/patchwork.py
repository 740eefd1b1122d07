"""Tiles of unlike cells as one raster without seams, put together a window at a time."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise, product
from typing import Any, NamedTuple, Protocol

import numpy as np
import rasterio
from rasterio.coords import BoundingBox
from rasterio.windows import Window

from ..core.arrays import Floats, Integers
from ..options import WGS84, Extent, RasterSource
from .areas import Square

ON_NODE = 1e-4  # of a cell


class Lattice(NamedTuple):
    """Cells in degrees: the centre of the north-western one, how many make a degree, the shape."""

    lon: float
    lat: float
    across: float
    down: float
    shape: tuple[int, int]


class Patch(Protocol):
    """The cells within one square."""

    @property
    def lattice(self) -> Lattice:
        """Where they lie."""

    def cells(self, rows: range, columns: range) -> Floats:
        """A rectangle of them, which may reach outside. What is not there is the gap's value."""


@dataclass(frozen=True)
class FetchedRaster(RasterSource):
    """A `Patchwork` as an input of any job. Its `path` is only a name.

    `surroundings` is a coarser copy that reaches farther, for the roughness and for maps.
    """

    patchwork: Any = None
    surroundings: RasterSource | None = None


def wide_view(dem: Any) -> Any:
    """The copy of a DEM that serves for the land around the paths."""
    return (dem.surroundings or dem) if isinstance(dem, FetchedRaster) else dem


class Patchwork:
    """A raster of heights, with as much of the interface of rasterio's as `Raster` needs.

    Unless `per_degree` is given, the cells are so fine that each centre of each patch is one of
    theirs. Between those they are bilinear, also across seams, so no peak is lost.

    Parameters
    ----------
    patches : mapping
        By square of `size` degrees, its cells, or None for the sea. Other squares are gaps.
    extent : Extent
        What it has to hold, in degrees.
    tags : mapping of str to str
        Its metadata.
    per_degree : int, optional
        The number of its rows, and of its columns, in a degree.
    """

    count, driver, scales, offsets = 1, "", (1.0,), (0.0,)
    size, shift = 1, 0.0  # of the centres from whole degrees, in cells
    units: tuple[str, ...] = ("m",)
    dtype, gap, when_empty = "float32", math.nan, 1200

    def __init__(
        self,
        patches: Mapping[Square, Patch | None],
        extent: Extent,
        tags: Mapping[str, str],
        per_degree: int = 0,
    ) -> None:
        self._patches, self._tags = patches, dict(tags)
        lattices = [each.lattice for each in patches.values() if each is not None]
        counts = [(round(each.across), round(each.down)) for each in lattices]
        counts = [(per_degree,) * 2] if per_degree else counts or [(self.when_empty,) * 2]
        self._across, self._down = across, down = [
            math.lcm(*each) for each in zip(*counts, strict=True)
        ]
        self._left = math.ceil(extent.west * across - self.shift)
        self._top = math.floor(extent.north * down + self.shift)
        self.width = max(math.floor(extent.east * across - self.shift) - self._left + 1, 1)
        self.height = max(self._top - math.ceil(extent.south * down + self.shift) + 1, 1)
        self.shape, self.res = (self.height, self.width), (1 / across, 1 / down)
        west, north = (
            (self._left + self.shift - 0.5) / across,
            (self._top - self.shift + 0.5) / down,
        )
        self.transform = rasterio.Affine(1 / across, 0, west, 0, -1 / down, north)
        self.bounds = BoundingBox(
            west, north - self.height / down, west + self.width / across, north
        )
        self.crs = None  # `source` states it

    def source(self, name: str, surroundings: RasterSource | None = None) -> FetchedRaster:
        """Itself as an input, which messages and reports call `name`."""
        return FetchedRaster(name, WGS84, patchwork=self, surroundings=surroundings)

    def tags(self, band: int = 0) -> dict[str, str]:
        """Its metadata."""
        return {} if band else dict(self._tags)

    def windows(self, side: int) -> list[Window]:
        """Those squares of `side` cells that hold a part of a patch, row by row."""
        places = set()
        for (west, south), turn in product(self._patches, (0, 360)):
            left = (west + turn) * self._across - self._left
            top = self._top - (south + self.size) * self._down
            right = min(left + self.size * self._across, self.width)
            bottom = min(top + self.size * self._down + 1, self.height)
            rows = range(max(top, 0) // side, -(-bottom // side))
            places |= set(product(rows, range(max(left, 0) // side, -(-right // side))))
        whole = Window(0, 0, self.width, self.height)
        return [
            Window(x * side, y * side, side, side).intersection(whole) for y, x in sorted(places)
        ]

    def read(self, band: int, window: Window, masked: bool = False) -> Floats:
        """A rectangle of cells."""
        left, top, width, height = map(int, window.flatten())
        lon = (self._left + left + np.arange(width) + self.shift) / self._across
        lat = (self._top - top - np.arange(height) - self.shift) / self._down
        values = self._at_nodes(lon, lat)
        return np.ma.masked_equal(values, self.gap, False) if masked and self.gap == 0 else values

    def _at_nodes(self, lon: Floats, lat: Floats) -> Floats:
        """The values where rising longitudes cross falling latitudes."""
        values = np.full((len(lat), len(lon)), self.gap, self.dtype)
        # A tile's first centre lies on its north-west corner, so those two edges belong to it.
        wests = np.floor(lon / self.size + 1e-9).astype(int) * self.size
        souths = np.maximum((np.ceil(lat / self.size - 1e-9).astype(int) - 1) * self.size, -90)
        for south, rows in _runs(souths):
            for west, columns in _runs(wests):
                turn = 360 * ((west + 180) // 360)
                if (square := (west - turn, south)) in self._patches:
                    values[rows, columns] = self._in_square(square, lon[columns] - turn, lat[rows])
        return values

    def _in_square(self, square: Square, lon: Floats, lat: Floats) -> Floats | int:
        patch = self._patches[square]
        if patch is None:
            return 0
        grid = patch.lattice
        left, east = _split((lon - grid.lon) * grid.across)
        top, south = _split((grid.lat - lat) * grid.down)
        rows = range(top[0], top[-1] + 1 + (south[-1] > 0))
        columns = range(left[0], left[-1] + 1 + (east[-1] > 0))
        cells = patch.cells(rows, columns)
        # Past its last centres, the tile leans on the first of its neighbours.
        lon, lat = grid.lon + np.array(columns) / grid.across, grid.lat - np.array(rows) / grid.down
        if lon[-1] > square[0] + self.size - 1e-9:
            cells[:, -1:] = self._at_nodes(lon[-1:], lat)
        if lat[-1] < square[1] + 1e-9 and square[1] > -90:
            cells[-1:] = self._at_nodes(lon, lat[-1:])
        along_rows = _interpolate(cells.T, left - columns.start, east).T
        return _interpolate(along_rows, top - rows.start, south)


class ClassPatchwork(Patchwork):
    """The same for classes, in squares of 3° whose corners are those of cells. A gap is 0."""

    size, shift, units = 3, 0.5, ("",)
    dtype, gap = "uint8", 0

    def _in_square(self, square: Square, lon: Floats, lat: Floats) -> Floats | int:
        patch = self._patches[square]
        if patch is None:
            return 0
        grid = patch.lattice
        left = np.rint((lon - grid.lon) * grid.across).astype(int)
        top = np.rint((grid.lat - lat) * grid.down).astype(int)
        cells = patch.cells(range(top[0], top[-1] + 1), range(left[0], left[-1] + 1))
        if cells.shape == (len(top), len(left)):
            return cells
        return cells[np.ix_(top - top[0], left - left[0])]


def _runs(numbers: Integers) -> list[tuple[int, slice]]:
    """Each run of equal numbers, with its place."""
    edges = [0, *(np.flatnonzero(np.diff(numbers)) + 1).tolist(), len(numbers)]
    return [(int(numbers[start]), slice(start, end)) for start, end in pairwise(edges)]


def _split(position: Floats) -> tuple[Integers, Floats]:
    """The centre at or before each position, and the share of the way to the next."""
    before = np.floor(position + ON_NODE)
    share = np.where(position - before < ON_NODE, 0, position - before)
    return before.astype(int), share.astype(np.float32)


def _interpolate(cells: Floats, before: Integers, share: Floats) -> Floats:
    """Rows between those of `cells`. Beside a gap the nearer row serves."""
    if len(cells) == len(before) and not share.any():
        return cells
    first, second, share = cells[before], cells[before + (share > 0)], share[:, None]
    between = first + share * (second - first)
    gaps = np.isnan(between)
    return (
        np.where(gaps, np.where(share < 0.499, first, second), between) if gaps.any() else between
    )
