"""The ground under hops, from a DEM at its own resolution."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..basics.arrays import Floats, Mask, batches, ratio
from ..basics.rows import Rows
from ..geo.paths import Paths
from ..geo.raster import Raster
from ..geo.terrain import HIGHEST_LAND, LOWEST_LAND, metres_from
from ..monitor import Monitor

FEWEST_PIECES, LONGEST_PIECE = 200, 500.0  # a piece, in m, is straight in the DEM's grid
MOST_CELLS = 2_000_000  # under one hop
SAMPLES_AT_ONCE = 300_000


class Ground(NamedTuple):
    """Points under each hop, not in order but with its two ends first."""

    hops: Rows
    fraction: Floats  # of the way from A to B
    height: Floats  # m above sea level, NaN in a void
    flooded: Mask  # for each hop: depths under it were taken as water


def ground_under(paths: Paths, dem: Raster, monitor: Monitor) -> Iterator[tuple[slice, Ground]]:
    """Runs of hops with their ground, wherever a hop crosses a row or a column of cell centres.

    A bilinear surface has its ridges there, so that no peak falls between two samples.
    """
    cells = paths.length / dem.cell_metres
    pieces = np.maximum(np.ceil(paths.length / LONGEST_PIECE / 2) * 2, FEWEST_PIECES).astype(
        np.int64
    )
    for run in batches(pieces + 2 * cells.astype(np.int64), SAMPLES_AT_ONCE):
        monitor.step(run.start / len(pieces))
        part = paths.part(run)
        nodes = Rows((pieces[run] + 1) * part.lines.size)
        fraction = nodes.rank / nodes.spread(pieces[run])
        legs = nodes.spread(part.lines.start)
        place = np.array(
            [*dem.cell_positions(*part.along(legs, fraction * part.metres[legs])), fraction]
        )
        if (cells[run] > MOST_CELLS).any():
            place[:2, nodes.spread(cells[run] > MOST_CELLS)] = np.nan
        found = [(nodes.owner, place), *(_crossings(nodes, place, axis, dem) for axis in (0, 1))]
        owner, (column, row, fraction) = (
            np.concatenate(each, axis=-1) for each in zip(*found, strict=True)
        )
        is_end = np.zeros(len(owner), dtype=bool)
        is_end[: len(nodes.owner)] = place[2] % 1 == 0
        order = np.argsort(2 * owner + ~is_end, kind="stable")
        hops = Rows(np.bincount(owner, minlength=len(nodes.size)))
        height = metres_from(dem, dem.at_cells(column[order], row[order], monitor))
        yield run, _with_water(hops, fraction[order], height)


def _crossings(nodes: Rows, place: Floats, axis: int, dem: Raster) -> tuple[Floats, Floats]:
    """The hop and the place of each point between nodes that has a cell centre's column or row."""
    start, step = place[:, :-1], np.diff(place, axis=1)
    step[0] = dem.shortest_step(step[0])
    usable = (nodes.rank[1:] > 0) & (np.abs(step[:2]).sum(axis=0) < MOST_CELLS / FEWEST_PIECES * 4)
    low = np.minimum(start[axis], start[axis] + step[axis]) - 0.5
    count = np.where(usable, np.ceil(low + np.abs(step[axis])) - np.floor(low) - 1, 0).clip(min=0)
    crossings = Rows(count)
    centre = crossings.spread(np.floor(low)) + crossings.rank + 1.5
    piece = crossings.owner
    share = ratio(centre - start[axis, piece], step[axis, piece])
    return nodes.owner[piece], start[:, piece] + share * step[:, piece]


def _with_water(hops: Rows, fraction: Floats, height: Floats) -> Ground:
    """A DEM may hold the sea floor. Nothing counts as lower than the sea and both ends."""
    ends = np.minimum(hops.at(height, 0), hops.at(height, 1))
    floor = hops.spread(np.where(ends >= LOWEST_LAND, np.minimum(ends, 0), np.nan))
    flooded = hops.count(height < floor - 1) > 0
    return Ground(
        hops, fraction, np.where(height <= HIGHEST_LAND, np.maximum(height, floor), np.nan), flooded
    )
