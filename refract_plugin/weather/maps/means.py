"""Statistics of the points in a cell, within a radius, or by inverse distance."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import cKDTree

from ...core.arrays import Floats, Integers, batches
from ...geo.grid import Grid
from ...geo.sphere import chord_to_km, km_to_chord, unit_vectors
from ...monitor import Monitor
from .estimate import Estimate, Points, Surface, no_estimate
from .statistics import Groups, least_sample

NEIGHBOURS = 64  # the most points that inverse distance weighs for a mean
NEAREST_KM = 1e-3  # a point nearer than this weighs as if it were this far
TARGETS_AT_ONCE = 4096
PAIRS_AT_ONCE = 300_000
COUNTING_LEAF = 48  # points in a leaf of the tree, at which counting is quickest


def cell_surface(points: Points, grid: Grid, share: float | None) -> Surface:
    """The mean or quantile of the points in each cell."""
    cell = grid.cells(points.lon, points.lat)
    inside = points.only(cell >= 0)
    cells, owner = np.unique(cell[cell >= 0], return_inverse=True)
    groups = Groups(len(cells), owner, np.ones(len(owner)), inside.month)
    found = groups.statistic(inside.value, share)

    def surface(lon: Floats, lat: Floats, monitor: Monitor) -> Estimate:
        wanted, result = grid.cells(lon, lat), no_estimate(len(lon))
        held = np.isin(wanted, cells)
        where = np.searchsorted(cells, wanted[held])
        result.value[held], result.error[held] = found.value[where], found.error[where]
        return result

    return surface


def radius_surface(
    points: Points, radius: float, by_distance: bool, share: float | None
) -> Surface:
    """The mean or quantile within `radius` km: of all points, or of the nearest by 1/distance²."""
    tree, reach = cKDTree(points.vectors), km_to_chord(radius)
    most = max(NEIGHBOURS, 2 * least_sample(share or 0.5))

    def surface(lon: Floats, lat: Floats, monitor: Monitor) -> Estimate:
        result, targets = no_estimate(len(lon)), unit_vectors(lon, lat)
        for run in _runs(tree, targets, reach, most if by_distance else None, monitor):
            if by_distance:
                chords, which = tree.query(targets[run], most, distance_upper_bound=reach)
                found = np.isfinite(chords)
                owner, members = np.nonzero(found)[0], which[found]
                weight = np.maximum(chord_to_km(chords[found]), NEAREST_KM) ** -2
            else:
                pairs = cKDTree(targets[run]).sparse_distance_matrix(
                    tree, reach, output_type="ndarray"
                )
                owner, members, weight = pairs["i"], pairs["j"], np.ones(len(pairs))
            groups = Groups(run.stop - run.start, owner, weight, points.month[members])
            result.value[run], result.error[run] = groups.statistic(points.value[members], share)
        return result

    return surface


def count_nearby(points: Points, targets: Floats, radius: float, monitor: Monitor) -> Integers:
    """The number of points within `radius` km of each unit vector."""
    tree = cKDTree(points.vectors, COUNTING_LEAF, balanced_tree=False)
    count = np.zeros(len(targets), dtype=np.int64)
    for start in range(0, len(targets), TARGETS_AT_ONCE // 4):
        monitor.check()
        run = slice(start, start + TARGETS_AT_ONCE // 4)
        count[run] = tree.query_ball_point(
            targets[run], km_to_chord(radius), return_length=True, workers=-1
        )
    return count


def _runs(
    tree: cKDTree, targets: Floats, reach: float, most: int | None, monitor: Monitor
) -> Iterator[slice]:
    """Runs of targets with a bounded number of pairs, estimated from every 16th target."""
    for start in range(0, len(targets), TARGETS_AT_ONCE):
        part = targets[start : start + TARGETS_AT_ONCE]
        if most:
            cost = np.full(len(part), most)
        else:
            cost = tree.query_ball_point(part[::16], reach, return_length=True).repeat(16) + 1
        for run in batches(cost[: len(part)], PAIRS_AT_ONCE):
            monitor.step((start + run.start) / len(targets))
            yield slice(start + run.start, start + run.stop)
