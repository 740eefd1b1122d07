"""Lines as geodesics on the WGS 84 ellipsoid, and points along them."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from pyproj import Geod

from ..core.arrays import Floats, Integers, Texts, ratio
from ..core.notes import notes_where
from ..core.rows import Rows
from .crs import call_pyproj, transform_xy
from .lines import Lines

GEOD = Geod(ellps="WGS84")
SHORTEST = 1e-3  # m; a shorter leg has no length


class Samples(NamedTuple):
    """Points along lines. Each stands for `weight` metres; vertices are there with weight 0."""

    lines: Rows
    lon: Floats
    lat: Floats
    weight: Floats


@dataclass(frozen=True)
class Paths:
    """The legs of many lines, each a geodesic from one vertex to the next."""

    lines: Rows
    lon: Floats
    lat: Floats
    azimuth: Floats
    metres: Floats
    ends: Floats  # x and y of each leg's start and end, in the lines' own CRS
    vertex: Integers  # the row of each leg's start among the lines' vertices

    @property
    def length(self) -> Floats:
        """Each line's length in metres, 0 for a line without legs."""
        return self.lines.total(self.metres)

    def part(self, lines: slice | Integers) -> "Paths":
        """Some of the lines."""
        layout = Rows(self.lines.size[lines])
        legs = layout.spread(self.lines.start[lines]) + layout.rank
        columns = (self.lon, self.lat, self.azimuth, self.metres, self.ends, self.vertex)
        return Paths(layout, *(column[legs] for column in columns))

    def along(self, legs: Integers, metres: Floats) -> tuple[Floats, Floats]:
        """The positions at distances from the starts of legs."""
        start = self.lon[legs], self.lat[legs], self.azimuth[legs]
        lon, lat, _ = call_pyproj(GEOD.fwd, *start, metres)
        return lon, lat

    def far_ends(self) -> tuple[Floats, ...]:
        """Each leg's last position, and the azimuth from there back to its start."""
        return call_pyproj(GEOD.fwd, self.lon, self.lat, self.azimuth, self.metres)

    def centres(self) -> tuple[Floats, Floats]:
        """The position halfway along each line, NaN for a line without legs."""
        lon, lat = self._centres
        return lon.copy(), lat.copy()

    @cached_property
    def _centres(self) -> tuple[Floats, Floats]:
        half, reached = self.length / 2, self.lines.running_total(self.metres)
        drawn = self.lines.size > 0
        legs = (self.lines.start + self.lines.count(reached < half[self.lines.owner]))[drawn]
        lon, lat = np.full((2, len(half)), np.nan)
        lon[drawn], lat[drawn] = self.along(legs, half[drawn] - reached[legs] + self.metres[legs])
        return lon, lat

    def samples(self, count: Integers) -> Samples:
        """The vertices, and the middles of about `count` equal pieces of each line."""
        share = ratio(self.metres, self.length[self.lines.owner])
        pieces = np.ceil(share * count[self.lines.owner]).astype(np.int64)
        layout = Rows(pieces + 2)
        legs = layout.owner
        fraction = (layout.rank - 0.5) / pieces[legs]
        weight = np.where((fraction > 0) & (fraction < 1), (self.metres / pieces)[legs], 0)
        lon, lat = self.along(legs, fraction.clip(0, 1) * self.metres[legs])
        return Samples(Rows(self.lines.total(layout.size)), lon, lat, weight)


def geodesics(drawn: Lines) -> tuple[Paths, Texts]:
    """The paths of lines and multi-lines, and a note for each geometry that has none."""
    parts, vertices, (x, y) = drawn.parts.size, drawn.vertices, drawn.xy.T
    line = drawn.parts.owner[vertices.owner]
    lon, lat = transform_xy(x, y, drawn.crs)
    astray = ~((np.abs(lat) <= 90) & (np.abs(lon) <= 540))
    lost = np.bincount(line[astray], minlength=len(parts)) > 0
    ends = np.flatnonzero((vertices.rank > 0) & ~lost[line])
    azimuth, _, metres = call_pyproj(GEOD.inv, lon[ends - 1], lat[ends - 1], lon[ends], lat[ends])
    real = metres >= SHORTEST
    starts = ends[real] - 1
    lines = Rows(np.bincount(line[starts], minlength=len(parts)))
    is_line = parts > 0
    problems = notes_where(
        {
            "empty geometry, or not a line": ~is_line,
            "coordinates outside the layer's CRS": lost,
            "zero length": is_line & ~lost & (lines.size == 0),
        }
    )
    own = np.column_stack([x[starts], y[starts], x[starts + 1], y[starts + 1]])
    paths = Paths(lines, lon[starts], lat[starts], azimuth[real], metres[real], own, starts)
    return paths, problems


def point_paths(lon: Floats, lat: Floats) -> Paths:
    """A path of next to no length at each position, and one without legs where that is NaN."""
    placed = np.isfinite(lon) & np.isfinite(lat)
    east, north, count = lon[placed], lat[placed], int(placed.sum())
    ends = np.column_stack([east, north, east, north])
    azimuth, metres = np.zeros(count), np.full(count, SHORTEST)
    return Paths(Rows(placed), east, north, azimuth, metres, ends, np.flatnonzero(placed))
