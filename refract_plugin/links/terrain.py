"""The ground under hops, from a DEM at its own resolution."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..basics.arrays import Floats, Integers, Mask, Texts, batches, ratio
from ..basics.notes import notes
from ..basics.rows import Rows
from ..geo.paths import Paths
from ..geo.raster import Raster
from ..geo.terrain import COARSE_CELL_M, HIGHEST_LAND, LOWEST_LAND, dem_caveats, metres_from
from ..monitor import Monitor
from .climate import built_in_ground

FEWEST_PIECES, LONGEST_PIECE = 200, 500.0  # a piece, in m, is straight in the DEM's grid
# The Fresnel zone grows as a root from each end, so the first and last pieces are halved so often.
END_HALVINGS = 9
MOST_CELLS = 2_000_000  # under one hop
SAMPLES_AT_ONCE = 150_000
SCRATCH_BYTES = 30_000_000  # more than half of what the arrays of so many samples take
OFF_THE_END = 1e-9  # of a hop: no other point is nearer to an end
VOID = "the DEM has a void on the path, or does not cover it"
OVERSIZED = f"the path crosses over {MOST_CELLS / 1e6:g} million cells: use a coarser DEM"


class Ground(NamedTuple):
    """The points under each hop, in order from A to B. Two neighbours may coincide."""

    hops: Rows
    fraction: Floats  # of the way from A to B
    height: Floats  # m above sea level, NaN in a void
    flooded: Mask  # for each hop: depths under it were taken as water
    oversized: Mask  # for each hop: it crosses too many cells to be read

    @property
    def void(self) -> Mask:
        """Which hops have a point without a height."""
        return self.hops.count(np.isnan(self.height)) > 0

    @property
    def notes(self) -> Texts:
        """For each hop, what is missing or was assumed."""
        return notes(
            {
                VOID: self.void & ~self.oversized,
                OVERSIZED: self.oversized,
                "depths below sea level are taken as water": self.flooded,
            }
        )

    def part(self, which: Mask | Integers) -> "Ground":
        """Some of the hops."""
        hops = Rows(self.hops.size[which])
        points = hops.spread(self.hops.start[which]) + hops.rank
        per_hop = self.flooded[which], self.oversized[which]
        return Ground(hops, self.fraction[points], self.height[points], *per_hop)


def warned_dem_caveats(dem: Raster, monitor: Monitor, coarse: float = COARSE_CELL_M) -> list[str]:
    """Notes on a DEM's guessed unit and on cells over `coarse` m, also logged as warnings."""
    caveats = dem_caveats(dem, coarse)
    for caveat in caveats:
        monitor.warn(f"{caveat[0].upper()}{caveat[1:]}.")
    return caveats


def ground_under(paths: Paths, dem: Raster, monitor: Monitor) -> Iterator[tuple[slice, Ground]]:
    """Runs of hops with their ground, wherever a hop crosses a row or a column of cell centres.

    A bilinear surface has its ridges there, so that no peak falls between two samples.
    """
    # Once glibc has freed a block this large it keeps twice as much at hand. Otherwise it returns
    # each run's arrays to the system, and fetching them again takes a quarter of the time.
    np.empty(SCRATCH_BYTES, dtype=np.uint8)
    cells = paths.length / dem.cell_metres
    pieces = np.maximum(np.ceil(paths.length / LONGEST_PIECE / 2) * 2, FEWEST_PIECES).astype(
        np.int64
    )
    for run in batches(pieces + 2 * cells.astype(np.int64), SAMPLES_AT_ONCE):
        monitor.step(run.start / len(pieces))
        yield run, _ground(paths.part(run), pieces[run], cells[run] > MOST_CELLS, dem, monitor)


