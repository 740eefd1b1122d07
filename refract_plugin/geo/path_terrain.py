"""The ground under hops, from a DEM at its own resolution."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats, Integers, Mask, batches, ratio
from ..core.caveat_codes import Code
from ..core.caveats import Caveats
from ..core.rows import Rows
from ..monitor import Monitor
from .paths import Paths
from .raster import Raster
from .terrain import (
    COARSE_CELL_M,
    HIGHEST_LAND,
    LOWEST_LAND,
    dem_caveats,
    lowest_ground_near,
    to_metres,
)

FEWEST_POINTS, FEWEST_PIECES = 200, 20  # under a hop; the DEM's own cells count towards the points
LONGEST_PIECE, MOST_CELLS_IN_A_PIECE = 1000.0, 5000  # a piece, in m, is straight in the DEM's grid
# The Fresnel zone grows as a root from each end, so the first and last pieces are halved so often.
END_HALVINGS = 12
LEAST_DIAGONAL, LEAST_HUMP = 0.02, 0.05  # in square cells, and in m: less is not looked for
MOST_CELLS = 2_000_000  # under one hop
SAMPLES_AT_ONCE = 60_000
SCRATCH_BYTES = 20_000_000  # more than half of what the arrays of so many samples take
OFF_THE_END = 1e-9  # of a hop: no other point is nearer to an end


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


def ground_caveats(void: Mask, oversized: Mask, flooded: Mask) -> Caveats:
    """What is missing from the ground of hops, or was assumed."""
    caveats = Caveats(len(void))
    caveats.add(Code.VOID, void & ~oversized)
    caveats.add(Code.OVERSIZED, oversized, millions=MOST_CELLS / 1e6)
    caveats.add(Code.FLOODED, flooded)
    return caveats


def log_dem_caveats(dem: Raster, monitor: Monitor, coarse: float = COARSE_CELL_M) -> list[str]:
    """Notes on a DEM's guessed unit and on cells over `coarse` m, also logged as warnings."""
    caveats = dem_caveats(dem, coarse)
    for caveat in caveats:
        monitor.warn(f"{caveat[0].upper()}{caveat[1:]}.")
    return caveats


def ground_under(
    paths: Paths, dem: Raster, monitor: Monitor, edge: Floats | None = None
) -> Iterator[tuple[slice, Ground]]:
    """Runs of hops with their ground, wherever a hop crosses a row or a column of cell centres.

    A bilinear surface has its ridges there, so that no peak falls between two samples. A hop also
    gets a point at its `edge` in km from each end, where clutter begins; NaN stands for none.
    """
    # Once glibc has freed a block this large it keeps twice as much at hand. Otherwise it returns
    # each run's arrays to the system, and fetching them again takes a quarter of the time.
    np.empty(SCRATCH_BYTES, dtype=np.uint8)
    cells = paths.length / dem.cell_metres
    oversized = cells > MOST_CELLS
    pieces = np.maximum(paths.length / LONGEST_PIECE, (FEWEST_POINTS - cells).clip(FEWEST_PIECES))
    pieces = np.maximum(pieces, np.where(oversized, 0, cells / MOST_CELLS_IN_A_PIECE))
    pieces = 2 * np.ceil(pieces / 2).astype(np.int64)
    edge = np.full(len(cells), np.nan) if edge is None else ratio(1000 * edge, paths.length)
    for run in batches(pieces + 2 * cells.astype(np.int64), SAMPLES_AT_ONCE):
        monitor.step(run.start / len(pieces))
        some = paths.part(run)
        yield run, _sample_ground(some, pieces[run], edge[run], oversized[run], dem, monitor)


def _sample_ground(
    paths: Paths, pieces: Integers, edge: Floats, oversized: Mask, dem: Raster, monitor: Monitor
) -> Ground:
    def locate(rows: Rows, fraction: Floats) -> Floats:
        legs = rows.spread(paths.lines.start)
        lon, lat = paths.along(legs, fraction * paths.metres[legs])
        place = np.array([*dem.cell_positions(lon, lat), fraction])
        place[:2, rows.spread(oversized)] = np.nan
        return place

    nodes = Rows((pieces + 1 + 2 * END_HALVINGS) * paths.lines.size)
    place = locate(nodes, _node_fractions(nodes, pieces))
    found = [(nodes.owner, place), *(_crossings(nodes, place, axis, dem) for axis in (0, 1))]
    if (has_edges := edge <= 0.5).any():
        edges, shares = Rows(2 * has_edges), np.column_stack([edge, 1 - edge])[has_edges]
        found.append((edges.owner, locate(edges, shares.ravel())))
    owner = np.concatenate([owners for owners, _ in found])
    column, row, fraction = np.concatenate([places for _, places in found], axis=-1)
    # Each of the sets is in order already, so a stable sort only has to merge them.
    order = np.argsort(owner + fraction / 2, kind="stable")
    in_order = (each[order] for each in (owner, column, row, fraction))
    owner, fraction, height = _add_humps(dem, monitor, *in_order)
    hops = Rows(np.bincount(owner, minlength=len(nodes.size)))
    at_sea = _ends_at_sea(paths, hops, fraction, height)
    return flood_depths(hops, fraction, height, at_sea)._replace(oversized=oversized)


def _add_humps(dem: Raster, monitor: Monitor, *points: Floats) -> tuple[Integers, Floats, Floats]:
    """The hop, fraction and height of points, and of those halfway between that stand higher.

    `points` are each one's hop, column, row and fraction. A path that cuts a cell diagonally may
    rise above both of its sides.
    """
    owner, column, row, fraction = points
    across, down = dem.shortest_step(np.diff(column)), np.diff(row)
    cuts = np.flatnonzero((owner[1:] == owner[:-1]) & (np.abs(across * down) > LEAST_DIAGONAL))
    columns = np.concatenate([column, column[cuts] + across[cuts] / 2])
    rows = np.concatenate([row, row[cuts] + down[cuts] / 2])
    height, middle = np.split(to_metres(dem, dem.at_cells(columns, rows, monitor)), [len(row)])
    is_hump = ~(middle < (height[cuts] + height[cuts + 1]) / 2 + LEAST_HUMP)  # or a void
    humps, copies = cuts[is_hump], np.ones(len(owner), dtype=np.int64)
    copies[humps] = 2
    which, places = np.repeat(np.arange(len(owner)), copies), humps + np.arange(len(humps)) + 1
    halfway = (fraction[humps] + fraction[humps + 1]) / 2
    owner, fraction, height = owner.take(which), fraction.take(which), height.take(which)
    fraction[places], height[places] = halfway, middle[is_hump]
    return owner, fraction, height


def _ends_at_sea(paths: Paths, hops: Rows, fraction: Floats, height: Floats) -> Mask:
    """Which hops have an end on the sea floor, as a platform or a pier has in a DEM with depths.

    The built-in grid tells that from a dry basin: it is 0 at sea, and below 0 in a basin.
    """
    has_low_end = np.minimum(hops.first(height), hops.last(height)) < 0
    if not has_low_end.any():
        return has_low_end
    is_low = hops.spread(has_low_end) & (height < 0)
    legs, low = hops.spread(paths.lines.start)[is_low], Rows(hops.count(is_low))
    coarse = lowest_ground_near(*paths.along(legs, fraction[is_low] * paths.metres[legs]))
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
    usable = (nodes.rank[1:] > 0) & (np.abs(step[:2]).sum(axis=0) < 8 * MOST_CELLS_IN_A_PIECE)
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


def flood_depths(
    hops: Rows, fraction: Floats, height: Floats, at_sea: Mask | bool = False
) -> Ground:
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