def _ground(
    paths: Paths, pieces: Integers, oversized: Mask, dem: Raster, monitor: Monitor
) -> Ground:
    nodes = Rows((pieces + 1 + 2 * END_HALVINGS) * paths.lines.size)
    fraction = _node_fractions(nodes, pieces)
    legs = nodes.spread(paths.lines.start)
    lon, lat = paths.along(legs, fraction * paths.metres[legs])
    place = np.array([*dem.cell_positions(lon, lat), fraction])
    place[:2, nodes.spread(oversized)] = np.nan
    found = [(nodes.owner, place), *(_crossings(nodes, place, axis, dem) for axis in (0, 1))]
    owner, (column, row, fraction) = (
        np.concatenate(each, axis=-1) for each in zip(*found, strict=True)
    )
    # Each of the three sets is in order already, so a stable sort only has to merge them.
    order = np.argsort(owner + fraction / 2, kind="stable")
    hops = Rows(np.bincount(owner, minlength=len(nodes.size)))
    height = metres_from(dem, dem.at_cells(column[order], row[order], monitor))
    fraction = fraction[order]
    at_sea = _ends_at_sea(paths, hops, fraction, height)
    return with_water(hops, fraction, height, at_sea)._replace(oversized=oversized)


def _ends_at_sea(paths: Paths, hops: Rows, fraction: Floats, height: Floats) -> Mask:
    """Which hops have an end on the sea floor, as a platform or a pier has in a DEM with depths.

    The built-in grid tells that from a dry basin: it is 0 at sea, and below 0 in a basin.
    """
    has_low_end = np.minimum(hops.first(height), hops.last(height)) < 0
    if not has_low_end.any():
        return has_low_end
    is_low = hops.spread(has_low_end) & (height < 0)
    legs, low = hops.spread(paths.lines.start)[is_low], Rows(hops.count(is_low))
    coarse = built_in_ground(*paths.along(legs, fraction[is_low] * paths.metres[legs]))
    return (low.count(coarse == 0) > 0) & (low.count(coarse < 0) == 0)


def _node_fractions(nodes: Rows, pieces: Integers) -> Floats:
    """How far along its hop each node is: at equal pieces, and ever closer towards the ends."""
    fraction = (nodes.rank - END_HALVINGS) / nodes.spread(pieces)
    drawn, ranks = nodes.size > 0, np.arange(END_HALVINGS + 1)
    from_end = np.r_[0, 0.5 ** ranks[:0:-1]] / pieces[drawn, None]
    first, last = nodes.start[drawn, None], (nodes.start + nodes.size - 1)[drawn, None]
    fraction[first + ranks], fraction[last - ranks] = from_end, 1 - from_end
    return fraction


def _crossings(nodes: Rows, place: Floats, axis: int, dem: Raster) -> tuple[Floats, Floats]:
    """The hop and the place of each point between nodes that has a cell centre's column or row."""
    start, step = place[:, :-1], np.diff(place, axis=1)
    step[0] = dem.shortest_step(step[0])
    usable = (nodes.rank[1:] > 0) & (np.abs(step[:2]).sum(axis=0) < MOST_CELLS / FEWEST_PIECES * 4)
    low = np.minimum(start[axis], start[axis] + step[axis]) - 0.5
    count = np.where(usable, np.ceil(low + np.abs(step[axis])) - np.floor(low) - 1, 0).clip(min=0)
    crossings = Rows(count)
    piece = crossings.owner
    backwards = step[axis, piece] < 0
    rank = np.where(backwards, crossings.size[piece] - 1 - crossings.rank, crossings.rank)
    centre = np.floor(low)[piece] + rank + 1.5
    share = ratio(centre - start[axis, piece], step[axis, piece])
    found = start[:, piece] + share * step[:, piece]
    found[2] = found[2].clip(OFF_THE_END, 1 - OFF_THE_END)
    return nodes.owner[piece], found


def with_water(hops: Rows, fraction: Floats, height: Floats, at_sea: Mask | bool = False) -> Ground:
    """Ordered points as ground, none lower than the sea and both ends.

    A DEM may hold the sea floor, which gives no clearance. The ends of hops that are `at_sea` are
    raised to the water too.
    """
    ends = np.minimum(hops.first(height), hops.last(height))
    level = np.where(at_sea, 0, np.fmin(ends, 0))
    floor = hops.spread(np.where(ends < LOWEST_LAND, np.nan, level))
    flooded = hops.count(height < floor - 1) > 0
    height = np.where(height <= HIGHEST_LAND, np.maximum(height, floor), np.nan)
    return Ground(hops, fraction, height, flooded, np.zeros_like(flooded))
